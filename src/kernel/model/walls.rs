//! Pinned and empty sites, and the strengths of free ones.

use crate::simd::Lanes;

/// Keeps the fourth power of a field, which the eigensolver forms, within the range of `f32`.
pub const MAX_ANCHORING: f64 = 1e6;

/// So does this, beside the strongest wall.
pub const MAX_STRENGTH: f64 = 100.0;
/// A free site is stored with this strength in place of a weaker one, since only an empty site has none.
pub const FAINTEST: f64 = 1.0 / (1_u64 << 60) as f64;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Moves, and has its bonds multiplied by this strength.
    Free(f64),
    /// Never moves, and acts with this weight. An empty site has the weight 0.
    Fixed(f64),
}

impl Role {
    pub const PLAIN: Self = Self::Free(1.0);

    pub fn is_free(self) -> bool {
        matches!(self, Self::Free(_))
    }

    /// How strongly the site acts on its neighbours, and the part of that which counts towards their energies.
    #[inline(always)]
    pub fn weight_and_share(self) -> [f64; 2] {
        match self {
            Self::Free(strength) if strength.abs() < FAINTEST => [FAINTEST, FAINTEST / 2.0],
            Self::Free(strength) => [strength, strength / 2.0],
            Self::Fixed(weight) => [weight, weight],
        }
    }

    /// The inverse.
    #[inline(always)]
    pub fn of([weight, share]: [f64; 2]) -> Self {
        match weight {
            _ if share == weight => Self::Fixed(weight),
            FAINTEST => Self::Free(0.0),
            _ => Self::Free(weight),
        }
    }
}

/// Which of some sites are free. Only those have a share that is smaller than their weight.
#[inline(always)]
pub fn are_free<V: Lanes>([weight, share]: [V; 2]) -> V::Mask {
    share.abs().less_than(weight.abs())
}

/// Which of them are free, and have a strength of this `sign` whose size is above `least`.
#[inline(always)]
pub fn are_bonded<V: Lanes>([weight, share]: [V; 2], sign: f64, least: f64) -> V::Mask {
    V::splat(FAINTEST.max(least / 2.0)).less_than((weight - share) * V::splat(sign))
}

/// What is known of the pinned and empty sites, once a caller has set them.
#[derive(Clone, Copy, Default)]
pub struct WallSummary {
    /// The largest sum of |weight| over the bonds of a free site.
    pub largest_weight: f64,
    /// The free sites of the whole lattice.
    pub free_sites: f64,
    /// Whether one of those has a strength other than 1.
    pub has_strengths: bool,
}

impl WallSummary {
    /// Takes in what is known of another part of the lattice. The order of the parts does not matter.
    pub fn join(&mut self, other: Self) {
        self.largest_weight = self.largest_weight.max(other.largest_weight);
        self.free_sites += other.free_sites;
        self.has_strengths |= other.has_strengths;
    }
}
