//! What gives a transition's averages at any temperature.

use crate::arrays::Array;
use crate::background::in_background;
use crate::error::{Outcome, require};
use crate::settings::Keywords;
use crate::system::System;
use crate::values::Estimate;
use lebwohl::study::{self, Schedule, Transition};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyType};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A finished transition. It pickles as the start, the settings and the sums, from which the rest follows again.
#[pyclass(module = "lebwohl._core", frozen)]
pub struct Density {
    density: study::Density,
    system: Py<System>,
    settings: Py<PyDict>,
    sums: Py<PyBytes>,
}

#[pymethods]
impl Density {
    /// Stored pickles have these arguments. The third is None.
    #[new]
    fn new(
        system: Py<System>,
        settings: &Bound<PyDict>,
        _unused: &Array,
        sums: &Bound<PyBytes>,
    ) -> Outcome<Self> {
        let py = settings.py();
        let given = Keywords::new(py, Some(settings))?;
        let mut schedule = Schedule::default();
        schedule.shells = given.needed("shells")?;
        schedule.sweeps = given.needed("sweeps")?;
        schedule.equilibrate = given.optional("equilibrate")?;
        schedule.energies = given.optional("energies")?;
        let numbers = Vec::from_iter(sums.as_bytes().as_chunks().0.iter().copied().map(f64::from_le_bytes));
        let shared = Arc::clone(system.get().shared(py)?);
        let density = in_background(py, move || {
            let mut transition = shared.lock(|system| Transition::new(system, schedule))?;
            require(transition.take_up(&numbers).is_some(), "the pickle is corrupt; use another copy")?;
            Ok(transition.density()?)
        })?;
        Ok(Self { density, system, settings: settings.clone().unbind(), sums: sums.clone().unbind() })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Array<'py>)> {
        let arguments = (&self.system, &self.settings, py.None(), &self.sums);
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?.into_any()))
    }

    fn at(&self, py: Python, temperature: f64) -> Outcome<BTreeMap<&'static str, Estimate>> {
        let averages = py.detach(|| lebwohl::in_standard_mode(|| self.density.at(temperature)))?;
        Ok(averages.named().into_iter().map(|(name, average)| (name, average.into())).collect())
    }
}
