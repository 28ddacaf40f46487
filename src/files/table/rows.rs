//! The rows of one frame, as they come in, and the state that they make.

use super::cells::{Separator, cells, number, split, split_plain, without_comment};
use super::columns::{Columns, Direction};
use super::grid::{Places, by_counter, by_position};
use super::names::Meaning;
use crate::SiteKind;
use crate::files::MAX_SITES;
use crate::files::lines::Line;
use crate::files::state::{State, check_spin, count, director_of, domain_note, is_rounded_unit, kind_of};
use crate::study::vector::size_name;
use anyhow::{Context, Result, bail, ensure};
use core::f64::consts::{PI, TAU};

/// Rows with more cells take the slow way.
const PLAIN_WIDTH: usize = 16;

/// What is read of one row.
#[derive(Clone, Copy)]
pub struct ParsedRow {
    /// A vector, or two angles.
    direction: [f64; 3],
    /// The position, or the counter.
    pub key: [f64; 3],
    pub frame: f64,
    kind: SiteKind,
    strength: f64,
    short_axis: [f64; 3],
    is_surface: bool,
}

impl Columns {
    pub fn parse(&self, line: &Line, separator: Separator) -> Result<ParsedRow> {
        let (text, mut plain) = (&*line.text, [""; PLAIN_WIDTH]);
        ensure!(!line.is_cut, "line {}: longer than the limit of 64 KiB; give one site a line", line.number);
        if let Some(cells) = plain.get_mut(..self.width)
            && split_plain(text, separator, cells)
            && let Ok(row) = self.row(cells, |cell| cell.parse().ok())
        {
            return Ok(row);
        }
        let usual = split(without_comment(text), separator);
        let cells = if usual.len() == self.width {
            usual
        } else {
            [usual, cells(text)].into_iter().max_by_key(Vec::len).unwrap_or_default()
        };
        // A spreadsheet may leave the last cells empty, but writes their separators.
        let is_padded = cells.len() < self.width && text.trim_end_matches(' ').ends_with([',', ';', '\t']);
        let touch = if cells.iter().any(|cell| cell.matches('.').count() > 1) {
            "; its numbers touch, so write them wider"
        } else {
            ""
        };
        ensure!(
            cells.len() == self.width || is_padded,
            "line {}: the row has {} cells, where the table has {}{touch}",
            line.number,
            cells.len(),
            self.width
        );
        self.row(&cells, number).with_context(|| format!("line {}", line.number))
    }

    fn row(&self, cells: &[&str], number: impl Fn(&str) -> Option<f64>) -> Result<ParsedRow> {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let value = |column: usize| {
            let shown = || cell(column).chars().take(30).collect::<String>();
            number(cell(column)).filter(|value| value.is_finite()).with_context(|| {
                format!("column {} holds {:?}, which is no finite number", self.name(column), shown())
            })
        };
        let optional = |column: Option<usize>| column.map_or(Ok(0.0), value);
        let (mut kind, mut is_surface) = (SiteKind::Free, false);
        if let Some((column, meaning)) = &self.kind {
            let is = |word: &str| cell(*column).eq_ignore_ascii_case(word);
            let flag = || if is("true") || is("false") { Ok(f64::from(is("true"))) } else { value(*column) };
            let code = match meaning {
                Meaning::Kind => ["free", "pinned", "empty"].into_iter().position(is).map_or_else(
                    || value(*column).context("give free, pinned or empty"),
                    |code| Ok(code as f64),
                )?,
                Meaning::PointType => 2.0 * f64::from(value(*column)? == 0.0),
                Meaning::Domain => 2.0 * f64::from(flag()? < 0.0 || is("false")),
                Meaning::IsFree => f64::from(flag()? == 0.0),
                Meaning::IsPinned => f64::from(flag()? != 0.0),
                _ => 2.0 * f64::from(flag()? != 0.0),
            };
            is_surface = *meaning == Meaning::PointType && value(*column)? > 1.0;
            let anchoring = self.anchoring.filter(|&column| code == 1.0 && !cell(column).is_empty());
            kind = kind_of(code, anchoring.map_or(Ok(1.0), value)?)?;
        }
        let direction = match self.direction {
            Direction::Vector([x, y, z]) => value(x)
                .and_then(|x| Ok([x, value(y)?, value(z)?]))
                .and_then(|spin| check_spin(spin, kind).map(|()| spin)),
            Direction::Tensor([xx, xy, xz, yy, yz], zz) => (|| {
                let [xx, xy, xz, yy, yz] = [value(xx)?, value(xy)?, value(xz)?, value(yy)?, value(yz)?];
                Ok(director_of([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz.map_or(Ok(-xx - yy), value)?]]))
            })(),
            Direction::Angles([polar, azimuth], _) => {
                value(polar).and_then(|polar| Ok([polar, value(azimuth)?, 0.0]))
            }
        };
        let direction = if kind == SiteKind::Empty { direction.unwrap_or_default() } else { direction? };
        let [x, y, z] = if self.has_positions() { self.positions } else { [self.counter, None, None] };
        let short_axis = match self.short_axis.filter(|_| kind == SiteKind::Free && direction != [0.0; 3]) {
            Some([x, y, z]) => [value(x)?, value(y)?, value(z)?],
            None => [0.0; 3],
        };
        Ok(ParsedRow {
            short_axis,
            direction,
            key: [optional(x)?, optional(y)?, optional(z)?],
            frame: optional(self.frame)?,
            kind,
            strength: self.strength.filter(|_| kind == SiteKind::Free).map_or(Ok(1.0), value)?,
            is_surface,
        })
    }
}

