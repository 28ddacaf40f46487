//! The closed-form step that stays on the spin's curve of constant energy.
//!
//! With G = dt F, e = s·G s, the pull u = G s − e s and the velocity v = u × s:
//!
//! ```text
//! g  = e²/4 − tr G²/24
//! x  = (1 − u²/2 + g) s + (e + G/2) u + √(1 − u²/4 − 2g) v
//! s' = x / |x|
//! ```
//!
//! docs/integrators.md says why it is exact.

use super::{Drift, Flow};
use crate::lattice::{LebwohlLasher, Tile};
use crate::math::{Traceless, Vec3};
use crate::simd::{Lanes, each};

pub struct Conic;

impl Flow for Conic {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn advance<V: Lanes>(&self, tile: &mut Tile<V, LebwohlLasher>, drifts: &[Drift]) {
        for drift in drifts {
            let (spins, fields) = (&tile.spins, &tile.fields);
            // Scaling F first keeps dt and dt² consistent. A dt² rounded on its own makes f32 drift.
            let scale = V::splat(drift.scale);
            let starts = each!(i => Start::of(fields[i].scaled(scale), spins[i]));
            let terms = each!(i => starts[i].terms(spins[i]));
            let ends = each!(i => terms[i].0.plus(terms[i].1, starts[i].pull.cross(spins[i])));
            tile.spins = each!(i => ends[i].normalized());
        }
    }
}

#[derive(Clone, Copy)]
struct Start<V> {
    field: Traceless<V>,
    energy: V,
    pull: Vec3<V>,
}

impl<V: Lanes> Start<V> {
    #[inline(always)]
    fn of(field: Traceless<V>, spin: Vec3<V>) -> Self {
        let gradient = field.times(spin);
        let energy = gradient.dot(spin);
        Self { field, energy, pull: gradient.minus(energy, spin) }
    }

    /// The part of x that is even in dt, and the factor of the velocity.
    #[inline(always)]
    fn terms(self, spin: Vec3<V>) -> (Vec3<V>, V) {
        let Self { field, energy, pull } = self;
        let one = V::splat(1.0);
        let four_g = field.half_square_trace().neg_mul_add(V::splat(1.0 / 3.0), energy * energy);
        let pull_squared = pull.dot(pull);
        let along_spin = pull_squared.neg_mul_add(V::splat(0.5), four_g.mul_add(V::splat(0.25), one));
        let along_velocity =
            pull_squared.neg_mul_add(V::splat(0.25), four_g.neg_mul_add(V::splat(0.5), one)).sqrt();
        ((pull * energy).plus(V::splat(0.5), field.times(pull)).plus(along_spin, spin), along_velocity)
    }
}
