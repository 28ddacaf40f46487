//! Whether the files of a job can be written, and harm no other, found before it starts.

use super::disk::{cannot_write, folder_of, refuse_locked, regular_file, temporary_beside};
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// What makes two names one file.
#[derive(PartialEq)]
enum Identity {
    /// Its folder, with no links, and its name.
    Name(PathBuf),
    /// Its device and number, which hard links and open streams share.
    #[cfg_attr(not(unix), allow(dead_code))]
    Node(u64, u64),
}

/// The name of a regular file, present or not, with no links in it.
pub fn true_name(path: &Path) -> Option<PathBuf> {
    let target = regular_file(path)?;
    Some(fs::canonicalize(folder_of(&target)).ok()?.join(target.file_name()?))
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn node(path: &Path) -> Option<Identity> {
    #[cfg(unix)]
    if let Some(found) = fs::metadata(path).ok().filter(fs::Metadata::is_file) {
        use std::os::unix::fs::MetadataExt;
        return Some(Identity::Node(found.dev(), found.ino()));
    }
    None
}

fn identities(path: &Path) -> Vec<Identity> {
    let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    true_name(path).map(Identity::Name).into_iter().chain(node(path)).collect()
}

/// It harms no file that exists. `paths` are for [`write_file`](super::disk::write_file), and `series` is written
/// in place. None of them may be one of those that must be `kept`.
pub fn check_destinations(paths: &[PathBuf], series: Option<&Path>, kept: &[PathBuf]) -> Result<()> {
    let mut taken = Vec::from_iter(kept.iter().flat_map(|path| identities(path)));
    for path in series.into_iter().chain(paths.iter().map(PathBuf::as_path)) {
        ensure!(!path.is_dir(), "{}: it is a folder", cannot_write(path));
        let Some(target) = regular_file(path) else { continue };
        let own = identities(&target);
        ensure!(
            own.iter().all(|identity| !taken.contains(identity)),
            "{} is named for two files, perhaps through a link or a redirection; give each its own name",
            path.display()
        );
        taken.extend(own);
        if target.exists() {
            refuse_locked(path)?;
            File::options().append(true).open(&target).with_context(|| cannot_write(path))?;
        }
        if Some(path) != series || !target.exists() {
            temporary_beside(&target).with_context(|| cannot_write(path))?;
        }
    }
    Ok(())
}
