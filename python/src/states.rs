//! Files that hold a system's spins and walls.

use crate::arrays::Array;
use crate::background::{in_background, write_in_background};
use crate::error::{Failure, Outcome, require};
use crate::settings::{Keywords, origin_of, size_of};
use crate::sheets::described;
use crate::system::System;
use lebwohl::SiteKind;
use lebwohl::files::{Format, State, write_state};
use lebwohl::study::{Cell, Geometry, Specimen, Start};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::VecDeque;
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
/// `frame` picks one of several, as an index does; without it the last is taken, with a warning.
///
/// >>> lebwohl.System(4, start="aligned").write("state.csv")
/// >>> lebwohl.read("state.csv", coupling=2.0).observe().energy
/// -6.0
#[pyfunction]
#[pyo3(signature = (path, size = None, *, frame = None, **settings))]
pub fn read(
    py: Python,
    path: PathBuf,
    size: Option<&Array>,
    frame: Option<isize>,
    settings: Option<&Bound<PyDict>>,
) -> Outcome<System> {
    let name = path.clone();
    let state = match frame {
        None => open(py, path, size)?,
        Some(index) => {
            let (kept, count) =
                each_frame(py, path, size, (VecDeque::new(), 0), move |(kept, count), state| {
                    if index < 0 || index == *count {
                        kept.push_front(state);
                    }
                    kept.truncate(index.unsigned_abs().max(1));
                    *count += 1;
                })?;
            let found = kept.into_iter().next_back().filter(|_| (-count..count).contains(&index));
            found.ok_or_else(|| {
                Failure::refused(format!("the file has {count} frames, and no frame {index}"))
            })?
        }
    };
    let (origin, _) = origin_of(state.size, Keywords::new(py, settings)?)?;
    let mut plain = Specimen::from(Cell::new(Geometry::Bulk, state.size));
    plain.particles = origin.specimen().particles.clone();
    require(
        *origin.specimen() == plain && origin.start() == Start::Auto,
        "a file brings its own spins and walls; give no geometry, anchoring, walls, disorder or start",
    )?;
    let (system, origin, note) = in_background(py, move || {
        let (system, origin) = origin.make(Some(&state))?;
        let note = state.note_on_short_axes(system.config());
        Ok((system, origin, note))
    })?;
    note.map_or(Ok(()), |note| warn(py, &name, note)).map(|()| System::of(system, origin))
}

/// The spins in all frames of a table, a LAMMPS dump or a .npy stack, in an array of the shape (frames, nx, ny, nz, 3).
/// Empty sites have zeros. `read` with a `frame` gives the short axes of molecules too.
///
/// >>> found = lebwohl.run(lebwohl.System(4), 2.0, sampler="metropolis", frames="states.npy", frame_every=5000)
/// >>> lebwohl.read_frames("states.npy").shape
/// (5, 4, 4, 4, 3)
#[pyfunction]
#[pyo3(signature = (path, size = None))]
pub fn read_frames<'py>(py: Python<'py>, path: PathBuf, size: Option<&Array>) -> Outcome<Array<'py>> {
    let (numbers, sizes) =
        each_frame(py, path, size, (Vec::new(), Vec::new()), |(numbers, sizes), state| {
            let is_empty =
                |place: usize| state.kinds.as_ref().is_some_and(|kinds| kinds[place] == SiteKind::Empty);
            let spins = state
                .spins
                .iter()
                .enumerate()
                .map(|(place, &spin)| if is_empty(place) { [0.0; 3] } else { spin });
            numbers.extend(spins.flatten());
            sizes.push(state.size);
        })?;
    let [nx, ny, nz] = sizes[0];
    require(
        sizes.iter().all(|&size| size == sizes[0]),
        "the frames differ in size; `read` takes one with frame=",
    )?;
    let stack = numpy::PyArray1::<f64>::from_vec(py, numbers)
        .call_method1("reshape", (sizes.len(), nz, ny, nx, 3))?;
    Ok(stack.call_method1("transpose", (0, 3, 2, 1, 4))?.call_method0("copy")?)
}

/// What `add` has made of all frames.
fn each_frame<T: Send + 'static>(
    py: Python,
    path: PathBuf,
    size: Option<&Array>,
    mut kept: T,
    add: impl Fn(&mut T, State) + Send + 'static,
) -> Outcome<T> {
    from_file(py, path, size, move |path, size| {
        let mut notes = Vec::new();
        State::open_frames(path, size, |state| {
            notes.clone_from(&state.notes);
            add(&mut kept, state);
        })?;
        Ok((kept, notes))
    })
}

pub fn open(py: Python, path: PathBuf, size: Option<&Array>) -> Outcome<State> {
    from_file(py, path, size, |path, size| {
        let state = State::open(path, size)?;
        let notes = state.notes.clone();
        Ok((state, notes))
    })
}

/// The notes that `read` gives become warnings.
fn from_file<T: Send + 'static>(
    py: Python,
    path: PathBuf,
    size: Option<&Array>,
    read: impl FnOnce(&Path, Option<[usize; 3]>) -> Result<(T, Vec<String>), lebwohl::files::Error>
    + Send
    + 'static,
) -> Outcome<T> {
    // For Python's own FileNotFoundError.
    py.import("os")?.call_method1("stat", (path.as_os_str(),))?;
    let (size, name) = (size.map(size_of).transpose()?, path.clone());
    let (found, notes) = in_background(py, move || {
        read(&Path::new(".").join(&name), size)
            .map_err(|error| Failure::refused(format!("{}: {error}", name.display())))
    })?;
    notes.iter().try_for_each(|note| warn(py, &path, note)).map(|()| found)
}

fn warn(py: Python, path: &Path, note: &str) -> Outcome<()> {
    Ok(crate::error::warn(py, &format!("{}: {note}", path.display()), 1)?)
}
