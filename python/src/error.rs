//! Refusals and warnings, in Python's terms.

use lebwohl::job::{Study, is_known_name};
use lebwohl::study::settings::Fault;
use lebwohl::study::{Named, Refusal, Remedy};
use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyTypeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(lebwohl, Error, PyValueError, "A value was refused. The call has changed nothing.");
create_exception!(lebwohl, ReliabilityWarning, PyUserWarning, "A reason to doubt a result, with its remedy.");

/// What `?` turns every error into.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn refused(cause: impl ToString) -> Self {
        Self(Error::new_err(worded(&cause.to_string())))
    }

    pub fn of_disk(cause: impl ToString) -> Self {
        Self(PyOSError::new_err(worded(&cause.to_string())))
    }
}

pub fn require(condition: bool, otherwise: &str) -> Outcome<()> {
    if condition { Ok(()) } else { Err(Failure::refused(otherwise)) }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self(error.into())
    }
}

impl From<lebwohl::Error> for Failure {
    fn from(error: lebwohl::Error) -> Self {
        Self::refused(error)
    }
}

impl From<Refusal> for Failure {
    fn from(error: Refusal) -> Self {
        if let Refusal::Disk(cause) = error { Self::of_disk(cause) } else { Self::refused(error) }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::UnknownKey(cause) | Fault::WrongType(cause) => Self(PyTypeError::new_err(worded(&cause))),
            Fault::WrongValue(cause) => Self::refused(cause),
        }
    }
}

/// `depth` is that of the user's own line, in calls above the present one.
pub fn warn(py: Python, message: &str, depth: u8) -> PyResult<()> {
    py.import("warnings")?
        .call_method1("warn", (worded(message), py.get_type::<ReliabilityWarning>(), depth))
        .map(drop)
}

/// A remedy as a keyword.
pub fn spell(Remedy { setting, value, .. }: Remedy) -> Option<String> {
    Some(match (setting, value) {
        ("replicas", Some(count)) => format!("a list of {count} systems"),
        ("replicas", None) => "a list of systems".into(),
        ("from", _) => "energies[0]".into(),
        ("to", _) => "energies[1]".into(),
        ("at", _) => "the list of temperatures or fields".into(),
        _ if Study::named("", setting).is_ok() => format!("lebwohl.{setting}"),
        _ if !is_known_name(setting) => return None,
        (_, Some(value)) => format!("{setting}={value}"),
        (_, None) => setting.into(),
    })
}

/// `message`, with keywords for its remedies.
pub fn worded(message: &str) -> String {
    Remedy::reword(message, spell)
}
