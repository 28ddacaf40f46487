//! LAMMPS's text dumps. A frame's atoms are a table with a header.

use super::lines::{Line, Lines};
use super::state::{Earlier, MAX_SITES, State, frames_note};
use super::table::cells::{number, split};
use super::table::columns::Columns;
use super::table::first_rows::FirstRows;
use super::table::names::plain;
use super::table::rows::Frame;
use crate::study::vector::{position, size_name};
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, Write};

/// The lowest and the highest coordinate along each axis.
type Bounds = [[f64; 2]; 3];

pub fn read(lines: &mut Lines, size: Option<[usize; 3]>, earlier: &mut Earlier) -> Result<State> {
    let state_of = |((columns, frame), bounds): ((Columns, Frame), Bounds), mut notes| {
        let size = if columns.has_positions() {
            size
        } else {
            Some(size_from_box(bounds, frame.len(), size, &mut notes)?)
        };
        frame.into_state(&columns, size, notes)
    };
    let (mut line, mut atoms, mut bounds, mut frames, mut last) = (Line::default(), None, None, 0, None);
    let (mut is_in_header, mut expects_value) = (false, false);
    while lines.next(&mut line)? {
        let (at, text) = (line.number, line.text.trim().to_string());
        let Some(item) = text.strip_prefix("ITEM: ") else {
            ensure!(
                text.is_empty() || core::mem::take(&mut expects_value),
                "line {at}: more lines than the dump states"
            );
            continue;
        };
        is_in_header = true;
        if item == "NUMBER OF ATOMS" {
            let [count] = numbers(lines)?;
            ensure!(
                (1.0..=MAX_SITES as f64).contains(&count),
                "line {}: {count} atoms are beyond a file's limit of 1 to {MAX_SITES} sites",
                at + 1
            );
            atoms = Some(count as usize);
        } else if item.starts_with("BOX BOUNDS") {
            let orthogonal = read_box(lines, item)?;
            bounds = Some(orthogonal.with_context(|| {
                format!("line {at}: the box is triclinic; dump a simple cubic lattice in an orthogonal box")
            })?);
        } else if let Some(names) = item.strip_prefix("ATOMS") {
            let (atoms, bounds) = atoms
                .zip(bounds)
                .with_context(|| format!("line {at}: the atoms come before their number or their box"))?;
            last.take().map_or(Ok(()), |frame| earlier.take(|| state_of(frame, Vec::new())))?;
            (last, frames, is_in_header) =
                (Some((read_atoms(lines, at, names, atoms, bounds)?, bounds)), frames + 1, false);
        } else {
            ensure!(
                ["TIMESTEP", "TIME", "UNITS"].contains(&item),
                "line {at}: the item {item} is not read; write a dump of the style custom"
            );
            expects_value = true;
        }
    }
    let last =
        last.filter(|_| !is_in_header).context("the dump is cut short: its last frame has no atoms")?;
    state_of(last, Vec::from_iter(frames_note(frames)))
}

/// None if it is tilted. A box that is not may still be written in the forms for one.
fn read_box(lines: &mut Lines, item: &str) -> Result<Option<Bounds>> {
    let mut bounds = Bounds::default();
    for (axis, bounds) in bounds.iter_mut().enumerate() {
        let is_tilted;
        if item.contains("abc") {
            let [edge @ .., origin] = numbers::<4>(lines)?;
            *bounds = [origin, origin + edge[axis]];
            is_tilted = (0..3).any(|other| other != axis && edge[other] != 0.0) || edge[axis] < 0.0;
        } else if item.contains("xy") {
            let [low, high, tilt] = numbers(lines)?;
            *bounds = [low, high];
            is_tilted = tilt != 0.0;
        } else {
            *bounds = numbers(lines)?;
            is_tilted = false;
        }
        if is_tilted {
            return Ok(None);
        }
    }
    Ok(Some(bounds))
}

fn numbers<const N: usize>(lines: &mut Lines) -> Result<[f64; N]> {
    let mut line = Line::default();
    ensure!(lines.next(&mut line)?, "the dump is cut short");
    let numbers: Option<Vec<f64>> =
        line.text.split_whitespace().map(|cell| number(cell).filter(|value| value.is_finite())).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .with_context(|| format!("line {}: it should have {N} numbers", line.number))
}

