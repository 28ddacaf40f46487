//! Long work on a thread of its own, so that the caller can show its progress, and leave at once on Ctrl-C.
//!
//! Such work has copies of all that it needs. What it has done is dropped if the caller has left.

use crate::error::{Outcome, require};
use pyo3::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(40);

/// The bits of the fraction that is done. The caller holds it too, for as long as it waits.
pub struct Progress(Arc<AtomicU64>);

impl Progress {
    /// Fails if nobody waits for the result.
    pub fn reach(&self, done: f64, whole: f64) -> Outcome<()> {
        self.0.store((done / whole.max(1.0)).clamp(0.0, 1.0).to_bits(), Ordering::Relaxed);
        require(Arc::strong_count(&self.0) > 1, "the caller has left")
    }
}

/// `show` is called now and then with the fraction that is done.
pub fn in_background<T: Send + 'static>(
    py: Python,
    show: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Progress) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (done, (sender, mut receiver)) = (Arc::new(AtomicU64::new(0)), mpsc::channel());
    let progress = Progress(Arc::clone(&done));
    std::thread::Builder::new()
        .spawn(move || _ = sender.send(lebwohl::in_standard_mode(|| work(&progress))))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(outcome) => return py.check_signals().map_err(Into::into).and(outcome),
            Err(RecvTimeoutError::Disconnected) => return Err(lebwohl::Error::Internal.into()),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
        show.map(|show| show.call1((f64::from_bits(done.load(Ordering::Relaxed)),))).transpose()?;
    }
}
