//! What comes before the rows: titles, the header, and a stated size.

use super::cells::{
    SEPARATORS, Separator, best_separator, cells, heading, is_blank, is_comment, number, split,
    without_comment,
};
use super::names::is_meaningful;
use crate::files::lines::{Line, Lines};
use crate::files::state::{is_rounded_unit, recorded};
use anyhow::{Context, Result, ensure};

/// Of the comments before the rows, this many are kept from the start, and as many from the end.
const KEPT: usize = 500;

pub struct Preamble {
    pub lines: Vec<Line>,
    pub separator: Separator,
    /// The first rows.
    pub first_rows: Vec<Line>,
}

fn pattern(line: &Line) -> Vec<bool> {
    cells(&line.text).into_iter().map(|cell| number(cell).is_some()).collect()
}

fn count_true(pattern: &[bool]) -> usize {
    pattern.iter().filter(|&&is_number| is_number).count()
}

/// Whether the cells are 0, 1, 2 and so on, as pandas names columns that have no names.
fn is_numbering(cells: &[&str]) -> bool {
    let cells = cells.strip_prefix(&[""]).unwrap_or(cells);
    cells.len() >= 3 && cells.iter().enumerate().all(|(index, cell)| cell.parse() == Ok(index))
}

/// Three whole numbers that are no spin.
fn sides(cells: &[&str]) -> Option<[usize; 3]> {
    let sides: [usize; 3] =
        cells.iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()?;
    (!sides.contains(&0) && !is_rounded_unit(sides.map(|side| side as f64))).then_some(sides)
}

impl Preamble {
    /// Leaves `lines` at the first row.
    pub fn read(lines: &mut Lines) -> Result<Self> {
        let (mut before, mut line) = (Vec::new(), Line::default());
        let is_idle = |line: &Line| is_comment(&line.text) || is_blank(&line.text);
        while lines.look_ahead()?.first().is_some_and(is_idle) && lines.next(&mut line)? {
            if before.len() == 2 * KEPT {
                before.drain(KEPT..KEPT + KEPT / 2);
            }
            before.extend((!is_blank(&line.text)).then(|| line.clone()));
        }
        let ahead = lines.look_ahead()?;
        let with_numbers = |least| {
            ahead.iter().rev().filter(|line| !is_idle(line)).find(|line| count_true(&pattern(line)) >= least)
        };
        let typical = with_numbers(3).or(with_numbers(2)).or(with_numbers(1));
        let typical = typical.context("no line has three numbers; give sx sy sz for each site")?;
        let (separator, typical) = (best_separator(without_comment(&typical.text)), pattern(typical));
        let starts_data = |line: &Line| {
            let (cells, pattern) = (cells(&line.text), pattern(line));
            let differences = pattern.iter().zip(&typical).filter(|(a, b)| a != b).count();
            let is_nearly_typical =
                pattern.len() == typical.len() && differences <= usize::from(typical.len() > 2);
            let is_mostly_numbers =
                pattern.len() >= 3 && pattern[0] && 2 * count_true(&pattern) > pattern.len();
            let is_heading = is_numbering(&cells)
                || sides(&cells).is_some() && typical.len() >= 3 && !are_angles_named(ahead, line);
            !is_idle(line) && (is_nearly_typical || is_mostly_numbers) && !is_heading
        };
        let first =
            ahead.iter().position(starts_data).context("no line has three numbers that could be a spin")?;
        before.extend(ahead[..first].iter().filter(|line| !is_blank(&line.text)).cloned());
        let first_rows = ahead[first..].iter().filter(|line| !is_idle(line)).cloned().collect();
        for _ in 0..first {
            lines.next(&mut line)?;
        }
        Ok(Self { lines: before, separator, first_rows })
    }

    /// The line that names the columns, and a name for each. R leaves out that of its row labels.
    pub fn header(&self, width: usize) -> Result<Option<(usize, Vec<String>)>> {
        for line in self.lines.iter().rev().filter(|line| !is_own_description(&line.text)) {
            let text = heading(&line.text);
            let options = [self.separator]
                .into_iter()
                .chain(SEPARATORS)
                .map(|separator| with_units_joined(split(text, separator)));
            let known = |names: &[String]| names.iter().filter(|name| is_meaningful(name)).count();
            let names = options
                .min_by_key(|names| (core::cmp::Reverse(known(names)), names.len().abs_diff(width)))
                .unwrap_or_default();
            let has = |wanted: &str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
            // Above a line of sides, or in a title such as "nx = 8", nx, ny and nz are no columns.
            let has_numbers = names.iter().any(|name| number(name).is_some() || name.contains('='));
            let names_sides = known(&names) == 3
                && has("nx")
                && self.lines.iter().any(|next| {
                    next.number == line.number + 1 && sides(&cells(heading(&next.text))).is_some()
                });
            let fits = names.len() == width || names.len() + 1 == width;
            let is_header = known(&names) >= 3 && 2 * known(&names) > names.len()
                || fits && known(&names) >= 2
                || fits && !is_comment(&line.text) && names.len() > 1;
            if is_numbering(&cells(text)) && !is_comment(&line.text) {
                return Ok(Some((
                    line.number,
                    cells(text)
                        .iter()
                        .map(|cell| if cell.is_empty() { String::new() } else { "column".into() })
                        .collect(),
                )));
            }
            if is_header
                && !has_numbers
                && !names_sides
                && (known(&names) > 0 || !self.has_other_header(line, width))
            {
                return Ok(Some((line.number, names)));
            }
        }
        Ok(None)
    }

