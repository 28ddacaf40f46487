//! A few vectors of sites on one sublattice, with all that a rule needs to know of them.

pub mod contents;
mod cursor;
mod external;
mod gather;
mod neighbours;
mod spins;

pub use external::add_external;
pub use gather::{Gatherer, SweepContext, Tiling};
pub use neighbours::Weighting;
pub use spins::{Adjacent, Spins};

use crate::lattice::SPIN_ROWS;
use crate::math::Vec3;
use crate::model::Summand;
use crate::simd::{BLOCK, Lanes, Rows, TileSize};
use core::ops::Range;

#[repr(C, align(64))]
pub struct Tile<V: Lanes, M: Summand> {
    pub(super) fields: <M::Tile as TileSize>::Of<V, M::Field<V>>,
    /// Where each vector is stored, from the start of its window.
    pub(super) offsets: V::Tile<usize>,
    /// A bit for each lane that is a free site, and not padding, a wall or a hole.
    pub(super) free: V::Tile<u32>,
    pub(super) blocks: usize,
    /// Whether some site is pinned or empty.
    pub(super) has_fixed: bool,
    /// Whether some site, or a neighbour of a free one, may be.
    pub(super) meets_walls: bool,
}

impl<V: Lanes, M: Summand> Tile<V, M> {
    /// The vectors in a block.
    pub const PARTS: usize = BLOCK / V::WIDTH;
    /// The most blocks.
    pub const BLOCKS: usize = size_of::<<M::Tile as TileSize>::Of<V, u8>>() / Self::PARTS;

    /// Compiled once for all rules, since its stores are spelled out.
    #[inline(always)]
    pub fn new() -> Self {
        V::enter(
            #[inline(always)]
            || Self {
                fields: M::Tile::filled::<V, _>(M::isotropic(V::splat(0.0))),
                offsets: V::tile_of(0),
                free: V::tile_of(!0),
                blocks: 0,
                has_fixed: false,
                meets_walls: false,
            },
        )
    }

    /// The vectors in use.
    #[inline(always)]
    pub fn slots(&self) -> Range<usize> {
        0..self.blocks().end * Self::PARTS
    }

    /// The blocks in use.
    #[inline(always)]
    pub fn blocks(&self) -> Range<usize> {
        0..self.blocks.min(Self::BLOCKS)
    }

    #[inline(always)]
    pub fn is_free(&self, slot: usize) -> V::Mask {
        V::mask_from_bits(self.free.as_ref()[slot])
    }

    /// Whether the blocks, one at least, are one stretch of the storage.
    #[inline(always)]
    pub fn is_one_stretch(&self) -> bool {
        self.blocks().next_back().is_some_and(|last| self.offset(last) == self.offset(0) + last * BLOCK)
    }

    /// Takes the blocks of `other`, and their fields.
    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.blocks = other.blocks;
        self.offsets.as_mut().copy_from_slice(other.offsets.as_ref());
        self.fields.as_mut().copy_from_slice(other.fields.as_ref());
    }

    #[inline(always)]
    pub fn field(&self, slot: usize) -> &M::Field<V> {
        &self.fields.as_ref()[slot]
    }

    #[inline(always)]
    pub fn offset(&self, block: usize) -> usize {
        self.offsets.as_ref()[block * Self::PARTS]
    }
}

/// Vector `part` of the spins of the block at `offset`.
#[inline(always)]
pub fn spin_at<V: Lanes>(rows: &Rows<&[V::Real], SPIN_ROWS>, offset: usize, part: usize) -> Vec3<V> {
    Vec3 { x: rows.get(0, offset, part), y: rows.get(1, offset, part), z: rows.get(2, offset, part) }
}
