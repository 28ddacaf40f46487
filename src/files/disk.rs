//! Files that are never left in part.

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const MAX_LINKS: usize = 40;

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

#[cfg(feature = "job")]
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

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file in the folder of `target`, with a name that no other has. It is removed when it is dropped.
pub fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".lebwohl-").suffix(".tmp").make_in(folder_of(target), create)
}

/// Waits until `file` is on the disk. Some disks cannot say when that is, such as an SMB share on macOS.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    // The standard library has no kind for these: ERROR_INVALID_FUNCTION, ENOTTY, and Apple's ENOTSUP.
    let codes: &[i32] = match () {
        () if cfg!(windows) => &[1],
        () if cfg!(target_vendor = "apple") => &[25, 45],
        () => &[25],
    };
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

pub fn in_use(path: &Path) -> String {
    format!("{} is in use by a job that is running; wait for that, or stop it", path.display())
}

/// Whether a job holds the lock of this regular file.
pub fn is_locked(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

/// A job that writes to a file would lose its rows if another took its place.
pub fn refuse_locked(path: &Path) -> Result<()> {
    anyhow::ensure!(!is_locked(path), in_use(path));
    Ok(())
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
    refuse_locked(&target)?;
    let replace = |fresh: NamedTempFile| {
        if let Ok(old) = fs::metadata(&target) {
            // Some file systems have no modes.
            let _ = fresh.as_file().set_permissions(old.permissions());
        }
        fill(fresh.as_file())?;
        sync(fresh.as_file())?;
        fresh.persist(&target).map_err(|failure| failure.error)
    };
    temporary_beside(&target).and_then(replace).with_context(|| cannot_write(path))?;
    // Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    Ok(())
}

pub fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

pub fn through_gzip(
    out: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut encoder = BufWriter::new(GzEncoder::new(out, Compression::fast()));
    content(&mut encoder)?;
    encoder.into_inner().map_err(io::IntoInnerError::into_error)?.finish().map(drop)
}

/// [`write_file`], through gzip if the name ends in `.gz`.
pub fn write_named(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    write_file(path, |file| if is_gzip(path) { through_gzip(file, content) } else { content(file) })
}

#[cfg(feature = "job")]
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_named(path, |file| file.write_all(text.as_bytes()))
}
