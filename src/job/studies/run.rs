//! A run: a time series, its averages, and the files of its last state.

use super::progress::Progress;
use super::protocol;
use super::setup::{Setup, motion};
use super::task::{Ending, Found, News, Task, systems_of};
use crate::files::disk::write_named;
use crate::files::{Format, State, vtk};
use crate::job::keys::part::Part;
use crate::job::keys::run::{
    ENERGY, EQUILIBRATE, EVERY, FRAMES, KEEP_MAGNETIZATION, SAMPLER, SAVE_SPINS, STEADY_TEMPERATURE, STEPS,
    STEPS_FOR_CONSTANTS, TEMPERATURE, VTK,
};
use crate::job::origin::replicas::Realizations;
use crate::job::writing::frames::Frames;
use crate::job::writing::output::Output;
use crate::job::writing::pictures;
use crate::job::{Front, Job};
use crate::report;
use crate::report::run::{TimeSeries, averages};
use crate::study::probes::PolarOrder;
use crate::study::run::{Minima, stiffest};
use crate::study::{Cell, Frank, Magnetization, Optics, OrderField, Plan, Plot, Replicas, Run};
use anyhow::{Result, ensure};
use std::path::PathBuf;

/// The memory for each site that writing a state takes.
const STATE_BYTES: f64 = 130.0;

pub struct RunTask {
    plan: Plan,
    cell: Cell,
    realizations: Realizations,
    notes_on_order: Vec<String>,
    replicas: Replicas,
    frames: Option<Frames>,
    rows: TimeSeries,
    keeps_rows: bool,
    /// The rows that the CSV has.
    told: usize,
    part: Option<Part>,
}

impl RunTask {
    pub fn new(job: &mut Job, mut setup: Setup, front: &mut dyn Front) -> Result<Self> {
        let sampler = job.settings.need(&SAMPLER)?;
        let of_protocol = protocol::attach(job, &mut setup.runs, sampler, front)?;
        let settings = &mut job.settings;
        let motion = match of_protocol {
            Some(motion) => motion,
            None => {
                let temperature = settings.need(&TEMPERATURE)?.first();
                motion(settings, sampler, temperature, stiffest(&mut setup.runs))?
            }
        };
        let system = &setup.runs[0].system;
        let mut plan =
            Plan::new(motion, settings.need(&EQUILIBRATE)?, settings.need(&STEPS)?, settings.need(&EVERY)?);
        plan.keeps_magnetization = settings.need(&KEEP_MAGNETIZATION)?;
        plan.has_realizations = setup.realizations.differ;
        plan.energy = settings.get(&ENERGY);

        let states = [&SAVE_SPINS, &FRAMES].into_iter().filter_map(|setting| settings.get(setting));
        let mut losses = Vec::from_iter(states.filter_map(|path| Format::of_name(&path).0.loss(system)));
        losses.dedup();
        losses.into_iter().for_each(|note| front.note(note));
        pictures::check(settings, system.config().size)?;
        plan.check(system)?;
        let frames = Frames::new(settings, plan, system.config().size)?;
        ensure!(
            frames.is_none() || !front.has_workers(),
            "`frames` cannot come back from an `executor`; leave one out"
        );
        ensure!(
            frames.is_none() || !plan.relaxes(),
            "`sampler = \"relax\"` has no motion to show in `frames`; use `vtk`, or `sampler = \"brownian\"` at T = 0"
        );
        let has_states = settings.is_given(&SAVE_SPINS) || settings.is_given(&VTK) || frames.is_some();
        let per_site = match pictures::destinations(settings).is_empty() {
            false => OrderField::BYTES,
            true if has_states => STATE_BYTES,
            true => 0.0,
        };
        let bytes = per_site * system.sites() as f64;
        setup.prepare(job, &plan, 1, bytes)?;
        setup.attach_probes(job, &plan)?;
        for run in &mut setup.runs {
            let is_polar =
                run.system.is_polar() || run.protocol.as_ref().is_some_and(|protocol| protocol.is_polar);
            if is_polar && run.protocol.is_some() {
                run.add_probe(PolarOrder)?;
            } else if run.system.is_polar_nematic() && !motion.keeps_energy() && !plan.relaxes() {
                run.add_probe(Magnetization::default())?;
            }
        }
        Ok(Self {
            frames: frames.filter(|_| setup.part.is_none_or(Part::has_first)),
            ..Self::of(plan, setup)
        })
    }

