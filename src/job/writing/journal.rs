//! A file that grows with a job. A checkpoint marks a place in it, to which a resumed job cuts it back.

use super::lock::{is_linked, lock};
use crate::files::disk::{cannot_write, regular_file, sync};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// The length and the CRC-32 of all that has been written.
#[derive(Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Mark {
    pub length: u64,
    pub checksum: u32,
    /// The bytes at the start that are written again as the file grows. The checksum leaves them out.
    #[serde(default)]
    pub header: u64,
}

impl Mark {
    fn advance(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.checksum);
        hasher.update(bytes.get(self.header.saturating_sub(self.length) as usize..).unwrap_or_default());
        self.checksum = hasher.finalize();
        self.length += bytes.len() as u64;
    }
}

pub struct Journal {
    path: PathBuf,
    file: BufWriter<File>,
    mark: Mark,
    /// Whether the file is one that can be synced and read again, and not a device or a pipe.
    is_stored: bool,
}

impl Journal {
    pub fn create(path: &Path) -> Result<Self> {
        let is_stored = regular_file(path).is_some();
        // Another job's file is not emptied.
        let file = File::options().create(true).write(true).truncate(false).append(!is_stored).open(path);
        let file = file.with_context(|| cannot_write(path))?;
        if is_stored {
            lock(&file, path)?;
            file.set_len(0).with_context(|| cannot_write(path))?;
        }
        Ok(Self { path: path.into(), file: BufWriter::new(file), mark: Mark::default(), is_stored })
    }

    /// Goes on from `mark`. `echo` gets all before that, once it has been found to be right.
    pub fn reopen(path: &Path, mark: Mark, echo: impl FnMut(&[u8]) -> Result<()>) -> Result<Self> {
        if regular_file(path).is_none() {
            return Self::create(path).map(|journal| Self { mark, ..journal });
        }
        let mut file = File::options().read(true).write(true).open(path).with_context(|| {
            format!("cannot open the time series {}; put it back, or remove the checkpoint", path.display())
        })?;
        lock(&file, path)?;
        let mut found = Mark { header: mark.header, ..Mark::default() };
        read_front(&mut file, mark.length, |bytes| {
            found.advance(bytes);
            Ok(())
        })?;
        ensure!(
            found == mark,
            "{} is not the time series that the checkpoint belongs to; put that back",
            path.display()
        );
        read_front(&mut file, mark.length, echo)?;
        file.set_len(mark.length).with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), file: BufWriter::new(file), mark, is_stored: true })
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.mark.advance(bytes.as_ref());
        self.on_file(|file| file.write_all(bytes.as_ref()))
    }

    /// Begins the file with `header`, or writes that over an earlier one of its length.
    pub fn set_header(&mut self, header: &[u8]) -> Result<()> {
        self.mark.header = header.len() as u64;
        self.mark.length = self.mark.length.max(self.mark.header);
        let end = SeekFrom::Start(self.mark.length);
        self.on_file(|file| {
            file.rewind().and_then(|()| file.write_all(header)).and_then(|()| file.seek(end)).map(drop)
        })
    }

    pub fn flush(&mut self) -> Result<()> {
        self.on_file(BufWriter::flush)
    }

    /// Puts all that has been written on the disk.
    pub fn secure(&mut self) -> Result<Mark> {
        self.flush()?;
        if self.is_stored {
            self.on_file(|file| sync(file.get_ref()))?;
        }
        Ok(self.mark)
    }

    /// Writing succeeds even after the file or its folder has been removed, and all of it is then lost.
    pub fn check_kept(&self) -> Result<()> {
        if self.is_stored && !is_linked(self.file.get_ref()) {
            let cause =
                io::Error::new(io::ErrorKind::NotFound, "it was removed or replaced while the job ran");
            return Err(cause).context(cannot_write(&self.path));
        }
        Ok(())
    }

    fn on_file(&mut self, action: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
        action(&mut self.file).with_context(|| cannot_write(&self.path))
    }
}

fn read_front(file: &mut File, length: u64, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    file.rewind()?;
    let (mut front, mut buffer) = (file.take(length), vec![0; 1 << 16]);
    loop {
        match front.read(&mut buffer)? {
            0 => return Ok(()),
            count => visit(&buffer[..count])?,
        }
    }
}
