//! Which columns hold the spins, the places and the walls.

use super::first_rows::FirstRows;
use super::groups::{Vector, are_degrees, tensor, vectors};
use super::names::{Meaning, is_meaningful, is_position, is_spin, meaning, plain};
use crate::files::state::SHORT_AXIS;
use anyhow::{Context, Result, bail, ensure};

#[derive(Clone, Copy)]
pub enum Direction {
    Vector([usize; 3]),
    /// The polar angle and the azimuth, and whether they are in degrees, if the header says.
    Angles([usize; 2], Option<bool>),
    /// The entries xx, xy, xz, yy and yz of an order tensor, and zz unless its trace is 0.
    Tensor([usize; 5], Option<usize>),
}

#[derive(Clone)]
pub struct Columns {
    pub width: usize,
    pub direction: Direction,
    /// An axis without a column has one layer.
    pub positions: [Option<usize>; 3],
    /// Without positions, this orders the rows. Without either, they are in the library's order.
    pub counter: Option<usize>,
    pub frame: Option<usize>,
    pub kind: Option<(usize, Meaning)>,
    pub anchoring: Option<usize>,
    pub strength: Option<usize>,
    pub short_axis: Option<[usize; 3]>,
    pub names: Vec<String>,
    pub notes: Vec<String>,
}

