//! `lebwohl._core`: the kernel and the study layer, for the Python package beside it. It holds no physics.

#![forbid(unsafe_code)]

mod arrays;
mod background;
mod curves;
mod density;
mod error;
mod fields;
mod measure;
mod parts;
mod settings;
mod shared;
mod sheets;
mod states;
mod studies;
mod system;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::curves::Curves;
    #[pymodule_export]
    use crate::density::Density;
    #[pymodule_export]
    use crate::error::{Error, ReliabilityWarning};
    #[pymodule_export]
    use crate::fields::{
        alignments, field_of, field_sheet, field_texture, read_field, slice, texture, texture_picture,
        write_field,
    };
    #[pymodule_export]
    use crate::parts::advance_part;
    #[pymodule_export]
    use crate::sheets::{load, write_bytes, write_table};
    #[pymodule_export]
    use crate::states::{read, read_frames};
    #[pymodule_export]
    use crate::studies::{keywords, study};
    #[pymodule_export]
    use crate::system::{System, unpickle};
    #[pymodule_export]
    use crate::values::{Estimate, Observables, Relaxation, estimate};
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    const VERSION: &str = lebwohl::VERSION;

    /// Runs a command line of the tool, and returns its exit status.
    #[pyfunction]
    fn main(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| lebwohl::in_standard_mode(|| lebwohl::tool::main(words)))
    }
}
