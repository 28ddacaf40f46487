//! Where each block of sites finds its neighbours within its plane.
//!
//! Along x one neighbour has the site's own offset, in the other sublattice. The second is one on or
//! one back, or at the far end of the lattice row. Along y it is the same, by whole rows and in the
//! other half. Planes repeat, so a table for the two parities of a plane spares the sweep this arithmetic.

use super::Grid;
use crate::simd::{BLOCK, Entry};

/// An [`Entry`]'s offset, from the start of a plane, of the block itself.
pub const OWN: usize = 0;
/// That of the first neighbours along y.
pub const Y_SAME: usize = 1;
/// An [`Entry`]'s set of the lanes that are no padding.
pub const SITES: usize = 0;
/// Its word with bit 0 set if its sites have odd x, and bit 1 if they have odd y. Their second neighbours then lie ahead.
pub const ODD: usize = 3;

/// Where an [`Entry`] says what the second neighbour along an axis is.
#[derive(Clone, Copy)]
pub struct Shift {
    pub near: usize,
    /// For the `wrapping` lanes.
    pub far: usize,
    pub wrapping: usize,
}

pub const X_SHIFT: Shift = Shift { near: 2, far: 3, wrapping: 1 };
pub const Y_SHIFT: Shift = Shift { near: 4, far: 5, wrapping: 2 };

/// Fills in the blocks of a plane whose first site has even x, and then of one where it has odd x.
pub fn tabulate(grid: &Grid, table: &mut [Entry]) {
    let &Grid { columns, half_sites, half_stride, .. } = grid;
    for (number, entry) in table.iter_mut().enumerate() {
        let (parity, within) = (number / grid.plane_blocks(), number % grid.plane_blocks() * BLOCK);
        let (half, first) = (within / half_stride, within % half_stride);
        let x_is_odd = (parity + half) % 2 == 1;
        let own = grid.half_start(half) + first;
        let y_same = grid.half_start(1 - half) + first;
        let along_x =
            |distance: usize| own.wrapping_add(if x_is_odd { distance } else { distance.wrapping_neg() });
        let along_y =
            |distance: usize| y_same.wrapping_add(if half == 1 { distance } else { distance.wrapping_neg() });
        let lanes = |holds: &dyn Fn(usize) -> bool| {
            (0..BLOCK).map(|lane| u32::from(holds(first + lane)) << lane).sum::<u32>()
        };
        let x_wraps =
            lanes(&|index| index < half_sites && index % columns == if x_is_odd { columns - 1 } else { 0 });
        // The padding wraps with the last row, or it would read past the end of the plane.
        let y_wraps = lanes(&|index| if half == 1 { index + columns >= half_sites } else { index < columns });
        entry.offsets = [own; 6];
        // A lone site leaves one sublattice empty.
        entry.lanes[SITES] = lanes(&|index| index < half_sites && usize::from(x_is_odd) < grid.extent[0]);
        entry.lanes[ODD] = u32::from(x_is_odd) | (half as u32) << 1;
        X_SHIFT.set(entry, along_x(1), along_x(1_usize.wrapping_sub(columns)), x_wraps);
        if grid.halves == 2 {
            entry.offsets[Y_SAME] = y_same;
            Y_SHIFT.set(entry, along_y(columns), along_y(columns.wrapping_sub(half_sites)), y_wraps);
        }
    }
}

impl Shift {
    /// An offset that no lane takes may lie outside the plane, and is left out.
    fn set(self, entry: &mut Entry, near: usize, far: usize, wrapping: u32) {
        const ALL: u32 = (1 << BLOCK) - 1;
        (entry.offsets[self.near], entry.offsets[self.far], entry.lanes[self.wrapping]) = match wrapping {
            0 => (near, near, 0),
            ALL => (far, far, 0),
            _ => (near, far, wrapping),
        };
    }
}