    /// Whether a line above `line`, which may be a row of units, has names that mean something.
    fn has_other_header(&self, line: &Line, width: usize) -> bool {
        let above = Self {
            lines: self
                .lines
                .iter()
                .filter(|other| other.number < line.number && other.number + 3 > line.number)
                .cloned()
                .collect(),
            separator: self.separator,
            first_rows: Vec::new(),
        };
        above
            .header(width)
            .is_ok_and(|header| header.is_some_and(|(_, names)| names.iter().any(|name| is_meaningful(name))))
    }

    /// The size that any line gives.
    pub fn stated_size(&self) -> Result<Option<[usize; 3]>> {
        let mut stated = self
            .lines
            .iter()
            .filter(|line| !is_own_description(&line.text))
            .filter_map(|line| Some((line.number, size_in(&line.text)?)));
        let Some((first, size)) = stated.next() else { return Ok(None) };
        let other = stated.find(|&(_, other)| other != size).map(|(number, _)| number);
        ensure!(
            other.is_none(),
            "lines {first} and {} state different sizes; remove one",
            other.unwrap_or(0)
        );
        Ok(Some(size))
    }

    /// A line of one whole number, which usually counts the rows.
    pub fn stated_count(&self) -> Option<(usize, usize)> {
        self.lines.iter().filter(|line| !is_comment(&line.text)).find_map(
            |line| match cells(&line.text)[..] {
                [count] => Some((line.number, count.parse().ok()?)),
                _ => None,
            },
        )
    }
}

/// The line at the top of this project's files. Its size is that of a cell, which may be a layer short of the lattice.
fn is_own_description(line: &str) -> bool {
    let version =
        line.trim_start_matches(['#', ' ']).strip_prefix("lebwohl ").and_then(|rest| rest.split_once(": "));
    version.is_some_and(|(version, _)| {
        version.starts_with(|first: char| first.is_ascii_digit()) && !version.contains(' ')
    }) || recorded(line, "seed").is_some()
}

/// Whole degrees and an index would pass for a line of sides.
fn are_angles_named(lines: &[Line], row: &Line) -> bool {
    lines
        .iter()
        .take_while(|line| line.number < row.number)
        .any(|line| line.text.to_lowercase().contains("theta"))
}

/// Between blanks, "(deg)" belongs to the name before it.
fn with_units_joined(cells: Vec<&str>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        match names.last_mut().filter(|name| cell.starts_with(['(', '[']) && !name.is_empty()) {
            Some(name) => *name += cell,
            None => names.push(cell.into()),
        }
    }
    names
}

/// "4 2 6", "4x2x6", "size: 4 2 6" or "nx = 4, ny = 2, nz = 6".
fn size_in(line: &str) -> Option<[usize; 3]> {
    const LABELS: [&str; 9] = ["size", "lattice", "grid", "dimensions", "dims", "shape", "nz", "lz", "l"];
    let line = line.to_lowercase().replace('×', "x");
    let words: Vec<&str> = line
        .split(|letter: char| !letter.is_alphanumeric() && !".-".contains(letter))
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| !word.is_empty())
        .collect();
    let after = |names: [&str; 2]| {
        words
            .windows(2)
            .find(|pair| names.contains(&pair[0]) && pair[1].parse::<usize>().is_ok())
            .and_then(|pair| pair[1].parse().ok())
    };
    let by_axis =
        after(["nx", "lx"]).zip(after(["ny", "ly"])).map(|(x, y)| [x, y, after(["nz", "lz"]).unwrap_or(1)]);
    let spaced = words
        .windows(5)
        .filter(|five| five[1] == "x" && five[3] == "x")
        .find_map(|five| sides(&[five[0], five[2], five[4]]));
    let joined = words.iter().find_map(|word| sides(&word.split('x').collect::<Vec<_>>()));
    let labelled =
        words.windows(4).filter(|four| LABELS.contains(&four[0])).find_map(|four| sides(&four[1..]));
    // 1 2 3 numbers the columns.
    let bare = sides(&words).or_else(|| sides(&cells(line.as_str()))).filter(|&sides| sides != [1, 2, 3]);
    by_axis.or(spaced).or(joined).or(labelled).or(bare)
}
