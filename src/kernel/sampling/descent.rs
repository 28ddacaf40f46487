//! Steers a relaxation: how strongly its sweeps are damped, and when it is over.
//!
//! With the damping d = 2 − ω, a wave falls by 1 − d in a sweep, unless it is so long or so soft that it creeps. The best d
//! is that at which the slowest wave just does not. So d starts at 1, and shrinks whenever the residual creeps.

/// The residual should fall by about e⁻² in a stretch of sweeps. It creeps if more than this part of it is left.
const CREEPING: f64 = 0.4;
/// Rounding keeps Newton's steps at up to so many last digits, over the root of the damping. The longer they have
/// not fallen, the more is put down to it.
const NOISE: f64 = 8.0;
/// After so many stretches with no new lowest residual, it ends whatever the cause.
const PATIENCE: u64 = 300;

/// A relaxation that is under way. Its course does not depend on how it is cut into calls.
#[derive(Clone, Copy, Debug)]
pub struct Descent {
    /// The sweeps so far.
    pub sweeps: u64,
    /// Whether it has converged, or the torque no longer falls.
    pub is_over: bool,
    /// The sweeps that the present stretch has left.
    pub left: u64,
    /// 2 − ω.
    pub damping: f64,
    /// Newton's largest step before this stretch.
    pub angle: f64,
    /// The lowest that it has been.
    pub lowest: f64,
    /// The stretches since then.
    pub stale: u64,
    /// Whether only rounding is left, which more damping now takes away.
    pub is_polishing: bool,
}

impl Default for Descent {
    fn default() -> Self {
        Self {
            sweeps: 0,
            is_over: false,
            left: 0,
            damping: 1.0,
            angle: 1.0,
            lowest: 1.0,
            stale: 0,
            is_polishing: false,
        }
    }
}

impl Descent {
    /// Starts the next stretch, after one that has left this `angle`. `epsilon` is the last digit of a spin.
    pub(crate) fn steer(&mut self, angle: f64, epsilon: f64, longest_side: usize) {
        let creeps = self.sweeps > 0 && angle > CREEPING * self.angle;
        self.stale = if angle < self.lowest { 0 } else { self.stale + 1 };
        let is_rounding = angle * libm::sqrt(self.damping) < NOISE * epsilon * self.stale as f64;
        self.is_polishing |= is_rounding || self.stale > PATIENCE;
        self.is_over = self.is_polishing && self.damping == 1.0 && self.stale > 1;
        let factor = match (self.is_polishing, creeps) {
            (true, _) => 4.0,
            (false, true) => 0.6,
            (false, false) => 1.1,
        };
        // A wave that spans the lattice needs about 3/side, and a soft one less.
        self.damping = (factor * self.damping).clamp(0.5 / longest_side as f64, 1.0);
        self.left = (2.0 / self.damping) as u64 + 2;
        self.angle = angle;
        self.lowest = self.lowest.min(angle);
    }
}
