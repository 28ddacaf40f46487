//! A vector of sites with its neighbours, as doubles, for the work that needs no field.

use super::stencil::{ODD, OWN, SITES, X_SHIFT, Y_SAME, Y_SHIFT};
use super::{Lattice, Sublattice};
use crate::simd::{BLOCK, Doubles, Entry, Real, Rows};

pub struct Around<'a> {
    entry: &'a Entry,
    /// The block's place in its plane.
    pub block: usize,
    /// The vector's first lane in that block.
    pub lane: usize,
    /// Where the plane starts in the own sublattice.
    own: usize,
    /// And in the other: the plane below, the same, and the one above.
    others: [usize; 3],
}

impl Lattice<'_> {
    /// Visits the vectors of one sublattice in a plane.
    #[inline(always)]
    pub fn for_vectors<D: Doubles>(
        &self,
        plane: usize,
        sublattice: Sublattice,
        mut visit: impl FnMut(&Around),
    ) {
        let first = self.around(plane, sublattice, 0);
        for (block, entry) in self.entries(plane, sublattice).iter().enumerate() {
            for part in 0..BLOCK / D::WIDTH {
                visit(&Around { entry, block, lane: part * D::WIDTH, ..first });
            }
        }
    }

    /// The one vector that starts so many `lanes` into its plane.
    #[inline(always)]
    pub fn around(&self, plane: usize, sublattice: Sublattice, lanes: usize) -> Around<'_> {
        let grid = &self.grid;
        let start = |sublattice| sublattice as usize * grid.stored_len() + grid.plane_start(plane);
        let (own, other) = (start(sublattice), start(sublattice.after(1)));
        let [below, above] = grid.z_distances(plane);
        let others = [other.wrapping_add(below), other, other.wrapping_add(above)];
        let block = lanes / BLOCK;
        Around { entry: &self.entries(plane, sublattice)[block], block, lane: lanes % BLOCK, own, others }
    }

    #[inline(always)]
    fn entries(&self, plane: usize, sublattice: Sublattice) -> &[Entry] {
        let blocks = self.grid.plane_blocks();
        &self.stencils[usize::from(self.grid.has_odd_x(sublattice, plane, 0)) * blocks..][..blocks]
    }

    /// `K` rows from `first_row` on, in the lattice's precision.
    #[inline(always)]
    pub fn rows<R: Real, const K: usize>(&self, first_row: usize) -> Rows<&[R], K> {
        let numbers: &[R] = bytemuck::cast_slice(&self.storage);
        Rows::new(&numbers[first_row * self.grid.row_stride..], self.grid.row_stride)
    }
}

impl Around<'_> {
    /// A bit for each lane that is no padding.
    #[inline(always)]
    pub fn sites<D: Doubles>(&self) -> u32 {
        self.entry.lanes[SITES] >> self.lane & ((1 << D::WIDTH) - 1)
    }

    #[inline(always)]
    pub fn own<D: Doubles, R: Real, const K: usize>(&self, rows: &Rows<&[R], K>) -> [D; K] {
        self.load(rows, self.own, OWN)
    }

    /// The two neighbours along an axis of the storage that has bonds.
    #[inline(always)]
    pub fn pair<D: Doubles, R: Real, const K: usize>(
        &self,
        rows: &Rows<&[R], K>,
        axis: usize,
    ) -> [[D; K]; 2] {
        let [below, level, above] = self.others;
        let (first, shift) = match axis {
            0 => (OWN, X_SHIFT),
            1 => (Y_SAME, Y_SHIFT),
            _ => return [self.load(rows, below, OWN), self.load(rows, above, OWN)],
        };
        let mut second = self.load(rows, level, shift.near);
        let wrapping = self.entry.lanes[shift.wrapping] >> self.lane & ((1 << D::WIDTH) - 1);
        if wrapping != 0 {
            let far: [D; K] = self.load(rows, level, shift.far);
            for row in 0..K {
                second[row] = D::select(D::mask_from_bits(wrapping), far[row], second[row]);
            }
        }
        [self.load(rows, level, first), second]
    }

    /// Whether the second of that pair is the one ahead.
    #[inline(always)]
    pub fn is_second_ahead(&self, axis: usize) -> bool {
        axis == 2 || self.entry.lanes[ODD] >> axis & 1 == 1
    }

    #[inline(always)]
    fn load<D: Doubles, R: Real, const K: usize>(
        &self,
        rows: &Rows<&[R], K>,
        start: usize,
        which: usize,
    ) -> [D; K] {
        let mut loaded = [D::splat(0.0); K];
        for (row, vector) in loaded.iter_mut().enumerate() {
            *vector = D::widen(&rows.block(row, start + self.entry.offsets[which])[self.lane..]);
        }
        loaded
    }
}