    pub fn for_constants(job: &mut Job, mut setup: Setup) -> Result<Self> {
        let temperature = job.settings.need(&STEADY_TEMPERATURE)?;
        let plan = Frank::plan(&setup.runs[0].system, temperature, job.settings.need(&STEPS_FOR_CONSTANTS)?)?;
        setup.prepare(job, &plan, 1, 0.0)?;
        setup.attach_probes(job, &plan)?;
        for run in &mut setup.runs {
            run.add_probe(Frank::new(&run.system)?)?;
            run.system.align([0.0, 0.0, 1.0])?;
        }
        Ok(Self::of(plan, setup))
    }

    fn of(plan: Plan, setup: Setup) -> Self {
        let notes_on_order = if plan.samples() > 1 { setup.notes_on_order() } else { Vec::new() };
        let Setup { runs, origin, realizations, has_console, part, cores, .. } = setup;
        let replicas = Replicas::on_cores(runs, cores);
        Self {
            plan,
            cell: origin.specimen.cell,
            realizations,
            notes_on_order,
            replicas,
            frames: None,
            rows: TimeSeries::default(),
            keeps_rows: !has_console,
            told: 0,
            part,
        }
    }

    /// The one that the rows and the files show.
    fn first(&self) -> &Run {
        &self.replicas.runs()[0]
    }
}

impl Task for RunTask {
    fn replicas(&mut self) -> &mut Replicas {
        &mut self.replicas
    }

    fn progress(&self) -> [u64; 2] {
        [self.replicas.position(), self.plan.length()]
    }

    fn is_finished(&self) -> bool {
        self.replicas.is_finished(&self.plan)
    }

    fn advance(&mut self, description: &str) -> Result<()> {
        let Self { plan, replicas, frames, rows, part, .. } = self;
        let to_frame = frames.as_ref().map_or(u64::MAX, |frames| frames.steps_to_next(replicas.position()));
        // A frame may be due where the runs are now.
        let most = if replicas.is_behind(plan) { 0 } else { replicas.moment().min(to_frame) };
        let has_first = part.is_none_or(Part::has_first);
        let shows_first = has_first && replicas.runs()[0].protocol.is_none() && !plan.relaxes();
        let outcome = replicas.proceed(plan, most, &mut |step, sample, further| {
            if shows_first {
                rows.add(step, sample, further, plan);
            }
        });
        if part.is_none() {
            report::protocol::pool(replicas, rows);
        }
        outcome?;
        let system = &replicas.runs()[0].system;
        frames.as_mut().map_or(Ok(()), |frames| frames.write(system, replicas.position(), description))
    }

    fn news(&mut self) -> Option<News> {
        let rows = Some(self.rows.text_from(self.told)).filter(|rows| !rows.is_empty())?;
        if !self.keeps_rows {
            self.rows = TimeSeries::default();
        }
        self.told = self.rows.len();
        let names = match self.first() {
            run if run.protocol.is_some() => report::protocol::names(run),
            run => TimeSeries::names(&run.column_names()),
        };
        let heading = names.join(",") + "\n";
        Some(News { heading, rows, warnings: Vec::new() })
    }

    fn remark(&self) -> String {
        format!(", {} sweeps of equilibration", self.plan.equilibrate)
    }

    fn destinations(&self, job: &Job) -> Vec<PathBuf> {
        let states = [&SAVE_SPINS, &VTK].into_iter().filter_map(|setting| job.settings.get(setting));
        states.chain(pictures::destinations(&job.settings)).collect()
    }

