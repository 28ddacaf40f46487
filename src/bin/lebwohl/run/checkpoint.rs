//! The file that holds a run: its options, how far it has come, its sums, and the library's checkpoint.
//! docs/checkpoints.md gives the layout.

use super::journal::Mark;
use crate::output::write_file;
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::path::Path;

const MAGIC: &[u8; 8] = b"LEBWRUN\0";
const VERSION: u32 = 1;
const DAMAGED: &str = "the checkpoint is cut short or corrupt; use another copy";

pub struct Checkpoint {
    pub words: Vec<String>,
    /// The equilibration sweeps and the steps that are done.
    pub done: [u64; 2],
    pub mark: Mark,
    pub sums: Vec<f64>,
    pub system: Vec<u8>,
}

impl Checkpoint {
    pub fn write(&self, path: &Path) -> Result<()> {
        let counts =
            [self.done[0], self.done[1], self.mark.length, self.mark.checksum.into()].map(u64::to_le_bytes);
        let (words, sums) =
            (self.words.join("\0"), self.sums.iter().flat_map(|sum| sum.to_le_bytes()).collect::<Vec<_>>());
        write_file(path, |file| {
            let mut hasher = crc32fast::Hasher::new();
            let mut put = |bytes: &[u8]| {
                hasher.update(bytes);
                file.write_all(bytes)
            };
            put(MAGIC)?;
            put(&VERSION.to_le_bytes())?;
            for section in [words.as_bytes(), counts.as_flattened(), &sums, &self.system] {
                put(&(section.len() as u64).to_le_bytes())?;
                put(section)?;
            }
            file.write_all(&hasher.finalize().to_le_bytes())
        })
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (mut file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
        file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        ensure!(MAGIC.starts_with(&bytes), "this is not a checkpoint of `lebwohl run`");
        file.read_to_end(&mut bytes)?;
        let (version, mut rest) =
            bytes.get(MAGIC.len()..).and_then(<[u8]>::split_first_chunk).context(DAMAGED)?;
        ensure!(
            u32::from_le_bytes(*version) <= VERSION,
            "the checkpoint has a newer format version than this tool reads; upgrade the tool"
        );
        let (content, checksum) = bytes.split_last_chunk().context(DAMAGED)?;
        ensure!(crc32fast::hash(content) == u32::from_le_bytes(*checksum), DAMAGED);

        let mut section = || {
            let (length, after) = rest.split_first_chunk()?;
            let (section, after) = after.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
            rest = after;
            Some(section)
        };
        let words =
            String::from_utf8_lossy(section().context(DAMAGED)?).split('\0').map(String::from).collect();
        let counts: [[u8; 8]; 4] =
            section().and_then(|bytes| bytes.as_chunks().0.try_into().ok()).context(DAMAGED)?;
        let [sweeps, steps, length, checksum] = counts.map(u64::from_le_bytes);
        let sums =
            section().context(DAMAGED)?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
        let mark = Mark { length, checksum: checksum as u32 };
        Ok(Self { words, done: [sweeps, steps], mark, sums, system: section().context(DAMAGED)?.to_vec() })
    }
}
