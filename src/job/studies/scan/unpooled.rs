//! What one replica has found at one point of a scan. A part keeps it until all replicas are together.

use crate::job::studies::progress::MISFIT;
use crate::study::run::SavedRun;
use crate::study::run::traps::Verdict;
use crate::study::{Run, Scan};
use anyhow::{Context, Result};
use ciborium::Value;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Unpooled {
    sums: SavedRun,
    verdict: Verdict,
    /// The library's checkpoint, of a replica whose state the probes may be shown.
    state: Option<Value>,
}

impl Unpooled {
    /// Of a `run` that has finished a point of `scan`, and `is_first` of the whole job or not.
    pub fn of(run: &mut Run, scan: &Scan, is_first: bool) -> Result<Self> {
        // Any relaxation may turn out to be the lowest.
        let is_shown = is_first || scan.plan.relaxes();
        let state = is_shown.then(|| run.system.checkpoint()).transpose()?.map(Value::Bytes);
        Ok(Self { sums: run.saved()?, verdict: Verdict::of(run, scan.cell), state })
    }

    /// Takes `run` back to the end of that point.
    pub fn recall(self, run: &mut Run) -> Result<()> {
        if let Some(state) = &self.state {
            run.system.restore(state.as_bytes().context(MISFIT)?)?;
        }
        run.verdict = Some(self.verdict);
        run.restore(&self.sums).context(MISFIT)
    }
}
