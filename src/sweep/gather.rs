//! Fills tiles: loads the spins of one sublattice, and sums their neighbours into fields.

use super::Tile;
use super::cursor::Cursor;
use super::neighbours::{ALIGNED, DIRECTED, DIRECTED_SOLID, FLAT, Neighbourhood, SOLID, Weighting};
use crate::lattice::stencil::SITES;
use crate::lattice::{Geometry, HOST_ROWS, SHARE_ROW, SPIN_ROWS, Sublattice, WALL_ROWS, WEIGHT_ROW};
use crate::math::{Traceless, Vec3};
use crate::model::{Gathering, Interaction, Mix, Summand};
use crate::simd::{BLOCK, Entry, IS_SMALL_BUILD, Lanes, Rows, Table, inlined};
use core::ops::Range;

/// What all sweeps of one call share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub geometry: &'a Geometry,
    pub stencils: Table<'a>,
    pub mix: &'a Mix,
}

/// Walks through some planes of one sublattice, a tile at a time.
pub struct Gatherer<'a, V: Lanes> {
    setting: Setting<'a>,
    weighting: Weighting,
    other: &'a [V::Real],
    cursor: Cursor,
    /// Whether each tile lies within one plane, and so in one stretch of the storage.
    pub is_in_one_plane: bool,
    /// Whether, moreover, all lanes are free so that only the first block's offset is noted.
    is_plain: bool,
}

impl<'a, V: Lanes> Gatherer<'a, V> {
    /// `other` is a window on the other sublattice. `starts` says where the own and the other window start.
    #[inline(always)]
    pub fn new(
        setting: Setting<'a>,
        sublattice: Sublattice,
        planes: Range<usize>,
        weighting: Weighting,
        other: &'a [V::Real],
        starts: [usize; 2],
    ) -> Self {
        let cursor = Cursor::new(setting.geometry, sublattice, planes, starts);
        Self { setting, weighting, other, cursor, is_in_one_plane: false, is_plain: false }
    }

    /// Keeps each tile within a plane, unless that would make it short.
    #[inline(always)]
    pub fn in_single_planes(self) -> Self {
        let Setting { geometry, mix, .. } = self.setting;
        let is_in_one_plane = 2 * geometry.plane_blocks() * BLOCK >= V::TILE * V::WIDTH;
        let is_plain = is_in_one_plane && !mix.has_walls && geometry.half_sites == geometry.half_stride;
        Self { is_in_one_plane, is_plain, ..self }
    }

    /// Fills the next tile, with whole blocks. False if there is none. `own` is the window on the tile's own sublattice.
    #[inline(always)]
    pub fn fill<M: Interaction>(&mut self, tile: &mut Tile<V, M>, own: &[V::Real]) -> bool {
        let is_filled = self.fill_bonds(tile, own);
        if is_filled && !self.setting.mix.is_bulk {
            self.add_external(tile, own);
        }
        is_filled
    }

    /// The same, with the neighbours alone.
    #[inline(always)]
    pub fn fill_bonds<M: Summand>(&mut self, tile: &mut Tile<V, M>, own: &[V::Real]) -> bool {
        if self.cursor.is_done() {
            return false;
        }
        // All rules share these few functions, which keeps the code small.
        let Setting { mix, geometry, .. } = self.setting;
        if const { matches!(M::GATHERING, Gathering::Pairs) }
            || const { matches!(M::GATHERING, Gathering::ByBond) && !IS_SMALL_BUILD } && !mix.is_plain_bond
        {
            match (mix.has_walls, geometry.halves) {
                (false, 2) => self.sum_bonds::<M, SPIN_ROWS, DIRECTED_SOLID>(tile, own),
                (false, _) => self.sum_bonds::<M, SPIN_ROWS, DIRECTED>(tile, own),
                (true, _) => self.sum_bonds::<M, WALL_ROWS, DIRECTED>(tile, own),
            }
            return true;
        }
        match (mix.has_walls && !IS_SMALL_BUILD, geometry.halves) {
            (false, 2) if self.is_plain && geometry.columns % BLOCK == 0 => {
                self.sum_bonds::<M, SPIN_ROWS, ALIGNED>(tile, own)
            }
            (false, 2) => self.sum_bonds::<M, SPIN_ROWS, SOLID>(tile, own),
            (false, _) => self.sum_bonds::<M, SPIN_ROWS, FLAT>(tile, own),
            (true, 2) => self.sum_bonds::<M, WALL_ROWS, SOLID>(tile, own),
            (true, _) => self.sum_bonds::<M, WALL_ROWS, FLAT>(tile, own),
        }
        true
    }

