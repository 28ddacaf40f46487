//! Where a spin is: the checkerboard's grid and storage, and the copy to and from a host's arrays.

mod access;
mod around;
mod grid;
mod host;
mod memory;
mod particles;
mod plane;
pub mod short_axes;
pub mod stencil;
mod walls;

pub use around::Around;
pub use grid::{Footprint, Grid, HOST_ROWS, SHARE_ROW, SPIN_ROWS, Site, Sublattice, WALL_ROWS, WEIGHT_ROW};
pub use host::host_array::{HostArray, HostInput, HostOutput};
pub use host::outlet::{BlockValues, Outlet};
pub use host::spaced::{Readable, Writable};
pub use host::strip::{Scale, Stretch, Strip, StripNumbers, in_pairs, in_pairs_mut};
pub use host::view::{Number, View};
pub use host::{spins, tensors};
pub use memory::{Arena, Buffer, cut};
pub use plane::Plane;

use crate::error::Result;
use crate::model::{Forces, Interaction};
use crate::simd::{Engine, Entry, Real};

/// One rank's spins and all that acts on them.
pub struct Lattice<'a> {
    pub grid: Grid,
    pub engine: Engine,
    pub forces: Forces,
    /// The planes of sublattice A, then those of B, in the engine's precision.
    pub storage: Buffer<'a, u8>,
    pub stencils: Buffer<'a, Entry>,
}

impl<'a> Lattice<'a> {
    pub fn workspace_size(grid: &Grid, engine: Engine) -> usize {
        Arena::bytes_for::<u8>(2 * grid.stored_len() * engine.precision().bytes())
            + Arena::bytes_for::<Entry>(2 * grid.plane_blocks())
    }

    /// A lattice with every spin along z.
    pub fn new(grid: Grid, engine: Engine, forces: Forces, arena: &mut Arena<'a>) -> Result<Self> {
        let mut lattice = Self {
            storage: arena.take(2 * grid.stored_len() * engine.precision().bytes())?,
            stencils: arena.take(2 * grid.plane_blocks())?,
            forces,
            grid,
            engine,
        };
        stencil::tabulate(&lattice.grid, &mut lattice.stencils);
        lattice.point_along_z();
        Ok(lattice)
    }

    /// The numbers of `sublattice`, and those of the other. `R` is the lattice's precision.
    #[inline(always)]
    pub fn sublattices<R: Real>(&self, sublattice: Sublattice) -> [&[R]; 2] {
        let numbers: &[R] = bytemuck::cast_slice(&self.storage);
        let (a, b) = numbers.split_at(numbers.len() / 2);
        if sublattice == Sublattice::A { [a, b] } else { [b, a] }
    }

    /// The free sites of the whole lattice.
    pub fn free_sites(&self) -> f64 {
        let all = self.grid.plane_sites() as f64 * self.grid.extent[2] as f64;
        self.forces.walls.map_or(all, |walls| walls.free_sites)
    }

    /// A bound on the length of any free spin's gradient, in units of the mix's `unit`.
    pub fn gradient_bound<M: Interaction>(&self) -> f64 {
        let weight = self.forces.walls.map_or(self.grid.neighbours() as f64, |walls| walls.largest_weight);
        M::BOND_BOUND * self.forces.mix().bonds(weight)
    }
}

/// The storage of `sublattice`, and that of the other.
pub fn split(storage: &mut [u8], sublattice: Sublattice) -> (&mut [u8], &mut [u8]) {
    let (a, b) = storage.split_at_mut(storage.len() / 2);
    if sublattice == Sublattice::A { (a, b) } else { (b, a) }
}
