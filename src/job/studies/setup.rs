//! What all studies do before their first step: they take their systems, and give those their probes.

use crate::System;
use crate::job::keys::common::{CORES, DAMPING, DT, TOLERANCE};
use crate::job::keys::lattice::{FIELD_DIRECTION, REPLICAS};
use crate::job::keys::part::Part;
use crate::job::origin::Origin;
use crate::job::origin::replicas::Realizations;
use crate::job::{Front, Job};
use crate::study::imposed::Imposed;
use crate::study::memory::{Need, of_series, require_room};
use crate::study::probes::biaxial::{Biaxial, notes_on_molecules};
use crate::study::probes::in_plane::InPlane;
use crate::study::probes::off_axes::OffAxes;
use crate::study::probes::particle_force::ParticleForce;
use crate::study::probes::profile::{LAYERS, PROFILE};
use crate::study::refusal::require;
use crate::study::run::AnyProbe;
use crate::study::settings::{Automatic, Settings};
use crate::study::workers::cores;
use crate::study::{Layers, Motion, Plan, Probe, Refusal, Run, Sampler, Species};

/// The memory for each site that a nudge and the state before it take.
const SEARCH_BYTES: f64 = 64.0;
/// The numbers that every run averages.
pub const RUN_SUMS: usize = 12;

/// What a task is made from, beside its settings.
pub struct Setup {
    pub runs: Vec<Run>,
    pub origin: Origin,
    pub realizations: Realizations,
    /// The caller's own.
    pub probes: Vec<Box<dyn AnyProbe>>,
    /// Whether it is the tool's, which keeps no rows and always draws a plot.
    pub has_console: bool,
    /// None for a whole job.
    pub part: Option<Part>,
    /// So many of the first runs are not its own. They are there so that a part chooses as the whole job would.
    pub witnesses: usize,
    /// The most that it may take.
    pub cores: usize,
}

impl Setup {
    pub fn new(job: &Job, systems: Vec<System<'static>>, origin: Origin, front: &dyn Front) -> Self {
        Self {
            realizations: Realizations::of(&systems, &origin, &job.settings),
            runs: systems.into_iter().map(Run::new).collect(),
            origin,
            probes: Vec::new(),
            has_console: front.has_console(),
            part: job.part(),
            witnesses: 0,
            cores: cores().min(job.settings.get(&CORES).map_or(usize::MAX, |most| most as usize)),
        }
    }

    /// Those of the whole job.
    pub fn all_replicas(&self, job: &Job) -> usize {
        self.part.and(job.settings.get(&REPLICAS)).map_or(self.runs.len(), |all| all as usize)
    }

    /// Makes the last choices that all replicas share, keeps its own, and finds whether there is room for the rest.
    /// Each replica becomes so many `copies`. The task itself takes some `bytes`.
    pub fn prepare(&mut self, job: &mut Job, plan: &Plan, copies: usize, bytes: f64) -> Result<(), Refusal> {
        self.choose_layers(&mut job.settings);
        self.runs.drain(..self.witnesses);
        let threads = self.runs[0].system.config().threads as u64;
        require(
            job.settings.get(&CORES).is_none_or(|cores| cores >= threads),
            "one replica has more `threads` than there are `cores`; give fewer threads, or more cores",
        )?;
        self.check_memory(job, plan, copies, bytes)
    }

    /// All replicas need the same layers, whatever their disorder.
    fn choose_layers(&self, settings: &mut Settings) {
        if settings.is_on(&PROFILE)
            && !settings.is_given(&LAYERS)
            && (self.realizations.differ || !self.origin.specimen.is_stock())
        {
            let system = &self.runs[0].system;
            let kinds = if self.origin.specimen.has_walls() {
                self.origin.specimen.kinds()
            } else {
                system.liquid_kinds()
            };
            settings.settle(&LAYERS, Layers::enclosing(system.config().size, &kinds));
        }
    }

    /// Counts all that is still to come, at once.
    fn check_memory(&self, job: &Job, plan: &Plan, copies: usize, mut bytes: f64) -> Result<(), Refusal> {
        let system = &self.runs[0].system;
        let runs = (self.runs.len() * copies) as f64;
        let is_saved = job.checkpoint().is_some();
        bytes += (runs - self.runs.len() as f64) * System::workspace_size(system.config())? as f64;
        if plan.relaxes() {
            bytes += runs * SEARCH_BYTES * system.sites() as f64;
        }
        if is_saved {
            bytes += runs * system.checkpoint_size() as f64;
        }
        let own = Need { sums: of_series(RUN_SUMS, plan.samples()), other: 0.0 };
        let asked = job.study.probes().filter(|stock| job.settings.is_on(stock.request));
        let needs = asked.map(|stock| ((stock.need)(&job.settings, system, plan), stock.is_field));
        for (Need { sums, other }, is_field) in needs.chain([(own, false)]) {
            // A checkpoint copies the sums, and then encodes them.
            let each = other + sums * if is_saved { 4.0 } else { 1.0 };
            bytes += each * if is_field { 1.0 } else { runs };
        }
        let fewer = if copies > 1 { "points or replicas" } else { "replicas" };
        require_room(bytes, &format!("ask for fewer probes and pictures, fewer {fewer}, or a smaller `size`"))
    }

