//! Where each block of sites finds its neighbours within its plane.
//!
//! Along x one neighbour has the site's own offset, in the other sublattice. The second is one on or
//! one back, or at the far end of the lattice row. Along y it is the same, by whole rows and in the
//! other half. Planes repeat, so a table for the two parities of a plane spares the sweep this arithmetic.

use super::Geometry;
use crate::simd::BLOCK;

/// A [`Stencil`] as it is stored.
pub type Entry = [usize; 8];

/// Offsets from the start of a plane, and sets of lanes as bits.
#[derive(Clone, Copy)]
pub struct Stencil {
    pub own: usize,
    pub x: Shift,
    pub y_same: usize,
    pub y: Shift,
    /// The lanes that are no padding.
    pub sites: u32,
}

/// Where the second neighbour along an axis lies.
#[derive(Clone, Copy)]
pub struct Shift {
    pub near: usize,
    /// For the `wrapping_lanes`. Without any, it may lie outside the storage.
    pub far: usize,
    pub wrapping_lanes: u32,
}

impl Stencil {
    /// The stencil of the vector that starts `lane` lanes into the block of `entry`.
    #[inline(always)]
    pub fn of(entry: &Entry, lane: usize) -> Self {
        let [own, x_near, x_far, y_same, y_near, y_far, wrapping, sites] = *entry;
        let at = |offset: usize| offset.wrapping_add(lane);
        Self {
            own: at(own),
            x: Shift { near: at(x_near), far: at(x_far), wrapping_lanes: wrapping as u32 >> lane },
            y_same: at(y_same),
            y: Shift { near: at(y_near), far: at(y_far), wrapping_lanes: wrapping as u32 >> (BLOCK + lane) },
            sites: sites as u32 >> lane,
        }
    }
}

/// Fills in the blocks of a plane whose first site has even x, and then of one where it has odd x.
pub fn tabulate(geometry: &Geometry, table: &mut [Entry]) {
    let &Geometry { columns, half_sites, half_stride, .. } = geometry;
    for (number, entry) in table.iter_mut().enumerate() {
        let (parity, within) = (number / geometry.plane_blocks(), number % geometry.plane_blocks() * BLOCK);
        let (half, first) = (within / half_stride, within % half_stride);
        let x_is_odd = (parity + half) % 2 == 1;
        let own = geometry.half_start(half) + first;
        let y_same = geometry.half_start(1 - half) + first;
        let along_x =
            |distance: usize| own.wrapping_add(if x_is_odd { distance } else { distance.wrapping_neg() });
        let along_y =
            |distance: usize| y_same.wrapping_add(if half == 1 { distance } else { distance.wrapping_neg() });
        let lanes = |holds: &dyn Fn(usize) -> bool| {
            (0..BLOCK).map(|lane| usize::from(holds(first + lane)) << lane).sum::<usize>()
        };
        let x_wraps =
            lanes(&|index| index < half_sites && index % columns == if x_is_odd { columns - 1 } else { 0 });
        // The padding wraps with the last row, or it would read past the end of the plane.
        let y_wraps = lanes(&|index| if half == 1 { index + columns >= half_sites } else { index < columns });
        *entry = [
            own,
            along_x(1),
            along_x(1_usize.wrapping_sub(columns)),
            y_same,
            along_y(columns),
            along_y(columns.wrapping_sub(half_sites)),
            x_wraps | y_wraps << BLOCK,
            // A lone site leaves one sublattice empty.
            lanes(&|index| index < half_sites && usize::from(x_is_odd) < geometry.extent[0]),
        ];
    }
}
