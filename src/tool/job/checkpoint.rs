//! The file that holds a job: its options, how far it has come, and each replica's sums and system.
//! docs/checkpoints.md gives the layout.

use super::journal::Mark;
use crate::files::checkpoint::{self, DAMAGED, MAGIC, VERSION};
use crate::files::disk::write_file;
use crate::study::{Replicas, Run};
use anyhow::{Context, Result, bail, ensure};
use std::io::Read;
use std::path::Path;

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
            checkpoint::write(
                file,
                [words.as_bytes(), counts.as_flattened(), &results].into_iter().chain(replicas),
            )
        })
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (mut file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
        file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes == MAGIC {
            file.read_to_end(&mut bytes)?;
        }
        let (version, sections) = checkpoint::sections(&bytes)?;
        let mut sections = sections.into_iter();
        let mut section = || sections.next();
        let words =
            String::from_utf8_lossy(section().context(DAMAGED)?).split('\0').map(String::from).collect();
        let counts: Vec<u64> =
            section().context(DAMAGED)?.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        let (position, length, checksum, results) = match (version, &counts[..]) {
            (1, &[sweeps, steps, length, checksum]) => {
                (sweeps.saturating_add(steps), length, checksum, Vec::new())
            }
            (2 | 3, &[position, length, checksum]) => {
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
