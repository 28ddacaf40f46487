//! Where results go: files, standard output, and progress bars.

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Standard output, for which a reader that has gone away is no error.
#[derive(Default)]
pub struct Stdout {
    pub is_closed: bool,
}

impl Stdout {
    pub fn print(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        match io::stdout().write_all(text.as_ref()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            outcome => outcome.context("cannot write to standard output")?,
        }
        Ok(())
    }
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Writes a new file and renames it, so that `path` never holds a part of one.
pub fn write_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    // A device, a pipe or a link is written through, where a rename would replace it.
    let is_special = fs::symlink_metadata(path).is_ok_and(|found| !found.is_file());
    let target = if is_special { path.into() } else { with_suffix(path, ".new") };
    let write = || {
        let mut file = BufWriter::new(File::create(&target)?);
        content(&mut file)?;
        file.flush()?;
        if is_special { Ok(()) } else { file.get_ref().sync_all().and_then(|()| fs::rename(&target, path)) }
    };
    write().with_context(|| cannot_write(path))
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_file(path, |file| file.write_all(text.as_bytes()))
}

/// Finds out before a long run whether its files can be written, and harms none that exists.
pub fn check_destinations(paths: &[PathBuf], input: Option<&Path>) -> Result<()> {
    let identity = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    for (index, path) in paths.iter().enumerate() {
        let mut others = paths[..index].iter().map(PathBuf::as_path).chain(input);
        ensure!(
            others.all(|other| identity(other) != identity(path)),
            "{} is named for two files; give each its own name",
            path.display()
        );
        match fs::metadata(path) {
            Ok(found) if found.is_file() || found.is_dir() => {
                File::options().append(true).open(path).map(drop)
            }
            Ok(_) => Ok(()),
            Err(_) => File::create(with_suffix(path, ".new"))
                .and_then(|_| fs::remove_file(with_suffix(path, ".new"))),
        }
        .with_context(|| cannot_write(path))?;
    }
    Ok(())
}

/// A bar that shows only if standard error is a terminal.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}
