//! A step of the whole lattice: B(dt/2) A(dt) B(dt/2), or five such stages for fourth order.

use super::{Drift, Flow};
use crate::error::Result;
use crate::lattice::Sublattice;
use crate::model::Interaction;
use crate::simd::Lanes;
use crate::sweep::{Domain, Rule, Sites, Spins};

/// The largest accepted product of the time step and the bound on the angular velocity.
pub const MAX_ANGLE: f64 = 1.5;

/// The power of the time step with which the error falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// B(dt/2) A(dt) B(dt/2).
    #[default]
    Second = 2,
    /// Suzuki's composition of five second-order steps.
    Fourth = 4,
}

impl Order {
    /// The parts of dt that the stages take.
    fn stages(self) -> &'static [f64] {
        /// 1 / (4 − ∛4)
        const OUTER: f64 = 0.414_490_771_794_375_7;
        match self {
            Self::Second => &[1.0],
            Self::Fourth => &[OUTER, OUTER, 1.0 - 4.0 * OUTER, OUTER, OUTER],
        }
    }
}

/// Takes `steps` steps. `dt` is in units of the inverse of the lattice's energy unit.
pub fn advance<F: Flow>(domain: &mut Domain, flow: &F, order: Order, dt: f64, steps: u64) -> Result<()> {
    let step =
        Drift { scale: dt * F::Model::STRENGTH, max_angle: dt.abs() * domain.gradient_bound::<F::Model>() };
    let weights = order.stages();
    let mut remaining = steps;
    while remaining > 0 {
        // Cut so that the count of sweeps cannot overflow. Any cut gives the same bits.
        let batch = remaining.min(1 << 32);
        let stages = batch * weights.len() as u64;
        domain.sweep(&Splitting { flow, step, weights, stages }, Sublattice::B, 2 * stages + 1)?;
        remaining -= batch;
    }
    Ok(())
}

struct Splitting<'a, F> {
    flow: &'a F,
    step: Drift,
    weights: &'static [f64],
    stages: u64,
}

impl<F> Splitting<'_, F> {
    #[inline(always)]
    fn drift(&self, stage: u64, part: f64) -> Drift {
        let weight = part
            * if let [only] = self.weights {
                *only
            } else {
                self.weights[(stage % self.weights.len() as u64) as usize]
            };
        Drift { scale: self.step.scale * weight, max_angle: self.step.max_angle * weight.abs() }
    }
}

impl<F: Flow> Rule for Splitting<'_, F> {
    type Model = F::Model;

    /// Odd sweeps move A. An even one moves B by the half that ends a stage and then by the half that
    /// starts the next. They share a field but are not merged, so a call may end between any two steps.
    #[inline(always)]
    fn apply<V: Lanes>(&self, sweep: u64, spins: &mut impl Spins<V>, sites: Sites<V, F::Model>) -> u32 {
        let stage = sweep / 2;
        let (drifts, count) = match sweep {
            _ if sweep % 2 == 1 => ([self.drift(stage, 1.0); 2], 1),
            0 => ([self.drift(0, 0.5); 2], 1),
            _ => (
                [self.drift(stage - 1, 0.5), self.drift(stage, 0.5)],
                if stage == self.stages { 1 } else { 2 },
            ),
        };
        self.flow.advance(spins, sites.law, sites.fields, &drifts[..count]);
        0
    }
}
