//! One system on its way through equilibration and sampling. Its results do not depend on where it is interrupted.

use super::vector::norm;
use super::{Correlations, Motion, Sampler, Series};
use crate::{Observables, Result, System};
use std::vec::Vec;

/// What a run does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The steps that come first, and are not measured.
    pub warm_up: Motion,
    /// Their number.
    pub equilibrate: u64,
    /// The steps that are measured.
    pub motion: Motion,
    /// Their number.
    pub steps: u64,
    /// The steps between samples, which is 1 at least.
    pub every: u64,
    /// Whether no spins are flipped to keep the director from precessing.
    pub keeps_magnetization: bool,
}

impl Plan {
    /// With Metropolis sweeps for the equilibration.
    pub fn new(motion: Motion, equilibrate: u64, steps: u64, every: u64) -> Self {
        let warm_up = Motion { sampler: Sampler::Metropolis, ..motion };
        Self { warm_up, equilibrate, motion, steps, every: every.max(1), keeps_magnetization: false }
    }

    /// The steps of both kinds.
    pub fn length(&self) -> u64 {
        self.equilibrate.saturating_add(self.steps)
    }
}

/// What is averaged. The squares are those of the distances from the first state's values.
pub(super) struct Terms {
    pub energy: f64,
    pub order: f64,
    pub magnetization: f64,
    pub torque_squared: f64,
    pub laplacian: f64,
    pub energy_squared: f64,
    pub order_squared: f64,
}

impl From<[f64; 7]> for Terms {
    fn from(
        [energy, order, magnetization, torque_squared, laplacian, energy_squared, order_squared]: [f64; 7],
    ) -> Self {
        Self { energy, order, magnetization, torque_squared, laplacian, energy_squared, order_squared }
    }
}

/// A system, how far it has come, and what has been measured on it.
#[derive(Debug)]
pub struct Run {
    /// The system.
    pub system: System<'static>,
    /// Set this before the first step to have time correlations measured.
    pub correlations: Option<Correlations>,
    /// The steps of both kinds that are done.
    position: u64,
    /// The energy and the order at the end of the equilibration, once that is reached.
    pub(super) start: Option<[f64; 2]>,
    /// The furthest that the energy has been from there.
    pub(super) excursion: f64,
    pub(super) series: Series<7>,
}

impl Run {
    /// A run that has not begun.
    pub fn new(system: System<'static>) -> Self {
        Self {
            system,
            correlations: None,
            position: 0,
            start: None,
            excursion: 0.0,
            series: Series::default(),
        }
    }

    /// Forgets the averages and the steps that are done, so that another plan can go on from this state.
    pub fn rewind(&mut self) {
        (self.position, self.start, self.excursion, self.series) = (0, None, 0.0, Series::default());
    }

    /// The steps of both kinds that are done.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Takes up to `most` steps of `plan`. `on_sample` gets the number of measured steps and the state, at the end
    /// of the equilibration and at each sample after it. Only the later ones are averaged.
    pub fn advance(
        &mut self,
        plan: &Plan,
        most: u64,
        on_sample: &mut dyn FnMut(u64, &Observables),
    ) -> Result<()> {
        let (end, every) = (plan.length().min(self.position.saturating_add(most)), plan.every.max(1));
        if self.start.is_none() {
            let steps = end.min(plan.equilibrate).saturating_sub(self.position);
            plan.warm_up.advance(&mut self.system, steps)?;
            self.position += steps;
            if self.position < plan.equilibrate {
                return Ok(());
            }
            if plan.steps > 0 && !plan.keeps_magnetization && plan.motion.precesses(&self.system) {
                self.system.minimize_magnetization()?;
            }
            on_sample(0, &self.measure(0)?);
        }
        while self.position < end {
            let done = self.position.saturating_sub(plan.equilibrate);
            let steps = (end - self.position).min(every - done % every);
            plan.motion.advance(&mut self.system, steps)?;
            self.position += steps;
            if (done + steps).is_multiple_of(every) {
                on_sample(done + steps, &self.measure((done + steps) / every)?);
            }
        }
        Ok(())
    }

    fn measure(&mut self, sample: u64) -> Result<Observables> {
        let state = self.system.observe()?;
        self.add(&state);
        if let Some(correlations) = &mut self.correlations {
            correlations.add(sample, &self.system, state.director)?;
        }
        Ok(state)
    }

    fn add(&mut self, state: &Observables) {
        let Observables { energy, order, magnetization, torque_squared, laplacian, .. } = *state;
        let Some([first_energy, first_order]) = self.start else { return self.start = Some([energy, order]) };
        let [gain, rise] = [energy - first_energy, order - first_order];
        self.excursion = self.excursion.max(gain.abs());
        self.series.add([
            energy,
            order,
            norm(magnetization),
            torque_squared,
            laplacian,
            gain * gain,
            rise * rise,
        ]);
    }

    /// All that [`take_up`](Self::take_up) needs beside the system's own checkpoint.
    pub fn progress(&self) -> Vec<f64> {
        let [energy, order] = self.start.unwrap_or([f64::NAN; 2]);
        let mut numbers = std::vec![energy, order, self.excursion];
        self.series.put(&mut numbers);
        self.correlations.iter().for_each(|correlations| correlations.put(&mut numbers));
        numbers
    }

    /// Goes on from `position`, with what [`progress`](Self::progress) gave there. None if that does not fit.
    pub fn take_up(&mut self, position: u64, mut progress: &[f64]) -> Option<()> {
        let &[energy, order, excursion] = progress.split_off(..3)? else { return None };
        (self.position, self.start, self.excursion) =
            (position, (!energy.is_nan()).then_some([energy, order]), excursion);
        self.series = Series::take_up(&mut progress)?;
        if let Some(correlations) = &mut self.correlations {
            correlations.take_up(&mut progress)?;
        }
        progress.is_empty().then_some(())
    }

    /// Goes on from `position`, with the averages found again from the `samples` up to there.
    pub fn replay(&mut self, position: u64, samples: impl IntoIterator<Item = Observables>) {
        self.rewind();
        self.position = position;
        samples.into_iter().for_each(|state| self.add(&state));
    }
}
