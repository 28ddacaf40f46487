//! The small results: an estimate, and the observables of a state.

use crate::arrays::{self, Array, shaped};
use crate::background::in_background;
use crate::error::Outcome;
use lebwohl::study;
use pyo3::exceptions::{PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyType};

/// A value with its standard error. `float()` gives the value.
///
/// >>> print(lebwohl.Estimate(1.12345, 0.0021, 0.5, True))
/// 1.1235 +- 0.0021
/// >>> f"{lebwohl.Estimate(1.12345, 0.0021, 0.5, False):.3f}"
/// '1.123 +- 0.002 (unreliable)'
///
/// It can be multiplied or divided by an exact number.
///
/// >>> print(-2 * lebwohl.Estimate(1.5, 0.25, 0.5, True) / 10)
/// -0.300 +- 0.050
#[pyclass(module = "lebwohl", frozen, eq, get_all)]
#[derive(PartialEq)]
pub struct Estimate {
    /// The value.
    value: f64,
    /// Its standard error, which is NaN if there are too few samples to tell.
    error: f64,
    /// The integrated correlation time in samples: 1/2 and the sum of the autocorrelation over all later lags.
    /// A printed result has it in steps, which is `every` times as much.
    correlation_time: f64,
    /// Whether the series is 50 such times long, and its start agrees with its end.
    is_reliable: bool,
}

impl From<study::Estimate> for Estimate {
    fn from(study::Estimate { value, error, correlation_time, is_reliable, .. }: study::Estimate) -> Self {
        Self { value, error, correlation_time, is_reliable }
    }
}

impl From<&Estimate> for study::Estimate {
    fn from(own: &Estimate) -> Self {
        let mut estimate = Self::mean_of(&[]);
        estimate.value = own.value;
        estimate.error = own.error;
        estimate.correlation_time = own.correlation_time;
        estimate.is_reliable = own.is_reliable;
        estimate
    }
}

/// A number that is no estimate, since the error of a product of two depends on their correlation.
struct Exact(f64);

impl<'py> FromPyObject<'_, 'py> for Exact {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if value.is_instance_of::<Estimate>() {
            return Err(PyTypeError::new_err("an estimate is no exact number"));
        }
        value.extract().map(Self)
    }
}

impl Estimate {
    fn doubt(&self) -> &'static str {
        if self.is_reliable { "" } else { " (unreliable)" }
    }
}

#[pymethods]
impl Estimate {
    #[new]
    fn new(value: f64, error: f64, correlation_time: f64, is_reliable: bool) -> Self {
        Self { value, error, correlation_time, is_reliable }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (f64, f64, f64, bool)) {
        (py.get_type::<Self>(), (self.value, self.error, self.correlation_time, self.is_reliable))
    }

    fn __float__(&self) -> f64 {
        self.value
    }

    fn __mul__(&self, factor: Exact) -> Self {
        Self { value: self.value * factor.0, error: self.error * factor.0.abs(), ..*self }
    }

    fn __rmul__(&self, factor: Exact) -> Self {
        self.__mul__(factor)
    }

    fn __truediv__(&self, divisor: Exact) -> PyResult<Self> {
        if divisor.0 == 0.0 {
            return Err(PyZeroDivisionError::new_err("division of an estimate by zero"));
        }
        Ok(Self { value: self.value / divisor.0, error: self.error / divisor.0.abs(), ..*self })
    }

    fn __neg__(&self) -> Self {
        self.__mul__(Exact(-1.0))
    }

    fn __str__(&self) -> String {
        format!("{}{}", study::Estimate::from(self), self.doubt())
    }

    /// Applies to the value and the error alike.
    fn __format__(&self, py: Python, spec: &str) -> PyResult<String> {
        if spec.is_empty() {
            return Ok(self.__str__());
        }
        let shown = |number| PyFloat::new(py, number).call_method1("__format__", (spec,));
        Ok(format!("{} +- {}{}", shown(self.value)?, shown(self.error)?, self.doubt()))
    }

    fn __repr__(&self) -> String {
        format!("<Estimate {}>", self.__str__())
    }
}

/// The mean of a time series, with an error that includes the correlations between its samples.
///
/// >>> mean = lebwohl.estimate(np.random.default_rng(1).normal(5.0, 1.0, 10_000))
/// >>> round(mean.value, 1), round(mean.error, 2), mean.is_reliable
/// (5.0, 0.01, True)
#[pyfunction]
pub fn estimate(series: &Array) -> Outcome<Estimate> {
    let samples = arrays::list("series", series)?;
    in_background(series.py(), move || Ok(study::checked_estimate(&samples)?.into()))
}

/// The state of a whole lattice, from `System.observe`. Means are over the free spins.
#[pyclass(module = "lebwohl", frozen, eq)]
#[derive(PartialEq)]
pub struct Observables(pub lebwohl::Observables);

type Parts = ([f64; 5], [f64; 3], [[f64; 3]; 3], [f64; 3]);
type MoleculeParts = ([[f64; 3]; 3], [f64; 3]);