    /// Gives the runs the caller's probes, and those that `job` asks for.
    pub fn attach_probes(&mut self, job: &Job, plan: &Plan) -> Result<(), Refusal> {
        // If the first probe fails, nothing has been measured twice when the job goes on.
        for probe in &self.probes {
            self.runs.iter_mut().try_for_each(|run| run.attach(probe.copy(), false))?;
        }
        let has_first = self.part.is_none_or(Part::has_first);
        for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
            let count = if stock.is_field { usize::from(has_first) } else { self.runs.len() };
            let probes = stock.make_for(&job.settings, &self.runs[..count], plan)?;
            self.runs
                .iter_mut()
                .zip(probes)
                .try_for_each(|(run, probe)| run.attach(probe, run.protocol.is_some()))?;
        }
        self.attach_forces()?;
        self.attach_where_all_have(Species::new)?;
        self.attach_where_all_have(OffAxes::new)?;
        // A protocol and a relaxation have no time averages.
        let is_steady = self.runs[0].protocol.is_none() && !plan.relaxes();
        self.attach_where_all_have(|system| Biaxial::new(system, is_steady))?;
        if is_steady {
            self.attach_where_all_have(InPlane::new)?;
        }
        Ok(())
    }

    fn attach_forces(&mut self) -> Result<(), Refusal> {
        let particles = &self.origin.specimen.particles;
        if !self.runs.iter().all(|run| particles.are_in(&run.system)) {
            let note = "note: the study was not told of these `particles`, so it has no forces for them";
            self.realizations.findings.extend(self.runs[0].system.has_particles().then(|| note.into()));
            return Ok(());
        }
        self.runs.iter_mut().try_for_each(|run| run.add_probe(ParticleForce(particles.clone())))
    }

    fn attach_where_all_have<P: Probe>(
        &mut self,
        probe_for: impl Fn(&System) -> Option<P>,
    ) -> Result<(), Refusal> {
        let probes: Option<Vec<P>> = self.runs.iter().map(|run| probe_for(&run.system)).collect();
        for (run, probe) in self.runs.iter_mut().zip(probes.unwrap_or_default()) {
            run.add_probe(probe)?;
        }
        Ok(())
    }

    /// Where an order parameter cannot show a transition. The probes must be attached.
    pub fn notes_on_order(&self) -> Vec<String> {
        let first = &self.runs[0];
        let imposed = Imposed::on(&first.system);
        let mut notes = Vec::new();
        if first.protocol.is_none() && imposed != Imposed::Nothing {
            let remedy = if first.probe::<InPlane>().is_some() { "; that in the plane does" } else { "" };
            notes.push(format!(
                "note: walls or a field give S a value in the isotropic phase too, so its cumulant marks no transition{remedy}"
            ));
        }
        notes.extend(notes_on_molecules(first.system.config(), imposed));
        notes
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
    let mut motion = Motion::checked(sampler, temperature, dt, settings.need(&DAMPING)?, system)?;
    motion.tolerance = settings.need(&TOLERANCE)?;
    motion.advance(system, 0)?;
    if settings.is_among("steps", &["0"]) != Some(true) {
        motion.check_moves(system)?;
    }
    settings.settle(&DT, Automatic(Some(motion.dt)));
    Ok(motion)
}

/// The direction of a field that a study changes: that of `settings`, or else the one that `system` has.
pub fn field_direction(settings: &Settings, system: &System, is_polar: bool) -> Result<[f64; 3], Refusal> {
    if settings.is_given(&FIELD_DIRECTION) {
        return settings.need(&FIELD_DIRECTION);
    }
    let (direction, _) = if is_polar { system.polar_field() } else { system.field() };
    // A system that was never given a field has the direction z, which rotors cannot feel.
    let is_unfelt = system.config().is_planar() && direction == [0.0, 0.0, 1.0];
    Ok(if is_unfelt { [1.0, 0.0, 0.0] } else { direction })
}
