//! Fills tiles: finds the next blocks of one sublattice that have work to do, and sums their neighbours into fields.

use super::Tile;
use super::contents::LiveBlocks;
use super::cursor::Cursor;
use super::neighbours::{ALIGNED, DIRECTED, DIRECTED_SOLID, FLAT, Neighbourhood, SOLID, Weighting};
use crate::lattice::stencil::SITES;
use crate::lattice::{Grid, SHARE_ROW, SPIN_ROWS, Sublattice, WALL_ROWS, WEIGHT_ROW};
use crate::model::{Gathering, Mix, Summand, are_free};
use crate::simd::{BLOCK, Block, IS_SMALL_BUILD, Lanes, Rows, Table};
use core::ops::Range;

/// What all sweeps of one call share.
#[derive(Clone, Copy)]
pub struct SweepContext<'a> {
    pub grid: &'a Grid,
    pub stencils: Table<'a>,
    pub mix: &'a Mix,
    /// The [contents](super::contents::BlockContents) of each block of this rank, if there are walls.
    pub contents: &'a [u8],
}

/// Which blocks make a tile. Either way both sublattices have theirs at the same places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tiling {
    /// Those that have a free site, perhaps from several planes.
    Full,
    /// All, and those of one plane only.
    WholePlanes,
}

/// What decides how a lattice is gathered.
#[derive(Clone, Copy)]
enum GatherLayout {
    /// Three dimensions and no walls, with planes that fill a tile.
    Large,
    /// The same, with rows that are whole blocks.
    Aligned,
    /// The same, with smaller planes.
    Small,
    /// Fewer dimensions, and no walls.
    Flat,
    Confined,
    ConfinedFlat,
}

impl GatherLayout {
    #[inline(always)]
    fn of<V: Lanes>(&SweepContext { grid, mix, .. }: &SweepContext) -> Self {
        match (mix.has_walls, grid.halves == 2) {
            (true, true) => Self::Confined,
            (true, false) => Self::ConfinedFlat,
            (false, false) => Self::Flat,
            (false, true) if grid.plane_blocks() * BLOCK < V::TILE * V::WIDTH => Self::Small,
            (false, true) if grid.columns % BLOCK == 0 => Self::Aligned,
            (false, true) => Self::Large,
        }
    }
}

/// Walks through some planes of one sublattice, a tile at a time.
#[derive(Clone, Copy)]
pub struct Gatherer<'a, V: Lanes> {
    context: &'a SweepContext<'a>,
    other: &'a [V::Real],
    cursor: Cursor,
    tiling: Tiling,
    layout: GatherLayout,
    pub weighting: Weighting,
}

impl<'a, V: Lanes> Gatherer<'a, V> {
    /// `other` is a window on the other sublattice. `starts` says where the own and the other window start.
    #[inline(always)]
    pub fn new(
        context: &'a SweepContext<'a>,
        sublattice: Sublattice,
        planes: Range<usize>,
        tiling: Tiling,
        other: &'a [V::Real],
        starts: [usize; 2],
    ) -> Self {
        let cursor = Cursor::new(context.grid, sublattice, planes, starts);
        Self {
            context,
            other,
            cursor,
            tiling,
            layout: GatherLayout::of::<V>(context),
            weighting: Weighting::Acting,
        }
    }

    /// One for the same sites, that sums the short axes of their neighbours.
    #[inline(always)]
    pub fn of_short_axes(&self) -> Self {
        let grid = self.context.grid;
        Self { other: &self.other[grid.short_row() * grid.row_stride..], ..*self }
    }

    /// The number of the next block, among all of this rank.
    #[inline(always)]
    pub fn next_block(&self) -> usize {
        self.cursor.number
    }

    /// Leaves out the next `blocks`, which are in one plane.
    #[inline(always)]
    pub fn skip(&mut self, blocks: usize) {
        self.cursor.advance(self.context.grid, blocks);
    }

