//! What gives a scan's averages between its temperatures.

use crate::background::in_background;
use crate::error::{Failure, Outcome};
use crate::values::Estimate;
use lebwohl::study::Reweighting;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The histograms of a finished scan. It pickles as their bytes.
#[pyclass(module = "lebwohl._core", frozen)]
pub struct Curves(Arc<Reweighting>);

#[pymethods]
impl Curves {
    #[new]
    fn new(histograms: &[u8]) -> Outcome<Self> {
        let reweighting = Reweighting::from_bytes(histograms);
        reweighting
            .map(|own| Self(own.into()))
            .ok_or_else(|| Failure::refused("the pickle is corrupt; use another copy"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Bound<'py, PyBytes>,)) {
        (py.get_type::<Self>(), (PyBytes::new(py, &self.0.to_bytes()),))
    }

    fn at(&self, py: Python, temperature: f64) -> Outcome<BTreeMap<&'static str, Estimate>> {
        let reweighting = Arc::clone(&self.0);
        let averages = in_background(py, move || Ok(reweighting.at(temperature)?))?;
        Ok(averages.into_iter().map(|(name, mean)| (name, mean.into())).collect())
    }
}
