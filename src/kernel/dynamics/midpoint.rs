//! The step for bonds that are quartic in the spin, or polar: s' − s = dt g × (s + s')/2, found by iteration.
//!
//! g is a discrete gradient, for which g·(s' − s) is exactly the change in energy. The step is across both g and
//! s + s', so it keeps the energy and the spin's length. Exchanging s and s' only changes the sign of dt.

use super::{Drift, Flow};
use crate::math::Vec3;
use crate::model::{FullBond, FullLaw, Surroundings};
use crate::simd::{Lanes, Real, inlined, stages};
use crate::sweep::Spins;

/// The largest accepted [`Drift::max_angle`]. Each round of iteration shrinks the error by less than that angle.
pub const MAX_MIDPOINT_ANGLE: f64 = 2.0 / 3.0;

const MAGNIFICATION: f64 = 1024.0;

pub struct Midpoint;

#[derive(Clone, Copy)]
struct Guess<V> {
    /// Where the gradient was last taken.
    middle: Vec3<V>,
    /// Half of the step that it gave.
    half: Vec3<V>,
    /// By how much that changed.
    change: V,
}

impl Flow for Midpoint {
    type Model = FullBond;

    #[inline(always)]
    fn advance<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        law: &FullLaw<V>,
        fields: &[Surroundings<V>],
        drifts: &[Drift],
    ) {
        for drift in drifts {
            let (scale, round_off) = (V::splat(drift.scale / 2.0), V::Real::EPSILON * drift.max_angle);
            let (tolerance, noise, zero) =
                (V::splat(round_off / 64.0), V::splat(4.0 * round_off), V::splat(0.0));
            stages! { i in 0..spins.len();
                let guesses = Guess { middle: spins.get(i), half: Vec3::splat([0.0; 3]), change: V::splat(1.0) };
            }
            let turn = inlined!(|i: usize, middle: Vec3<V>, half| V::enter(
                #[inline(always)]
                move || fields[i].mean_gradient(law, middle, Some(half)).cross(middle) * scale
            ));
            // A spin that has converged is left alone, so its result is free of the others in its tile.
            let (mut error, mut unsettled) = (1.0, 1);
            while unsettled != 0 && error > V::Real::EPSILON / 4.0 {
                (error, unsettled) = (error * drift.max_angle, 0);
                for (i, guess) in guesses.iter_mut().enumerate() {
                    let (middle, goes_on) = (spins.get(i) + guess.half, tolerance.less_than(guess.change));
                    let half = turn(i, middle, guess.half);
                    let Vec3 { x, y, z } = half - guess.half;
                    let change = x.abs().max(y.abs()).max(z.abs());
                    // A tiny change that does not shrink is a cycle in the last digit.
                    let change = V::select(
                        change.less_than(guess.change),
                        change,
                        change.zero_unless_less(noise, change),
                    );
                    *guess = Guess {
                        middle: Vec3::select(goes_on, middle, guess.middle.opaque()),
                        half: Vec3::select(goes_on, half, guess.half.opaque()),
                        change: V::select(goes_on, change, zero),
                    };
                    unsettled |= V::mask_bits(tolerance.less_than(guess.change));
                }
            }
            // The iteration sticks at the first rounded middle that fits, always from one side, and the energy would
            // drift. So what rounding left out is magnified, and its effect is added.
            for (i, &Guess { middle, half, .. }) in guesses.iter().enumerate() {
                let left_out = half - (middle - spins.get(i));
                let effect = turn(i, middle.plus(V::splat(MAGNIFICATION), left_out), half) - half;
                let half = half.plus(V::splat(1.0 / MAGNIFICATION), effect);
                spins.set(i, spins.get(i).plus(V::splat(2.0), half).renormalized());
            }
        }
    }
}
