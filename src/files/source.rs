//! From a file's bytes to its reader: gzip, the limit on the length, the format and the encoding.

use super::lines::Lines;
use super::state::{Earlier, Sides, State, count};
use super::{checkpoint, dump, npy, table, vtk};
use anyhow::{Result, bail, ensure};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

const MAX_BYTES: u64 = 1 << 31;
const TOO_LARGE: &str = "the file is larger than the limit of 2 GiB";
const GZIP: &[u8] = b"\x1f\x8b";

/// How other formats start, their names, and what to make of them.
const FOREIGN: [(&[u8], &str, &str); 14] = [
    (b"# OOMMF", "an OVF file", "convert it to .npy, or to a table with the columns x y z sx sy sz"),
    (b"\x89HDF", "an HDF5 file", "save its spins as .npy, with h5py and numpy.save"),
    (b"CDF\x01", "a NetCDF file", "save its spins as .npy"),
    (b"CDF\x02", "a NetCDF file", "save its spins as .npy"),
    (b"MATLAB", "a MATLAB file", "save its spins as CSV, or as .npy"),
    (b"PK\x03\x04", "a zip archive, such as .npz or .xlsx", "unpack the .npy, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel file", "save the sheet as CSV"),
    (b"<?xml", "XML, such as a .vti file", "save it as legacy VTK structured points, or as CSV"),
    (b"<VTKFile", "VTK XML", "save it as legacy VTK structured points, or as CSV"),
    (b"PAR1", "a Parquet file", "save it as CSV"),
    (b"BZh", "compressed with bzip2", "unpack it, or use gzip"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it, or use gzip"),
    (GZIP, "compressed twice", "unpack it once"),
];

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    let file = File::open(path)?;
    ensure!(file.metadata()?.len() <= MAX_BYTES, TOO_LARGE);
    Ok(Box::new(file))
}

/// Fails where `Read::take` would end.
struct Limited<R>(R, u64);

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1 = self.1.checked_sub(count as u64).ok_or_else(|| io::Error::other(TOO_LARGE))?;
        Ok(count)
    }
}

/// All members of a gzip file. Zeros may follow them, as they do from tapes and fixed blocks.
struct Unzipped<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Unzipped<R> {
    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.0.take() {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.0 = Some(member);
                return Ok(count);
            }
            let mut rest = member.into_inner();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

impl<R: Read> Read for Unzipped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_members(buffer)
            .map_err(|error| io::Error::other(format!("the gzip data is cut short or damaged ({error})")))
    }
}

type ByteSource<'a> = Box<dyn Read + 'a>;

/// The first bytes, and all of them.
fn peek(mut bytes: ByteSource) -> io::Result<(Vec<u8>, ByteSource)> {
    let mut start = Vec::new();
    bytes.by_ref().take(64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

/// Unzipped, and in UTF-8 if it is text in UTF-16. It gives the first bytes too.
fn decoded(bytes: ByteSource) -> io::Result<(Vec<u8>, ByteSource)> {
    let (mut start, mut bytes) = peek(bytes)?;
    if start.starts_with(GZIP) {
        let packed = BufReader::with_capacity(1 << 15, Limited(bytes, MAX_BYTES));
        (start, bytes) = peek(Box::new(Unzipped(Some(GzDecoder::new(packed)))))?;
    }
    bytes = Box::new(Limited(bytes, MAX_BYTES));
    // The decoder follows a byte-order mark, and lets all other bytes pass. It cannot tell UTF-16 that has none.
    let encoding = match start[..] {
        [0, 1..=255, 0, ..] => Some(UTF_16BE),
        [1..=255, 0, 1..=255, ..] => Some(UTF_16LE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    peek(Box::new(decoder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(bytes)))
}

/// A text file as any editor saves it. What is not Unicode is taken as Windows' Western code page.
pub fn read_text(path: &Path, most_bytes: usize) -> Result<String> {
    let mut bytes = Vec::new();
    decoded(open(path)?)?.1.take((most_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    anyhow::ensure!(bytes.len() <= most_bytes, "it has over {} MiB", most_bytes >> 20);
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into()))
}

pub fn read(bytes: &mut dyn Read, size: Option<[usize; 3]>, sides: Sides) -> Result<State> {
    read_frames(bytes, size, &mut Earlier(None))?.made_even(sides)
}

/// The last frame.
pub fn read_frames(bytes: &mut dyn Read, size: Option<[usize; 3]>, earlier: &mut Earlier) -> Result<State> {
    size.map(count).transpose()?;
    let (start, bytes) = decoded(Box::new(bytes))?;
    let (mut bytes, text) = (BufReader::with_capacity(1 << 16, bytes), start.trim_ascii_start());
    if let Some((_, name, remedy)) = FOREIGN.iter().find(|(magic, ..)| text.starts_with(magic)) {
        bail!("the file is {name}, which is not read; {remedy}");
    }
    let state = match text {
        _ if start.starts_with(npy::MAGIC) => npy::read(&mut bytes, size, earlier),
        _ if start.starts_with(b"LEBWOHL\0") || start.starts_with(checkpoint::MAGIC) => {
            checkpoint::read(&mut bytes, size)
        }
        _ if text.starts_with(b"# vtk DataFile") => vtk::read(&mut bytes, size),
        _ if text.starts_with(b"ITEM:") => dump::read(&mut Lines::new(&mut bytes), size, earlier),
        _ => table::read(&mut Lines::new(&mut bytes), size, earlier),
    }?;
    // The checksum of gzip comes last.
    io::copy(&mut bytes, &mut io::sink())?;
    Ok(state)
}
