//! Legacy VTK structured points, which ParaView opens.

mod read;

pub(super) use read::read;

use super::state::{SHORT_AXIS, STRENGTH, State};
use crate::study::OrderField;
use crate::{SiteKind, System};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The array with the polarization of a time average.
const MEAN_SPIN: &str = "mean_spin";
/// How each of these files starts.
pub(crate) const START: &str = "# vtk DataFile Version 3.0\nlebwohl";

/// Writes the spins, the local order and director, the energies and the walls. Molecules have their short axes in the
/// place of the energies.
pub fn write(out: &mut dyn Write, system: &System, description: &str) -> io::Result<()> {
    let State { size, spins, strengths, short_axes, .. } = State::of(system);
    let (mut orders, mut energies, mut directors) =
        (vec![0.0; spins.len()], vec![0.0; spins.len()], spins.clone());
    system.local_order(Some(&mut orders), Some(&mut directors)).map_err(io::Error::other)?;
    let further = match &short_axes {
        Some(axes) => (SHORT_AXIS, axes.as_flattened()),
        None => {
            system.torques_and_energies(None, Some(&mut energies)).map_err(io::Error::other)?;
            ("energy", &energies[..])
        }
    };
    begin(out, size, description)?;
    array(out, "SCALARS local_order double\nLOOKUP_TABLE default", &orders)?;
    array(out, "VECTORS director double", directors.as_flattened())?;
    let mut arrays = vec![("spin", spins.as_flattened()), further];
    arrays.extend(strengths.as_deref().map(|strengths| (STRENGTH, strengths)));
    end(out, &arrays, &system.site_kinds())
}

/// Writes a time average: each site's tensor and its error, its order, biaxiality and director, and the walls.
pub fn write_average(out: &mut dyn Write, field: &OrderField, description: &str) -> io::Result<()> {
    let alignments = Vec::from_iter((0..field.kinds.len()).map(|place| field.alignment(place)));
    let (orders, biaxialities): (Vec<_>, Vec<_>) =
        alignments.iter().map(|site| (site.order, site.biaxiality)).unzip();
    begin(out, field.size, description)?;
    array(out, "SCALARS order double\nLOOKUP_TABLE default", &orders)?;
    array(out, "VECTORS director double", &Vec::from_iter(alignments.iter().flat_map(|site| site.director)))?;
    array(out, "TENSORS mean_order_tensor double", field.tensors.as_flattened().as_flattened())?;
    let mut arrays = vec![("biaxiality", &biaxialities[..])];
    arrays.extend(field.errors.as_deref().map(|errors| ("error", errors)));
    arrays.extend(field.polarization.as_deref().map(|spins| (MEAN_SPIN, spins.as_flattened())));
    arrays.extend(field.strengths.as_deref().map(|strengths| (STRENGTH, strengths)));
    end(out, &arrays, &field.kinds)
}

/// Writes the index with which ParaView plays some files at their times. It belongs in their folder, and its name
/// must end in `.vtk.series`.
pub fn write_series(out: &mut dyn Write, frames: impl IntoIterator<Item = (PathBuf, f64)>) -> io::Result<()> {
    write!(out, "{{\"file-series-version\": \"1.0\", \"files\": [")?;
    for (index, (path, time)) in frames.into_iter().enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{{\"name\": {}, \"time\": {time}}}", quoted_name(&path))?;
    }
    writeln!(out, "\n]}}")
}

/// The name of a file as that index has it, in a line of its own.
pub(crate) fn quoted_name(path: &Path) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\\' | ..' ' => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!("\"{}\"", String::from_iter(name.chars().map(escaped)))
}

fn begin(out: &mut dyn Write, [nx, ny, nz]: [usize; 3], description: &str) -> io::Result<()> {
    writeln!(out, "{START} {}\nBINARY\nDATASET STRUCTURED_POINTS", crate::VERSION)?;
    // The title line is too short for the options, so they are an array of characters.
    writeln!(out, "FIELD FieldData 1\nprovenance 1 {} char\n{description}", description.len())?;
    writeln!(out, "DIMENSIONS {nx} {ny} {nz}\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA {}", nx * ny * nz)
}

fn array(out: &mut dyn Write, heading: &str, numbers: &[f64]) -> io::Result<()> {
    writeln!(out, "{heading}")?;
    numbers.iter().try_for_each(|number| out.write_all(&number.to_be_bytes()))?;
    writeln!(out)
}

/// The further arrays, and those of the walls.
fn end(out: &mut dyn Write, arrays: &[(&str, &[f64])], kinds: &[SiteKind]) -> io::Result<()> {
    type Column = (&'static str, fn(SiteKind) -> f64);
    let walls: [Column; 3] = [
        ("free", |kind| f64::from(kind == SiteKind::Free)),
        ("kind", |kind| kind.code().0.into()),
        ("anchoring", |kind| kind.code().1),
    ];
    let walls = &walls[..if kinds.iter().all(|&kind| kind == SiteKind::Free) { 1 } else { 3 }];
    writeln!(out, "FIELD FieldData {}", arrays.len() + walls.len())?;
    let mut put = |name, numbers: &[f64]| {
        array(out, &format!("{name} {} {} double", numbers.len() / kinds.len(), kinds.len()), numbers)
    };
    arrays.iter().try_for_each(|&(name, numbers)| put(name, numbers))?;
    walls.iter().try_for_each(|&(name, value)| put(name, &Vec::from_iter(kinds.iter().copied().map(value))))
}
