//! The step of Krech, Bunker and Landau: s' is s turned about dt F (s + s')/2, found by iteration.
//!
//! The turn keeps the part of the spin along its axis, so (s' − s)·F (s' + s) = 0: the energy holds.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::Traceless;
use crate::math::rotation::Turn;
use crate::model::LebwohlLasher;
use crate::simd::{Lanes, Real, stages};
use crate::sweep::Spins;

pub struct Iterative;

impl Flow for Iterative {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn advance<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        (): &(),
        fields: &[Traceless<V>],
        drifts: &[Drift],
    ) {
        for &drift in drifts {
            if drift.is_within(SMALL) {
                solve::<V, SMALL>(spins, fields, drift)
            } else {
                solve::<V, LARGE>(spins, fields, drift)
            }
        }
    }
}

#[inline(always)]
fn solve<V: Lanes, const MICRORADIANS: u32>(
    spins: &mut impl Spins<V>,
    fields: &[Traceless<V>],
    drift: Drift,
) {
    stages! { i in 0..spins.len();
        let halved = fields[i].scaled(V::splat(drift.scale / 2.0));
        let guesses = spins.get(i);
    }
    // Each round shrinks the error by max_angle / 2 at least. Counting rounds by that bound, and not
    // by testing the spins, keeps each spin's result free of the others in its vector.
    let mut error = drift.max_angle;
    while error > V::Real::EPSILON / 4.0 {
        for i in 0..spins.len() {
            guesses[i] =
                Turn::new::<MICRORADIANS>(halved[i].times(spins.get(i) + guesses[i])).of(spins.get(i));
        }
        error *= drift.max_angle / 2.0;
    }
    for (i, guess) in guesses.iter().enumerate() {
        spins.set(i, guess.renormalized());
    }
}
