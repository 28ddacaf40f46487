//! Configurations as text tables. docs/files.md says what is accepted.

mod columns;
mod sites;
mod text;

use crate::output::write_file;
use anyhow::Result;
use lebwohl::study::vector::position;
use std::path::Path;

pub struct Table {
    pub size: [usize; 3],
    pub spins: Vec<[f64; 3]>,
}

/// `size` is what the user has said, if anything.
pub fn read(path: &Path, size: Option<[usize; 3]>) -> Result<Table> {
    if let Some(size) = size {
        sites::count(size)?;
    }
    let text = text::load(path)?;
    let sheet = text::Sheet::new(&text)?;
    sites::arrange(&sheet, &columns::identify(&sheet)?, size)
}

/// Writes every digit, so that reading gives the same bits.
pub fn write(path: &Path, size: [usize; 3], spins: &[[f64; 3]], description: &str) -> Result<()> {
    let separator =
        if path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("csv")) { "," } else { " " };
    write_file(path, |file| {
        writeln!(file, "# {description}\n{}", ["x", "y", "z", "sx", "sy", "sz"].join(separator))?;
        spins.iter().enumerate().try_for_each(|(place, spin)| {
            let (indices, parts) =
                (position(size, place).map(|index| index.to_string()), spin.map(|part| format!("{part:?}")));
            writeln!(file, "{}{separator}{}", indices.join(separator), parts.join(separator))
        })
    })
}
