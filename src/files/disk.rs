//! Files that are never left in part, and that are known to be writable before a long run.

use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const MAX_LINKS: usize = 40;

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The regular file, present or not, at the end of the links from `path`. None for a device or a pipe, and for a
/// name such as /dev/stdout, which stands for a file that is already open.
pub fn regular_file(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let folder = folder_of(&path);
        if fs::canonicalize(folder)
            .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
        {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return (!fs::metadata(&path).is_ok_and(|found| !found.is_file())).then_some(path),
        }
    }
    None
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a new file and renames it, so that `path` never holds a part of one. A link stays, and its target is replaced.
pub fn write_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        content(&mut writer).and_then(|()| writer.flush())
    };
    let Some(target) = regular_file(path) else {
        return File::options()
            .append(true)
            .open(path)
            .and_then(|file| fill(&file))
            .with_context(|| cannot_write(path));
    };
    let fresh = with_suffix(&target, ".new");
    let replace = |file: File| {
        if let Ok(old) = fs::metadata(&target) {
            // Some file systems have no modes.
            let _ = file.set_permissions(old.permissions());
        }
        fill(&file).and_then(|()| file.sync_all()).and_then(|()| fs::rename(&fresh, &target))
    };
    File::create(&fresh)
        .and_then(replace)
        .inspect_err(|_| _ = fs::remove_file(&fresh))
        .with_context(|| cannot_write(path))?;
    // Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    Ok(())
}

#[cfg(feature = "job")]
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_file(path, |file| file.write_all(text.as_bytes()))
}

/// Finds out before a long run whether its files can be written, and harms none that exists. `paths` are for
/// [`write_file`], and `series` is written in place.
#[cfg(feature = "job")]
pub fn check_destinations(paths: &[PathBuf], series: Option<&Path>, input: Option<&Path>) -> Result<()> {
    let identity = |path: &Path| Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    let mut taken: Vec<PathBuf> =
        input.and_then(regular_file).as_deref().and_then(identity).into_iter().collect();
    for path in series.into_iter().chain(paths.iter().map(PathBuf::as_path)) {
        anyhow::ensure!(!path.is_dir(), "{}: it is a folder", cannot_write(path));
        let Some(target) = regular_file(path) else { continue };
        let name = identity(&target).unwrap_or(target.clone());
        anyhow::ensure!(
            !taken.contains(&name),
            "{} is named for two files; give each its own name",
            path.display()
        );
        taken.push(name);
        if target.exists() {
            File::options().append(true).open(&target).with_context(|| cannot_write(path))?;
        }
        if Some(path) != series || !target.exists() {
            let fresh = with_suffix(&target, ".new");
            File::create(&fresh).and_then(|_| fs::remove_file(&fresh)).with_context(|| cannot_write(path))?;
        }
    }
    Ok(())
}