    /// Fills the next tile with the fields of the neighbours. False if there is none. The last one may be empty.
    /// `own` is the window on the tile's own sublattice.
    #[inline(always)]
    pub fn fill<M: Summand>(&mut self, tile: &mut Tile<V, M>, own: &[V::Real]) -> bool {
        if self.cursor.is_done() {
            return false;
        }
        // All rules share these few functions, which keeps the code small.
        if const { matches!(M::GATHERING, Gathering::Pairs) }
            || const { matches!(M::GATHERING, Gathering::ByBond) && !IS_SMALL_BUILD }
                && !self.context.mix.is_plain_bond
        {
            match self.layout {
                GatherLayout::Aligned | GatherLayout::Large => {
                    self.fill_from_plane::<M, DIRECTED_SOLID>(tile)
                }
                GatherLayout::Small => self.walk::<M, SPIN_ROWS, DIRECTED_SOLID>(tile, own),
                GatherLayout::Flat => self.walk::<M, SPIN_ROWS, DIRECTED>(tile, own),
                GatherLayout::Confined | GatherLayout::ConfinedFlat => {
                    self.walk::<M, WALL_ROWS, DIRECTED>(tile, own)
                }
            }
        } else {
            match self.layout {
                GatherLayout::Aligned if !IS_SMALL_BUILD => self.fill_from_plane::<M, ALIGNED>(tile),
                GatherLayout::Large if !IS_SMALL_BUILD => self.fill_from_plane::<M, SOLID>(tile),
                GatherLayout::Confined if !IS_SMALL_BUILD => self.walk::<M, WALL_ROWS, SOLID>(tile, own),
                GatherLayout::ConfinedFlat if !IS_SMALL_BUILD => self.walk::<M, WALL_ROWS, FLAT>(tile, own),
                GatherLayout::Flat => self.walk::<M, SPIN_ROWS, FLAT>(tile, own),
                _ => self.walk::<M, SPIN_ROWS, SOLID>(tile, own),
            }
        }
        true
    }

    /// For a bulk lattice with large planes. The tile ends with its plane, and so is one stretch of the storage.
    #[inline(always)]
    fn fill_from_plane<M: Summand, const SHAPE: u8>(&mut self, tile: &mut Tile<V, M>) {
        V::enter(
            #[inline(always)]
            move || {
                let &SweepContext { grid, stencils, mix, .. } = self.context;
                let neighbourhood =
                    Neighbourhood::<V, SPIN_ROWS, SHAPE, false>::new(grid, &mix.shape, self.weighting);
                let other = stencils.over::<V, SPIN_ROWS>(self.other, grid.row_stride);
                let Cursor { entry, own, others, .. } = self.cursor;
                let parts = Tile::<V, M>::PARTS;
                let count = Tile::<V, M>::BLOCKS.min(self.cursor.left_in_plane());
                self.cursor.advance(grid, count);
                tile.blocks = count;
                for (slot, offset) in
                    tile.offsets.as_mut()[..Tile::<V, M>::BLOCKS * parts].iter_mut().enumerate()
                {
                    *offset = own + slot * V::WIDTH;
                }
                let blocks = other.blocks(entry..entry + count, others);
                if const { SHAPE != ALIGNED } && grid.half_sites != grid.half_stride {
                    for (free, block) in tile.free.as_mut().chunks_exact_mut(parts).zip(blocks.clone()) {
                        // Hidden, or the compiler makes this short loop one of masked scatters, which are slow.
                        note_sites(core::hint::black_box(free), &block);
                    }
                }
                for (fields, block) in tile.fields.as_mut().chunks_exact_mut(parts).zip(blocks) {
                    for (part, field) in fields.iter_mut().enumerate() {
                        neighbourhood.gather::<M>(field, &block, part);
                    }
                }
            },
        );
    }

    /// For any lattice. `ROWS` says whether there are walls.
    #[inline(always)]
    fn walk<M: Summand, const ROWS: usize, const SHAPE: u8>(
        &mut self,
        tile: &mut Tile<V, M>,
        own: &[V::Real],
    ) {
        V::enter(
            #[inline(always)]
            move || {
                let &SweepContext { grid, stencils, mix, contents } = self.context;
                let Self { mut cursor, tiling, weighting, .. } = *self;
                let even = Neighbourhood::<V, ROWS, SHAPE, false>::new(grid, &mix.shape, weighting);
                let weighted = Neighbourhood::<V, ROWS, SHAPE, true>::new(grid, &mix.shape, weighting);
                let other = stencils.over::<V, ROWS>(self.other, grid.row_stride);
                let own = Rows::<_, ROWS>::new(own, grid.row_stride);
                let room = Tile::<V, M>::BLOCKS;
                let (mut filled, mut has_fixed, mut meets_walls) = (0, false, false);
                loop {
                    let mut run = LiveBlocks::of_bulk((room - filled).min(cursor.left_in_plane()));
                    if const { ROWS == WALL_ROWS } {
                        let notes = &contents[cursor.number..][..cursor.left_in_plane()];
                        run = LiveBlocks::next(notes, room - filled, tiling != Tiling::WholePlanes);
                        cursor.pass_blocks(run.skipped);
                    }
                    let places = filled..filled + run.blocks;
                    let blocks = other.blocks(cursor.entry..cursor.entry + run.blocks, cursor.others);
                    // With walls only the commonest sum is compiled both with weights and without.
                    let is_weighted = const { SHAPE != SOLID || M::COUNTS_FREE_SPINS_ONLY }
                        || run.contents.has_weights()
                        || weighting == Weighting::Shared;
                    if const { ROWS == WALL_ROWS } && is_weighted {
                        sum_run(tile, places.clone(), cursor.own, blocks, &weighted);
                    } else {
                        sum_run(tile, places.clone(), cursor.own, blocks, &even);
                    }
                    if const { ROWS == WALL_ROWS } && (is_weighted || run.contents.meets_walls()) {
                        has_fixed |= find_free_lanes(tile, places, &own, is_weighted, mix.unfelt_strength);
                    }
                    meets_walls |= run.contents.meets_walls();
                    filled += run.blocks;
                    let ends_plane = run.blocks == cursor.left_in_plane();
                    cursor.advance(grid, run.blocks);
                    if filled == room || cursor.is_done() || ends_plane && tiling == Tiling::WholePlanes {
                        break;
                    }
                }
                self.cursor = cursor;
                tile.blocks = filled;
                tile.has_fixed = has_fixed;
                tile.meets_walls = meets_walls;
            },
        );
    }
}

