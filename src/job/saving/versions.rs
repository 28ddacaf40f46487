//! The readers of a job's checkpoint in the format versions 1 to 3, whose numbers have their meaning by position.
//! `read` takes the sections apart, and `study/positional.rs` the sums.

use super::checkpoint::{Checkpoint, Contents};
use super::name::Name;
use crate::Observables;
use crate::files::checkpoint::DAMAGED;
use crate::job::studies::progress::{MISFIT, Progress};
use crate::job::studies::run::RunTask;
use crate::job::studies::scan::ScanTask;
use crate::job::studies::task::Task;
use crate::job::studies::transition::TransitionTask;
use crate::job::writing::journal::Mark;
use crate::study::positional::points_of;
use crate::study::probes::UNASKED;
use crate::study::{Correlations, Run};
use anyhow::{Context, Result, bail, ensure};
use core::any::Any;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// Version 1 has eight sums for each of twenty blocks.
const BLOCK_SUMS: usize = 160;

pub struct OldSums {
    version: u32,
    /// The steps that are done, equilibration included. In a scan, those at the present point.
    position: u64,
    /// A scan's points so far, or a transition's shells.
    results: Vec<f64>,
    /// Those of each replica.
    sums: Vec<Vec<f64>>,
}

fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

pub fn read(version: u32, sections: &[&[u8]]) -> Result<Checkpoint> {
    let [words, counts, rest @ ..] = sections else { bail!(DAMAGED) };
    let counts = Vec::from_iter(counts.as_chunks().0.iter().copied().map(u64::from_le_bytes));
    let (position, [length, checksum], results, replicas) = match (version, &counts[..], rest) {
        (1, &[sweeps, steps, length, checksum], replicas) => {
            (sweeps.saturating_add(steps), [length, checksum], Vec::new(), replicas)
        }
        (2 | 3, &[position, length, checksum], [results, replicas @ ..]) => {
            (position, [length, checksum], numbers(results), replicas)
        }
        _ => bail!(DAMAGED),
    };
    let replicas = replicas.as_chunks().0;
    ensure!(!replicas.is_empty(), DAMAGED);

    let mut contents = from_command_line(&String::from_utf8_lossy(words))?;
    contents.series = Mark { length, checksum: checksum as u32, header: 0 };
    // Only a transition named its columns after its start.
    contents.has_heading = contents.study != "transition";
    if contents.study == "run" {
        contents.is_extended = results.first() == Some(&1.0);
        if let [_, length, checksum] = results[..] {
            contents.progress = Progress {
                frames: Mark { length: length as u64, checksum: checksum as u32, header: 0 },
                ..Progress::default()
            };
        }
    }
    let sums = replicas.iter().map(|[sums, _]| numbers(sums)).collect();
    let systems = replicas.iter().map(|[_, system]| system.to_vec()).collect();
    Ok(Checkpoint { contents, systems, old_sums: Some(OldSums { version, position, results, sums }) })
}

/// Its words have a zero between them: the program, the study, and then each `--name=value` or `--name`.
fn from_command_line(line: &str) -> Result<Contents> {
    let mut words = line.split('\0').skip(1);
    let mut contents = Contents { study: words.next().context(DAMAGED)?.into(), ..Contents::default() };
    for word in words {
        let word = word.strip_prefix("--").context(DAMAGED)?;
        let (name, text) = word.split_once('=').unwrap_or((word, "true"));
        contents.settings.insert(name.replace('-', "_"), Name::new(text));
    }
    // The default of then, which did not depend on the probes.
    if contents.study == "run" && !contents.settings.contains_key("input") {
        contents.settings.entry("equilibrate".into()).or_insert(Name::new("5000"));
    }
    Ok(contents)
}

impl OldSums {
    /// `series` is the job's CSV, and `mark` says how much of it counts.
    pub fn restore(&self, task: &mut dyn Task, series: &Path, mark: Mark) -> Result<()> {
        for (run, sums) in task.replicas().runs_mut().iter_mut().zip(&self.sums) {
            // It goes on with the columns that it began with.
            run.probes.retain(|attached| !UNASKED.contains(&attached.probe.label()));
            match self.version {
                1 => self.replay(run, sums, series, mark)?,
                _ => run.take_up(self.position, sums).context(MISFIT)?,
            }
        }
        let task: &mut dyn Any = task;
        if let Some(task) = task.downcast_mut::<ScanTask>() {
            task.take_points(points_of(&task.scan, &task.replicas.runs()[0], &self.results));
        } else if let Some(task) = task.downcast_mut::<TransitionTask>() {
            task.transition.take_up(&self.results).context(MISFIT)?;
        } else {
            ensure!(task.is::<RunTask>(), MISFIT);
        }
        Ok(())
    }

    /// Twenty blocks give no correlation time, but the time series has every digit of every sample.
    fn replay(&self, run: &mut Run, sums: &[f64], series: &Path, mark: Mark) -> Result<()> {
        let mut rest = sums.get(BLOCK_SUMS..).context(MISFIT)?;
        for attached in &mut run.probes {
            let probe: &mut dyn Any = &mut *attached.probe;
            probe
                .downcast_mut::<Correlations>()
                .and_then(|probe| probe.take_up_sums(&mut rest))
                .context(MISFIT)?;
        }
        ensure!(rest.is_empty(), MISFIT);
        // Reopening the series checks that these are the right bytes.
        let file = File::open(series)
            .with_context(|| format!("cannot open the time series {}", series.display()))?;
        let rows = BufReader::new(file.take(mark.length)).lines().map_while(Result::ok);
        run.replay(self.position, rows.filter_map(|row| sample(&row)));
        Ok(())
    }
}

fn sample(row: &str) -> Option<Observables> {
    let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let [_, _, energy, order, _, _, _, x, y, z, torque_squared, laplacian, _] = cells[..] else {
        return None;
    };
    let mut state = Observables::default();
    state.energy = energy;
    state.order = order;
    state.magnetization = [x, y, z];
    state.torque_squared = torque_squared;
    state.laplacian = laplacian;
    Some(state)
}
