//! Moves that sample an ensemble, where the dynamics follows a trajectory.

mod brownian;
#[cfg(feature = "std")]
pub mod demons;
mod descent;
pub mod energy;
pub mod magnetization;
mod metropolis;
mod molecules;
mod overrelaxation;
mod relaxation;
mod sample;
pub mod start;

pub use brownian::{Brownian, MAX_DIFFUSION};
pub use descent::Descent;
pub use metropolis::Metropolis;
pub use molecules::{MoleculeMoves, Trial};
pub use overrelaxation::Overrelaxation;
pub use relaxation::{Downhill, Residual};
pub use sample::TurnAndTrial;

use crate::error::Result;
use crate::lattice::Sublattice;
use crate::math::Vec3;
use crate::simd::Lanes;
use crate::sweep::streams::RandomWords;
use crate::sweep::{Domain, Rule};

/// Applies `rule` to sublattice A and then to B, `rounds` times. Returns its count on this rank.
pub fn repeat(domain: &mut Domain, rule: &impl Rule, rounds: u64) -> Result<u64> {
    domain.sweep(rule, Sublattice::A, rounds.saturating_mul(2))
}

/// The spacing of a grid of 1024³ points in the box with these half-widths.
#[inline(always)]
fn cube_step<V: Lanes>([x, y, z]: [f64; 3]) -> Vec3<V> {
    Vec3::splat([x / 512.0, y / 512.0, z / 512.0])
}

/// `size` about each axis, or about z alone for rotors.
fn about_each_axis(size: f64, is_planar: bool) -> [f64; 3] {
    if is_planar { [0.0, 0.0, size] } else { [size; 3] }
}

/// A random point of that grid, from a site's first word.
/// A point and its opposite are exactly as likely.
#[inline(always)]
fn random_in_cube<V: Lanes>(random: RandomWords, vector: usize, step: Vec3<V>) -> Vec3<V> {
    let indices = Vec3 {
        x: random.bits(vector, 0, 22, 10),
        y: random.bits(vector, 0, 12, 10),
        z: random.bits(vector, 0, 2, 10),
    };
    (indices - Vec3::splat([511.5; 3])).each_times(step)
}
