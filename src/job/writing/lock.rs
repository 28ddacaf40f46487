//! Keeps two jobs from writing the same files at once.

use crate::files::destinations::true_name;
use crate::files::disk::{in_use, is_locked};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

/// The system lets go of it when the file is closed, however the process ends. Some file systems have no locks.
pub fn lock(file: &File, path: &Path) -> Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            bail!(in_use(path))
        }
        _ => Ok(()),
    }
}

/// The lock of a checkpoint. That is replaced at each save, so the lock is on a hidden file beside it.
pub struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// None where nothing can be written, which other checks find.
    pub fn on(checkpoint: &Path) -> Result<Option<Self>> {
        let Some(path) = lock_file_of(checkpoint) else { return Ok(None) };
        loop {
            // Windows cannot lock a file that is only open to append.
            let opened = File::options().create(true).write(true).truncate(false).open(&path);
            let Ok(file) = opened else { return Ok(None) };
            lock(&file, checkpoint)?;
            // A job that has just ended may have removed the file that was opened.
            if is_linked(&file) {
                return Ok(Some(Self { file, path }));
            }
        }
    }
}

fn lock_file_of(checkpoint: &Path) -> Option<PathBuf> {
    let target = true_name(checkpoint)?;
    let name = [".".as_ref(), target.file_name().unwrap_or_default(), ".lebwohl-lock".as_ref()];
    Some(target.with_file_name(OsString::from_iter::<[&std::ffi::OsStr; 3]>(name)))
}

/// None of `paths` may be the checkpoint of a job that is running.
pub fn refuse_checkpoints<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let is_held = |path: &&PathBuf| lock_file_of(path).is_some_and(|file| is_locked(&file));
    paths.into_iter().find(is_held).map_or(Ok(()), |path| bail!(in_use(path)))
}

/// Whether an open file still has a name.
pub fn is_linked(file: &File) -> bool {
    #[cfg(unix)]
    return file.metadata().map_or(true, |found| std::os::unix::fs::MetadataExt::nlink(&found) > 0);
    #[cfg(not(unix))]
    return file.metadata().is_ok();
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        // A child of `fork` may still have the file open.
        let _ = self.file.unlock();
    }
}
