//! The file that holds a job: its options, how far it has come, and each replica's sums and system.
//! docs/checkpoints.md gives the layout.

use super::journal::Mark;
use crate::output::write_file;
use anyhow::{Context, Result, bail, ensure};
use lebwohl::study::{Replicas, Run};
use std::io::Read;
use std::path::Path;

const MAGIC: &[u8; 8] = b"LEBWRUN\0";
const VERSION: u32 = 2;
const DAMAGED: &str = "the checkpoint is cut short or corrupt; use another copy";

pub struct Checkpoint {
    pub version: u32,
    pub words: Vec<String>,
    /// The steps that are done, equilibration included. In a scan, those at the present temperature.
    pub position: u64,
    pub mark: Mark,
    /// A scan's results so far.
    pub results: Vec<f64>,
    /// The sums, and the library's checkpoint, of each replica.
    pub replicas: Vec<(Vec<f64>, Vec<u8>)>,
}

fn to_bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn to_numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

impl Checkpoint {
    pub fn of(words: Vec<String>, replicas: &Replicas, results: Vec<f64>, mark: Mark) -> Result<Self> {
        let save = |run: &Run| {
            let mut system = vec![0; run.system.checkpoint_size()];
            run.system.save(&mut system).map(|()| (run.progress(), system))
        };
        let (position, replicas) =
            (replicas.runs()[0].position(), replicas.runs().iter().map(save).collect::<Result<_, _>>()?);
        Ok(Self { version: VERSION, words, position, mark, results, replicas })
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let counts = [self.position, self.mark.length, self.mark.checksum.into()].map(u64::to_le_bytes);
        let (words, results) = (self.words.join("\0"), to_bytes(&self.results));
        let sums: Vec<_> = self.replicas.iter().map(|(sums, _)| to_bytes(sums)).collect();
        let replicas = sums.iter().zip(&self.replicas).flat_map(|(sums, (_, system))| [&sums[..], system]);
        write_file(path, |file| {
            let mut hasher = crc32fast::Hasher::new();
            let mut put = |bytes: &[u8]| {
                hasher.update(bytes);
                file.write_all(bytes)
            };
            put(MAGIC)?;
            put(&VERSION.to_le_bytes())?;
            for section in [words.as_bytes(), counts.as_flattened(), &results].into_iter().chain(replicas) {
                put(&(section.len() as u64).to_le_bytes())?;
                put(section)?;
            }
            file.write_all(&hasher.finalize().to_le_bytes())
        })
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (mut file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
        file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        ensure!(MAGIC.starts_with(&bytes), "this is not a checkpoint of `lebwohl run` or `lebwohl scan`");
        file.read_to_end(&mut bytes)?;
        let (version, mut rest) =
            bytes.get(MAGIC.len()..).and_then(<[u8]>::split_first_chunk).context(DAMAGED)?;
        let version = u32::from_le_bytes(*version);
        ensure!(
            version <= VERSION,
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
        let counts: Vec<u64> =
            section().context(DAMAGED)?.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        let (position, length, checksum, results) = match (version, &counts[..]) {
            (1, &[sweeps, steps, length, checksum]) => {
                (sweeps.saturating_add(steps), length, checksum, Vec::new())
            }
            (2, &[position, length, checksum]) => {
                (position, length, checksum, to_numbers(section().context(DAMAGED)?))
            }
            _ => bail!(DAMAGED),
        };
        let replicas: Vec<_> =
            std::iter::from_fn(|| Some((to_numbers(section()?), section()?.to_vec()))).collect();
        ensure!(!replicas.is_empty(), DAMAGED);
        Ok(Self {
            version,
            words,
            position,
            mark: Mark { length, checksum: checksum as u32 },
            results,
            replicas,
        })
    }
}
