//! Why a study cannot be made.

use core::fmt;

/// The kernel's error, or a cause of the study layer's own. It prints itself with its [remedy](super::Remedy).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The kernel refused a call.
    Kernel(crate::Error),
    /// The question has no answer as it was put.
    Study(String),
    /// A file could not be opened or written.
    Disk(String),
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Kernel(error) => error.fmt(out),
            Self::Study(cause) | Self::Disk(cause) => out.write_str(cause),
        }
    }
}

impl core::error::Error for Refusal {}

impl From<crate::Error> for Refusal {
    fn from(error: crate::Error) -> Self {
        Self::Kernel(error)
    }
}

pub(crate) fn require(condition: bool, otherwise: &str) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::Study(otherwise.into())) }
}
