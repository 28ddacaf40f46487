//! One system on its way through equilibration and sampling. Its results do not depend on where it is interrupted.

mod batch;
mod fields;
mod measuring;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
mod minima;
pub(crate) mod motion;
mod plan;
mod probe;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
mod protocol;
mod replicas;
mod report;
mod row;
#[cfg(feature = "job")]
mod saved;
mod scan;
mod search;
mod seeds;
#[cfg(feature = "job")]
mod tempering;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod traps;
mod warning;

pub use batch::Batch;
pub(crate) use batch::Source;
pub use measuring::Sample;
pub(crate) use minima::Minima;
pub use motion::{Motion, Sampler};
pub use plan::Plan;
pub(crate) use plan::check_fields;
pub(crate) use probe::AnyProbe;
pub use probe::Probe;
pub(crate) use protocol::Protocol;
#[cfg(feature = "job")]
pub(crate) use protocol::{Level, Ramp};
pub use replicas::{Findings, Replicas};
pub use report::Report;
pub use row::Row;
#[cfg(feature = "job")]
pub(crate) use saved::SavedRun;
#[cfg(feature = "job")]
pub(crate) use scan::Tables;
pub use scan::{Point, Quantity, Scan};
pub use search::relax_past_saddles;
pub(crate) use seeds::stir;
pub use seeds::{replica_seed, seed_for_state};
#[cfg(feature = "job")]
pub(crate) use tempering::{SavedTempering, Tempering};
pub use warning::Warning;

use crate::System;
use crate::study::ledger::{Errand, SavedSums};
use crate::study::refusal::require;
use crate::study::reweighting::Histogram;
use crate::study::{Average, Coarsening, Correlations, Frank, Profile, Refusal, Series, Spectrum, Structure};
use motion::settle;
use probe::Attached;
use row::Tracks;

/// Gets the measured steps so far, the sample, and the numbers in the probes' [`Row`].
type OnSample<'a> = dyn FnMut(u64, &Sample, &[f64]) + 'a;

