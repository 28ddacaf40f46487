//! How the methods of a `System`, and the studies, reach the lattice behind it.

use super::System;
use crate::arrays::{Array, filled};
use crate::background::in_background;
use crate::error::Outcome;
use crate::shared::Shared;
use lebwohl::job::Origin;
use lebwohl::{Config, SiteKind};
use pyo3::prelude::*;
use std::sync::{Arc, MutexGuard, PoisonError};

impl System {
    pub fn of(system: lebwohl::System<'static>, origin: Origin) -> Self {
        Self { size: system.config().size, shared: Arc::new(Shared::new(system)), origin: origin.into() }
    }

    pub fn origin(&self) -> Origin {
        self.lock_origin().clone()
    }

    pub(super) fn lock_origin(&self) -> MutexGuard<'_, Origin> {
        self.origin.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For a thread without the GIL.
    pub fn shared(&self, py: Python) -> Outcome<&Arc<Shared>> {
        self.shared.check_process(py).map(|()| &self.shared)
    }

    /// Has `work` done in the background, on a copy.
    pub fn on_copy<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(lebwohl::System<'static>) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let shared = Arc::clone(self.shared(py)?);
        in_background(py, move || work(shared.lock(|system| system.try_clone())?))
    }

    /// Takes the state that such a copy has come to.
    pub fn replace(&self, py: Python, copy: lebwohl::System<'static>) -> Outcome<()> {
        self.shared.call(py, |system| {
            *system = copy;
            Ok(())
        })
    }

    pub(super) fn kernel_config(&self, py: Python) -> Outcome<Config> {
        self.shared.call(py, |system| Ok(*system.config()))
    }

    pub fn site_kinds(&self, py: Python) -> Outcome<Vec<SiteKind>> {
        self.shared.call(py, |system| Ok(system.site_kinds()))
    }

    pub(super) fn vectors_and_numbers<'py>(
        &self,
        py: Python<'py>,
        fill: impl Fn(&lebwohl::System, &mut [[f64; 3]], &mut [f64]) -> lebwohl::Result<()> + Sync,
    ) -> Outcome<(Array<'py>, Array<'py>)> {
        let mut numbers = py.None().into_bound(py);
        let vectors = filled(py, self.size, &[3], |vectors| {
            numbers = filled(py, self.size, &[], |numbers| {
                self.shared.call(py, |system| fill(system, vectors.as_chunks_mut().0, numbers))
            })?;
            Ok(())
        })?;
        Ok((vectors, numbers))
    }
}
