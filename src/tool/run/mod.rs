//! `lebwohl run`: a time series, its averages, and the files of its last state.

mod files;
mod frames;
mod options;

pub use options::{EXAMPLES, Options};

use crate::files::Format;
use crate::files::sheets::{self, SERIES_COLUMNS};
use crate::study::vector::size_name;
use crate::study::{Motion, Plan, Replicas, Run};
use crate::tool::job::{Journal, Mark, Saving, Task};
use crate::tool::lattice::LatticeOptions;
use crate::tool::output::Stdout;
use crate::tool::provenance::Invocation;
use crate::tool::{Command, complain};
use crate::{SiteKind, System};
use anyhow::{Result, ensure};
use frames::Frames;
use std::path::PathBuf;

pub struct Job {
    options: Options,
    description: String,
    plan: Plan,
    replicas: Replicas,
    frames: Option<Frames>,
    /// 1 once the run has been given more steps than the top of its series says. Then the mark of its frames.
    results: Vec<f64>,
}

impl Task for Job {
    type Options = Options;
    const NAME: &str = "run";

    fn options_of(command: Command) -> Option<Options> {
        if let Command::Run(options) = command { Some(*options) } else { None }
    }

    fn parts(options: &mut Options) -> (&mut LatticeOptions, &mut Saving) {
        (&mut options.lattice, &mut options.saving)
    }

    fn new(options: Options, mut runs: Vec<Run>, invocation: &mut Invocation) -> Result<Self> {
        let Options { sampler, temperature, dt, damping, steps, every, .. } = options;
        let system = &mut runs[0].system;
        let motion = Motion::checked(sampler, temperature, dt.0, damping, system)?;
        if dt.0.is_none() {
            invocation.settle("dt", motion.dt);
        }
        let is_array = options.save_spins.as_ref().is_some_and(|path| Format::of_name(path).0 == Format::Npy);
        if is_array && system.site_kinds().iter().any(|kind| matches!(kind, SiteKind::Pinned(_))) {
            complain(
                "note: .npy cannot mark pinned sites, so give --geometry again to read it; a table or a dump keeps them",
            );
        }
        options.pictures.check(system.config().size)?;
        let mut plan = Plan::new(motion, options.equilibration_sweeps(), steps, every);
        (plan.keeps_magnetization, plan.energy) = (options.keep_magnetization, options.energy);
        plan.check(system)?;
        options.probes().attach(&mut runs, &plan)?;
        let frames =
            options.frames.as_ref().map(|path| Frames::new(path, options.frame_every.unwrap_or(1000)));
        Ok(Self {
            frames: frames.transpose()?,
            options,
            description: invocation.line(),
            plan,
            replicas: Replicas::of_runs(runs),
            results: Vec::new(),
        })
    }

    fn extend(&mut self, held: u64) -> Result<()> {
        ensure!(
            self.plan.steps > held,
            "--steps differs from the run's own, and is smaller; give {held} or more"
        );
        ensure!(
            held > 0 || self.plan.keeps_magnetization || !self.plan.motion.precesses(self.system()),
            "a run of --steps 0 has not minimized its magnetization, so it cannot go on; start a new one with --input"
        );
        self.results.splice(..self.results.len().min(1), [1.0]);
        Ok(())
    }

    fn destinations(&self) -> Vec<PathBuf> {
        self.options.destinations().into_iter().chain(self.frames.iter().map(Frames::destination)).collect()
    }

    fn replicas(&mut self) -> &mut Replicas {
        &mut self.replicas
    }

    fn results(&mut self) -> &mut Vec<f64> {
        &mut self.results
    }

    fn progress(&self) -> [u64; 2] {
        [self.replicas.runs()[0].position(), self.plan.length()]
    }

    fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let (size, backend) = (size_name(self.system().config().size), self.system().backend().name());
        let (description, sweeps) = (&self.description, self.plan.equilibrate);
        journal.write(&format!("# {description}\n# lattice {size}, back end {backend}, {sweeps} sweeps of equilibration\n{SERIES_COLUMNS}\n"))?;
        self.frames.iter_mut().try_for_each(Frames::begin)?;
        self.take_steps(0, journal)
    }

    fn secure(&mut self) -> Result<()> {
        let position = self.progress()[0];
        let Some(frames) = &mut self.frames else { return Ok(()) };
        self.results.resize(3, 0.0);
        let held = Mark { length: self.results[1] as u64, checksum: self.results[2] as u32 };
        let Mark { length, checksum } = frames.secure(&self.plan, position, held)?;
        self.results[1..].copy_from_slice(&[length as f64, checksum.into()]);
        Ok(())
    }

    fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        let to_frame = self
            .frames
            .as_ref()
            .map_or(u64::MAX, |frames| frames.steps_to_next(&self.plan, self.progress()[0]));
        self.take_steps(self.replicas.moment().min(to_frame), journal)
    }

    fn finish(&self, journal: &mut Journal) -> Result<()> {
        let Self { options, description, plan, replicas, .. } = self;
        let averages = sheets::averages(replicas, plan, &options.lattice.cell(self.system().config().size));
        let mut summary = averages.comments();
        if self.results.first() == Some(&1.0) {
            summary += &format!("# with its added steps, this run is that of {description}\n");
        }
        journal.write(&summary)?;
        for warning in &averages.warnings {
            summary += &journal.warn(warning)?;
        }
        journal.flush()?;
        summary += &options.write_files(replicas, plan, description)?;
        if options.saving.output.is_some() {
            Stdout::default().print(format!("# {description}\n{summary}"))
        } else {
            Ok(())
        }
    }
}

impl Job {
    /// The first replica, which the rows and the files show.
    fn system(&self) -> &System<'static> {
        &self.replicas.runs()[0].system
    }

    fn take_steps(&mut self, most: u64, journal: &mut Journal) -> Result<()> {
        let (motion, mut rows) = (self.plan.motion, String::new());
        self.replicas.advance(&self.plan, most, &mut |step, sample| {
            let cells = Vec::from_iter(sheets::series_row(sample).iter().map(|number| format!("{number:?}")));
            rows += &format!("{step},{},{}\n", motion.time(step), cells.join(","));
        })?;
        journal.write(&rows)?;
        let Run { system, .. } = &self.replicas.runs()[0];
        let position = self.progress()[0];
        self.frames
            .as_mut()
            .map_or(Ok(()), |frames| frames.write(system, &self.plan, position, &self.description))
    }
}