#[derive(Default)]
pub struct Frame {
    directions: Vec<[f64; 3]>,
    /// Each of these three is empty without a column for it.
    kinds: Vec<SiteKind>,
    strengths: Vec<f64>,
    short_axes: Vec<[f64; 3]>,
    surface_sites: usize,
    pub places: Places,
}

impl Frame {
    pub fn len(&self) -> usize {
        self.directions.len()
    }

    pub fn push(&mut self, columns: &Columns, row: ParsedRow, line: usize) -> Result<()> {
        ensure!(self.len() < MAX_SITES, "line {line}: more rows than the limit of {MAX_SITES} sites");
        self.directions.push(row.direction);
        self.kinds.extend(columns.kind.is_some().then_some(row.kind));
        self.strengths.extend(columns.strength.map(|_| row.strength));
        self.short_axes.extend(columns.short_axis.map(|_| row.short_axis));
        self.surface_sites += usize::from(row.is_surface);
        self.places.push((columns.has_positions() || columns.counter.is_some()).then_some(row.key), line);
        Ok(())
    }

    /// `size` is what the file or its user states.
    pub fn into_state(
        mut self,
        columns: &Columns,
        size: Option<[usize; 3]>,
        mut notes: Vec<String>,
    ) -> Result<State> {
        notes.extend(columns.notes.iter().cloned());
        if matches!(columns.kind, Some((_, Meaning::Domain))) {
            notes.extend(domain_note(&self.kinds));
        }
        if let Direction::Angles(_, are_degrees) = columns.direction {
            self.turn_angles(are_degrees, &mut notes)?;
        }
        let (size, order) = if columns.has_positions() {
            by_position(core::mem::take(&mut self.places), size)?
        } else {
            let size = self.checked_size(size, &mut notes)?;
            let order = columns
                .counter
                .map(|column| by_counter(&self.places, &columns.name(column)))
                .transpose()?
                .unwrap_or_default();
            if let Some(column) = columns.counter.filter(|_| !order.is_sorted()) {
                notes.push(format!(
                    "the rows were sorted by column {}, and then taken with x fastest",
                    columns.name(column)
                ));
            }
            (size, order)
        };
        self.rearrange(order);
        if self.surface_sites > 0 {
            notes.push(format!(
                "the {} sites with a pt above 1 are free, without the surface potential of their own code",
                self.surface_sites
            ));
        }
        let state =
            State::checked(size, self.directions, columns.kind.is_some().then_some(self.kinds), notes)?;
        state.with_short_axes(columns.short_axis.map(|_| self.short_axes))?.with_strengths(self.strengths)
    }

    fn checked_size(&self, size: Option<[usize; 3]>, notes: &mut Vec<String>) -> Result<[usize; 3]> {
        let (rows, [first, last]) =
            (self.len(), [0, self.len().saturating_sub(1)].map(|row| self.places.line(row)));
        let Some(size) = size else {
            ensure!(
                rows == 512,
                "lines {first} to {last} hold {rows} spins, and nothing says where they are; give `size`, or columns x y z"
            );
            notes.push(
                "nothing says where the 512 spins are, so they were taken as 8x8x8; `size` would say".into(),
            );
            return Ok([8; 3]);
        };
        let sites = count(size)?;
        ensure!(
            rows == sites,
            "lines {first} to {last} hold {rows} spins, but {} has {sites} sites",
            size_name(size)
        );
        Ok(size)
    }

    fn turn_angles(&mut self, are_degrees: Option<bool>, notes: &mut Vec<String>) -> Result<()> {
        let are_degrees = are_degrees.unwrap_or_else(|| {
            let are_large = self.directions.as_flattened().iter().any(|angle| angle.abs() > TAU + 0.05);
            notes.push(format!(
                "by their range, the angles were taken as {}; `theta (deg)` or `theta (rad)` would say",
                if are_large { "degrees" } else { "radians" }
            ));
            are_large
        });
        for (row, direction) in self.directions.iter_mut().enumerate() {
            let [polar, azimuth, _] = if are_degrees { direction.map(f64::to_radians) } else { *direction };
            if !(-0.05..PI + 0.05).contains(&polar) {
                bail!(
                    "line {}: theta is {}, but an angle from z lies between 0 and half a turn; give sx sy sz",
                    self.places.line(row),
                    direction[0]
                );
            }
            let [(sin, z), (y, x)] = [polar, azimuth].map(libm::sincos);
            *direction = [sin * x, sin * y, z];
            debug_assert!(is_rounded_unit(*direction));
        }
        Ok(())
    }

    /// Moves each row to its place in `order`, without a second copy.
    fn rearrange(&mut self, mut order: Vec<u32>) {
        for row in 0..order.len() {
            while let place = order[row] as usize
                && place != row
            {
                order.swap(row, place);
                self.directions.swap(row, place);
                if !self.kinds.is_empty() {
                    self.kinds.swap(row, place);
                }
                if !self.short_axes.is_empty() {
                    self.short_axes.swap(row, place);
                }
                if !self.strengths.is_empty() {
                    self.strengths.swap(row, place);
                }
            }
        }
    }
}
