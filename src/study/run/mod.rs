//! One system on its way through equilibration and sampling. Its results do not depend on where it is interrupted.

pub(super) mod motion;
mod replicas;
mod report;
mod scan;
mod seeds;

pub use motion::{Motion, Sampler};
pub use replicas::Replicas;
pub use report::{Report, Warning};
pub use scan::{Point, Quantity, Scan};
pub use seeds::{replica_seed, seed_for_state};

use crate::study::field::tensor::between;
use crate::study::probes::Probe;
use crate::study::refusal::require;
use crate::study::vector::{dot, norm};
use crate::study::{Average, Coarsening, Correlations, Frank, Profile, Refusal, Series, Spectrum, Structure};
use crate::{Observables, Result, System};
use motion::settle;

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
    /// The direction of [`Report::order_along`](crate::study::Report::order_along), which is z at first.
    pub axis: [f64; 3],
    /// The energy per free spin at which the equilibration runs and ends, in place of `warm_up`.
    pub energy: Option<f64>,
}

impl Plan {
    /// With Metropolis sweeps for the equilibration.
    pub fn new(motion: Motion, equilibrate: u64, steps: u64, every: u64) -> Self {
        let warm_up = Motion { sampler: Sampler::Metropolis, ..motion };
        Self {
            warm_up,
            equilibrate,
            motion,
            steps,
            every: every.max(1),
            keeps_magnetization: false,
            axis: [0.0, 0.0, 1.0],
            energy: None,
        }
    }

    /// The steps of both kinds.
    pub fn length(&self) -> u64 {
        self.equilibrate.saturating_add(self.steps)
    }

    /// Finds out before the first step whether `system` can follow it. The system stays as it is.
    pub fn check(&self, system: &System) -> core::result::Result<(), Refusal> {
        system.observe()?;
        if let Some(energy) = self.energy {
            require(
                self.motion.keeps_energy(),
                "a heat bath does not keep --energy; use --sampler dynamics",
            )?;
            system.try_clone()?.set_energy(energy)?;
        }
        require(
            self.steps.checked_add(self.equilibrate).is_some(),
            "the run is too long to count; give fewer --steps",
        )
    }
}

/// What a run measures each time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The kernel's observables.
    pub state: Observables,
    /// ⟨P₄⟩ about the director, and the pierced faces for each free site, if the run [measures those](Run::measures_p4_and_defects).
    pub p4_and_defects: Option<[f64; 2]>,
}

/// What is averaged. The squares are those of the distances from the first state's values.
struct Terms {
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

/// A system, how far it has come, and what has been measured on it. To measure more, set a probe before the first step.
#[derive(Debug)]
pub struct Run {
    /// The system.
    pub system: System<'static>,
    /// Time correlations.
    pub correlations: Option<Correlations>,
    /// The mean order tensor of each site.
    pub average: Option<Average>,
    /// That of each layer.
    pub profile: Option<Profile>,
    /// S(k) and G₂(r).
    pub structure: Option<Structure>,
    /// The elastic constants.
    pub frank: Option<Frank>,
    /// S(q, ω).
    pub spectrum: Option<Spectrum>,
    /// The defect density against time.
    pub coarsening: Option<Coarsening>,
    /// The steps of both kinds that are done.
    position: u64,
    /// The energy and the order at the end of the equilibration, once that is reached.
    pub(crate) start: Option<[f64; 2]>,
    /// The furthest that the energy has been from there.
    pub(crate) excursion: f64,
    pub(crate) series: Series<7>,
    /// ⟨P₄⟩, the defect density, Q², Q⁴, and the order along the plan's axis.
    pub(crate) extras: Option<Series<5>>,
}

/// All probes of a run but its correlations, borrowed in one way or the other.
macro_rules! later_probes {
    ($run:expr, $borrow:ident, $probe:ty) => {
        [
            $run.average.$borrow().map(|probe| probe as $probe),
            $run.profile.$borrow().map(|probe| probe as $probe),
            $run.structure.$borrow().map(|probe| probe as $probe),
            $run.frank.$borrow().map(|probe| probe as $probe),
            $run.spectrum.$borrow().map(|probe| probe as $probe),
            $run.coarsening.$borrow().map(|probe| probe as $probe),
        ]
        .into_iter()
        .flatten()
    };
}

impl Run {
    /// A run that has not begun.
    pub fn new(system: System<'static>) -> Self {
        Self {
            system,
            correlations: None,
            average: None,
            profile: None,
            structure: None,
            frank: None,
            spectrum: None,
            coarsening: None,
            position: 0,
            start: None,
            excursion: 0.0,
            series: Series::default(),
            extras: Some(Series::default()),
        }
    }

