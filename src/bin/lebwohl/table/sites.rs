//! From rows to one spin for each site.

use super::Table;
use super::columns::Columns;
use super::text::{Line, Sheet};
use crate::lattice::size_name;
use anyhow::{Context, Result, bail, ensure};
use lebwohl::study::vector::{norm, position};

pub const MAX_SITES: usize = 1 << 24;

/// The sites of a lattice, if a table may have that many.
pub fn count(size: [usize; 3]) -> Result<usize> {
    let sites = size
        .iter()
        .try_fold(1, |sites: usize, &side| sites.checked_mul(side))
        .filter(|&sites| sites <= MAX_SITES);
    sites.with_context(|| format!("{} is beyond a table's limit of {MAX_SITES} sites", size_name(size)))
}

/// Rounding to one decimal changes a length by less than this allows.
pub fn is_rounded_unit(vector: [f64; 3]) -> bool {
    (norm(vector) - 1.0).abs() <= 0.1
}

fn spin_in(sheet: &Sheet, row: Line, columns: &Columns) -> Result<[f64; 3]> {
    let spin = sheet.numbers(row, columns.spin)?;
    ensure!(
        is_rounded_unit(spin),
        "line {}: the spin has the length {:.3}; give unit vectors, which may be rounded",
        row.number,
        norm(spin)
    );
    Ok(spin)
}

pub fn arrange(sheet: &Sheet, columns: &Columns, given: Option<[usize; 3]>) -> Result<Table> {
    if let Some((given, stated)) = given.zip(sheet.stated_size) {
        ensure!(
            given == stated,
            "the file states the size {}, but --size is {}",
            size_name(stated),
            size_name(given)
        );
    }
    let size = given.or(sheet.stated_size);
    if columns.indices == [None; 3] { in_order(sheet, columns, size) } else { by_index(sheet, columns, size) }
}

fn in_order(sheet: &Sheet, columns: &Columns, size: Option<[usize; 3]>) -> Result<Table> {
    let (size, remedy) =
        size.map_or((lebwohl::Config::default().size, "; give --size, or columns x y z"), |size| (size, ""));
    let sites = count(size)?;
    let spins: Vec<_> = sheet.rows.iter().map(|&row| spin_in(sheet, row, columns)).collect::<Result<_>>()?;
    let (first, last) = (sheet.rows[0].number, sheet.rows[spins.len() - 1].number);
    ensure!(
        spins.len() == sites,
        "lines {first} to {last} hold {} spins, but {} has {sites} sites{remedy}",
        spins.len(),
        size_name(size)
    );
    if let Some(column) = columns.counter {
        let counter = |row: Line| sheet.numbers(row, [column]).ok().map(|[number]| number);
        for pair in sheet.rows.windows(2) {
            let follows = counter(pair[0]).map(|number| number + 1.0) == counter(pair[1]);
            ensure!(
                follows,
                "line {}: column {} numbers the rows out of order; sort them, or give columns x y z",
                pair[1].number,
                column + 1
            );
        }
    }
    Ok(Table { size, spins })
}

fn by_index(sheet: &Sheet, columns: &Columns, size: Option<[usize; 3]>) -> Result<Table> {
    let index_in = |row: Line, column: usize| {
        let [index] = sheet.numbers(row, [column])?;
        let is_index = index.fract() == 0.0 && (0.0..=MAX_SITES as f64).contains(&index);
        ensure!(
            is_index,
            "line {}: {index} is no site index; give whole numbers from 0 or 1, up to the limit of {MAX_SITES}",
            row.number
        );
        Ok(index as usize)
    };
    let mut indices = Vec::new();
    for &row in &sheet.rows {
        let [x, y, z] = columns.indices.map(|column| column.map(|column| index_in(row, column)).transpose());
        indices.push([x?, y?, z?]);
    }
    let base = usize::from(indices.iter().flatten().all(|&index| index != Some(0)));
    let sites: Vec<[usize; 3]> =
        indices.iter().map(|site| site.map(|index| index.map_or(0, |index| index - base))).collect();
    let size = match size {
        Some(size) => size,
        None => extent(sheet, &sites)?,
    };

    let name = |site: [usize; 3]| format!("({})", site.map(|index| (index + base).to_string()).join(", "));
    let (mut spins, mut lines) = (vec![[0.0; 3]; count(size)?], vec![0; count(size)?]);
    for (&row, &site @ [x, y, z]) in sheet.rows.iter().zip(&sites) {
        let line = row.number;
        ensure!(
            (0..3).all(|axis| site[axis] < size[axis]),
            "line {line}: site {} lies outside {}",
            name(site),
            size_name(size)
        );
        let place = x + size[0] * (y + size[1] * z);
        ensure!(lines[place] == 0, "line {line}: site {} is repeated from line {}", name(site), lines[place]);
        (spins[place], lines[place]) = (spin_in(sheet, row, columns)?, line);
    }
    if let Some(place) = lines.iter().position(|&line| line == 0) {
        let near = place.checked_sub(1).map_or(sheet.rows[0].number, |before| lines[before]);
        bail!(
            "near line {near}: site {} of {} is missing; the table has {} of {} sites",
            name(position(size, place)),
            size_name(size),
            sites.len(),
            lines.len()
        );
    }
    Ok(Table { size, spins })
}

/// The smallest lattice that holds the sites. One stray index is blamed on its own line.
fn extent(sheet: &Sheet, sites: &[[usize; 3]]) -> Result<[usize; 3]> {
    let mut size = [1; 3];
    for (row, site) in sheet.rows.iter().zip(sites) {
        size = std::array::from_fn(|axis| size[axis].max(site[axis] + 1));
        count(size).with_context(|| format!("line {}", row.number))?;
    }
    for axis in (0..3).filter(|&axis| size[axis] > 1 && size[axis] % 2 == 1) {
        if let Some((row, _)) = sheet.rows.iter().zip(sites).find(|(_, site)| site[axis] + 1 == size[axis]) {
            bail!(
                "line {}: with this index the lattice is {}, but each side must be even, or 1",
                row.number,
                size_name(size)
            );
        }
    }
    Ok(size)
}
