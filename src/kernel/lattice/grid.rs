//! Where each site lives in memory.
//!
//! Axes of length 1 are dropped, so the lattice is a stack of planes: a 2D lattice is a stack of rows,
//! and a chain is one plane. Each plane is stored once for each sublattice, as one row of numbers for
//! each quantity. Such a row holds the sites with even y, then those with odd y. Within one of these
//! halves every site finds its neighbours at the same offsets, so vectors run across the lattice's
//! rows and only the end of a half is padded. A margin of zeros lies around each row.

use crate::error::{Error, Result, require};
use crate::simd::{BLOCK, IS_SMALL_BUILD, Precision};
use core::ops::Range;

/// The rows of a plane that hold the spins' x, y and z.
pub const SPIN_ROWS: usize = 3;
/// With walls: how strongly the site acts on its neighbours.
pub const WEIGHT_ROW: usize = 3;
/// With walls: the part of a bond to this site that counts towards the neighbour's energy.
pub const SHARE_ROW: usize = 4;
/// The rows up to and including those of the walls.
pub const WALL_ROWS: usize = 5;
/// The rows of the host's tensor field, which come last.
pub const HOST_ROWS: usize = 5;

const MAX_SITES: u128 = 1 << 48;

/// The two sublattices of the checkerboard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sublattice {
    /// x + y + z is even.
    A = 0,
    B = 1,
}

impl Sublattice {
    /// The sublattice whose turn it is `sweeps` sweeps after this one's.
    pub fn after(self, sweeps: u64) -> Self {
        if (self as u64 ^ sweeps) & 1 == 0 { Self::A } else { Self::B }
    }
}

/// A site's place in the first row of its plane.
#[derive(Clone, Copy)]
pub struct Site {
    pub sublattice: Sublattice,
    pub offset: usize,
}

/// What the storage must hold.
#[derive(Clone)]
pub struct Footprint {
    pub size: [usize; 3],
    pub precision: Precision,
    pub walls: bool,
    pub short_axes: bool,
    pub host_field: bool,
    /// The z planes of this rank, if there are others.
    pub slab: Option<Range<usize>>,
}

#[derive(Clone)]
pub struct Grid {
    /// Sites along a row, rows in a plane, and planes in the whole lattice.
    pub extent: [usize; 3],
    /// The caller's axis along which each of those three counts.
    pub axes: [usize; 3],
    /// The place in the whole lattice of this rank's plane 0.
    pub first_plane: usize,
    /// The planes of this rank.
    pub planes: usize,
    /// The copies of other ranks' planes at each end: 0 or 1.
    pub halo: usize,
    /// Sites of one sublattice along x.
    pub columns: usize,
    pub halves: usize,
    pub half_sites: usize,
    pub half_stride: usize,
    pub row_stride: usize,
    pub plane_stride: usize,
    /// The rows of the spins and the walls. Molecules have as many again, for their short axes.
    pub axis_rows: usize,
    pub host_row: usize,
}

impl Grid {
    pub fn new(plan: &Footprint) -> Result<Self> {
        let size = plan.size;
        require(!size.contains(&0), Error::SizeNotPositive)?;
        require(size.iter().all(|&side| side == 1 || side % 2 == 0), Error::SizeOdd)?;
        require(size.iter().all(|&side| i32::try_from(side).is_ok()), Error::SizeOverflow)?;
        let sites: u128 = size.iter().map(|&side| side as u128).product();
        // With padding a site takes less than 1 KiB, so no offset below can overflow.
        require(sites <= MAX_SITES.min(isize::MAX as u128 / 1024), Error::SizeOverflow)?;

        let axes = match size {
            [1, 1, _] => [2, 0, 1],
            [1, _, _] => [1, 0, 2],
            [_, (2..), 1] => [0, 2, 1],
            _ => [0, 1, 2],
        };
        let extent = axes.map(|axis| size[axis]);
        let slab = plan.slab.clone().unwrap_or(0..extent[2]);
        if plan.slab.is_some() {
            require(size[2] == extent[2] && slab.start < slab.end && slab.end <= size[2], Error::Slab)?;
        }

        let columns = extent[0].div_ceil(2);
        let halves = extent[1].min(2);
        let half_sites = columns * extent[1].div_ceil(2);
        let half_stride = half_sites.next_multiple_of(BLOCK);
        let mut row_stride = halves * half_stride + BLOCK;
        // Rows that are nearly a multiple of 2 KiB apart would compete for the same cache sets.
        let bytes = plan.precision.bytes();
        let clearance = (row_stride * bytes / 40).min(448);
        while !(clearance..2048 - clearance).contains(&(row_stride * bytes % 2048)) {
            row_stride += BLOCK;
        }
        let axis_rows = if plan.walls { WALL_ROWS } else { SPIN_ROWS };
        let host_row = if plan.short_axes { 2 * axis_rows } else { axis_rows };
        let rows = host_row + if plan.host_field { HOST_ROWS } else { 0 };
        Ok(Self {
            extent,
            axes,
            first_plane: slab.start,
            planes: slab.len(),
            halo: usize::from(plan.slab.is_some()),
            columns,
            halves,
            half_sites,
            half_stride,
            row_stride,
            plane_stride: BLOCK + rows * row_stride,
            axis_rows,
            host_row,
        })
    }

