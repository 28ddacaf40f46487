//! Fills tiles: loads the spins of one sublattice, and sums their neighbours into fields.

use super::Tile;
use super::neighbours::{Neighbourhood, spin_at};
use crate::lattice::stencil::{Entry, Stencil};
use crate::lattice::{Geometry, HOST_ROWS, SHARE_ROW, SPIN_ROWS, Sublattice, WALL_ROWS, WEIGHT_ROW};
use crate::math::{Traceless, Vec3};
use crate::model::{Interaction, Mix};
use crate::simd::{BLOCK, Lanes, Rows, TILE};
use core::ops::Range;

/// How neighbours are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighting {
    /// The field that moves the spin.
    Acting,
    /// The field that gives the spin's share of the energy: a bond between free spins counts half.
    Shared,
}

/// What all sweeps of one call share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub geometry: &'a Geometry,
    pub stencils: &'a [Entry],
    pub mix: &'a Mix,
}

/// Walks through some planes of one sublattice, a tile at a time.
///
/// It reads through a window on each sublattice's storage, since a thread may borrow only part of it.
pub struct Gatherer<'a, V: Lanes> {
    setting: Setting<'a>,
    sublattice: Sublattice,
    weighting: Weighting,
    other: &'a [V::Real],
    /// Where the windows start in their sublattices' storage.
    own_start: usize,
    other_start: usize,
    /// The planes that are left, and the next block in the first of them.
    planes: Range<usize>,
    block: usize,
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
        [own_start, other_start]: [usize; 2],
    ) -> Self {
        Self { setting, sublattice, weighting, other, own_start, other_start, planes, block: 0 }
    }

    /// Fills the next tile, with whole blocks. False if there is none. `own` is the window on the tile's own sublattice.
    #[inline(always)]
    pub fn fill<M: Interaction>(&mut self, tile: &mut Tile<V, M>, own: &[V::Real]) -> bool {
        if self.planes.is_empty() {
            return false;
        }
        // All rules share these few functions, which keeps the code small.
        match (self.setting.mix.has_walls, self.setting.geometry.halves) {
            (false, 2) => self.sum_bonds::<M, SPIN_ROWS, true>(tile, own),
            (false, _) => self.sum_bonds::<M, SPIN_ROWS, false>(tile, own),
            (true, 2) => self.sum_bonds::<M, WALL_ROWS, true>(tile, own),
            (true, _) => self.sum_bonds::<M, WALL_ROWS, false>(tile, own),
        }
        if !self.setting.mix.is_bulk {
            self.add_external(tile, own);
        }
        true
    }

    /// `SOLID` says that the lattice has three dimensions.
    #[inline(always)]
    fn sum_bonds<M: Interaction, const ROWS: usize, const SOLID: bool>(
        &mut self,
        tile: &mut Tile<V, M>,
        own: &[V::Real],
    ) {
        V::enter(
            #[inline(always)]
            move || {
                let Setting { geometry, stencils, .. } = self.setting;
                let weight_row = if self.weighting == Weighting::Acting { WEIGHT_ROW } else { SHARE_ROW };
                let other = Neighbourhood::<V, ROWS, SOLID>::new(self.other, geometry, weight_row);
                let (blocks, parts) = (geometry.plane_blocks(), BLOCK / V::WIDTH);
                let (mut plane, mut block, mut slot) = (self.planes.start, self.block, 0);
                while slot < TILE && plane < self.planes.end {
                    let count = (blocks - block).min((TILE - slot) / parts);
                    let first = usize::from(geometry.has_odd_x(self.sublattice, plane, 0)) * blocks + block;
                    let start = geometry.plane_start(plane) - self.other_start;
                    let [below, above] =
                        geometry.z_distances(plane).map(|distance| start.wrapping_add(distance));
                    let entries = &stencils[first..first + count];
                    for (entry, fields) in entries.iter().zip(tile.fields[slot..].chunks_exact_mut(parts)) {
                        for (part, field) in fields.iter_mut().enumerate() {
                            *field =
                                other.field::<M>(&Stencil::of(entry, part * V::WIDTH), [below, start, above]);
                        }
                    }
                    let own_start = geometry.plane_start(plane) - self.own_start;
                    for entry in entries {
                        for part in 0..parts {
                            let stencil = Stencil::of(entry, part * V::WIDTH);
                            (tile.offsets[slot % TILE], tile.free[slot % TILE]) =
                                (own_start + stencil.own, stencil.sites);
                            slot += 1;
                        }
                    }
                    (plane, block) =
                        if block + count == blocks { (plane + 1, 0) } else { (plane, block + count) };
                }
                (self.planes.start, self.block, tile.len) = (plane, block, slot);

                let own = Rows::<V, ROWS>::new(own, geometry.row_stride);
                for slot in tile.slots() {
                    let offset = tile.offsets[slot];
                    tile.spins[slot] = spin_at(&own, offset);
                    if ROWS == WALL_ROWS {
                        tile.free[slot] =
                            V::mask_bits(own.get(SHARE_ROW, offset).less_than(own.get(WEIGHT_ROW, offset)));
                    }
                }
            },
        );
    }

    /// Scales the bonds, and adds the uniform field and the host's.
    #[inline(always)]
    fn add_external<M: Interaction>(&self, tile: &mut Tile<V, M>, own: &[V::Real]) {
        let Setting { mix, geometry, .. } = self.setting;
        let is_halved = self.weighting == Weighting::Shared && !mix.has_walls;
        let bond = V::splat(if is_halved { mix.bond / 2.0 } else { mix.bond });
        let (weight, direction) = (V::splat(mix.uniform), Vec3::splat(mix.direction));
        let uniform = M::add(M::isotropic(weight), direction * weight, direction);
        for slot in tile.slots() {
            // The bound on the field covers free sites only, so the others get no bonds.
            tile.fields[slot] =
                M::mul_add(tile.fields[slot], V::select(tile.is_free(slot), bond, V::splat(0.0)), uniform);
        }
        if mix.host != 0.0 {
            let rows = Rows::<V, HOST_ROWS>::new(
                &own[geometry.host_row * geometry.row_stride..],
                geometry.row_stride,
            );
            for slot in tile.slots() {
                let at = tile.offsets[slot];
                let tensor = Traceless {
                    xx: rows.get(0, at),
                    yy: rows.get(1, at),
                    xy: rows.get(2, at),
                    xz: rows.get(3, at),
                    yz: rows.get(4, at),
                };
                tile.fields[slot] = M::add_tensor(tile.fields[slot], V::splat(mix.host), tensor);
            }
        }
    }
}
