//! A few vectors of sites on one sublattice, with all that a rule needs to know of them.

use crate::math::Vec3;
use crate::model::Interaction;
use crate::simd::{Lanes, TILE};

#[repr(C, align(64))]
pub struct Tile<V: Lanes, M: Interaction> {
    pub spins: [Vec3<V>; TILE],
    pub fields: [M::Field<V>; TILE],
    /// Where each vector is stored, from the start of its window.
    pub(super) offsets: [usize; TILE],
    /// A bit for each lane that is a free site, and not padding, a wall or a hole.
    pub free: [u32; TILE],
    pub len: usize,
}

impl<V: Lanes, M: Interaction> Tile<V, M> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            spins: [Vec3::splat([0.0, 0.0, 1.0]); TILE],
            fields: [M::isotropic(V::splat(0.0)); TILE],
            offsets: [0; TILE],
            free: [0; TILE],
            len: 0,
        }
    }

    /// The vectors in use.
    #[inline(always)]
    pub fn slots(&self) -> core::ops::Range<usize> {
        0..self.len.min(TILE)
    }

    #[inline(always)]
    pub fn is_free(&self, slot: usize) -> V::Mask {
        V::mask_from_bits(self.free[slot])
    }
}
