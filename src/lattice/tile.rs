//! A few vectors of sites on one sublattice, with all that a rule needs to know of them.

use super::Interaction;
use crate::math::Vec3;
use crate::simd::{BLOCK, Lanes, TILE};

/// The most random words that a rule may ask for at each site.
pub const MAX_DRAWS: usize = 2;

/// Consecutive vectors in one half of one plane.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub plane: usize,
    pub half: usize,
    /// The place of the first site in its half.
    pub index: usize,
    /// The place of the first vector in the tile.
    pub slot: usize,
    pub vectors: usize,
}

/// Past `len` a tile holds stale but valid values, so rules need not know where it ends.
#[repr(C, align(64))]
pub struct Tile<V: Lanes, M: Interaction> {
    pub spins: [Vec3<V>; TILE],
    pub fields: [M::Field<V>; TILE],
    /// Negative at the free sites. Filled in only if there are walls, or it was asked for.
    pub(super) freedom: [V; TILE],
    pub(super) words: [[u32; TILE * BLOCK]; MAX_DRAWS],
    pub(super) runs: [Run; TILE],
    pub(super) run_count: usize,
    pub len: usize,
}

impl<V: Lanes, M: Interaction> Tile<V, M> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            spins: [Vec3::splat([0.0, 0.0, 1.0]); TILE],
            fields: [M::isotropic(V::splat(0.0)); TILE],
            freedom: [V::splat(0.0); TILE],
            words: [[0; TILE * BLOCK]; MAX_DRAWS],
            runs: [Run::default(); TILE],
            run_count: 0,
            len: 0,
        }
    }

    /// Which lanes of a vector are free sites, and not padding, walls or holes.
    #[inline(always)]
    pub fn is_free(&self, slot: usize) -> V::Mask {
        self.freedom[slot].is_negative()
    }

    /// `count` bits, from bit `lowest` up, of each site's random word number `draw`.
    #[inline(always)]
    pub fn random_bits(&self, slot: usize, draw: usize, lowest: u32, count: u32) -> V {
        V::from_bit_field(&self.words[draw][slot * V::WIDTH..], lowest, count)
    }

    #[inline(always)]
    pub fn runs(&self) -> &[Run] {
        &self.runs[..self.run_count]
    }
}
