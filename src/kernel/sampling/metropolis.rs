//! Metropolis Monte Carlo. A trial turns the spin by a random rotation that is as likely as its
//! inverse, so detailed balance holds exactly.
//!
//! Where the sign of a spin counts, each spin then has the chance 1/2 of a trial that reverses it.

use super::{about_each_axis, cube_step, random_in_cube};
use crate::math::Vec3;
use crate::math::rotation::cayley;
use crate::math::scalar::quotient;
use crate::math::series::exp2;
use crate::model::Interaction;
use crate::simd::{Lanes, stages};
use crate::sweep::streams::RandomWords;
use crate::sweep::{Domain, Rule, Sites, Spins};
use core::f64::consts::LOG2_E;
use core::marker::PhantomData;

pub struct Metropolis<M> {
    /// The tangent of half the largest trial angle about each axis.
    trial_size: [f64; 3],
    flips: bool,
    /// log₂ of the Boltzmann factor, for a unit of [`Interaction::energy_change`].
    exponent_scale: f64,
    model: PhantomData<M>,
}

impl<M: Interaction> Metropolis<M> {
    /// A `trial_angle` of 0 asks for one that accepts about half of the trials.
    pub fn new(domain: &Domain, temperature: f64, trial_angle: f64) -> Self {
        let mix = domain.forces.mix();
        let stiffness = M::BOND_BOUND * mix.bonds(domain.grid.neighbours() as f64) / 12.0;
        let warmth = quotient(temperature, mix.unit.abs()).min(1e3) / stiffness;
        // A rotor has one way to go uphill, and not two.
        let widening = if mix.is_planar { 1.6 } else { 1.0 };
        let trial_size = match (trial_angle > 0.0, temperature > 0.0) {
            (true, _) => libm::tan(trial_angle / 2.0),
            (false, true) if mix.unit == 0.0 => 1.0,
            (false, true) => (libm::sqrt(warmth) * (0.22 + 0.12 * warmth) * widening).clamp(1e-4, 1.0),
            // The best size would be 0, but a quench has to get somewhere.
            (false, false) => 0.05,
        };
        // Beyond this no uphill move is accepted anyway, and within it f32 cannot overflow.
        let coldness = quotient(mix.unit, temperature.abs()).clamp(-1e28, 1e28);
        Self {
            trial_size: about_each_axis(trial_size, mix.is_planar),
            flips: mix.polar.is_some(),
            exponent_scale: -LOG2_E * coldness * M::STRENGTH / M::DEGREE,
            model: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn steps<V: Lanes>(&self) -> Vec3<V> {
        cube_step(self.trial_size)
    }

    /// True with the chance 2^`exponent`, or 2^`highest` if that is less.
    #[inline(always)]
    fn lottery<V: Lanes>(
        random: RandomWords,
        [vector, draw]: [usize; 2],
        exponent: V,
        highest: f64,
    ) -> V::Mask {
        // The middle of one of 2³¹ equal parts of (0, 1).
        let part = 1.0 / f64::from(1_u32 << 31);
        let uniform = random.bits::<V>(vector, draw, 1, 31).mul_add(V::splat(part), V::splat(part / 2.0));
        uniform.less_than(exp2(exponent.max(V::splat(-64.0)).min(V::splat(highest))))
    }

    /// Whether the Metropolis rule allows a `change` in the energy. That takes the site's second random word.
    #[inline(always)]
    pub(super) fn allows<V: Lanes>(&self, random: RandomWords, vector: usize, change: V) -> V::Mask {
        Self::lottery(random, [vector, 1], V::splat(self.exponent_scale) * change, 1.0)
    }

    /// A random turn for each spin, and then perhaps a flip, which takes the random word number `flip_draw`.
    #[inline(always)]
    pub(super) fn try_all<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        sites: Sites<V, M>,
        flip_draw: usize,
    ) -> u32 {
        let steps = self.steps::<V>();
        stages! { i in 0..spins.len();
            let turned = cayley(random_in_cube(sites.random, i, steps), spins.get(i));
        }
        let accepted = self.decide(spins, Sites { ..sites }, turned, 1);
        if const { M::MAY_BE_POLAR } && self.flips {
            for i in 0..spins.len() {
                let change = M::flip_change(sites.law, &sites.fields[i], spins.get(i));
                // The chance of 1/2 is one less in the exponent.
                let exponent = change.mul_add(V::splat(self.exponent_scale), V::splat(-1.0));
                let accepts = Self::lottery(sites.random, [i, flip_draw], exponent, -1.0);
                spins.set(i, spins.get(i) * V::select(accepts, V::splat(-1.0), V::splat(1.0)));
            }
        }
        accepted
    }

    /// The random words for the flips.
    #[inline(always)]
    pub(super) fn flip_draws(&self) -> usize {
        usize::from(M::MAY_BE_POLAR && self.flips)
    }

    /// Moves each spin to where it is `turned`, if the Metropolis rule allows it. That takes the site's random word
    /// number `draw`. Returns how many free spins moved.
    #[inline(always)]
    pub(super) fn decide<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        Sites { fields, law, free, random, .. }: Sites<V, M>,
        turned: &[Vec3<V>],
        draw: usize,
    ) -> u32 {
        let scale = V::splat(self.exponent_scale);
        stages! { i in 0..spins.len();
            let trials = {
                let trial = turned[i].renormalized();
                (trial, scale * M::energy_change(law, &fields[i], spins.get(i), trial))
            };
        }
        let mut accepted = 0;
        for i in 0..spins.len() {
            let (trial, exponent) = trials[i];
            let accepts = Self::lottery(random, [i, draw], exponent, 1.0);
            spins.set(i, Vec3::select(accepts, trial, spins.get(i).opaque()));
            accepted += (free[i] & V::mask_bits(accepts)).count_ones();
        }
        accepted
    }
}

impl<M: Interaction> Rule for Metropolis<M> {
    type Model = M;
    const DRAWS: usize = 2;
    const IS_SHORT: bool = !M::MAY_BE_POLAR;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, spins: &mut impl Spins<V>, sites: Sites<V, M>) -> u32 {
        self.try_all(spins, sites, Self::DRAWS)
    }

    #[inline(always)]
    fn draws(&self) -> usize {
        Self::DRAWS + self.flip_draws()
    }
}
