//! States in files: tables, LAMMPS dumps, NumPy arrays, legacy VTK and checkpoints, each with or without gzip.
//!
//! A file is read right, or refused with its cause. Formats are told by their content. docs/files.md has the rules.
//! This layer needs the feature `files`.
//!
//! ```
//! use lebwohl::files::{Format, State};
//!
//! let state = State::read("theta (deg),phi (deg)\n0,0\n90,0\n".as_bytes(), Some([2, 1, 1]))?;
//! let mut array = Vec::new();
//! state.write(&mut array, Format::Npy, "two spins")?;
//! assert_eq!(State::read(&array[..], None)?.spins[1][0], 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod checkpoint;
#[cfg(feature = "job")]
pub(crate) mod destinations;
pub(crate) mod disk;
pub(crate) mod dump;
mod lines;
pub(crate) mod npy;
mod source;
mod state;
mod table;
pub mod vtk;

// Released paths. Nothing here uses them.
pub use crate::compat::{pictures, sheets};
pub(crate) use source::{open, read as read_with, read_text};
pub(crate) use state::Sides;
pub use state::{MAX_SITES, State};

use std::io::{self, Read, Write};
use std::path::Path;

/// Why a file was refused, in one line that names the place and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl core::fmt::Display for Error {
    fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl core::error::Error for Error {}

impl Error {
    pub(crate) fn of(error: impl Into<anyhow::Error>) -> Self {
        Self(format!("{:#}", error.into()))
    }
}

/// A format that a [`State`] can be written in. All keep every digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with blanks between its cells.
    Text,
    /// A table with commas.
    Csv,
    /// An array of the shape (nx, ny, nz, 3). Empty sites are zeros, and pinned ones cannot be marked.
    Npy,
    /// A LAMMPS dump.
    Dump,
}

impl Format {
    /// The format that the ending of a name asks for, and whether a further `.gz` asks for gzip.
    pub fn of_name(path: &Path) -> (Self, bool) {
        let format = match ending(path).as_str() {
            "csv" => Self::Csv,
            "npy" => Self::Npy,
            "dump" | "lammpstrj" => Self::Dump,
            _ => Self::Text,
        };
        (format, path.to_string_lossy().to_lowercase().ends_with(".gz"))
    }

    /// A note on what it cannot keep of the state of `system`.
    pub fn loss(self, system: &crate::System) -> Option<&'static str> {
        let has_pinned = || system.site_kinds().iter().any(|kind| matches!(kind, crate::SiteKind::Pinned(_)));
        match self {
            _ if system.has_particles() => Some(
                "a saved state does not keep the anchoring of particles; give them again when you read it",
            ),
            Self::Npy if system.config().has_molecules() => Some(
                ".npy drops the short axes, and marks no pinned sites or strengths; a table or a dump keeps them",
            ),
            Self::Npy if system.has_strengths() => {
                Some(".npy cannot hold strengths, or mark pinned sites; a table or a dump keeps them")
            }
            Self::Npy if has_pinned() => Some(".npy cannot mark pinned sites; a table or a dump keeps them"),
            _ => None,
        }
    }
}

/// What follows the last dot of a name, in small letters. A further `.gz` does not count.
pub(crate) fn ending(path: &Path) -> String {
    let name = path.to_string_lossy().to_lowercase();
    let plain = name.strip_suffix(".gz").unwrap_or(&name);
    plain.rsplit_once('.').map_or("", |(_, ending)| ending).into()
}

/// Writes the state of `system` as the ending of `path` asks: for ParaView, or in a [`Format`].
#[doc(hidden)]
pub fn write_state(
    out: &mut dyn Write,
    system: &crate::System,
    path: &Path,
    description: &str,
) -> io::Result<()> {
    if ending(path) == "vtk" {
        vtk::write(out, system, description)
    } else {
        State::of(system).write(out, Format::of_name(path).0, description)
    }
}

/// Writes a new file and renames it, so that `path` never holds a part of one.
pub fn write_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    disk::write_file(path, content).map_err(Error::of)
}

/// The same, through gzip if the name ends in `.gz`.
pub fn write_named(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    disk::write_named(path, content).map_err(Error::of)
}

impl State {
    /// Writes a file in the [format of its name](Format::of_name).
    pub fn save(&self, path: &Path, description: &str) -> Result<(), Error> {
        write_named(path, |file| self.write(file, Format::of_name(path).0, description))
    }

    /// Reads a file, or standard input for `-`. A `size` serves a file that states none, and must agree with one that does.
    pub fn open(path: &Path, size: Option<[usize; 3]>) -> Result<Self, Error> {
        Self::read(open(path).map_err(Error::of)?, size)
    }

    /// Gives `each` frame of a table, a dump or a .npy stack in turn. Any other file has one. The last has the notes.
    ///
    /// A fault may show after some frames have been given.
    pub fn open_frames(
        path: &Path,
        size: Option<[usize; 3]>,
        mut each: impl FnMut(Self),
    ) -> Result<(), Error> {
        let mut count = 1;
        let mut earlier = |frame: Self| {
            count += 1;
            frame.made_even(Sides::Even).map(&mut each)
        };
        let last = open(path).and_then(|mut file| {
            source::read_frames(&mut file, size, &mut state::Earlier(Some(&mut earlier)))
        });
        let mut last = last.and_then(|last| last.made_even(Sides::Even)).map_err(Error::of)?;
        last.notes.retain(|note| Some(note) != state::frames_note(count).as_ref());
        each(last);
        Ok(())
    }

    /// [`open`](Self::open), from any source of bytes.
    pub fn read(mut bytes: impl Read, size: Option<[usize; 3]>) -> Result<Self, Error> {
        read_with(&mut bytes, size, Sides::Even).map_err(Error::of)
    }

    /// `description` is one line, for the formats that have comments.
    pub fn write(&self, out: &mut dyn Write, format: Format, description: &str) -> io::Result<()> {
        match format {
            Format::Text => table::write(out, self, ' ', description),
            Format::Csv => table::write(out, self, ',', description),
            Format::Npy => npy::write(out, self),
            Format::Dump => self.write_frame(out, 0),
        }
    }

    /// One frame of a dump, whose time is its `step`. Frames that follow each other in a file make a trajectory.
    pub fn write_frame(&self, out: &mut dyn Write, step: u64) -> io::Result<()> {
        dump::write(out, self, step, Some(step as f64))
    }

    /// [`write`](Self::write), through gzip.
    pub fn write_compressed(&self, out: &mut dyn Write, format: Format, description: &str) -> io::Result<()> {
        disk::through_gzip(out, |plain| self.write(plain, format, description))
    }
}
