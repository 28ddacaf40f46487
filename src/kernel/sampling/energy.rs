//! Steers the energy. Noise changes it at the rate of the Laplacian, and sliding at that of the squared torque.

use super::MAX_DIFFUSION;
use crate::math::scalar::{product, quotient};
use crate::observables::Observables;

/// The most moves from one start.
const MOVES: u32 = 2000;
/// Progress is judged over this many.
const STRETCH: u32 = 40;

/// One step of Brownian motion, whose time may be negative.
pub struct Move {
    pub dt: f64,
    /// The variance of the noise, as T dt.
    pub diffusion: f64,
}

/// The way from one start to `target`.
pub struct Approach {
    target: f64,
    longest_dt: f64,
    moves: u32,
    /// The distance when progress was last judged.
    earlier: f64,
}

impl Approach {
    pub fn new(target: f64, longest_dt: f64) -> Self {
        Self { target, longest_dt, moves: 0, earlier: f64::MAX }
    }

    /// None if the moves that are left cannot close the gap at the present pace.
    pub fn next(&mut self, state: &Observables) -> Option<Move> {
        let gap = self.target - state.energy;
        if self.moves.is_multiple_of(STRETCH) {
            let gain = self.earlier - gap.abs();
            if product(gain, f64::from((MOVES - self.moves) / STRETCH)) <= gap.abs() {
                return None;
            }
            self.earlier = gap.abs();
        }
        self.moves += 1;
        // Newton's step.
        let dt = quotient(-gap, state.torque_squared);
        let diffusion = quotient(gap, state.laplacian).clamp(0.0, MAX_DIFFUSION);
        // Noise takes the large steps towards the hot state, since it keeps the state like a thermal one.
        Some(if dt.abs() > self.longest_dt / 8.0 && diffusion > 0.0 {
            Move { dt: 0.0, diffusion }
        } else {
            Move { dt: dt.clamp(-self.longest_dt, self.longest_dt), diffusion: 0.0 }
        })
    }
}
