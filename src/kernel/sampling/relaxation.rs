//! Successive over-relaxation towards a minimum of the energy.
//!
//! Each spin turns downhill by ω times Newton's step. For a bond that is quadratic in the spin, any ω below 2 lowers
//! the energy. Near 2 the sweeps carry a disturbance like a wave, so it crosses the lattice in about as many sweeps as
//! that has layers, where diffusion would take the square of that.

use crate::math::Vec3;
use crate::model::Interaction;
use crate::simd::{Lanes, Real, inlined, stages};
use crate::sweep::{Domain, Rule, Sites, Spins};
use core::marker::PhantomData;

/// The turn, in radians, over which the curvature is found.
const PROBE: f64 = 1.0 / 128.0;
/// A spin counts as held by this part of its field at least, or rounding would send it along a flat valley.
const SOFTEST: f64 = 0.5;

/// How far the free spins are from rest.
#[derive(Clone, Copy, Default)]
pub struct Residual {
    /// The largest torque, for a unit field.
    pub torque: f64,
    /// The largest of Newton's steps, in radians. Unlike the torque it has the same rounding beside a strong wall.
    pub angle: f64,
}

pub struct Downhill<M> {
    /// ω. With 0 no spin moves, and the rule finds the `residual`.
    factor: f64,
    /// The sign that makes a gradient point downhill.
    sign: f64,
    /// No spin's energy is more curved.
    stiffest: f64,
    pub residual: spin::Mutex<Residual>,
    model: PhantomData<M>,
}

/// What one vector of spins feels.
#[derive(Clone, Copy)]
struct Slope<V> {
    pull: Vec3<V>,
    /// The part of that across the spin, and its length.
    across: Vec3<V>,
    torque: V,
}

impl<M: Interaction> Downhill<M> {
    pub fn new(domain: &Domain, factor: f64) -> Self {
        Self {
            factor,
            sign: 1.0_f64.copysign(domain.forces.mix().unit),
            stiffest: 2.0 * domain.gradient_bound::<M>() / M::STRENGTH.abs(),
            residual: Default::default(),
            model: PhantomData,
        }
    }

    /// Takes in the largest of some `torques` and `angles`.
    #[inline(always)]
    fn note<V: Lanes>(&self, torques: V, angles: V) {
        let mut residual = self.residual.lock();
        residual.torque = residual.torque.max(torques.largest());
        residual.angle = residual.angle.max(angles.largest());
    }
}

impl<M: Interaction> Rule for Downhill<M> {
    type Model = M;
    const IS_SHORT: bool = false;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, spins: &mut impl Spins<V>, sites: Sites<V, M>) -> u32 {
        let Sites { fields, law, free, is_planar, .. } = sites;
        let signs = Vec3::splat([self.sign, self.sign, if is_planar { 0.0 } else { self.sign }]);
        let faint = V::splat(faint_part::<V::Real>());
        stages! { i in 0..spins.len();
            let slopes = {
                let pull = M::gradient(law, &fields[i], spins.get(i)).each_times(signs);
                // Near rest, rounding leaves as much along the spin as there is across it. So that is taken out twice.
                let across = pull.across(spins.get(i)).across(spins.get(i));
                Slope { pull, across, torque: across.dot(across).sqrt() }
            };
            let ways = slopes[i].across * (V::splat(1.0) / slopes[i].torque.max(faint));
            let curvatures = {
                let (Slope { pull, torque, .. }, spin) = (slopes[i], spins.get(i));
                let beside = inlined!(|turn: f64| {
                    M::gradient(law, &fields[i], spin.plus(V::splat(turn), ways[i])).each_times(signs)
                });
                // Where the gradient is not linear in the spin, only a centred difference is good enough for ω near 2.
                let change = if M::MAY_BE_POLAR { beside(PROBE / 2.0) - beside(-PROBE / 2.0) } else { beside(PROBE) - pull };
                let along = pull.dot(spin);
                let curvature = change.dot(ways[i]).neg_mul_add(V::splat(1.0 / PROBE), along);
                // On a flank or a hilltop, this keeps the turn within half a radian.
                let least = torque.mul_add(V::splat(4.0), faint).max(along.abs() * V::splat(SOFTEST));
                curvature.max(least)
            };
        }
        if self.factor == 0.0 {
            let zero = V::splat(0.0);
            let (mut torques, mut angles) = (zero, zero);
            for i in 0..spins.len() {
                let torque = V::select(V::mask_from_bits(free[i]), slopes[i].torque, zero);
                torques = torques.max(torque);
                angles = angles.max(torque / curvatures[i]);
            }
            self.note(torques, angles);
            return 0;
        }
        stages! { i in 0..spins.len();
            let ends = spins.get(i).plus(V::splat(self.factor) / curvatures[i], slopes[i].across).normalized();
        }
        for i in 0..spins.len() {
            let mut end = ends[i];
            if const { M::MAY_BE_POLAR } {
                // Such a bond is not quadratic. Where the step would climb by more than rounding, a safe one serves.
                let gain = M::energy_change(law, &fields[i], spins.get(i), end) * V::splat(self.sign);
                let climbs = gain.less_than(curvatures[i] * V::splat(-32.0 * V::Real::EPSILON));
                let safe = spins.get(i).plus(V::splat(1.0 / self.stiffest), slopes[i].across).normalized();
                end = Vec3::select(climbs, safe, end);
            }
            spins.set(i, end.without_parts_below(faint_part::<V::Real>()));
        }
        0
    }
}

/// Far below the rounding of a spin, and far above the numbers whose products are subnormal, and so slow.
#[inline(always)]
const fn faint_part<R: Real>() -> f64 {
    if R::IS_DOUBLE { 1e-65 } else { 1e-9 }
}