    /// Forgets the averages and the steps that are done, so that another plan can go on from this state.
    pub fn rewind(&mut self) {
        (self.position, self.start, self.excursion, self.series) = (0, None, 0.0, Series::default());
        self.extras.iter_mut().for_each(|extras| *extras = Series::default());
        self.correlations.iter_mut().for_each(Probe::clear);
        later_probes!(self, as_mut, &mut dyn Probe).for_each(Probe::clear);
    }

    /// False for a run that was taken up from sums without ⟨P₄⟩, the defect density and the Binder cumulant.
    pub fn measures_p4_and_defects(&self) -> bool {
        self.extras.is_some()
    }

    /// The steps of both kinds that are done.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Takes up to `most` steps of `plan`. `on_sample` gets the number of measured steps and the state, at the end
    /// of the equilibration and at each sample after it. Only the later ones are averaged.
    pub fn advance(&mut self, plan: &Plan, most: u64, on_sample: &mut dyn FnMut(u64, &Sample)) -> Result<()> {
        let (end, every) = (plan.length().min(self.position.saturating_add(most)), plan.every.max(1));
        if self.start.is_none() {
            let steps = end.min(plan.equilibrate).saturating_sub(self.position);
            match plan.energy {
                Some(energy) => (self.position..self.position + steps)
                    .try_for_each(|sweep| settle(&mut self.system, energy, sweep))?,
                None => plan.warm_up.advance(&mut self.system, steps)?,
            }
            self.position += steps;
            if self.position < plan.equilibrate {
                return Ok(());
            }
            plan.energy.map_or(Ok(()), |energy| self.system.set_energy(energy))?;
            if plan.steps > 0 && !plan.keeps_magnetization && plan.motion.precesses(&self.system) {
                self.system.minimize_magnetization()?;
            }
            on_sample(0, &self.measure(plan, 0)?);
        }
        while self.position < end {
            let done = self.position.saturating_sub(plan.equilibrate);
            let steps = (end - self.position).min(every - done % every);
            plan.motion.advance(&mut self.system, steps)?;
            self.position += steps;
            if (done + steps).is_multiple_of(every) {
                on_sample(done + steps, &self.measure(plan, (done + steps) / every)?);
            }
        }
        Ok(())
    }

    fn measure(&mut self, plan: &Plan, number: u64) -> Result<Sample> {
        let (system, state) = (&self.system, self.system.observe()?);
        let mut sample = Sample { state, p4_and_defects: None };
        if let Some(extras) = &mut self.extras {
            let (p4, square) = (system.order_p4(Some(state.director))?, state.order * state.order);
            let density = system.defects(None)? as f64 / system.free_sites() as f64;
            let along = between(plan.axis, state.order_tensor, plan.axis) / dot(plan.axis, plan.axis);
            sample.p4_and_defects = Some([p4, density]);
            if number > 0 {
                extras.add([p4, density, square, square * square, along]);
            }
        }
        self.correlations.iter_mut().try_for_each(|probe| probe.add(number, system, &sample))?;
        later_probes!(self, as_mut, &mut dyn Probe)
            .try_for_each(|probe| probe.add(number, system, &sample))?;
        self.add(&state);
        Ok(sample)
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
        let mut numbers = vec![energy, order, self.excursion];
        self.series.put(&mut numbers);
        self.correlations.iter().for_each(|correlations| correlations.put(&mut numbers));
        self.extras.iter().for_each(|extras| extras.put(&mut numbers));
        later_probes!(self, as_ref, &dyn Probe).for_each(|probe| probe.put(&mut numbers));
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
        self.extras = if progress.is_empty() { None } else { Some(Series::take_up(&mut progress)?) };
        later_probes!(self, as_mut, &mut dyn Probe).try_for_each(|probe| probe.take_up(&mut progress))?;
        progress.is_empty().then_some(())
    }

    /// Goes on from `position`, with the averages found again from the `samples` up to there.
    pub fn replay(&mut self, position: u64, samples: impl IntoIterator<Item = Observables>) {
        (self.position, self.start, self.excursion) = (position, None, 0.0);
        (self.series, self.extras) = (Series::default(), None);
        samples.into_iter().for_each(|state| self.add(&state));
    }
}
