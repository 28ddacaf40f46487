//! The way through some planes of one sublattice, in runs of blocks that lie side by side.

use crate::lattice::{Geometry, Sublattice};
use crate::simd::BLOCK;
use core::ops::Range;

/// Offsets count from the start of a window on each sublattice's storage, since a thread may borrow only part of it.
#[derive(Clone, Copy)]
pub struct Cursor {
    plane: usize,
    end: usize,
    /// The next block of the plane.
    block: usize,
    /// The plane's first entry in the table of stencils.
    entry: usize,
    /// Where the plane's first block is.
    own: usize,
    /// Where the other sublattice's planes start: below this one, level with it, and above.
    others: [usize; 3],
}

/// Some blocks of one plane.
pub struct Run {
    pub entries: Range<usize>,
    /// Where the first block is.
    pub own: usize,
    /// As in a [`Cursor`].
    pub others: [usize; 3],
}

impl Cursor {
    /// `starts` says where the own and the other window start.
    #[inline]
    pub fn new(
        geometry: &Geometry,
        sublattice: Sublattice,
        planes: Range<usize>,
        starts: [usize; 2],
    ) -> Self {
        let [own, level] = starts.map(|start| geometry.plane_start(planes.start) - start);
        Self {
            plane: planes.start,
            end: planes.end,
            block: 0,
            entry: usize::from(geometry.has_odd_x(sublattice, planes.start, 0)) * geometry.plane_blocks(),
            own: own + geometry.half_start(0),
            others: around(geometry, planes.start, level),
        }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.plane == self.end
    }

    /// The next blocks, `most` at most.
    #[inline(always)]
    pub fn take(&mut self, geometry: &Geometry, most: usize) -> Run {
        let (blocks, first) = (geometry.plane_blocks(), self.block);
        self.block = blocks.min(first + most);
        let run = Run {
            entries: self.entry + first..self.entry + self.block,
            own: self.own + first * BLOCK,
            others: self.others,
        };
        if self.block == blocks {
            (self.plane, self.block, self.entry) = (self.plane + 1, 0, blocks - self.entry);
            self.own += geometry.plane_stride;
            self.others = around(geometry, self.plane, self.others[1] + geometry.plane_stride);
        }
        run
    }
}

#[inline(always)]
fn around(geometry: &Geometry, plane: usize, level: usize) -> [usize; 3] {
    let [below, above] = geometry.z_distances(plane);
    [level.wrapping_add(below), level, level.wrapping_add(above)]
}