    pub fn plane_sites(&self) -> usize {
        self.extent[0] * self.extent[1]
    }

    /// The sites of this rank.
    pub fn sites(&self) -> usize {
        self.plane_sites() * self.planes
    }

    /// The neighbours of a site.
    pub fn neighbours(&self) -> usize {
        2 * self.extent.iter().filter(|&&length| length > 1).count()
    }

    /// The numbers stored for one sublattice.
    pub fn stored_len(&self) -> usize {
        (self.planes + 2 * self.halo) * self.plane_stride
    }

    /// Where one of this rank's planes starts.
    #[inline(always)]
    pub fn plane_start(&self, plane: usize) -> usize {
        (plane + self.halo) * self.plane_stride
    }

    /// The distances from `plane` to the planes below and above it, in wrapping arithmetic.
    #[inline(always)]
    pub fn z_distances(&self, plane: usize) -> [usize; 2] {
        let around = if self.halo == 0 { self.planes * self.plane_stride } else { 0 };
        [
            if plane == 0 { around } else { 0 }.wrapping_sub(self.plane_stride),
            self.plane_stride.wrapping_sub(if plane + 1 == self.planes { around } else { 0 }),
        ]
    }

    /// Where a half starts within its plane.
    #[inline(always)]
    pub fn half_start(&self, half: usize) -> usize {
        BLOCK + half * self.half_stride
    }

    /// The blocks of one sublattice in a plane.
    #[inline(always)]
    pub fn plane_blocks(&self) -> usize {
        self.halves * self.half_stride / BLOCK
    }

    /// The blocks of one sublattice on this rank.
    pub fn blocks(&self) -> usize {
        self.planes * self.plane_blocks()
    }

    pub fn has_wall_rows(&self) -> bool {
        self.axis_rows == WALL_ROWS
    }

    /// Where the rows of the short axes start. 0 if there are none.
    #[inline(always)]
    pub fn short_row(&self) -> usize {
        if IS_SMALL_BUILD { 0 } else { self.host_row - self.axis_rows }
    }

    /// The site at `x` and `y`, with its offset from the start of its plane.
    #[inline(always)]
    pub fn site_within(&self, [x, y, plane]: [usize; 3]) -> Site {
        Site {
            sublattice: Sublattice::A.after((x + y + plane + self.first_plane) as u64),
            offset: self.half_start(y % 2) + y / 2 * self.columns + x / 2,
        }
    }

    /// Visits the sites of a plane in the callers' order, with their offsets from its start.
    #[inline(always)]
    pub fn for_sites(&self, plane: usize, mut visit: impl FnMut(Site)) {
        for y in 0..self.extent[1] {
            let Site { sublattice, offset } = self.site_within([0, y, plane]);
            for x in 0..self.extent[0] {
                visit(Site { sublattice: sublattice.after(x as u64), offset: offset + x / 2 });
            }
        }
    }

    #[inline(always)]
    pub fn site(&self, position: [usize; 3]) -> Site {
        let site = self.site_within(position);
        Site { offset: self.plane_start(position[2]) + site.offset, ..site }
    }

    /// The positions in some planes, in the callers' order: x fastest.
    pub fn positions(&self, planes: Range<usize>) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [width, height, _] = self.extent;
        // Counted by hand: valgrind takes the machine code of nested iterators for a use of undefined memory.
        let mut next = [0, 0, planes.start];
        (0..planes.len() * width * height).map(move |_| {
            let [x, y, plane] = next;
            next = match (x + 1 < width, y + 1 < height) {
                (true, _) => [x + 1, y, plane],
                (false, true) => [0, y + 1, plane],
                (false, false) => [0, 0, plane + 1],
            };
            [x, y, plane]
        })
    }

    /// The sites of some planes, in the callers' order.
    pub fn sites_in(&self, planes: Range<usize>) -> impl Iterator<Item = Site> {
        self.positions(planes).map(|position| self.site(position))
    }

    #[inline(always)]
    pub fn has_odd_x(&self, sublattice: Sublattice, plane: usize, half: usize) -> bool {
        (sublattice as usize + half + plane + self.first_plane) % 2 == 1
    }

    /// The sites bonded to the one at `position`: along each axis that has bonds, the one behind and the one ahead.
    pub fn neighbours_of(&self, position: [usize; 3]) -> impl Iterator<Item = Site> {
        let own = self.site(position);
        (0..3).filter(|&axis| self.extent[axis] > 1).flat_map(move |axis| {
            if axis == 2 {
                let sublattice = own.sublattice.after(1);
                return self
                    .z_distances(position[2])
                    .map(|distance| Site { sublattice, offset: own.offset.wrapping_add(distance) });
            }
            [self.extent[axis] - 1, 1].map(|shift| {
                let mut moved = position;
                moved[axis] = (moved[axis] + shift) % self.extent[axis];
                self.site(moved)
            })
        })
    }
}
