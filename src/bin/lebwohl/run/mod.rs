//! `lebwohl run`: a time series, its averages, and the files of its last state.

mod correlations;
mod options;
mod summary;

pub use options::{EXAMPLES, Options};

use crate::job::{Journal, Saving, Task};
use crate::lattice::{LatticeOptions, checked_motion};
use crate::output::{Stdout, warn, write_file, write_text};
use crate::provenance::Invocation;
use crate::{Command, complain, slice};
use anyhow::{Result, ensure};
use lebwohl::files::{Format, State, vtk};
use lebwohl::study::vector::size_name;
use lebwohl::study::{Correlations, Lag, Plan, RELIABLE_LENGTH, Replicas, Run};
use lebwohl::{Observables, SiteKind, System};
use std::path::PathBuf;

const COLUMNS: &str = "step,time,energy,order,director_x,director_y,director_z,\
    magnetization_x,magnetization_y,magnetization_z,torque_squared,laplacian,temperature\n";

pub struct Job {
    options: Options,
    description: String,
    plan: Plan,
    replicas: Replicas,
    /// 1 once the run has been given more steps than the top of its series says.
    extended: Vec<f64>,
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
        let Options { sampler, temperature, dt, damping, steps, every, lags, .. } = options;
        let system = &mut runs[0].system;
        let motion = checked_motion(sampler, temperature, dt, damping, system)?;
        if dt.0.is_none() {
            invocation.settle("dt", motion.dt);
        }
        system.observe()?;
        let is_array = options.save_spins.as_ref().is_some_and(|path| Format::of_name(path).0 == Format::Npy);
        if is_array && system.site_kinds().iter().any(|kind| matches!(kind, SiteKind::Pinned(_))) {
            complain(
                "note: .npy cannot mark pinned sites, so give --geometry again to read it; a table or a dump keeps them",
            );
        }
        slice::locate(options.slice_plane, system.config().size)?;
        let mut plan = Plan::new(motion, options.equilibration_sweeps(), steps, every);
        plan.keeps_magnetization = options.keep_magnetization;
        ensure!(
            steps.checked_add(plan.equilibrate).is_some(),
            "the run is too long to count; give fewer --steps"
        );
        if options.correlation_files().is_some() {
            ensure!(
                steps / every >= 2 * u64::from(lags),
                "the run is too short for --correlations; give --steps of at least 2 * --lags * --every"
            );
            runs.iter_mut().for_each(|run| {
                run.correlations = Some(Correlations::new(run.system.sites(), lags, options.mode))
            });
        }
        Ok(Self {
            options,
            description: invocation.line(),
            plan,
            replicas: Replicas::of_runs(runs),
            extended: Vec::new(),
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
        self.extended = vec![1.0];
        Ok(())
    }

    fn destinations(&self) -> Vec<PathBuf> {
        self.options.destinations()
    }

    fn replicas(&mut self) -> &mut Replicas {
        &mut self.replicas
    }

    fn results(&mut self) -> &mut Vec<f64> {
        &mut self.extended
    }

    fn progress(&self) -> [u64; 2] {
        [self.replicas.runs()[0].position(), self.plan.length()]
    }

    fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let (size, backend) = (size_name(self.system().config().size), self.system().backend().name());
        let (description, sweeps) = (&self.description, self.plan.equilibrate);
        journal.write(&format!("# {description}\n# lattice {size}, back end {backend}, {sweeps} sweeps of equilibration\n{COLUMNS}"))?;
        self.take_steps(0, journal)
    }

    fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        self.take_steps(self.replicas.moment(), journal)
    }

    fn finish(&self, journal: &mut Journal) -> Result<()> {
        let Self { options, description, plan, replicas, .. } = self;
        let report = replicas.report(plan);
        let mut summary = summary::lines(&report, plan, replicas.runs().len(), self.system().config().model);
        if !self.extended.is_empty() {
            summary += &format!("# with its added steps, this run is that of {description}\n");
        }
        journal.write(&summary)?;
        let lags = Correlations::pooled(
            &replicas.runs().iter().flat_map(|run| &run.correlations).collect::<Vec<_>>(),
        );
        let twist = options.lattice.twist_warning(replicas.runs().iter().map(|run| &run.system));
        for warning in report.warnings.iter().map(ToString::to_string).chain(twist) {
            summary += &journal.warn(&warning)?;
        }
        journal.flush()?;
        // This one belongs to the correlations' own file, and the series is the same without those.
        let windows = self.window_warning(&lags).map_or(String::new(), |warning| warn(&warning));
        summary += &windows;
        self.write_files(&lags, &windows)?;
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
        self.replicas.advance(&self.plan, most, &mut |step, state| {
            let Observables {
                energy,
                order,
                director,
                magnetization,
                torque_squared,
                laplacian,
                temperature,
                ..
            } = *state;
            let numbers =
                [&[energy, order][..], &director, &magnetization, &[torque_squared, laplacian, temperature]]
                    .concat();
            let cells: Vec<String> = numbers.iter().map(|number| format!("{number:?}")).collect();
            rows += &format!("{step},{},{}\n", motion.time(step), cells.join(","));
        })?;
        journal.write(&rows)
    }

    fn window_warning(&self, lags: &[Lag]) -> Option<String> {
        // C1 stays with the signs of the spins, which need never change.
        let slowest = lags.last()?[1..]
            .iter()
            .filter(|end| end.is_too_short())
            .map(|end| end.correlation_time)
            .reduce(f64::max)?;
        let steps =
            (2.0 * RELIABLE_LENGTH * slowest).ceil() as u64 * u64::from(self.options.lags) * self.plan.every;
        Some(format!(
            "the time correlations have too few independent windows for their errors to be trusted; use --steps {steps} at least, or fewer --lags"
        ))
    }

    fn write_files(&self, lags: &[Lag], warning: &str) -> Result<()> {
        let (Self { options, description, .. }, system) = (self, self.system());
        if let Some(path) = &options.save_spins {
            let (state, (format, is_compressed)) = (State::of(system), Format::of_name(path));
            write_file(path, |file| {
                if is_compressed {
                    state.write_compressed(file, format, description)
                } else {
                    state.write(file, format, description)
                }
            })?;
        }
        if let Some(files) = options.correlation_files() {
            correlations::write(&files, lags, &self.plan, options.mode, description, warning)?;
        }
        if let Some(path) = &options.slice {
            // The middle of a cell of odd size is not that of its lattice.
            let middle =
                options.lattice.size.filter(|_| options.slice_plane.is_none_or(|plane| plane.is_middle()));
            let plane = slice::locate(options.slice_plane, middle.unwrap_or(system.config().size))?;
            write_text(path, &slice::picture(system, &system.site_kinds(), plane, description)?)?;
        }
        options
            .vtk
            .as_ref()
            .map_or(Ok(()), |path| write_file(path, |file| vtk::write(file, system, description)))
    }
}
