//! What the first rows say about the columns. Most rows decide, so that a bad one is reported later with its own line.

use super::cells::number;
use crate::files::state::is_rounded_unit;
use crate::study::Alignment;
use crate::study::vector::norm;

pub struct FirstRows {
    /// NaN where a cell is no number.
    rows: Vec<Vec<f64>>,
    pub width: usize,
    pub first_line: usize,
}

impl FirstRows {
    pub fn new<'a>(rows: impl Iterator<Item = Vec<&'a str>>, first_line: usize) -> Self {
        let mut rows: Vec<Vec<f64>> = rows
            .map(|cells| cells.into_iter().map(|cell| number(cell).unwrap_or(f64::NAN)).collect())
            .collect();
        let width = rows.first().map_or(0, Vec::len);
        // What parts frames is no row.
        rows.retain(|row| row.len() + 1 >= width && row.iter().any(|cell| !cell.is_nan()));
        Self { rows, width, first_line }
    }

    fn values(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows.iter().map(move |row| row.get(column).copied().unwrap_or(f64::NAN))
    }

    fn mostly<const N: usize>(&self, columns: [usize; N], holds: impl Fn([f64; N]) -> bool) -> bool {
        let agree =
            |row: &&Vec<f64>| holds(columns.map(|column| row.get(column).copied().unwrap_or(f64::NAN)));
        10 * self.rows.iter().filter(agree).count() + 9
            > 9 * self.rows.len().max(2) - usize::from(self.rows.len() == 1)
    }

    pub fn are_units(&self, columns: [usize; 3]) -> bool {
        self.mostly(columns, is_rounded_unit)
    }

    /// Unit vectors, and zeros at empty sites.
    pub fn are_spins(&self, columns: [usize; 3]) -> bool {
        self.mostly(columns, |vector| is_rounded_unit(vector) || vector == [0.0; 3])
    }

    /// Whether five columns from `first` on are nearly uniaxial, traceless tensors, and not unit vectors with two more numbers.
    pub fn are_tensors(&self, first: usize) -> bool {
        let is_uniaxial = |[xx, xy, xz, yy, yz]: [f64; 5]| {
            let found = Alignment::of([[xx, xy, xz], [xy, yy, yz], [xz, yz, -xx - yy]]);
            found.biaxiality < 0.3 * found.order && found.order < 1.6
        };
        // Six entries may also come with the diagonal first.
        let is_diagonal = |[xx, yy, zz]: [f64; 3]| (xx + yy + zz).abs() < 1e-3 && xx != 0.0;
        let three = [first, first + 1, first + 2];
        let are_exact_units = self.mostly(three, |vector| (norm(vector) - 1.0).abs() < 1e-3);
        !are_exact_units
            && (self.mostly(core::array::from_fn(|index| first + index), is_uniaxial)
                || self.mostly(three, is_diagonal))
    }

    pub fn is_binary(&self, column: usize) -> bool {
        self.values(column).all(|value| value == 0.0 || value == 1.0)
    }

    pub fn is_whole(&self, column: usize) -> bool {
        self.mostly([column], |[value]| value.fract() == 0.0)
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.mostly([column], |[value]| value.is_nan())
    }

    fn distinct(&self, column: usize) -> usize {
        let mut values: Vec<f64> = self.values(column).map(|value| value + 0.0).collect();
        values.sort_by(f64::total_cmp);
        values.dedup_by(|a, b| a.to_bits() == b.to_bits());
        values.len()
    }

    pub fn is_constant(&self, column: usize) -> bool {
        self.distinct(column) <= 1
    }

    /// Whole numbers that all differ.
    pub fn is_counter(&self, column: usize) -> bool {
        self.is_whole(column) && self.distinct(column) == self.rows.len()
    }

    /// Numbers that come again and again, as those of a grid do.
    pub fn is_layered(&self, column: usize) -> bool {
        !self.is_text(column) && 2 * self.distinct(column) <= self.rows.len()
    }
}
