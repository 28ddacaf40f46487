//! A system that any thread may call, in pieces between which Ctrl-C is seen.

use crate::error::{Failure, Outcome, require};
use lebwohl::{System, in_standard_mode};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError, TryLockError};
use std::time::Instant;

/// The time that a piece aims at, in seconds.
const PIECE: f64 = 0.07;
/// The site updates of a first piece, which the slowest method makes within that time.
const FIRST_PIECE: usize = 1 << 16;

pub struct Shared {
    system: Mutex<System<'static>>,
    /// Held by the thread that is next, so that a long call cannot take the system back before that one has had it.
    queue: Mutex<()>,
    process: AtomicU32,
    sites: usize,
}

impl Shared {
    pub fn new(system: System<'static>) -> Self {
        Self {
            sites: system.sites(),
            system: system.into(),
            queue: ().into(),
            process: std::process::id().into(),
        }
    }

    /// A child of `fork` lacks the thread that was using the system, and would wait for it for ever.
    pub fn check_process(&self, _: Python) -> Outcome<()> {
        let process = std::process::id();
        if self.process.load(Ordering::Relaxed) != process {
            require(
                !is_held(&self.queue) && !is_held(&self.system),
                "another thread was using this system when the process forked; pass a copy, or use spawn",
            )?;
            self.process.store(process, Ordering::Relaxed);
        }
        Ok(())
    }

    /// For a thread without the GIL, after [`check_process`](Self::check_process).
    pub fn lock<T>(&self, work: impl FnOnce(&mut System<'static>) -> T) -> T {
        let turn = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let mut system = self.system.lock().unwrap_or_else(PoisonError::into_inner);
        drop(turn);
        in_standard_mode(|| work(&mut system))
    }

    /// One short call, without the GIL.
    pub fn call<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut System<'static>) -> lebwohl::Result<T> + Send,
    ) -> Outcome<T> {
        self.check_process(py)?;
        py.detach(|| self.lock(work)).map_err(Failure::from)
    }

    /// Has `work` take `steps` steps in all. It is called once at least, so that its arguments are checked.
    pub fn repeat(
        &self,
        py: Python,
        steps: i64,
        mut work: impl FnMut(&mut System, u64) -> lebwohl::Result<()> + Send,
    ) -> Outcome<()> {
        let mut left = u64::try_from(steps).map_err(|_| lebwohl::Error::NegativeCount)?;
        let mut piece = (FIRST_PIECE / self.sites.max(256)).max(1) as u64;
        while left > piece {
            let seconds = self.call(py, |system| {
                let start = Instant::now();
                work(system, piece).map(|()| start.elapsed().as_secs_f64())
            })?;
            (left, piece) = (left - piece, (piece as f64 * (PIECE / seconds).min(1000.0)).max(1.0) as u64);
            py.check_signals()?;
        }
        self.call(py, |system| work(system, left))
    }
}

fn is_held<T>(mutex: &Mutex<T>) -> bool {
    matches!(mutex.try_lock(), Err(TryLockError::WouldBlock))
}
