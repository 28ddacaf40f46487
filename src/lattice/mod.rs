//! The checkerboard storage, and the one sweep that every rule runs in.

mod access;
mod forces;
mod gather;
mod geometry;
mod host;
mod interaction;
mod link;
mod memory;
mod neighbours;
mod reduce;
mod schedule;
mod stencil;
pub mod streams;
mod survey;
mod sweep;
mod team;
mod tile;
mod walls;

pub use forces::{Forces, MAX_FIELD, Mix};
use gather::{Gatherer, Setting, Weighting};
pub use geometry::{Geometry, HOST_ROWS, Plan, SPIN_ROWS, Site, Sublattice, WALL_ROWS};
pub use host::eigenvalue_bound;
pub use interaction::{Heisenberg, Interaction, LebwohlLasher};
#[cfg(feature = "ffi")]
pub use link::admit;
pub use link::{Link, Slab, agree};
pub use memory::Arena;
pub use reduce::{Record, accumulate};
pub use survey::Survey;
pub use sweep::{Rule, Sites};
pub use team::{Team, cut};
use tile::Tile;
pub use walls::{MAX_ANCHORING, Role};

use crate::error::Result;
use crate::simd::Engine;
use memory::Buffer;
use streams::StreamState;

/// One rank's spins and all that acts on them. Between calls its halos are up to date.
pub struct Lattice<'a> {
    pub geometry: Geometry,
    pub engine: Engine,
    pub forces: Forces,
    pub link: Option<&'a dyn Link>,
    pub streams: Buffer<'a, StreamState>,
    /// The planes of sublattice A, then those of B, in the engine's precision.
    storage: Buffer<'a, u8>,
    stencils: Buffer<'a, stencil::Entry>,
    /// One record for each plane of the whole lattice. Locked, since reading a lattice fills it.
    records: spin::Mutex<Buffer<'a, Record>>,
    team: Team,
}

impl<'a> Lattice<'a> {
    pub fn workspace_size(geometry: &Geometry, engine: Engine) -> usize {
        Arena::bytes_for::<u8>(2 * geometry.stored_len() * engine.precision().bytes())
            + Arena::bytes_for::<StreamState>(geometry.planes)
            + Arena::bytes_for::<stencil::Entry>(2 * geometry.plane_blocks())
            + Arena::bytes_for::<Record>(geometry.extent[2])
    }

    /// A lattice with every spin along z, and no other rank yet.
    pub fn new(
        geometry: Geometry,
        engine: Engine,
        coupling: f64,
        threads: usize,
        mut arena: Arena<'a>,
    ) -> Result<Self> {
        let mut lattice = Self {
            team: Team::new(threads, geometry.planes)?,
            storage: arena.take(2 * geometry.stored_len() * engine.precision().bytes())?,
            streams: arena.take(geometry.planes)?,
            stencils: arena.take(2 * geometry.plane_blocks())?,
            records: spin::Mutex::new(arena.take(geometry.extent[2])?),
            forces: Forces::bulk(coupling),
            link: None,
            geometry,
            engine,
        };
        stencil::tabulate(&lattice.geometry, &mut lattice.stencils);
        lattice.point_along_z();
        Ok(lattice)
    }

    /// The free sites of the whole lattice.
    pub fn free_sites(&self) -> f64 {
        let all = self.geometry.plane_sites() as f64 * self.geometry.extent[2] as f64;
        self.forces.walls.map_or(all, |walls| walls.free_sites)
    }

    /// A bound on the length of any free spin's gradient, in units of the mix's `unit`.
    pub fn gradient_bound<M: Interaction>(&self) -> f64 {
        let weight =
            self.forces.walls.map_or(self.geometry.neighbours() as f64, |walls| walls.largest_weight);
        M::BOND_BOUND * self.forces.mix().bonds(weight)
    }

    /// Brings the first `rows` rows of both sublattices' halos up to date.
    pub fn refresh_halos(&mut self, rows: usize) -> Result<()> {
        let (a, b) = split(&mut self.storage, Sublattice::A);
        [a, b]
            .into_iter()
            .try_for_each(|sublattice| refresh_halo(self.link, &self.geometry, sublattice, rows))
    }
}

/// Exchanges the first `rows` rows of the outermost planes in one sublattice's storage.
fn refresh_halo(
    link: Option<&dyn Link>,
    geometry: &Geometry,
    sublattice: &mut [u8],
    rows: usize,
) -> Result<()> {
    let Some(link) = link else { return Ok(()) };
    let real = sublattice.len() / geometry.stored_len();
    let (plane, sent) =
        (geometry.plane_stride * real, (geometry.half_start(0) + rows * geometry.row_stride) * real);
    let (below, rest) = sublattice.split_at_mut(plane);
    let (own, above) = rest.split_at_mut(geometry.planes * plane);
    link.exchange(&own[..sent], &own[own.len() - plane..][..sent], &mut below[..sent], &mut above[..sent])
}

/// The storage of `sublattice`, and that of the other.
fn split(storage: &mut [u8], sublattice: Sublattice) -> (&mut [u8], &mut [u8]) {
    let (a, b) = storage.split_at_mut(storage.len() / 2);
    if sublattice == Sublattice::A { (a, b) } else { (b, a) }
}
