//! The way through some planes of one sublattice, block by block.

use crate::lattice::{Grid, Sublattice};
use crate::simd::BLOCK;
use core::ops::Range;

/// Offsets count from the start of a window on each sublattice's storage, since a thread may borrow only part of it.
#[derive(Clone, Copy)]
pub struct Cursor {
    plane: usize,
    end: usize,
    /// The number of the next block, among all of this rank.
    pub number: usize,
    /// Its entry in the table of stencils, and the entry that follows the last of its plane.
    pub entry: usize,
    plane_end: usize,
    /// Where it is stored.
    pub own: usize,
    /// Where the other sublattice's planes start: below this one, level with it, and above.
    pub others: [usize; 3],
}

impl Cursor {
    /// `starts` says where the own and the other window start.
    #[inline]
    pub fn new(grid: &Grid, sublattice: Sublattice, planes: Range<usize>, starts: [usize; 2]) -> Self {
        let [own, level] = starts.map(|start| grid.plane_start(planes.start) - start);
        let [below, above] = grid.z_distances(planes.start);
        let entry = usize::from(grid.has_odd_x(sublattice, planes.start, 0)) * grid.plane_blocks();
        Self {
            plane: planes.start,
            end: planes.end,
            number: planes.start * grid.plane_blocks(),
            entry,
            plane_end: entry + grid.plane_blocks(),
            own: own + grid.half_start(0),
            others: [level.wrapping_add(below), level, level.wrapping_add(above)],
        }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.plane == self.end
    }

    #[inline(always)]
    pub fn left_in_plane(&self) -> usize {
        self.plane_end - self.entry
    }

    /// Goes past `count` blocks of the plane, and stays in it.
    #[inline(always)]
    pub fn pass_blocks(&mut self, count: usize) {
        self.number += count;
        self.entry += count;
        self.own += count * BLOCK;
    }

    /// Goes on from the end of a plane.
    #[inline(always)]
    fn enter_next_plane(&mut self, grid: &Grid) {
        let blocks = grid.plane_blocks();
        self.plane += 1;
        // The table has two planes, which take turns.
        self.entry = 2 * blocks - self.plane_end;
        self.plane_end = self.entry + blocks;
        self.own += grid.plane_stride - blocks * BLOCK;
        let [_, below, _] = self.others;
        let level = below + grid.plane_stride;
        self.others = [below, level, level.wrapping_add(grid.z_distances(self.plane)[1])];
    }

    /// Goes past `count` blocks of the plane, and into the next if they were its last.
    #[inline(always)]
    pub fn advance(&mut self, grid: &Grid, count: usize) {
        self.pass_blocks(count);
        if self.entry == self.plane_end {
            self.enter_next_plane(grid);
        }
    }
}
