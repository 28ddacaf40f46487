//! Overdamped motion with unit mobility: ds = −∇H dt + √(2T) dW on the sphere.
//!
//! A spin slides downhill for half a step, takes a random turn, and slides again. Each part is right
//! to second order in dt, and so are equilibrium averages.
//!
//! A spin whose neighbours hold it at the rate k relaxes by e⁻ˣ in a step, with x = k dt. On a checkerboard that makes
//! long waves too slow, by tanh(x/2)/(x/2). So a long step slides explicitly, and then implicitly:
//!
//! ```text
//! θ ← ((1 − x/2) θ + noise) / (1 + x/2)
//! ```
//!
//! That gives long waves their rate, and small oscillations their mean energy, at any dt.

use super::{about_each_axis, cube_step, random_in_cube};
use crate::math::Vec3;
use crate::math::rotation::cayley;
use crate::model::Interaction;
use crate::simd::{Lanes, Real, stages};
use crate::sweep::{Rule, Sites, Spins};
use core::marker::PhantomData;

/// The largest accepted T dt.
pub const MAX_DIFFUSION: f64 = 0.1;

pub struct Brownian<M> {
    /// Whether the two slides are explicit and implicit. Otherwise both take the midpoint rule.
    is_long: bool,
    /// Half the time, times the physical size of a unit field.
    half_scale: f64,
    /// The same along z, where rotors do not move.
    half_scale_along_z: f64,
    /// The standard deviation of each component of the random turn's Gibbs vector.
    spread: [f64; 3],
    model: PhantomData<M>,
}

impl<M: Interaction> Brownian<M> {
    /// `dt` is in units of the inverse of the lattice's energy unit, and `diffusion` is T dt.
    pub fn new(dt: f64, diffusion: f64, is_planar: bool, is_long: bool) -> Self {
        // With this variance the turn's mean Pₗ is exp(−l (l + 1) T dt) up to terms in dt³.
        // For a rotor the mean of cos(l θ) is exp(−l² T dt).
        let variance = diffusion / 2.0 * (1.0 + if is_planar { 1.0 } else { 1.5 } * diffusion);
        let half_scale = dt * M::STRENGTH / 2.0;
        let half_scale_along_z = if is_planar { 0.0 } else { half_scale };
        Self {
            is_long,
            half_scale,
            half_scale_along_z,
            spread: about_each_axis(libm::sqrt(variance), is_planar),
            model: PhantomData,
        }
    }

    /// The factor on each component of a gradient, for half a step.
    #[inline(always)]
    fn half_step<V: Lanes>(&self) -> Vec3<V> {
        Vec3::splat([-self.half_scale, -self.half_scale, -self.half_scale_along_z])
    }

    /// Euler's rule for ds/dt = −∇H.
    #[inline(always)]
    fn slide_explicitly<V: Lanes>(&self, spins: &mut impl Spins<V>, law: &M::Law<V>, fields: &[M::Field<V>]) {
        let to_end = self.half_step();
        for (i, field) in fields.iter().enumerate() {
            let slope = M::gradient(law, field, spins.get(i)).across(spins.get(i));
            spins.set(i, to_end.each_times_add(slope, spins.get(i)).normalized());
        }
    }

    /// The same with the slope at the end. That follows from the slopes at the start and at Euler's end, as if it
    /// changed evenly between them.
    #[inline(always)]
    fn slide_implicitly<V: Lanes>(&self, spins: &mut impl Spins<V>, law: &M::Law<V>, fields: &[M::Field<V>]) {
        let to_end = self.half_step();
        stages! { i in 0..spins.len();
            let firsts = to_end.each_times(M::gradient(law, &fields[i], spins.get(i)).across(spins.get(i)));
            let trials = (spins.get(i) + firsts[i]).normalized();
            let losses = firsts[i] - to_end.each_times(M::gradient(law, &fields[i], trials[i]).across(trials[i]));
            let ends = (spins.get(i) + firsts[i]).minus(share_of_loss(firsts[i], losses[i]), losses[i]);
        }
        for (i, end) in ends.iter().enumerate() {
            spins.set(i, end.normalized());
        }
    }

    /// The midpoint rule.
    #[inline(always)]
    fn slide<V: Lanes>(&self, spins: &mut impl Spins<V>, law: &M::Law<V>, fields: &[M::Field<V>]) {
        let to_end = self.half_step();
        let to_middle = to_end * V::splat(0.5);
        stages! { i in 0..spins.len();
            let middles = to_middle.each_times_add(M::gradient(law, &fields[i], spins.get(i)).across(spins.get(i)), spins.get(i));
            let middles = middles[i].normalized();
            let ends = to_end.each_times_add(M::gradient(law, &fields[i], middles[i]).across(middles[i]), spins.get(i));
        }
        for (i, end) in ends.iter().enumerate() {
            spins.set(i, end.normalized());
        }
    }
}

/// 1/(1 + x/2), where a `first` move would shrink by the `loss` x/2 of itself. On a hilltop it is 1.
#[inline(always)]
fn share_of_loss<V: Lanes>(first: Vec3<V>, loss: Vec3<V>) -> V {
    let square = first.dot_add(first, V::splat(V::Real::TINY));
    square / (square + first.dot(loss).max(V::splat(0.0)))
}

/// Bends a number from the grid of [`random_in_cube`] so that its first five moments are a unit Gaussian's.
#[inline(always)]
fn nearly_gaussian<V: Lanes>(uniform: V) -> V {
    let squared = uniform * uniform;
    uniform * (squared * squared).mul_add(V::splat(1.402_963_682_498_968_6), V::splat(1.079_424_328_612))
}

impl<M: Interaction> Rule for Brownian<M> {
    type Model = M;
    const DRAWS: usize = 1;

    #[inline(always)]
    fn apply<V: Lanes>(
        &self,
        _: u64,
        spins: &mut impl Spins<V>,
        Sites { fields, law, random, .. }: Sites<V, M>,
    ) -> u32 {
        if self.is_long {
            self.slide_explicitly(spins, law, fields);
        } else {
            self.slide(spins, law, fields);
        }
        if self.spread[2] == 0.0 {
            // Without noise, a spin may close in on an axis for ever, and subnormal products are slow.
            for i in 0..spins.len() {
                spins.set(i, spins.get(i).opaque().without_parts_below(V::Real::TINY_ROOT));
            }
        }
        let spread = Vec3::splat(self.spread);
        for i in 0..spins.len() {
            let Vec3 { x, y, z } = random_in_cube(random, i, cube_step([1.0; 3]));
            let turn = Vec3 { x: nearly_gaussian(x), y: nearly_gaussian(y), z: nearly_gaussian(z) };
            spins.set(i, cayley(turn.each_times(spread), spins.get(i)));
        }
        if self.is_long {
            self.slide_implicitly(spins, law, fields);
        } else {
            self.slide(spins, law, fields);
        }
        0
    }
}
