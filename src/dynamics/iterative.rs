//! The step of Krech, Bunker and Landau: s' is s turned about dt F (s + s')/2, found by iteration.
//!
//! The turn keeps the part of the spin along its axis, so (s' − s)·F (s' + s) = 0: the energy holds.

use super::{Drift, Flow, LARGE, SMALL};
use crate::lattice::{LebwohlLasher, Tile};
use crate::math::rotation::about;
use crate::simd::{Lanes, Real, each};

pub struct Iterative;

impl Flow for Iterative {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn advance<V: Lanes>(&self, tile: &mut Tile<V, LebwohlLasher>, drifts: &[Drift]) {
        for &drift in drifts {
            if drift.is_small() { solve::<V, SMALL>(tile, drift) } else { solve::<V, LARGE>(tile, drift) }
        }
    }
}

#[inline(always)]
fn solve<V: Lanes, const SIXTEENTHS: u32>(tile: &mut Tile<V, LebwohlLasher>, drift: Drift) {
    let old = tile.spins;
    let fields = each!(i => tile.fields[i].scaled(V::splat(drift.scale / 2.0)));
    // Each round shrinks the error by max_angle / 2 at least. Counting rounds by that bound, and not
    // by testing the spins, keeps each spin's result free of the others in its vector.
    let mut error = drift.max_angle;
    while error > V::Real::EPSILON / 4.0 {
        let turns = each!(i => fields[i].times(old[i] + tile.spins[i]));
        tile.spins = each!(i => about::<V, SIXTEENTHS>(turns[i], old[i]));
        error *= drift.max_angle / 2.0;
    }
    tile.spins = each!(i => tile.spins[i].renormalized());
}