impl Columns {
    fn of(width: usize, direction: Direction) -> Self {
        Self {
            width,
            direction,
            positions: [None; 3],
            counter: None,
            frame: None,
            kind: None,
            anchoring: None,
            strength: None,
            short_axis: None,
            names: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn has_positions(&self) -> bool {
        self.positions != [None; 3]
    }

    /// The column's name in quotes, or else its number.
    pub fn name(&self, column: usize) -> String {
        self.names
            .get(column)
            .filter(|name| !name.is_empty())
            .map_or(format!("{}", column + 1), |name| format!("{name:?}"))
    }

    /// Without a header: a label or a counter, positions, and the spin, of which only the last is needed.
    /// Further columns must not look like any of those.
    pub fn by_values(first_rows: &FirstRows, mut first: usize) -> Result<Self> {
        let (width, three) = (first_rows.width, |first: usize| [first, first + 1, first + 2]);
        let are_spins = |first: usize| first + 3 <= width && first_rows.are_spins(three(first));
        let are_whole = |first: usize| {
            first + 3 <= width && three(first).iter().all(|&column| first_rows.is_whole(column))
        };
        let is_counted = first_rows.is_counter(first)
            && !are_spins(first)
            && !are_spins(first + 3)
            && (are_spins(first + 1) || are_spins(first + 4));
        first += usize::from(is_counted || first_rows.is_text(first) && width > first + 3);
        let positions = match width - first.min(width) {
            6.. if !first_rows.are_units(three(first))
                && (are_whole(first) || !are_spins(first) && are_spins(first + 3)) =>
            {
                3
            }
            5 if !are_spins(first)
                && are_spins(first + 2)
                && first_rows.is_layered(first)
                && first_rows.is_layered(first + 1) =>
            {
                2
            }
            _ => 0,
        };
        let spin = first + positions;
        let is_rival = |column| {
            column + 3 <= width && first_rows.are_units(three(column)) || positions == 0 && are_whole(column)
        };
        ensure!(
            spin + 5 > width || !first_rows.are_tensors(spin),
            "line {}: the columns look like an order tensor; add a header such as `x y z Qxx Qxy Qxz Qyy Qyz`",
            first_rows.first_line
        );
        let is_clear = width == spin + 3 || are_spins(spin) && !(spin + 3..width).any(is_rival);
        ensure!(
            is_clear,
            "line {}: it is not clear which of the {width} columns are the spin; add a header such as `x y z sx sy sz`",
            first_rows.first_line
        );
        Ok(Self {
            positions: [0, 1, 2].map(|axis| (axis < positions).then_some(first + axis)),
            counter: (positions == 0 && first > 0 && first_rows.is_whole(0)).then_some(0),
            ..Self::of(width, Direction::Vector(three(spin)))
        })
    }

    /// `line` is that of the header.
    pub fn by_names(first_rows: &FirstRows, line: usize, mut names: Vec<String>) -> Result<Self> {
        if names.len() + 1 == first_rows.width
            && (first_rows.is_text(0)
                || first_rows.is_whole(0) && !first_rows.is_layered(0)
                || first_rows.is_counter(0))
        {
            names.insert(0, String::new());
        }
        if !names.iter().any(|name| {
            is_meaningful(name)
                || matches!(meaning(name), Meaning::Part(..)) && names.len() == first_rows.width
        }) {
            let mut columns = Self::by_values(
                first_rows,
                usize::from(names.len() == first_rows.width && meaning(&names[0]) == Meaning::Counter),
            )?;
            if names.iter().any(|name| meaning(name) == Meaning::Unknown) {
                columns.notes.push(format!(
                    "line {line} has no names that are known, so the columns were told by their values"
                ));
            }
            return Ok(columns);
        }
        // The last columns may be empty in the first row.
        let is_short = names.len() > first_rows.width
            && names[first_rows.width..].iter().all(|name| {
                matches!(meaning(name), Meaning::Unknown | Meaning::Anchoring | Meaning::Idle)
                    || !is_meaningful(name)
            });
        ensure!(
            names.len() == first_rows.width || is_short,
            "line {line}: the header has {} names, but the rows have {} columns",
            names.len(),
            first_rows.width
        );
        Self::named(first_rows, names).with_context(|| format!("line {line}"))
    }

    fn named(first_rows: &FirstRows, names: Vec<String>) -> Result<Self> {
        let meanings: Vec<Meaning> = names.iter().map(|name| meaning(name)).collect();
        let find = |wanted: Meaning| {
            let mut places = (0..names.len()).filter(|&column| meanings[column] == wanted);
            let (first, second) = (places.next(), places.next());
            match first.zip(second).filter(|_| ![Meaning::Counter, Meaning::Frame].contains(&wanted)) {
                Some((first, second)) => {
                    bail!("both {:?} and {:?} could be meant; rename one", names[first], names[second])
                }
                None => Ok(first),
            }
        };
        let mut vectors = vectors(&names, &meanings)?;
        let short_axis =
            vectors.iter().position(|vector| vector.stem == SHORT_AXIS).map(|place| vectors.remove(place));
        let short_axis = short_axis
            .map(|axis| axis.whole().context("the header lacks one of short_x, short_y and short_z"))
            .transpose()?;
        let only = |mut found: Vec<&Vector>| {
            let list = |vector: &Vector| {
                vector.columns.iter().flatten().map(|&column| &*names[column]).collect::<Vec<_>>().join(" ")
            };
            ensure!(
                found.len() < 2,
                "both {} and {} could be meant; rename one set",
                list(found[0]),
                list(found[1])
            );
            Ok(found.pop().map(|vector| vector.columns))
        };
        let among =
            |holds: &dyn Fn(&Vector) -> bool| only(vectors.iter().filter(|vector| holds(vector)).collect());
        let is_unit = |vector: &Vector| {
            !is_position(&vector.stem) && vector.whole().is_some_and(|columns| first_rows.are_spins(columns))
        };
        let is_plain_unit = |vector: &Vector| {
            is_unit(vector)
                && !vector
                    .columns
                    .iter()
                    .flatten()
                    .all(|&column| first_rows.is_constant(column) && first_rows.is_whole(column))
        };
        let mut spin = among(&|vector| is_spin(&vector.stem) && vector.parts() == 3)?;
        let angles = find(Meaning::Polar)?.zip(find(Meaning::Azimuth)?);
        let has_unit = vectors.iter().any(is_plain_unit);
        let tensor =
            if spin.is_none() && angles.is_none() && !has_unit { tensor(&names, &meanings)? } else { None };
        if spin.is_none() && angles.is_none() && tensor.is_none() {
            ensure!(
                !vectors.iter().any(|vector| vector.stem == "s" && vector.parts() == 2),
                "the header lacks one of sx, sy and sz"
            );
            // With nothing else in sight, x y z are the spin itself.
            let choices: [&dyn Fn(&Vector) -> bool; 4] = [
                &is_plain_unit,
                &is_unit,
                &|vector| !is_position(&vector.stem) && vector.parts() == 3,
                &|vector| vector.whole().is_some_and(|columns| first_rows.are_spins(columns)),
            ];
            spin = choices.into_iter().find_map(|holds| among(holds).transpose()).transpose()?;
        }
        let direction = match (spin, angles) {
            (Some(spin), _) => Direction::Vector(spin.map(Option::unwrap_or_default)),
            (_, Some((polar, azimuth))) => {
                Direction::Angles([polar, azimuth], are_degrees([&names[polar], &names[azimuth]])?)
            }
            _ => tensor.with_context(|| {
                format!("none of {} is a spin; name its columns sx sy sz, or theta phi", names.join(" "))
            })?,
        };

        let mut columns = Self::of(names.len(), direction);
        if let Direction::Tensor(_, last) = direction {
            let trace = if last.is_some() { "" } else { ", which was taken to be traceless" };
            columns.notes.push(format!("the spins are the directors of its order tensor{trace}"));
        }
        let others = |vector: &Vector| Some(vector.columns) != spin;
        let is_grid = |vector: &Vector| {
            vector.parts() >= 2
                && vector.columns.iter().flatten().all(|&column| first_rows.is_layered(column))
                && !vector.columns.iter().flatten().all(|&column| first_rows.is_constant(column))
                && !is_unit(vector)
        };
        let choices: [&dyn Fn(&Vector) -> bool; 5] = [
            // Indices and positions may both be given, and then say the same.
            &|vector| vector.stem.is_empty() && vector.parts() >= 2,
            &|vector| is_position(&vector.stem) && vector.parts() == 3,
            &|vector| is_position(&vector.stem) && vector.parts() == 2,
            &is_grid,
            &|vector| is_position(&vector.stem) && vector.stem != "index",
        ];
        columns.positions = choices
            .into_iter()
            .find_map(|holds| among(&|vector| others(vector) && holds(vector)).transpose())
            .transpose()?
            .unwrap_or_default();
        for wanted in [
            Meaning::Kind,
            Meaning::PointType,
            Meaning::IsFree,
            Meaning::IsPinned,
            Meaning::IsEmpty,
            Meaning::Domain,
            Meaning::Mask,
        ] {
            match (find(wanted.clone())?, &columns.kind) {
                (None, _) | (_, Some((_, Meaning::Kind))) => {}
                (Some(column), None) if wanted != Meaning::Mask => columns.kind = Some((column, wanted)),
                (Some(column), _) => bail!(
                    "the column {:?} may mark walls; say that with one column `kind`, of free, pinned and empty, or rename it",
                    names[column]
                ),
            }
        }
        columns.short_axis = short_axis;
        columns.strength = find(Meaning::Strength)?;
        (columns.anchoring, columns.frame) = (
            find(Meaning::Anchoring)?,
            find(Meaning::Frame)?.filter(|&column| first_rows.is_layered(column)),
        );
        ensure!(
            columns.anchoring.is_none() || columns.kind.is_some(),
            "the column anchoring needs a column `kind`, of free, pinned and empty"
        );
        columns.names = names;
        columns.heed_the_rest(first_rows, &meanings, spin).map(|()| columns)
    }

    /// Without positions, any column of whole numbers may say where a row belongs.
    fn heed_the_rest(
        &mut self,
        first_rows: &FirstRows,
        meanings: &[Meaning],
        spin: Option<[Option<usize>; 3]>,
    ) -> Result<()> {
        let is_taken = |column| {
            spin.into_iter()
                .flatten()
                .chain(self.positions)
                .chain(self.short_axis.into_iter().flatten().map(Some))
                .chain([self.frame, self.anchoring, self.strength, self.kind.as_ref().map(|kind| kind.0)])
                .any(|taken| taken == Some(column))
        };
        let mut rest: Vec<usize> = (0..self.width)
            .filter(|&column| {
                !is_taken(column)
                    && !matches!(meanings[column], Meaning::Polar | Meaning::Azimuth | Meaning::Entry(..))
            })
            .collect();
        rest.retain(|&column| first_rows.is_whole(column) && !first_rows.is_constant(column));
        // A named counter goes before a row's label.
        rest.sort_by_key(|&column| (meanings[column] != Meaning::Counter, self.names[column].is_empty()));
        for column in rest {
            if plain(&self.names[column]).0 == "type" {
                self.notes.extend(self.kind.is_none().then(|| {
                    "the column type was not used, and makes no walls; a column `kind` would".into()
                }));
            } else if !self.has_positions() && self.counter.is_none() {
                ensure!(
                    meanings[column] == Meaning::Counter
                        || first_rows.is_counter(column)
                        || plain(&self.names[column]).0 == "i",
                    "the column {} may say where the rows belong; name positions x y z, or remove it",
                    self.name(column)
                );
                self.counter = Some(column);
            } else if self.kind.is_none()
                && meanings[column] == Meaning::Unknown
                && first_rows.is_binary(column)
            {
                self.notes.push(format!(
                    "the column {} was not used, and makes no walls; a column `kind` would",
                    self.name(column)
                ));
            }
        }
        Ok(())
    }
}
