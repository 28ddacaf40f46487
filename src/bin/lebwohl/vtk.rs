//! The lattice in the legacy VTK format, which ParaView opens.

use crate::output::write_file;
use anyhow::Result;
use lebwohl::{SiteKind, System};
use std::io::{self, Write};
use std::path::Path;

pub fn write(path: &Path, system: &System, kinds: &[SiteKind], description: &str) -> Result<()> {
    let (spins, [nx, ny, nz]) = (system.spins(), system.config().size);
    let (mut orders, mut energies, mut directors) =
        (vec![0.0; spins.len()], vec![0.0; spins.len()], spins.clone());
    system.local_order(Some(&mut orders), Some(&mut directors))?;
    system.torques_and_energies(None, Some(&mut energies))?;
    let free: Vec<f64> = kinds.iter().map(|&kind| f64::from(kind == SiteKind::Free)).collect();
    write_file(path, |file| {
        writeln!(
            file,
            "# vtk DataFile Version 3.0\nlebwohl {}\nBINARY\nDATASET STRUCTURED_POINTS",
            lebwohl::VERSION
        )?;
        // The title line is too short for the options, so they are an array of characters.
        writeln!(file, "FIELD FieldData 1\nprovenance 1 {} char\n{description}", description.len())?;
        writeln!(file, "DIMENSIONS {nx} {ny} {nz}\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA {}", spins.len())?;
        array(file, "SCALARS local_order double\nLOOKUP_TABLE default", &orders)?;
        array(file, "VECTORS director double", directors.as_flattened())?;
        array(file, &format!("FIELD FieldData 3\nspin 3 {} double", spins.len()), spins.as_flattened())?;
        array(file, &format!("energy 1 {} double", spins.len()), &energies)?;
        array(file, &format!("free 1 {} double", spins.len()), &free)
    })
}

fn array(file: &mut dyn Write, heading: &str, numbers: &[f64]) -> io::Result<()> {
    writeln!(file, "{heading}")?;
    numbers.iter().try_for_each(|number| file.write_all(&number.to_be_bytes()))?;
    writeln!(file)
}
