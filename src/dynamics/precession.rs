//! The Heisenberg model's exact step. Its field does not depend on the spin, which simply turns about it.

use super::{Drift, Flow, LARGE, SMALL};
use crate::lattice::{Heisenberg, Tile};
use crate::math::rotation::about;
use crate::simd::{Lanes, each};

pub struct Precession;

impl Flow for Precession {
    type Model = Heisenberg;

    #[inline(always)]
    fn advance<V: Lanes>(&self, tile: &mut Tile<V, Heisenberg>, drifts: &[Drift]) {
        for drift in drifts {
            let (spins, fields, scale) = (&tile.spins, &tile.fields, V::splat(drift.scale));
            let turned = if drift.is_small() {
                each!(i => about::<V, SMALL>(fields[i] * scale, spins[i]))
            } else {
                each!(i => about::<V, LARGE>(fields[i] * scale, spins[i]))
            };
            tile.spins = each!(i => turned[i].renormalized());
        }
    }
}
