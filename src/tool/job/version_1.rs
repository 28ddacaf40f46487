//! Checkpoints of format version 1. Their twenty blocks give no correlation time, but their time series has
//! every digit of every sample.

use super::MISFIT;
use super::checkpoint::Checkpoint;
use crate::Observables;
use crate::study::Run;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// Eight sums for each of twenty blocks.
const BLOCK_SUMS: usize = 160;

pub fn take_up(run: &mut Run, checkpoint: &Checkpoint, sums: &[f64], series: &Path) -> Result<()> {
    let mut rest = sums.get(BLOCK_SUMS..).context(MISFIT)?;
    if let Some(correlations) = &mut run.correlations {
        correlations.take_up_sums(&mut rest).context(MISFIT)?;
    }
    ensure!(rest.is_empty(), MISFIT);
    // Reopening the series checks that these are the right bytes.
    let file =
        File::open(series).with_context(|| format!("cannot open the time series {}", series.display()))?;
    let rows = BufReader::new(file.take(checkpoint.mark.length)).lines().map_while(Result::ok);
    run.replay(checkpoint.position, rows.filter_map(|row| sample(&row)));
    Ok(())
}

fn sample(row: &str) -> Option<Observables> {
    let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let [_, _, energy, order, _, _, _, x, y, z, torque_squared, laplacian, _] = cells[..] else {
        return None;
    };
    let mut state = Observables::default();
    (state.energy, state.order, state.magnetization) = (energy, order, [x, y, z]);
    (state.torque_squared, state.laplacian) = (torque_squared, laplacian);
    Some(state)
}