#[pymethods]
impl Observables {
    #[new]
    #[pyo3(signature = (parts, of_molecules = None))]
    fn new(parts: Parts, of_molecules: Option<MoleculeParts>) -> Self {
        let mut state = lebwohl::Observables::default();
        (state.biaxial_tensor, [state.phase_biaxiality, state.molecular_biaxiality, state.biaxial_order]) =
            of_molecules.unwrap_or_default();
        [state.energy, state.order, state.torque_squared, state.laplacian, state.temperature] = parts.0;
        (_, state.director, state.order_tensor, state.magnetization) = parts;
        Self(state)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Parts, MoleculeParts)) {
        let Self(state) = self;
        let numbers = [state.energy, state.order, state.torque_squared, state.laplacian, state.temperature];
        let orders = [state.phase_biaxiality, state.molecular_biaxiality, state.biaxial_order];
        let parts = (numbers, state.director, state.order_tensor, state.magnetization);
        (py.get_type::<Self>(), (parts, (state.biaxial_tensor, orders)))
    }

    /// The energy per spin.
    #[getter]
    fn energy(&self) -> f64 {
        self.0.energy
    }

    /// The largest eigenvalue of the order tensor.
    #[getter]
    fn order(&self) -> f64 {
        self.0.order
    }

    /// Its eigenvector, signed so that the component of largest size is positive. Shape (3,).
    #[getter]
    fn director<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        shaped(py, &[3], &self.0.director)
    }

    /// The mean of (3 s s - 1) / 2. Shape (3, 3).
    #[getter]
    fn order_tensor<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        shaped(py, &[3, 3], self.0.order_tensor.as_flattened())
    }

    /// The mean spin. Shape (3,).
    #[getter]
    fn magnetization<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        shaped(py, &[3], &self.0.magnetization)
    }

    /// The mean of |ds/dt|².
    #[getter]
    fn torque_squared(&self) -> f64 {
        self.0.torque_squared
    }

    /// The mean angular Laplacian of the energy.
    #[getter]
    fn laplacian(&self) -> f64 {
        self.0.laplacian
    }

    /// `torque_squared / laplacian`. A run's configurational temperature is the ratio of the averages of those two.
    #[getter]
    fn temperature(&self) -> f64 {
        self.0.temperature
    }

    /// For biaxial molecules, the mean of b = x x - y y. Shape (3, 3). This and the next three are 0 for spins.
    #[getter]
    fn biaxial_tensor<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        shaped(py, &[3, 3], self.0.biaxial_tensor.as_flattened())
    }

    /// sqrt(3/8) (q_XX - q_YY), where q is 2/3 of the order tensor, and X and Y are the axes of b across the director.
    #[getter]
    fn phase_biaxiality(&self) -> f64 {
        self.0.phase_biaxiality
    }

    /// sqrt(3/8) b_ZZ, along the director.
    #[getter]
    fn molecular_biaxiality(&self) -> f64 {
        self.0.molecular_biaxiality
    }

    /// (b_XX - b_YY) / 4, which lies between 0 and 1/2.
    #[getter]
    fn biaxial_order(&self) -> f64 {
        self.0.biaxial_order
    }

    fn __repr__(&self) -> String {
        let lebwohl::Observables { energy, order, director, temperature, biaxial_order, .. } = self.0;
        let biaxial =
            if biaxial_order > 0.0 { format!(", biaxial_order={biaxial_order:.6}") } else { String::new() };
        format!(
            "<Observables energy={energy:.6}, order={order:.6}{biaxial}, director={director:.3?}, temperature={temperature:.6}>"
        )
    }
}

/// How `System.relax` has ended.
#[pyclass(module = "lebwohl", frozen, eq, get_all)]
#[derive(PartialEq)]
pub struct Relaxation {
    /// The largest torque on a free spin of the last state, in units of energy.
    largest_torque: f64,
    /// The sweeps that it took.
    sweeps: u64,
    /// Whether that torque is within the tolerance.
    has_converged: bool,
}

impl From<lebwohl::Relaxation> for Relaxation {
    fn from(lebwohl::Relaxation { largest_torque, sweeps, has_converged, .. }: lebwohl::Relaxation) -> Self {
        Self { largest_torque, sweeps, has_converged }
    }
}

#[pymethods]
impl Relaxation {
    #[new]
    fn new(largest_torque: f64, sweeps: u64, has_converged: bool) -> Self {
        Self { largest_torque, sweeps, has_converged }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (f64, u64, bool)) {
        (py.get_type::<Self>(), (self.largest_torque, self.sweeps, self.has_converged))
    }

    fn __repr__(&self) -> String {
        let Self { largest_torque, sweeps, has_converged } = self;
        let verdict = if *has_converged { "True" } else { "False" };
        format!("Relaxation(largest_torque={largest_torque:e}, sweeps={sweeps}, has_converged={verdict})")
    }
}
