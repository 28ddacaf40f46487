//! Fortran's `write(*,*) s`: all numbers of the array in a row, on one line or wrapped anywhere.

use super::cells::{is_comment, number, repeated, split, without_comment};
use super::preamble::Preamble;
use crate::files::lines::{Line, Lines};
use crate::files::state::{State, count, is_rounded_unit};
use crate::study::vector::size_name;
use anyhow::{Context, Result, ensure};

fn cells(line: &Line) -> Vec<&str> {
    without_comment(&line.text).split(',').flat_map(|piece| split(piece, None)).collect()
}

/// Whether the first lines hold nothing but parts of unit vectors, and not one vector each.
pub fn is_one(preamble: &Preamble, width: usize) -> bool {
    let parts: Option<Vec<f64>> = preamble
        .first_rows
        .iter()
        .flat_map(cells)
        .map(|cell| number(repeated(cell).map_or(cell, |(_, value)| value)))
        .collect();
    parts.is_some_and(|parts| {
        let are_spins = parts.len() >= 6
            && parts.as_chunks().0.iter().all(|&spin| is_rounded_unit(spin) || spin == [0.0; 3]);
        // Rows of six could be two vectors for each site, unless the size says otherwise.
        parts.iter().all(|part| part.abs() <= 1.0001) && (are_spins && width != 3 || width > 16 || width == 1)
    })
}

pub fn read(lines: &mut Lines, size: Option<[usize; 3]>) -> Result<State> {
    let size = size.context(
        "the numbers run on, on one line or over several, and nothing says where they belong; give `size`",
    )?;
    let (sites, mut parts, mut line) = (count(size)?, Vec::new(), Line::default());
    while lines.next(&mut line)? {
        for cell in if is_comment(&line.text) { Vec::new() } else { cells(&line) } {
            let (copies, value) = repeated(cell).unwrap_or((1, cell));
            let value = number(value).with_context(|| {
                format!("line {}: {:?} is no number", line.number, cell.chars().take(30).collect::<String>())
            })?;
            ensure!(
                copies <= 3 * sites - parts.len(),
                "line {}: more than the {} numbers of {}; give one site a line, under a header",
                line.number,
                3 * sites,
                size_name(size)
            );
            parts.extend(core::iter::repeat_n(value, copies));
        }
    }
    ensure!(
        parts.len() == 3 * sites,
        "the file has {} numbers, but {} needs {}",
        parts.len(),
        size_name(size),
        3 * sites
    );
    let is_spin = |spin: &[f64; 3]| is_rounded_unit(*spin) || *spin == [0.0; 3];
    let (spins, shape) = if parts.as_chunks().0.iter().all(is_spin) {
        (parts.as_chunks().0.to_vec(), "s(3, nx, ny, nz)")
    } else {
        (
            (0..sites).map(|site| [0, 1, 2].map(|axis| parts[axis * sites + site])).collect(),
            "s(nx, ny, nz, 3)",
        )
    };
    State::checked(
        size,
        spins,
        None,
        vec![format!("the numbers run on, and were taken as Fortran's {shape}")],
    )
}
