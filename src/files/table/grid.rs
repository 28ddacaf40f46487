//! From positions or counters to one site for each row.

use crate::files::state::count;
use crate::study::vector::{position, size_name};
use anyhow::{Context, Result, bail, ensure};

/// The part of the spacing by which a position may miss its site.
const SLACK: f64 = 0.1;
const UNTAKEN: u32 = u32::MAX;

/// Where the rows say that they are, and where they stand in the file.
#[derive(Default)]
pub struct Places {
    /// The first row's position or counter.
    pub origin: [f64; 3],
    /// Each row's, less that. Single precision holds every index.
    offsets: Vec<[f32; 3]>,
    /// A row and its line, wherever the line does not follow on from the last row's.
    lines: Vec<[usize; 2]>,
    rows: usize,
}

impl Places {
    pub fn push(&mut self, key: Option<[f64; 3]>, line: usize) {
        if self.lines.last().is_none_or(|&[row, start]| start + (self.rows - row) != line) {
            self.lines.push([self.rows, line]);
        }
        if let Some(key) = key {
            self.origin = if self.rows == 0 { key } else { self.origin };
            self.offsets
                .push([0, 1, 2].map(|axis| (key[axis] - self.origin[axis]).clamp(-1e30, 1e30) as f32));
        }
        self.rows += 1;
    }

    pub fn line(&self, row: usize) -> usize {
        let before = self.lines.partition_point(|&[start, _]| start <= row);
        before.checked_sub(1).map_or(0, |index| self.lines[index][1] + (row - self.lines[index][0]))
    }

    /// The lowest offset along an axis, and the spacing. Layers with few rows are strays, and have no say.
    fn ruler(&self, axis: usize) -> (f64, f64) {
        let mut values: Vec<f32> = self.offsets.iter().map(|offset| offset[axis]).collect();
        values.sort_unstable_by(f32::total_cmp);
        let inner = &values[values.len() / 8..values.len() - values.len() / 8];
        let widest = inner.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f32::max);
        let layers: Vec<&[f32]> = values.chunk_by(|low, high| high - low <= 0.05 * widest).collect();
        let fullest = layers.iter().map(|layer| layer.len()).max().unwrap_or(0);
        let levels: Vec<f64> = layers
            .iter()
            .filter(|layer| 2 * layer.len() > fullest)
            .map(|layer| layer[layer.len() / 2].into())
            .collect();
        let Some(gap) = levels.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min) else {
            return (levels[0], 1.0);
        };
        // Counted gap by gap, since rounding in the file would add up over a long axis.
        let steps: f64 = levels.windows(2).map(|pair| ((pair[1] - pair[0]) / gap).round()).sum();
        (levels[0], (levels[levels.len() - 1] - levels[0]) / steps)
    }
}

/// The lattice, and each row's place in it.
pub fn by_position(places: Places, stated: Option<[usize; 3]>) -> Result<([usize; 3], Vec<u32>)> {
    let rulers = [0, 1, 2].map(|axis| places.ruler(axis));
    let site_of = |row: usize| {
        let mut site = [0; 3];
        for (axis, (lowest, spacing)) in rulers.into_iter().enumerate() {
            let offset = f64::from(places.offsets[row][axis]);
            let steps = (offset - lowest) / spacing;
            site[axis] = (steps + 0.5) as usize;
            if (steps - site[axis] as f64).abs() > SLACK && steps < 1e9 {
                let [given, first] = [offset, lowest].map(|offset| (offset + places.origin[axis]) as f32);
                bail!(
                    "line {}: {given} is no site index or position of the grid that starts at {first} with a spacing of {}",
                    places.line(row),
                    spacing as f32
                );
            }
        }
        Ok(site)
    };
    let name = |site: [usize; 3]| {
        let parts = [0, 1, 2].map(|axis| {
            ((places.origin[axis] + rulers[axis].0 + rulers[axis].1 * site[axis] as f64) as f32).to_string()
        });
        format!("({})", parts.join(", "))
    };

    let (mut size, mut outermost) = ([1; 3], [0; 3]);
    for row in 0..places.rows {
        let site = site_of(row)?;
        if let Some(stated) = stated.filter(|stated| (0..3).any(|axis| site[axis] >= stated[axis])) {
            bail!("line {}: site {} lies outside {}", places.line(row), name(site), size_name(stated));
        }
        for axis in 0..3 {
            if site[axis] >= size[axis] {
                outermost[axis] = row;
                size[axis] = site[axis].saturating_add(1);
                count(size).with_context(|| format!("line {}", places.line(row)))?;
            }
        }
    }
    let size = stated.unwrap_or(size);
    if let Some(odd) = (0..3).find(|&axis| size[axis] % 2 == 1 && size[axis] > 1) {
        ensure!(
            count(size)? == places.rows,
            "line {}: the rows do not fill the lattice that reaches to here, {}, whose sides are not all even",
            places.line(outermost[odd]),
            size_name(size)
        );
    }

    let (mut rows, mut order) = (vec![UNTAKEN; count(size)?], Vec::with_capacity(places.rows));
    for row in 0..places.rows {
        let site @ [x, y, z] = site_of(row)?;
        let place = x + size[0] * (y + size[1] * z);
        ensure!(
            rows[place] == UNTAKEN,
            "line {}: site {} is repeated from line {}",
            places.line(row),
            name(site),
            places.line(rows[place] as usize)
        );
        rows[place] = row as u32;
        order.push(place as u32);
    }
    if let Some(place) = rows.iter().position(|&row| row == UNTAKEN) {
        let near = places.line(place.checked_sub(1).map_or(0, |before| rows[before] as usize));
        bail!(
            "near line {near}: site {} of {} is missing; the table has {} of {} sites, and an empty one needs a row too",
            name(position(size, place)),
            size_name(size),
            places.rows,
            rows.len()
        );
    }
    Ok((size, order))
}

/// Each row's place, from a column that must count through them all.
pub fn by_counter(places: &Places, name: &str) -> Result<Vec<u32>> {
    let lowest = places.offsets.iter().map(|offset| offset[0]).fold(0.0, f32::min);
    let mut is_taken = vec![false; places.rows];
    let place_of = |(row, offset): (usize, &[f32; 3])| {
        let place = offset[0] - lowest;
        let is_new = place.fract() == 0.0
            && is_taken.get_mut(place as usize).is_some_and(|is_taken| !core::mem::replace(is_taken, true));
        ensure!(
            is_new,
            "line {}: column {name} does not count through the rows, each once; give columns x y z",
            places.line(row)
        );
        Ok(place as u32)
    };
    places.offsets.iter().enumerate().map(place_of).collect()
}
