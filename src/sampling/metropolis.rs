//! Metropolis Monte Carlo. A trial turns the spin by a random rotation that is as likely as its
//! inverse, so detailed balance holds exactly.

use super::random_in_cube;
use crate::lattice::{Interaction, Lattice, Rule, Tile};
use crate::math::Vec3;
use crate::math::rotation::cayley;
use crate::math::scalar::quotient;
use crate::math::series::exp2;
use crate::simd::{Lanes, TILE, each};
use core::f64::consts::LOG2_E;
use core::marker::PhantomData;

pub struct Metropolis<M> {
    /// The tangent of half the largest trial angle about each axis.
    trial_size: f64,
    /// log₂ of the Boltzmann factor, for a unit of [`Interaction::energy_change`].
    exponent_scale: f64,
    model: PhantomData<M>,
}

impl<M: Interaction> Metropolis<M> {
    /// A `trial_angle` of 0 asks for one that accepts about half of the trials.
    pub fn new(lattice: &Lattice, temperature: f64, trial_angle: f64) -> Self {
        let mix = lattice.forces.mix();
        let stiffness = M::BOND_BOUND * mix.bonds(lattice.geometry.neighbours() as f64) / 12.0;
        let warmth = quotient(temperature, mix.unit.abs()).min(1e3) / stiffness;
        let trial_size = match (trial_angle > 0.0, temperature > 0.0) {
            (true, _) => libm::tan(trial_angle / 2.0),
            (false, true) if mix.unit == 0.0 => 1.0,
            (false, true) => (libm::sqrt(warmth) * (0.22 + 0.12 * warmth)).clamp(1e-4, 1.0),
            // The best size would be 0, but a quench has to get somewhere.
            (false, false) => 0.05,
        };
        // Beyond this no uphill move is accepted anyway, and within it f32 cannot overflow.
        let coldness = quotient(mix.unit, temperature.abs()).clamp(-1e28, 1e28);
        Self { trial_size, exponent_scale: -LOG2_E * coldness * M::STRENGTH / M::DEGREE, model: PhantomData }
    }
}

impl<M: Interaction> Rule for Metropolis<M> {
    type Model = M;
    const DRAWS: usize = 2;
    const COUNTS: bool = true;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, tile: &mut Tile<V, M>) -> u32 {
        let turned = each!(i => cayley(random_in_cube(tile, i, self.trial_size), tile.spins[i]));
        let trials = each!(i => turned[i].renormalized());
        let scale = V::splat(self.exponent_scale);
        let exponents = each!(i => scale * M::energy_change(tile.fields[i], tile.spins[i], trials[i]));
        let chances = each!(i => exp2(exponents[i].max(V::splat(-64.0)).min(V::splat(1.0))));
        let mut accepted = 0;
        for i in 0..TILE {
            // The middle of one of 2³¹ equal parts of (0, 1).
            let part = 1.0 / f64::from(1_u32 << 31);
            let uniform = tile.random_bits(i, 1, 1, 31).mul_add(V::splat(part), V::splat(part / 2.0));
            let rejects = chances[i].less_than(uniform);
            tile.spins[i] = Vec3::select(rejects, tile.spins[i], trials[i]);
            accepted += if i < tile.len {
                (!V::mask_bits(rejects) & V::mask_bits(tile.is_free(i))).count_ones()
            } else {
                0
            };
        }
        accepted
    }
}
