//! Which columns hold the spins, and which the sites' indices.

use super::sites::is_rounded_unit;
use super::text::{Line, Sheet};
use anyhow::{Result, bail, ensure};

const SPIN_NAMES: [[&str; 3]; 2] = [["sx", "sy", "sz"], ["nx", "ny", "nz"]];
const INDEX_NAMES: [[&str; 3]; 3] = [["x", "y", "z"], ["i", "j", "k"], ["ix", "iy", "iz"]];
const COUNTER_NAMES: [&str; 4] = ["", "id", "index", "site"];

pub struct Columns {
    pub spin: [usize; 3],
    /// An axis without a column has one layer. Without any, the rows are in the library's order.
    pub indices: [Option<usize>; 3],
    /// A column that numbers the rows.
    pub counter: Option<usize>,
}

pub fn identify(sheet: &Sheet) -> Result<Columns> {
    for &line in sheet.preamble.iter().rev() {
        let names: Vec<String> = line.words().into_iter().map(plain_name).collect();
        let has_all = |wanted: &[&str; 3]| wanted.iter().all(|&name| names.iter().any(|found| found == name));
        // Above a line of sides, or in a title such as "nx = 8", nx, ny and nz are no columns.
        let names_sides = !has_all(&SPIN_NAMES[0])
            && (sheet.stated_size.is_some() || names.iter().any(|name| name.parse::<u32>().is_ok()));
        if SPIN_NAMES.iter().any(has_all) && !names_sides {
            return by_names(line, names, sheet.width);
        }
        let is_partial =
            names.len() == sheet.width && names.iter().any(|name| SPIN_NAMES[0].contains(&name.as_str()));
        ensure!(!is_partial, "line {}: the header lacks one of sx, sy and sz", line.number);
    }
    by_values(sheet)
}

/// "S_x (a.u.)" is "sx".
fn plain_name(word: &str) -> String {
    word.split(['(', '[']).next().unwrap_or_default().to_lowercase().replace(['_', ' '], "")
}

fn by_names(header: Line, mut names: Vec<String>, width: usize) -> Result<Columns> {
    let line = header.number;
    // The last columns may be empty in the first row, but no spin or index is.
    let is_extra =
        |name: &String| !SPIN_NAMES.iter().chain(&INDEX_NAMES).flatten().any(|known| known == name);
    while names.len() > width && names.last().is_some_and(is_extra) {
        names.pop();
    }
    ensure!(
        names.len() == width,
        "line {line}: the header has {} names, but the rows have {width} columns",
        names.len()
    );
    let find = |wanted: &str| {
        let mut places = (0..width).filter(|&column| names[column] == wanted);
        let first = places.next();
        ensure!(places.next().is_none(), "line {line}: two columns are named {wanted}");
        Ok(first)
    };
    let only_set = |sets: &[[&str; 3]], least: usize| {
        let mut found = Vec::new();
        for set in sets {
            let columns = [find(set[0])?, find(set[1])?, find(set[2])?];
            found.extend((columns.iter().flatten().count() >= least).then_some((set.join(" "), columns)));
        }
        match &found[..] {
            [] => Ok([None; 3]),
            [(_, columns)] => Ok(*columns),
            [(first, _), (second, _), ..] => {
                bail!("line {line}: both {first} and {second} could be meant; rename one set")
            }
        }
    };
    let indices = match only_set(&INDEX_NAMES, 2)? {
        [None, None, None] => only_set(&INDEX_NAMES, 1)?,
        indices => indices,
    };
    let counter = names.iter().position(|name| COUNTER_NAMES.contains(&name.as_str()));
    Ok(Columns { spin: only_set(&SPIN_NAMES, 3)?.map(Option::unwrap_or_default), indices, counter })
}

/// Without a header: spins first, or three indices and then spins. Further columns must not look like either.
fn by_values(sheet: &Sheet) -> Result<Columns> {
    // Most rows decide, so that a bad one is reported later with its own line.
    let sample: Vec<Line> = sheet.rows.iter().copied().step_by(sheet.rows.len().div_ceil(1000)).collect();
    let mostly = |first: usize, holds: &dyn Fn([f64; 3]) -> bool| {
        let agree = |row: &&Line| sheet.numbers(**row, [first, first + 1, first + 2]).is_ok_and(holds);
        first + 3 <= sheet.width && 10 * sample.iter().filter(agree).count() > 9 * sample.len() - 9
    };
    let are_whole = |first| mostly(first, &|numbers| numbers.iter().all(|number| number.fract() == 0.0));
    let are_spins = |first| mostly(first, &is_rounded_unit);
    let is_indexed = sheet.width >= 6 && are_whole(0) && !are_spins(0);
    let first = if is_indexed { 3 } else { 0 };
    let has_rival =
        (first + 3..sheet.width).any(|column| are_spins(column) || !is_indexed && are_whole(column));
    if sheet.width > first + 3 && (has_rival || !are_spins(first)) {
        let line = sheet.rows[0].number;
        // A line that is out of step with the rest explains more than a guess at the columns.
        sheet.rows.iter().try_for_each(|&row| sheet.numbers(row, []).map(drop))?;
        bail!(
            "line {line}: it is not clear which of the {} columns are the spin; add a header such as `x y z sx sy sz`",
            sheet.width
        );
    }
    Ok(Columns {
        spin: [first, first + 1, first + 2],
        indices: [0, 1, 2].map(|axis| is_indexed.then_some(axis)),
        counter: None,
    })
}