    fn frames(&mut self) -> Option<&mut Frames> {
        self.frames.as_mut()
    }

    fn saved(&self) -> Progress {
        let frames = self.frames.as_ref().map(|frames| frames.mark).unwrap_or_default();
        Progress { rows: self.rows.clone(), frames, ..Progress::default() }
    }

    fn restore(&mut self, progress: Progress, held_steps: Option<u64>) -> Result<()> {
        if let Some(held) = held_steps {
            ensure!(
                !self.plan.relaxes(),
                "`steps` differs from the relaxation's own; leave it out, or start a new one with this file as `input`"
            );
            ensure!(
                self.plan.steps > held,
                "`steps` differs from the run's own, and is smaller; give {held} or more"
            );
            ensure!(
                held > 0
                    || self.plan.keeps_magnetization
                    || !self.plan.motion.precesses(&self.first().system),
                "a run of `steps = 0` has not minimized its magnetization, so it cannot go on; start a new one from its last state"
            );
        }
        if let Some(frames) = &mut self.frames {
            frames.mark = progress.frames;
        }
        self.rows = progress.rows;
        self.told = if self.keeps_rows { self.rows.len() } else { 0 };
        // After a merge, a protocol's samples are still with their replicas.
        if self.part.is_none() {
            report::protocol::pool(&mut self.replicas, &mut self.rows);
        }
        Ok(())
    }

    fn conclude(mut self: Box<Self>) -> Result<Ending> {
        if let Some(part) = self.part {
            return Ok(Ending::of_part(part, self.replicas));
        }
        let rows = core::mem::take(&mut self.rows);
        let mut news = News::default();
        let (mut sheet, tables) = if self.plan.relaxes() {
            let minima = Minima::new(self.replicas.runs(), &self.plan);
            let (mut sheet, tables) = report::run::relaxed(&minima, &self.plan, &self.cell);
            sheet.warnings.extend(self.realizations.few.clone());
            (news.heading, news.rows) = (sheet.heading(), sheet.rows());
            // The files show the first replica.
            let lowest = minima.lowest;
            self.replicas.runs_mut().swap(0, lowest);
            (sheet, tables)
        } else if self.first().protocol.is_some() {
            report::protocol::sheets(rows, &self.replicas, &self.plan)
        } else {
            let (mut sheet, tables) = averages(&self.replicas, &self.plan, &self.cell);
            sheet.warnings.extend(self.realizations.few.clone());
            (rows.fill(sheet, &self.first().column_names(), &self.plan), tables)
        };
        sheet.findings.extend(self.realizations.findings);
        sheet.findings.extend(self.notes_on_order);
        sheet.warnings.extend(self.realizations.repeated);
        news.warnings.clone_from(&sheet.warnings);
        let found = Found { systems: systems_of(self.replicas), ..Found::new(sheet, tables) };
        let row_count = self.plan.samples() as usize + usize::from(!self.plan.relaxes());
        Ok(Ending { found, news, row_count, write_files })
    }
}

fn write_files(job: &Job, found: &Found, output: &mut Output) {
    for (name, sheet) in found.probe_files(job) {
        output.tell(sheet);
        output.write_sheet(sheet, &name);
    }
    let system = &found.systems[0];
    if let Some(path) = job.settings.get(&SAVE_SPINS) {
        output.note(State::of(system).save(&path, &output.description).map_err(Into::into));
    }
    if let Some(path) = job.settings.get(&VTK) {
        output.note(write_named(&path, |file| vtk::write(file, system, &output.description)));
    }
    if !pictures::destinations(&job.settings).is_empty() {
        let mut draw =
            |field: &OrderField| pictures::draw(&job.settings, field, Optics::default(), None, output);
        let outcome = match found.table_of("average").map(|sheet| &sheet.plot) {
            Some(Plot::Field(mean)) => {
                draw(mean);
                Ok(())
            }
            _ => OrderField::local(system).map(|local| draw(&local)),
        };
        output.note(outcome.map_err(Into::into));
    }
    output.show_summary();
}
