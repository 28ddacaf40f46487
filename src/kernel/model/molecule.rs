//! Biaxial molecules, and Straley's bond between them.
//!
//! A molecule has the long axis z, the short axis x, and y = z × x. With q = z⊗z − 1/3 and b = x⊗x − y⊗y,
//!
//! ```text
//! U/J = −(3/2) [q:q′ + γ (q:b′ + b:q′) + λ b:b′]
//! ```
//!
//! Since b = 2 (x⊗x − 1/3) + q, each of the two axes feels a mix of two plain fields: that of the neighbours' long
//! axes, and that of their short ones.

use crate::math::rotation::cayley;
use crate::math::{Traceless, Vec3};
use crate::simd::Lanes;

/// The weights in that mix, over the bond's [`strength`](Self::strength).
#[derive(Clone, Copy, Default)]
pub struct Straley {
    pub long_on_long: f64,
    /// Of either kind of axis on the other.
    pub crossed: f64,
    pub short_on_short: f64,
}

impl Straley {
    /// How many plain bonds it is worth: half the sum of its stiffnesses against turns about the three axes.
    pub fn strength([gamma, lambda]: [f64; 2]) -> f64 {
        ((1.0 + lambda + 2.0 * gamma).abs() + (1.0 + lambda - 2.0 * gamma).abs() + 4.0 * lambda.abs()) / 2.0
    }

    pub fn new(biaxial @ [gamma, lambda]: [f64; 2]) -> Self {
        let strength = Self::strength(biaxial);
        Self {
            long_on_long: (1.0 + 2.0 * gamma + lambda) / strength,
            crossed: 2.0 * (gamma + lambda) / strength,
            short_on_short: 4.0 * lambda / strength,
        }
    }
}

/// Two unit vectors at right angles.
#[derive(Clone, Copy)]
pub struct Molecule<V> {
    pub long: Vec3<V>,
    pub short: Vec3<V>,
}

impl<V: Lanes> Molecule<V> {
    /// See [`cayley`].
    #[inline(always)]
    pub fn turned(self, gibbs: Vec3<V>) -> Self {
        Self { long: cayley(gibbs, self.long), short: cayley(gibbs, self.short) }
    }

    /// Removes the round-off from its lengths and its right angle.
    #[inline(always)]
    pub fn renormalized(self) -> Self {
        let long = self.long.renormalized();
        Self { long, short: self.short.across(long).renormalized() }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, if_true: Self, if_false: Self) -> Self {
        Self {
            long: Vec3::select(mask, if_true.long, if_false.long),
            short: Vec3::select(mask, if_true.short, if_false.short),
        }
    }

    /// See [`Vec3::opaque`].
    #[inline(always)]
    pub fn opaque(self) -> Self {
        Self { long: self.long.opaque(), short: self.short.opaque() }
    }
}

/// What acts on a molecule. Each axis feels its tensor as a spin of the plain model would, and in the same measure.
#[derive(Clone, Copy)]
pub struct MoleculeField<V> {
    pub on_long: Traceless<V>,
    pub on_short: Traceless<V>,
}

impl<V: Lanes> MoleculeField<V> {
    #[inline(always)]
    pub fn energy(&self, Molecule { long, short }: Molecule<V>) -> V {
        self.on_long.times(long).dot_add(long, self.on_short.times(short).dot(short))
    }

    /// The energy at `to` less that at `from`, without the rounding of either.
    #[inline(always)]
    pub fn energy_change(&self, from: Molecule<V>, to: Molecule<V>) -> V {
        let of_short = self.on_short.times(to.short + from.short).dot(to.short - from.short);
        self.on_long.times(to.long + from.long).dot_add(to.long - from.long, of_short)
    }

    #[inline(always)]
    pub fn torque(&self, Molecule { long, short }: Molecule<V>) -> Vec3<V> {
        self.on_long.times(long).cross_add(long, self.on_short.times(short).cross(short))
    }
}