/// Puts `blocks`, which are stored side by side from `start` on, in some `places` of a tile. All their sites count as free.
#[inline(always)]
fn sum_run<'a, V: Lanes, M: Summand, const ROWS: usize, const SHAPE: u8, const IS_WEIGHTED: bool>(
    tile: &mut Tile<V, M>,
    places: Range<usize>,
    start: usize,
    blocks: impl Iterator<Item = Block<'a, V, ROWS>>,
    neighbourhood: &Neighbourhood<V, ROWS, SHAPE, IS_WEIGHTED>,
) {
    let parts = Tile::<V, M>::PARTS;
    let slots = places.start * parts..places.end * parts;
    let fields = tile.fields.as_mut()[slots.clone()].chunks_exact_mut(parts);
    let free = tile.free.as_mut()[slots.clone()].chunks_exact_mut(parts);
    let offsets = tile.offsets.as_mut()[slots].chunks_exact_mut(parts);
    let mut at = start;
    for (((fields, free), offsets), block) in fields.zip(free).zip(offsets).zip(blocks) {
        for offset in offsets {
            *offset = at;
            at += V::WIDTH;
        }
        note_sites(free, &block);
        for (part, field) in fields.iter_mut().enumerate() {
            neighbourhood.gather::<M>(field, &block, part);
        }
    }
}

/// Gives each vector of a block the set of its lanes that are no padding.
#[inline(always)]
fn note_sites<V: Lanes, const ROWS: usize>(sets: &mut [u32], block: &Block<V, ROWS>) {
    for (part, set) in sets.iter_mut().enumerate() {
        *set = block.entry().lanes[SITES] >> (part * V::WIDTH);
    }
}

/// Takes the pinned and empty sites out of the free lanes in some `places` of a tile, and gives the others their
/// strengths. True if it has taken any out.
#[inline(always)]
fn find_free_lanes<V: Lanes, M: Summand, const ROWS: usize>(
    tile: &mut Tile<V, M>,
    places: Range<usize>,
    own: &Rows<&[V::Real], ROWS>,
    is_weighted: bool,
    unfelt_strength: f64,
) -> bool {
    let (parts, mut fixed) = (Tile::<V, M>::PARTS, 0);
    for place in places {
        let at = tile.offset(place);
        for part in 0..parts {
            let slot = place * parts + part;
            let strength = own.get::<V>(WEIGHT_ROW, at, part);
            let is_free = are_free([strength, own.get(SHARE_ROW, at, part)]);
            let sites = core::mem::replace(&mut tile.free.as_mut()[slot], V::mask_bits(is_free));
            fixed |= sites & !V::mask_bits(is_free);
            if is_weighted {
                let strength = strength.zero_unless_less(V::splat(unfelt_strength), strength.abs());
                // The bound on the field covers free sites only, so the others get no bonds.
                let kept = V::select(
                    is_free,
                    if M::COUNTS_FREE_SPINS_ONLY { V::splat(1.0) } else { strength },
                    V::splat(0.0),
                );
                tile.fields.as_mut()[slot] = M::mul_add(*tile.field(slot), kept, M::isotropic(V::splat(0.0)));
            }
        }
    }
    fixed & ((1 << V::WIDTH) - 1) != 0
}
