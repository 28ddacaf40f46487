//! How all spins are visited: the one sweep that every rule runs in, with its threads, ranks and random streams.
//!
//! This folder decides which planes are visited when, and by whom. [`tile`] gathers what a rule needs at each site.

mod forces;
mod lookahead;
mod molecules;
mod pass;
mod planes;
mod ranks;
mod reduce;
mod schedule;
pub mod streams;
mod survey;
mod team;
mod tile;

pub use molecules::{MoleculeRule, MoleculeSurvey, MoleculeTile, Molecules};
pub use pass::{Rule, Sites};
pub use ranks::{Link, Slab, admit, agree};
pub use reduce::{PlaneRecord, accumulate};
pub use survey::{Survey, Tiles};
pub use team::Team;
pub use tile::{Spins, SweepContext, Tiling};

use crate::error::Result;
use crate::lattice::{Arena, Buffer, Grid, Lattice, Sublattice, split};
use crate::model::{Forces, Mix};
use crate::simd::{Engine, Table};
use core::ops::{Deref, DerefMut};
use streams::StreamState;

/// A [`Lattice`], with what it takes to visit it. Between calls its halos are up to date.
pub struct Domain<'a> {
    lattice: Lattice<'a>,
    pub link: Option<&'a dyn Link>,
    pub streams: Buffer<'a, StreamState>,
    /// The [contents](tile::contents::BlockContents) of each block, if there is memory for walls.
    contents: Buffer<'a, u8>,
    /// One record for each plane of the whole lattice. Locked, since reading a lattice fills it.
    records: spin::Mutex<Buffer<'a, PlaneRecord>>,
    pub team: Team,
}

impl<'a> Deref for Domain<'a> {
    type Target = Lattice<'a>;

    fn deref(&self) -> &Lattice<'a> {
        &self.lattice
    }
}

impl DerefMut for Domain<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.lattice
    }
}

impl<'a> Domain<'a> {
    pub fn workspace_size(grid: &Grid, engine: Engine) -> usize {
        Lattice::workspace_size(grid, engine)
            + Arena::bytes_for::<StreamState>(grid.planes)
            + Arena::bytes_for::<PlaneRecord>(grid.extent[2])
            + if grid.has_wall_rows() { Arena::bytes_for::<u8>(grid.blocks()) } else { 0 }
    }

    /// A lattice with every spin along z, and no other rank yet.
    pub fn new(
        grid: Grid,
        engine: Engine,
        forces: Forces,
        threads: usize,
        mut arena: Arena<'a>,
    ) -> Result<Self> {
        Ok(Self {
            team: Team::new(threads, grid.planes)?,
            streams: arena.take(grid.planes)?,
            records: spin::Mutex::new(arena.take(grid.extent[2])?),
            contents: if grid.has_wall_rows() { arena.take(grid.blocks())? } else { Buffer::empty() },
            lattice: Lattice::new(grid, engine, forces, &mut arena)?,
            link: None,
        })
    }

    /// What a survey needs to know, with the [`Forces::mix`] that the caller keeps.
    pub fn context<'s>(&'s self, mix: &'s Mix) -> SweepContext<'s> {
        SweepContext { grid: &self.grid, stencils: Table::new(&self.stencils), mix, contents: &self.contents }
    }

    /// Brings the first `rows` rows of both sublattices' halos up to date.
    pub fn refresh_halos(&mut self, rows: usize) -> Result<()> {
        let (a, b) = split(&mut self.lattice.storage, Sublattice::A);
        [a, b]
            .into_iter()
            .try_for_each(|sublattice| refresh_halo(self.link, &self.lattice.grid, sublattice, rows))
    }
}

/// Exchanges the first `rows` rows of the outermost planes in one sublattice's storage, and the same of the short axes.
fn refresh_halo(link: Option<&dyn Link>, grid: &Grid, sublattice: &mut [u8], rows: usize) -> Result<()> {
    let Some(link) = link else { return Ok(()) };
    let rows = grid.short_row() + rows;
    let real = sublattice.len() / grid.stored_len();
    let (plane, sent) = (grid.plane_stride * real, (grid.half_start(0) + rows * grid.row_stride) * real);
    let (below, rest) = sublattice.split_at_mut(plane);
    let (own, above) = rest.split_at_mut(grid.planes * plane);
    link.exchange(&own[..sent], &own[own.len() - plane..][..sent], &mut below[..sent], &mut above[..sent])
}
