//! Refusals and warnings, in Python's terms.

use lebwohl::study::Refusal;
use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyUserWarning, PyValueError};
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
        Self(PyOSError::new_err(cause.to_string()))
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
        Self::refused(error)
    }
}

/// The library's remedies name the tool's options. Here they are keywords.
pub fn worded(message: &str) -> String {
    const PHRASES: [(&str, &str); 9] = [
        ("--replicas 4", "a list of 4 systems"),
        ("--replicas", "a list of systems"),
        ("--from and --to", "energies"),
        ("--sampler overrelax", "sampler=\"overrelax\""),
        ("--sampler dynamics", "sampler=\"dynamics\""),
        ("--integrator conic", "integrator=\"conic\""),
        ("--start aligned", "start=\"aligned\""),
        ("`lebwohl run`", "lebwohl.run"),
        ("`lebwohl scan`", "lebwohl.scan"),
    ];
    let message = PHRASES.iter().fold(message.to_owned(), |text, (tool, python)| text.replace(tool, python));
    let (mut text, mut follows_option) = (String::new(), false);
    for word in message.split(' ') {
        if !text.is_empty() {
            text.push(if follows_option && word.parse::<f64>().is_ok() { '=' } else { ' ' });
        }
        let option = word.strip_prefix("--");
        follows_option = option.is_some();
        text += option.unwrap_or(word);
    }
    text
}
