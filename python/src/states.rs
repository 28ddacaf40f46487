//! Files that hold a system's spins and walls.

use crate::arrays::Array;
use crate::background::{in_background, write_in_background};
use crate::error::{Failure, Outcome, require};
use crate::settings::{Keywords, origin_of, size_of};
use crate::sheets::described;
use crate::system::System;
use lebwohl::files::{Format, State, write_state};
use lebwohl::study::{Cell, Geometry, Specimen, Start};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::{Path, PathBuf};

pub fn write(py: Python, system: &System, path: PathBuf) -> Outcome<()> {
    let call = system.__repr__(py)?;
    let origin = system.origin();
    let copy = system.on_copy(py, Ok)?;
    Format::of_name(&path).0.loss(&copy).map_or(Ok(()), |note| warn(py, &path, note))?;
    let name = path.clone();
    let prepare = move || {
        let conditions = origin.conditions(&copy)?;
        Ok((copy, described(&format!("{call}  # with {conditions}"))))
    };
    write_in_background(py, path, prepare, move |(copy, description), file| {
        write_state(file, copy, &name, description)
    })
}

/// A system with the spins and walls of a table, a LAMMPS dump, a .npy or VTK file or a checkpoint, with or without
/// gzip. `size` serves a file that states none. The other keywords are those of `System`, and not taken from the file.
///
/// >>> lebwohl.System(4, start="aligned").write("state.csv")
/// >>> lebwohl.read("state.csv", coupling=2.0).observe().energy
/// -6.0
#[pyfunction]
#[pyo3(signature = (path, size = None, **settings))]
pub fn read(
    py: Python,
    path: PathBuf,
    size: Option<&Array>,
    settings: Option<&Bound<PyDict>>,
) -> Outcome<System> {
    let state = open(py, path, size)?;
    let (origin, _) = origin_of(state.size, Keywords::new(py, settings)?)?;
    let mut plain = Specimen::from(Cell::new(Geometry::Bulk, state.size));
    plain.particles = origin.specimen().particles.clone();
    require(
        *origin.specimen() == plain && origin.start() == Start::Auto,
        "a file brings its own spins and walls; give no geometry, anchoring, walls, disorder or start",
    )?;
    in_background(py, move || {
        let (system, origin) = origin.make(Some(&state))?;
        Ok(System::of(system, origin))
    })
}

/// The reader's notes become warnings.
pub fn open(py: Python, path: PathBuf, size: Option<&Array>) -> Outcome<State> {
    // For Python's own FileNotFoundError.
    py.import("os")?.call_method1("stat", (path.as_os_str(),))?;
    let (size, name) = (size.map(size_of).transpose()?, path.clone());
    let state = in_background(py, move || {
        State::open(&Path::new(".").join(&name), size)
            .map_err(|error| Failure::refused(format!("{}: {error}", name.display())))
    })?;
    state.notes.iter().try_for_each(|note| warn(py, &path, note)).map(|()| state)
}

fn warn(py: Python, path: &Path, note: &str) -> Outcome<()> {
    Ok(crate::error::warn(py, &format!("{}: {note}", path.display()), 1)?)
}