    #[inline(always)]
    fn sum_bonds<M: Summand, const ROWS: usize, const SHAPE: u8>(
        &mut self,
        tile: &mut Tile<V, M>,
        own: &[V::Real],
    ) {
        V::enter(
            #[inline(always)]
            move || {
                let Setting { geometry, stencils, mix } = self.setting;
                let neighbourhood =
                    Neighbourhood::<V, ROWS, SHAPE>::new(geometry, &mix.shape, self.weighting);
                let other = stencils.over::<V, ROWS>(self.other, geometry.row_stride);
                let (parts, room, mut filled) = (Tile::<V, M>::PARTS, Tile::<V, M>::BLOCKS, 0);
                loop {
                    let run = self.cursor.take(geometry, room - filled);
                    let (first, blocks) = (filled, other.blocks(run.entries.clone(), run.others));
                    filled += run.entries.len();
                    for (fields, block) in
                        tile.fields.as_mut()[first * parts..].chunks_exact_mut(parts).zip(blocks)
                    {
                        for (part, field) in fields.iter_mut().enumerate() {
                            neighbourhood.gather::<M>(field, &block, part);
                        }
                    }
                    if const { SHAPE == ALIGNED } || self.is_plain {
                        tile.offsets.as_mut()[0] = run.own;
                        break;
                    }
                    locate::<V, M, ROWS>(
                        tile,
                        first,
                        &stencils.entries()[run.entries],
                        run.own,
                        own,
                        geometry.row_stride,
                    );
                    if self.is_in_one_plane || filled == room || self.cursor.is_done() {
                        break;
                    }
                }
                tile.blocks = filled;
            },
        );
    }

    /// Scales the bonds, and adds the uniform field and the host's.
    #[inline(always)]
    fn add_external<M: Interaction>(&self, tile: &mut Tile<V, M>, own: &[V::Real]) {
        V::enter(
            #[inline(always)]
            move || {
                let Setting { mix, geometry, .. } = self.setting;
                let is_halved = self.weighting == Weighting::Shared && !mix.has_walls;
                // Pairs leave the external part of the field as the last tile had it.
                let is_stale = matches!(M::GATHERING, Gathering::Pairs);
                if is_stale || mix.has_walls || is_halved || mix.bond != 1.0 || mix.uniform != 0.0 {
                    let bond = V::splat(if is_halved { mix.bond / 2.0 } else { mix.bond });
                    let (weight, direction) = (V::splat(mix.uniform), Vec3::splat(mix.direction));
                    let uniform = M::add(M::isotropic(weight), direction * weight, direction);
                    for slot in tile.slots() {
                        // The bound on the field covers free sites only, so the others get no bonds.
                        let bond = V::select(tile.is_free(slot), bond, V::splat(0.0));
                        tile.fields.as_mut()[slot] = M::mul_add(*tile.field(slot), bond, uniform);
                    }
                }
                if mix.host != 0.0 {
                    let (host, stride, parts) =
                        (V::splat(mix.host), geometry.row_stride, Tile::<V, M>::PARTS);
                    let rows = Rows::<_, HOST_ROWS>::new(&own[geometry.host_row * stride..], stride);
                    let (first, is_plain) = (tile.offset(0), self.is_plain);
                    for block in tile.blocks() {
                        let at = if is_plain { first + block * BLOCK } else { tile.offset(block) };
                        for (part, field) in
                            tile.fields.as_mut()[block * parts..][..parts].iter_mut().enumerate()
                        {
                            let row = inlined!(|row| rows.get(row, at, part));
                            let tensor =
                                Traceless { xx: row(0), yy: row(1), xy: row(2), xz: row(3), yz: row(4) };
                            *field = M::add_tensor(*field, host, tensor);
                        }
                    }
                }
            },
        );
    }
}

/// Notes where some blocks are stored, and which of their lanes are free. They follow the first `filled`.
#[inline(always)]
fn locate<V: Lanes, M: Summand, const ROWS: usize>(
    tile: &mut Tile<V, M>,
    filled: usize,
    entries: &[Entry],
    start: usize,
    own: &[V::Real],
    stride: usize,
) {
    let parts = Tile::<V, M>::PARTS;
    let places = tile.offsets.as_mut()[filled..]
        .iter_mut()
        .zip(tile.free.as_mut()[filled * parts..].chunks_exact_mut(parts));
    for (index, ((offset, free), entry)) in places.zip(entries).enumerate() {
        let at = start + index * BLOCK;
        *offset = at;
        for (part, free) in free.iter_mut().enumerate() {
            *free = if const { ROWS == WALL_ROWS } {
                let own = Rows::<_, ROWS>::new(own, stride);
                V::mask_bits(own.get::<V>(SHARE_ROW, at, part).less_than(own.get(WEIGHT_ROW, at, part)))
            } else {
                entry.lanes[SITES] >> (part * V::WIDTH)
            };
        }
    }
}
