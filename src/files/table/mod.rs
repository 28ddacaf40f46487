//! States as text tables. docs/files.md says what is accepted.

pub mod cells;
pub mod columns;
pub mod first_rows;
mod frames;
mod grid;
mod groups;
pub mod names;
mod preamble;
pub mod rows;
mod stream;

use super::lines::Lines;
use super::state::{Earlier, State, agree, count, frames_note, recorded_walls};
use crate::study::vector::position;
use anyhow::{Result, ensure};
use cells::{cells, split, without_comment};
use columns::Columns;
use first_rows::FirstRows;
use frames::last_frame;
use preamble::Preamble;
use std::io::{self, Write};

pub fn read(lines: &mut Lines, given: Option<[usize; 3]>, earlier: &mut Earlier) -> Result<State> {
    let preamble = Preamble::read(lines)?;
    let stated = preamble.stated_size()?;
    stated.map(|stated| agree(stated, given)).transpose()?;
    let size = stated.or(given);
    let rows = preamble
        .first_rows
        .iter()
        .map(|line| [split(without_comment(&line.text), preamble.separator), cells(&line.text)]);
    let first_rows = FirstRows::new(
        rows.map(|[usual, own]| if usual.len() < 3 { own } else { usual }),
        preamble.first_rows[0].number,
    );
    let columns = match preamble.header(first_rows.width)? {
        Some((line, names)) => Columns::by_names(&first_rows, line, names)?,
        None if stream::is_one(&preamble, first_rows.width) => return stream::read(lines, size),
        None => Columns::by_values(&first_rows, 0)?,
    };
    let state_of = |frame: rows::Frame, notes| {
        let mut state = frame.into_state(&columns, size, notes)?;
        if let Some(first) =
            preamble.lines.first().filter(|_| state.kinds.is_none() && columns.kind.is_none())
        {
            state.kinds = recorded_walls(&first.text, state.size)?;
        }
        Ok(state)
    };
    let mut pass_on = |frame| earlier.take(|| state_of(frame, Vec::new()));
    let (frame, frames) = last_frame(lines, &preamble, &columns, size.map(count).transpose()?, &mut pass_on)?;
    let (rows, mut notes) = (frame.len(), Vec::from_iter(frames_note(frames)));
    let stated_count = preamble.stated_count().filter(|&(_, count)| count != rows);
    notes.extend(stated_count.map(|(line, count)| {
        format!("line {line} has {count}, which was not taken for the number of rows, {rows}")
    }));
    let state = state_of(frame, notes)?;
    if let Some((line, count)) = stated_count {
        let is_cut_short = count > rows && count % (state.size[0] * state.size[1]) == 0;
        ensure!(
            !is_cut_short,
            "line {line} states {count} sites, but the table has {rows}; use a whole copy, or remove that line"
        );
    }
    Ok(state)
}

pub fn write(out: &mut dyn Write, state: &State, gap: char, description: &str) -> io::Result<()> {
    let mut names = ["x", "y", "z", "sx", "sy", "sz", "kind", "anchoring"]
        [..if state.kinds.is_some() { 8 } else { 6 }]
        .to_vec();
    let further = state.further_names();
    names.extend(further.iter().map(String::as_str));
    writeln!(out, "# {}\n{}", description.replace(['\n', '\r'], " "), names.join(&gap.to_string()))?;
    for (place, [sx, sy, sz]) in state.spins.iter().enumerate() {
        let [x, y, z] = position(state.size, place);
        write!(out, "{x}{gap}{y}{gap}{z}{gap}{sx:?}{gap}{sy:?}{gap}{sz:?}")?;
        if let Some(kinds) = &state.kinds {
            // Numbers, and not words, so that a program that loads all columns as numbers goes on working.
            let (code, anchoring) = kinds[place].code();
            write!(out, "{gap}{code}{gap}{anchoring:?}")?;
        }
        state.further_numbers(place).try_for_each(|number| write!(out, "{gap}{number:?}"))?;
        writeln!(out)?;
    }
    Ok(())
}
