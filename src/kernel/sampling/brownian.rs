//! Overdamped motion with unit mobility: ds = −∇H dt + √(2T) dW on the sphere.
//!
//! A spin slides downhill for half a step, takes a random turn, and slides again. Each part is right
//! to second order in dt, and so are equilibrium averages.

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
    pub fn new(dt: f64, diffusion: f64, is_planar: bool) -> Self {
        // With this variance the turn's mean Pₗ is exp(−l (l + 1) T dt) up to terms in dt³.
        // For a rotor the mean of cos(l θ) is exp(−l² T dt).
        let variance = diffusion / 2.0 * (1.0 + if is_planar { 1.0 } else { 1.5 } * diffusion);
        let half_scale = dt * M::STRENGTH / 2.0;
        let half_scale_along_z = if is_planar { 0.0 } else { half_scale };
        Self {
            half_scale,
            half_scale_along_z,
            spread: about_each_axis(libm::sqrt(variance), is_planar),
            model: PhantomData,
        }
    }

    /// The midpoint rule for ds/dt = −∇H.
    #[inline(always)]
    fn slide<V: Lanes>(&self, spins: &mut impl Spins<V>, law: &M::Law<V>, fields: &[M::Field<V>]) {
        let to_end = Vec3::splat([-self.half_scale, -self.half_scale, -self.half_scale_along_z]);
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
        self.slide(spins, law, fields);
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
        self.slide(spins, law, fields);
        0
    }
}
