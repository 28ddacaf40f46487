//! What all studies do before their first step: they take their systems, and give those their probes.

use crate::System;
use crate::job::Job;
use crate::job::keys::common::{DAMPING, DT};
use crate::study::memory::{Need, require_room};
use crate::study::probes::profile::{LAYERS, PROFILE};
use crate::study::run::AnyProbe;
use crate::study::settings::{Automatic, Settings};
use crate::study::statistics::FEWEST_RUNS;
use crate::study::{Layers, Motion, Plan, Refusal, Run, Sampler, Species, Specimen};

/// What a task is made from, beside its settings.
pub struct Setup {
    pub runs: Vec<Run>,
    pub specimen: Specimen,
    /// Whether the replicas differ in their disorder.
    pub has_realizations: bool,
    /// How many kinds of them there are, or 0 with no disorder.
    pub realizations: usize,
    /// Whether a file has given them all the same pinned or empty sites, or strengths.
    pub shares_sites: bool,
    pub starts_fitted: bool,
    /// The caller's own.
    pub probes: Vec<Box<dyn AnyProbe>>,
    /// Whether it is the tool's, which keeps no rows and always draws a plot.
    pub has_console: bool,
}

/// What the results should say of their disorder.
#[derive(Default)]
pub struct Remarks {
    pub findings: Vec<String>,
    /// Warnings: that the realizations are few, and that some are the same.
    pub few: Option<String>,
    pub repeated: Option<String>,
}

pub fn one_realization(remedy: &str) -> String {
    format!(
        "note: this is one realization of the disorder, and the errors leave out the scatter between those; for that {remedy}"
    )
}

impl Setup {
    pub fn remarks(&self) -> Remarks {
        let (count, distinct, mut remarks) = (self.runs.len(), self.realizations, Remarks::default());
        if self.has_realizations {
            remarks.findings.push(format!(
                "the {count} replicas are realizations of the disorder, and the errors come from their scatter"
            ));
            let few = "the scatter of so few realizations gives a rough error; use `replicas = 4` at least";
            remarks.few = (count < FEWEST_RUNS).then(|| few.into());
            remarks.repeated = (distinct < count).then(|| {
                format!("the {count} replicas have only {distinct} different realizations, so the errors are too small; give each its own")
            });
            let shared = "note: all have the sites of `input`, so the errors leave out the scatter from any disorder in that file";
            remarks.findings.extend(self.shares_sites.then(|| shared.into()));
        } else if distinct > 0 {
            remarks.findings.push(one_realization("give `replicas`, and no `disorder_seed`"));
        }
        if self.runs[0].system.has_strengths() {
            let note =
                "note: each site keeps its strength, so the species can neither mix further nor separate";
            remarks.findings.push(note.into());
        }
        remarks
    }

    /// All replicas need the same layers, whatever their disorder.
    fn choose_layers(&self, settings: &mut Settings) {
        if settings.is_on(&PROFILE)
            && !settings.is_given(&LAYERS)
            && (self.has_realizations || !self.specimen.is_stock())
        {
            let system = &self.runs[0].system;
            let kinds = if self.specimen.has_walls() { self.specimen.kinds() } else { system.site_kinds() };
            settings.settle(&LAYERS, Layers::enclosing(system.config().size, &kinds));
        }
    }

    fn check_memory(&self, job: &Job, plan: &Plan, bytes_per_site: f64) -> Result<(), Refusal> {
        let system = &self.runs[0].system;
        let replicas = self.runs.len() as f64;
        let is_saved = job.checkpoint().is_some();
        let mut bytes = bytes_per_site * system.sites() as f64;
        if is_saved {
            bytes += replicas * system.checkpoint_size() as f64;
        }
        for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
            let Need { sums, other } = (stock.need)(&job.settings, system, plan);
            // A checkpoint copies the sums, and then encodes them.
            let each = other + sums * if is_saved { 4.0 } else { 1.0 };
            bytes += each * if stock.is_field { 1.0 } else { replicas };
        }
        require_room(bytes, "ask for fewer probes and pictures, fewer `replicas`, or a smaller `size`")
    }

    /// Gives the runs the caller's probes, and those that `job` asks for. The task's own files take some `bytes_per_site`.
    pub fn attach_probes(&mut self, job: &mut Job, plan: &Plan, bytes_per_site: f64) -> Result<(), Refusal> {
        self.choose_layers(&mut job.settings);
        self.check_memory(job, plan, bytes_per_site)?;
        // If the first probe fails, nothing has been measured twice when the job goes on.
        for probe in &self.probes {
            self.runs.iter_mut().try_for_each(|run| run.attach(probe.copy(), false))?;
        }
        for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
            let probes = stock.make_for(&job.settings, &self.runs, plan)?;
            self.runs
                .iter_mut()
                .zip(probes)
                .try_for_each(|(run, probe)| run.attach(probe, run.protocol.is_some()))?;
        }
        let species: Option<Vec<_>> = self.runs.iter().map(|run| Species::new(&run.system)).collect();
        for (run, probe) in self.runs.iter_mut().zip(species.unwrap_or_default()) {
            run.add_probe(probe)?;
        }
        Ok(())
    }
}

/// The steps that `settings` ask for. A time step that is left open becomes a safe one for `system`.
pub fn motion(
    settings: &mut Settings,
    sampler: Sampler,
    temperature: f64,
    system: &mut System,
) -> Result<Motion, Refusal> {
    let Automatic(dt) = settings.need(&DT)?;
    let motion = Motion::checked(sampler, temperature, dt, settings.need(&DAMPING)?, system)?;
    settings.settle(&DT, Automatic(Some(motion.dt)));
    Ok(motion)
}
