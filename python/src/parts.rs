//! What a worker of an executor does: it takes one part of a study a little further.

use crate::background::{Caller, attended};
use crate::error::Outcome;
use crate::measure::Functions;
use crate::studies::job_of;
use crate::system::System;
use lebwohl::job::{Front, Study, Work};
use lebwohl::study::Named;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::{Duration, Instant};

/// A worker hands its part back after so long, so that the caller can show its progress, save it, or stop.
const SHIFT: Duration = Duration::from_secs(2);
/// Or after so many times what it took to unpack the part, if that is longer.
const SHIFT_OVER_UNPACKING: u32 = 100;

struct Worker<'a> {
    caller: &'a Caller,
    begun: Instant,
    shift: Option<Duration>,
    done: f64,
}

impl Front for Worker<'_> {
    fn goes_on(&mut self, done: u64, whole: u64) -> bool {
        let elapsed = self.begun.elapsed();
        self.done = done as f64 / whole.max(1) as f64;
        let shift = *self.shift.get_or_insert(SHIFT.max(SHIFT_OVER_UNPACKING * elapsed));
        elapsed < shift && self.caller.reach(done, whole)
    }
}

/// The part as it is then, the fraction of it that is done, and whether it is finished.
#[pyfunction]
pub fn advance_part(
    name: &str,
    system: PyRef<System>,
    settings: &Bound<PyDict>,
    measure: Vec<(String, Py<PyAny>)>,
    part: &[u8],
) -> Outcome<(Vec<u8>, f64, bool)> {
    let (py, begun, part) = (settings.py(), Instant::now(), part.to_vec());
    let job = job_of(Study::named("study", name)?, settings)?;
    let functions = Functions::new(measure, system.origin());
    let mut work = Work::on(job, vec![system.on_copy(py, Ok)?]).built_as(vec![system.origin()]);
    attended(py, None, false, move |caller| {
        if let Some(probe) = functions.probe(caller) {
            work = work.with_probe(probe);
        }
        let mut worker = Worker { caller, begun, shift: None, done: 0.0 };
        let (part, is_finished) = work.advance_part(&part, &mut worker)?;
        Ok((part, worker.done, is_finished))
    })
}