fn read_atoms(
    lines: &mut Lines,
    header: usize,
    names: &str,
    atoms: usize,
    bounds: Bounds,
) -> Result<(Columns, Frame)> {
    // Here ix, iy and iz count the boxes that an atom has crossed.
    let names: Vec<String> = names
        .split_whitespace()
        .map(|name| if ["ix", "iy", "iz"].contains(&name) { "image" } else { name }.into())
        .collect();
    let first_rows = FirstRows::new(
        lines.look_ahead()?.iter().take(atoms).map(|line| split(&line.text, None)),
        header + 1,
    );
    ensure!(first_rows.width > 0, "line {header}: the dump is cut short, with no atom after this");
    let columns = Columns::by_names(&first_rows, header, names)?;
    let boxes =
        [0, 1, 2].map(|axis| match columns.positions[axis].and_then(|column| columns.names.get(column)) {
            Some(name) if plain(name).0.contains('s') => Some([0.0, 1.0]),
            other => other.map(|_| bounds[axis]).filter(|[low, high]| high > low),
        });
    let (mut frame, mut line) = (Frame::default(), Line::default());
    while frame.len() < atoms {
        let has_more = lines.next(&mut line)? && !line.text.starts_with("ITEM:");
        ensure!(
            has_more,
            "the frame at line {header} is cut short: it has {} of its {atoms} atoms",
            frame.len()
        );
        let mut row = columns.parse(&line, None)?;
        for (coordinate, [low, high]) in
            row.key.iter_mut().zip(boxes).filter_map(|(coordinate, bounds)| Some((coordinate, bounds?)))
        {
            // An atom on the lower face may be written on the upper one, or in another image of the box.
            *coordinate -=
                (high - low) * ((*coordinate - low) / (high - low) + 1e-5).floor().clamp(-1e9, 1e9);
        }
        ensure!(
            row.key.iter().all(|coordinate| coordinate.is_finite()),
            "line {}: the position is out of range",
            line.number
        );
        frame.push(&columns, row, line.number)?;
    }
    Ok((columns, frame))
}

/// Without positions, the box still has the shape of the lattice.
fn size_from_box(
    bounds: Bounds,
    atoms: usize,
    given: Option<[usize; 3]>,
    notes: &mut Vec<String>,
) -> Result<[usize; 3]> {
    let lengths = bounds.map(|[low, high]| high - low);
    let spacing = libm::cbrt(lengths.iter().product::<f64>() / atoms as f64);
    let fits = |size: &[usize; 3]| {
        let mut spacings =
            (0..3).filter(|&axis| size[axis] > 1).map(|axis| lengths[axis] / size[axis] as f64);
        spacings.next().is_none_or(|first| spacings.all(|other| (other / first - 1.0).abs() < 0.01))
    };
    match (given, lengths.map(|length| (length / spacing + 0.5) as usize)) {
        (Some(size), _) if fits(&size) => Ok(size),
        (Some(size), _) => bail!(
            "the dump has no positions, and its box of {lengths:?} has not the shape of `size = {}`; dump x y z too",
            size_name(size)
        ),
        (None, size) if fits(&size) && super::state::count(size).is_ok_and(|sites| sites == atoms) => {
            notes.push(format!("the dump has no positions, so its box gave the size {}", size_name(size)));
            Ok(size)
        }
        _ => bail!("the dump has no positions, and its box gives no size; give `size`, or dump x y z too"),
    }
}

/// Atoms have the types 1, 2 and 3 for free, pinned and empty sites, so that a viewer can tell them apart.
///
/// With a `time`, the spin is also written as `mux muy muz`, which OVITO knows as a vector. Without one it is a frame
/// for a dump that began with neither.
pub fn write(out: &mut dyn Write, state: &State, step: u64, time: Option<f64>) -> io::Result<()> {
    time.iter().try_for_each(|time| writeln!(out, "ITEM: TIME\n{time}"))?;
    writeln!(
        out,
        "ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS pp pp pp",
        state.spins.len()
    )?;
    state.size.iter().try_for_each(|&side| writeln!(out, "-0.5 {}", side as f64 - 0.5))?;
    writeln!(
        out,
        "ITEM: ATOMS id type x y z spx spy spz{}{}{}",
        if state.kinds.is_some() { " kind anchoring" } else { "" },
        String::from_iter(state.further_names().iter().map(|name| format!(" {name}"))),
        if time.is_some() { " mux muy muz" } else { "" }
    )?;
    for (place, [sx, sy, sz]) in state.spins.iter().enumerate() {
        let ([x, y, z], (code, anchoring)) = (position(state.size, place), state.kind(place).code());
        write!(out, "{} {} {x} {y} {z} {sx:?} {sy:?} {sz:?}", place + 1, code + 1)?;
        if state.kinds.is_some() {
            write!(out, " {code} {anchoring:?}")?;
        }
        state.further_numbers(place).try_for_each(|number| write!(out, " {number:?}"))?;
        if time.is_some() {
            write!(out, " {sx:?} {sy:?} {sz:?}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}