/// A system, how far it has come, and what has been measured on it.
///
/// To measure more, [add a probe](Self::add_probe) before the first step. A probe in one of the public fields is
/// measured too.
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
    /// I(q) and G₂(r).
    pub structure: Option<Structure>,
    /// The elastic constants.
    pub frank: Option<Frank>,
    /// I(q, ω).
    pub spectrum: Option<Spectrum>,
    /// The defect density against time.
    pub coarsening: Option<Coarsening>,
    pub(crate) probes: Vec<Attached>,
    /// The steps of both kinds that are done.
    pub(crate) position: u64,
    /// Whether the present state is still to be measured.
    pub(crate) is_sample_due: bool,
    /// Whether some probes have taken that sample, and a later one has failed.
    is_torn: bool,
    /// The free sites of strength 0, once they have been counted.
    loose_sites: Option<u64>,
    /// The energy and the order at the end of the equilibration, once that is reached.
    pub(crate) start: Option<[f64; 2]>,
    /// The furthest that the energy has been from there.
    pub(crate) excursion: f64,
    /// The energy, S, |m|, the squared torque, the Laplacian, and the squares of the first two's distances from `start`.
    pub(crate) series: Series<7>,
    /// ⟨P₄⟩, the defect density, S², S⁴, and the order along the plan's axis.
    pub(crate) extras: Option<Series<5>>,
    pub(crate) tracks: Tracks,
    /// What a scan is reweighted from.
    pub(crate) histogram: Option<Histogram>,
    pub(crate) protocol: Option<Protocol>,
    /// Under a protocol, the rows that are still to be pooled: the step, the time, the bath, the field and the cells.
    pub(crate) log: Vec<Vec<f64>>,
    /// How far a relaxation has come, and then what it has found.
    search: Option<search::Search>,
    pub(crate) minimum: Option<minima::Minimum>,
    /// That of a last state which is no longer there.
    pub(crate) verdict: Option<traps::Verdict>,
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
            probes: Vec::new(),
            position: 0,
            is_sample_due: false,
            is_torn: false,
            loose_sites: None,
            start: None,
            excursion: 0.0,
            series: Series::default(),
            extras: Some(Series::default()),
            tracks: Tracks::default(),
            histogram: None,
            protocol: None,
            log: Vec::new(),
            search: None,
            minimum: None,
            verdict: None,
        }
    }

    /// Has `probe` measure at each sample.
    pub fn add_probe(&mut self, probe: impl Probe) -> Result<(), Refusal> {
        self.attach(Box::new(probe), false)
    }

    pub(crate) fn attach(&mut self, mut probe: Box<dyn AnyProbe>, is_last_only: bool) -> Result<(), Refusal> {
        let name = probe.label();
        require(self.start.is_none(), "the run has begun to measure; add its probes before that")?;
        require(
            self.all_probes().all(|other| other.label() != name),
            &format!("the run has two probes called {name:?}; give each its own name"),
        )?;
        let mut start = SavedSums::new();
        probe.visit(Errand::NoteStart(&mut start));
        self.probes.push(Attached { probe, start, is_last_only });
        self.tracks = Tracks::default();
        Ok(())
    }

    /// Its first probe of the type `P`.
    pub fn probe<P: Probe>(&self) -> Option<&P> {
        self.all_probes().find_map(|probe| (probe as &dyn core::any::Any).downcast_ref())
    }

    pub(crate) fn all_probes(&self) -> impl Iterator<Item = &dyn AnyProbe> {
        self.probes.iter().map(|attached| &*attached.probe).chain(self.probes_in_fields())
    }

    #[cfg(feature = "job")]
    pub(crate) fn measures_last_only(&self, name: &str) -> bool {
        self.probes.iter().any(|attached| attached.is_last_only && attached.probe.label() == name)
    }

    /// The names of the numbers that its probes put in each [`Row`]. They are known from the first sample on.
    pub fn column_names(&self) -> Vec<&'static str> {
        self.tracks.names()
    }

    /// Forgets the averages and the steps that are done, so that another plan can go on from this state.
    pub fn rewind(&mut self) {
        self.rewind_averages();
        self.histogram.iter_mut().for_each(Histogram::clear);
        self.tracks.series.fill(Series::default());
        for Attached { probe, start, .. } in &mut self.probes {
            probe.visit(Errand::Rewind(start));
        }
        for probe in self.probes_in_fields_mut().1 {
            probe.visit(Errand::Rewind(&SavedSums::new()));
        }
    }

    pub(crate) fn rewind_averages(&mut self) {
        self.position = 0;
        self.is_sample_due = false;
        self.is_torn = false;
        self.start = None;
        self.excursion = 0.0;
        self.search = None;
        self.minimum = None;
        self.verdict = None;
        self.series = Series::default();
        self.extras.iter_mut().for_each(|extras| *extras = Series::default());
    }

    /// False for a run that was taken up from sums without ⟨P₄⟩, the defect density and the Binder cumulant.
    pub fn measures_p4_and_defects(&self) -> bool {
        self.extras.is_some()
    }

    /// The steps of both kinds that are done.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Whether it has something to measure before its next step.
    pub(crate) fn is_behind(&self, plan: &Plan) -> bool {
        let has_begun = self.start.is_some() || self.search.is_some();
        self.is_sample_due || !has_begun && self.position >= plan.equilibrate
    }

    /// Takes up to `most` steps of `plan`.
    ///
    /// `on_sample` gets the number of measured steps, the sample, and the numbers that the probes have put in its
    /// [`Row`]. It is called at the end of the equilibration, and at each sample after it. Only the later ones are averaged.
    pub fn proceed(&mut self, plan: &Plan, most: u64, on_sample: &mut OnSample) -> Result<(), Refusal> {
        require(!self.is_torn, "a probe has failed in the middle of a sample; rewind the run")?;
        let end = plan.length().min(self.position.saturating_add(most));
        let every = plan.every.max(1);
        if self.start.is_none() && self.search.is_none() && !self.is_sample_due {
            self.equilibrate(plan, end)?;
        }
        if plan.relaxes() && self.position >= plan.equilibrate {
            return self.relax(plan, end, on_sample);
        }
        loop {
            let done = self.position.saturating_sub(plan.equilibrate);
            if self.is_sample_due {
                let (sample, row) = self.measure(plan, done / every)?;
                self.is_sample_due = false;
                if let Some(protocol) = &self.protocol {
                    let bath = protocol.impose(done as f64, plan.motion, &mut self.system)?.temperature;
                    let shared =
                        [done as f64, plan.motion.time(done), bath, protocol.strength_in(&self.system)];
                    self.log.push([&shared, &sample.cells()[..], row.values()].concat());
                }
                on_sample(done, &sample, row.values());
            }
            if self.position >= end {
                return Ok(());
            }
            let steps = (end - self.position).min(every - done % every);
            match &self.protocol {
                Some(protocol) => protocol.advance(plan.motion, &mut self.system, done..done + steps)?,
                None => plan.motion.advance(&mut self.system, steps)?,
            }
            self.position += steps;
            self.is_sample_due = (done + steps).is_multiple_of(every);
        }
    }

    /// As far as the position `end`.
    fn equilibrate(&mut self, plan: &Plan, end: u64) -> crate::Result<()> {
        let steps = end.min(plan.equilibrate).saturating_sub(self.position);
        match plan.energy {
            Some(energy) => {
                for sweep in self.position..self.position + steps {
                    settle(&mut self.system, energy, sweep)?;
                }
            }
            None => plan.warm_up.advance(&mut self.system, steps)?,
        }
        self.position += steps;
        if self.position < plan.equilibrate {
            return Ok(());
        }
        if let Some(energy) = plan.energy {
            self.system.set_energy(energy)?;
        } else if plan.warm_up.temperature == 0.0 && plan.equilibrate > 0 {
            traps::leave_saddle(&mut self.system, plan.equilibrate)?;
        }
        if plan.steps > 0 && !plan.keeps_magnetization && plan.motion.precesses(&self.system) {
            self.system.minimize_magnetization()?;
        }
        self.is_sample_due = true;
        Ok(())
    }
}

/// The system that needs the shortest time step. Realizations of disorder differ in that.
pub(crate) fn stiffest(runs: &mut [Run]) -> &mut System<'static> {
    let limit = |index: &usize| runs[*index].system.max_time_step();
    let index = (0..runs.len()).min_by(|a, b| limit(a).total_cmp(&limit(b))).unwrap_or(0);
    &mut runs[index].system
}
