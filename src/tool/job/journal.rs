//! The CSV as it is written. A checkpoint marks a place in it, to which a resumed run cuts it back.

use crate::files::disk::{cannot_write, regular_file};
use crate::tool::output::{Stdout, warn};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// The length and the CRC-32 of all that has been written.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Mark {
    pub length: u64,
    pub checksum: u32,
}

impl Mark {
    fn advance(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.checksum);
        hasher.update(bytes);
        *self = Self { length: self.length + bytes.len() as u64, checksum: hasher.finalize() };
    }
}

pub struct Journal {
    file: Option<(PathBuf, BufWriter<File>)>,
    stdout: Option<Stdout>,
    mark: Mark,
    /// Whether the file is one that can be synced and read again, and not a device or a pipe.
    is_stored: bool,
}

impl Journal {
    pub fn create(path: Option<PathBuf>, echoes: bool) -> Result<Self> {
        let is_stored = path.as_deref().and_then(regular_file).is_some();
        let file = path.map(|path| {
            File::create(&path).with_context(|| cannot_write(&path)).map(|file| (path, BufWriter::new(file)))
        });
        Ok(Self {
            file: file.transpose()?,
            stdout: echoes.then(Stdout::default),
            mark: Mark::default(),
            is_stored,
        })
    }

    /// Goes on from `mark`. If it `echoes`, standard output gets the earlier rows again.
    pub fn reopen(path: &Path, echoes: bool, mark: Mark) -> Result<Self> {
        if regular_file(path).is_none() {
            return Self::create(Some(path.into()), echoes).map(|journal| Self { mark, ..journal });
        }
        let mut file = File::options()
            .read(true)
            .write(true)
            .open(path)
            .with_context(|| format!("cannot open the time series {}", path.display()))?;
        let mut found = Mark::default();
        read_front(&mut file, mark.length, |bytes| {
            found.advance(bytes);
            Ok(())
        })?;
        ensure!(
            found == mark,
            "{} is not the time series that the checkpoint belongs to; put that back",
            path.display()
        );
        let mut stdout = echoes.then(Stdout::default);
        if let Some(stdout) = &mut stdout {
            read_front(&mut file, mark.length, |bytes| stdout.print(bytes))?;
        }
        file.set_len(mark.length).with_context(|| cannot_write(path))?;
        Ok(Self { file: Some((path.into(), BufWriter::new(file))), stdout, mark, is_stored: true })
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        self.mark.advance(text.as_bytes());
        self.on_file(|file| file.write_all(text.as_bytes()))?;
        self.stdout.as_mut().map_or(Ok(()), |stdout| stdout.print(text))
    }

    /// Says a warning on standard error and in the series. Returns the line that the series got.
    pub fn warn(&mut self, warning: &str) -> Result<String> {
        let line = warn(warning);
        self.write(&line).map(|()| line)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.on_file(BufWriter::flush)
    }

    /// Puts all that has been written on the disk.
    pub fn secure(&mut self) -> Result<Mark> {
        self.flush()?;
        if self.is_stored {
            self.on_file(|file| file.get_ref().sync_data())?;
        }
        Ok(self.mark)
    }

    pub fn has_lost_its_reader(&self) -> bool {
        self.stdout.as_ref().is_some_and(|stdout| stdout.is_closed)
    }

    fn on_file(&mut self, action: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
        self.file.as_mut().map_or(Ok(()), |(path, file)| action(file).with_context(|| cannot_write(path)))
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
