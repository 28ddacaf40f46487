//! A run's state, and what it writes. Its results do not depend on where it is interrupted.

use super::Options;
use super::checkpoint::Checkpoint;
use super::correlations::Correlations;
use super::journal::Journal;
use crate::lattice::size_name;
use crate::output::{Stdout, write_text};
use crate::statistics::Blocks;
use crate::{slice, table, vtk};
use anyhow::{Context, Result, ensure};
use lebwohl::{Error, Observables, System};

const COLUMNS: &str = "step,time,energy,order,director_x,director_y,director_z,\
    magnetization_x,magnetization_y,magnetization_z,torque_squared,laplacian,temperature\n";

pub struct Job {
    pub options: Options,
    words: Vec<String>,
    description: String,
    system: System<'static>,
    sweeps_done: u64,
    steps_done: u64,
    blocks: Blocks,
    correlations: Option<Correlations>,
}

impl Job {
    /// Checks all the options that could otherwise end a run late.
    pub fn new(
        options: Options,
        words: Vec<String>,
        description: String,
        mut system: System<'static>,
    ) -> Result<Self> {
        match options.motion().advance(&mut system, 0) {
            Err(Error::TimeStepTooLarge) => Err(Error::TimeStepTooLarge)
                .context(format!("--dt may be at most {}", system.max_time_step()))?,
            outcome => outcome?,
        }
        system.observe()?;
        slice::locate(options.slice_plane, system.config().size)?;
        ensure!(
            options.checkpoint_every >= 0.0,
            "--checkpoint-every is negative or NaN; give a time in seconds"
        );
        ensure!(
            options.steps.checked_add(options.equilibration_sweeps()).is_some(),
            "the run is too long to count; give fewer --steps"
        );
        let (rows, is_correlated) = (options.steps / options.every, options.correlation_files().is_some());
        ensure!(
            !is_correlated || rows >= 2 * u64::from(options.lags),
            "the run is too short for --correlations; give --steps of at least 2 * --lags * --every"
        );
        let correlations =
            is_correlated.then(|| Correlations::new(system.sites(), options.lags, options.mode));
        Ok(Self {
            blocks: Blocks::new(rows),
            options,
            words,
            description,
            system,
            sweeps_done: 0,
            steps_done: 0,
            correlations,
        })
    }

    pub fn length(&self) -> u64 {
        self.options.equilibration_sweeps() + self.options.steps
    }

    pub fn position(&self) -> u64 {
        self.sweeps_done + self.steps_done
    }

    pub fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let (size, backend, sweeps) = (
            size_name(self.system.config().size),
            self.system.backend().name(),
            self.options.equilibration_sweeps(),
        );
        journal.write(&format!(
            "# {}\n# lattice {size}, back end {backend}, {sweeps} sweeps of equilibration\n{COLUMNS}",
            self.description
        ))?;
        self.begin_series_if_equilibrated(journal)
    }

    /// Does a moment's work.
    pub fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        // Large lattices are quickest with 16 updates in a call, but a signal should not wait long.
        let sites = self.system.sites() as u64;
        let most = ((1 << 22) / sites).max(((1 << 28) / sites).clamp(1, 16));
        let (motion, every) = (self.options.motion(), self.options.every);
        if let sweeps @ 1.. = (self.options.equilibration_sweeps() - self.sweeps_done).min(most) {
            self.system.metropolis(motion.temperature, sweeps)?;
            self.sweeps_done += sweeps;
            return self.begin_series_if_equilibrated(journal);
        }
        let steps = (self.options.steps - self.steps_done).min(every - self.steps_done % every).min(most);
        motion.advance(&mut self.system, steps)?;
        self.steps_done += steps;
        if self.steps_done.is_multiple_of(every) { self.record(journal) } else { Ok(()) }
    }

    fn begin_series_if_equilibrated(&mut self, journal: &mut Journal) -> Result<()> {
        if self.sweeps_done < self.options.equilibration_sweeps() {
            return Ok(());
        }
        if self.options.steps > 0 && !self.options.keep_magnetization {
            self.options.motion().prepare(&mut self.system)?;
        }
        self.record(journal)
    }

    fn record(&mut self, journal: &mut Journal) -> Result<()> {
        let (state, row) = (self.system.observe()?, self.steps_done / self.options.every);
        if row > 0 {
            self.blocks.add(row - 1, &state);
        }
        if let Some(correlations) = &mut self.correlations {
            correlations.add(row, &self.system, state.director)?;
        }
        let Observables {
            energy,
            order,
            director,
            magnetization,
            torque_squared,
            laplacian,
            temperature,
            ..
        } = state;
        let numbers =
            [&[energy, order][..], &director, &magnetization, &[torque_squared, laplacian, temperature]]
                .concat();
        let cells: Vec<String> = numbers.iter().map(|number| format!("{number:?}")).collect();
        journal.write(&format!(
            "{},{},{}\n",
            self.steps_done,
            self.options.motion().time(self.steps_done),
            cells.join(",")
        ))
    }

    fn sums(&mut self) -> impl Iterator<Item = &mut f64> {
        self.blocks
            .sums
            .as_flattened_mut()
            .iter_mut()
            .chain(self.correlations.iter_mut().flat_map(Correlations::numbers).flatten())
    }

    /// Writes the checkpoint, if one was asked for.
    pub fn save(&mut self, journal: &mut Journal) -> Result<()> {
        let Some(path) = self.options.checkpoint.clone() else { return journal.flush() };
        let mut system = vec![0; self.system.checkpoint_size()];
        self.system.save(&mut system)?;
        let (done, sums) = ([self.sweeps_done, self.steps_done], self.sums().map(|sum| *sum).collect());
        Checkpoint { words: self.words.clone(), done, mark: journal.secure()?, sums, system }.write(&path)
    }

    pub fn restore(&mut self, [sweeps, steps]: [u64; 2], sums: &[f64]) -> Result<()> {
        let fits = sums.len() == self.sums().count()
            && sweeps <= self.options.equilibration_sweeps()
            && steps <= self.options.steps;
        ensure!(fits, "the checkpoint does not fit its own options");
        self.sums().zip(sums).for_each(|(sum, saved)| *sum = *saved);
        (self.sweeps_done, self.steps_done) = (sweeps, steps);
        Ok(())
    }

    pub fn finish(&self, journal: &mut Journal) -> Result<()> {
        let Self { options, system, description, .. } = self;
        let averages = self.averages();
        journal.write(&averages)?;
        journal.flush()?;
        if let Some(path) = &options.save_spins {
            table::write(path, system.config().size, &system.spins(), description)?;
        }
        if let Some((correlations, files)) = self.correlations.as_ref().zip(options.correlation_files()) {
            let time_label = if options.motion().is_monte_carlo() { "sweeps" } else { "time" };
            let title = format!("Time correlations at T = {}", options.motion().temperature);
            correlations.write(
                &files,
                |lag| options.motion().time(lag * options.every),
                [&title, time_label],
                description,
            )?;
        }
        let kinds = || options.lattice.kinds(system.config().size).collect::<Vec<_>>();
        if let Some(path) = &options.slice {
            write_text(
                path,
                &slice::picture(
                    system,
                    &kinds(),
                    slice::locate(options.slice_plane, system.config().size)?,
                    description,
                )?,
            )?;
        }
        if let Some(path) = &options.vtk {
            vtk::write(path, system, &kinds(), description)?;
        }
        if options.output.is_some() {
            Stdout::default().print(format!("# {description}\n{averages}"))
        } else {
            Ok(())
        }
    }

    fn averages(&self) -> String {
        match self.options.steps / self.options.every {
            0 | 1 => "# too few rows for averages\n".into(),
            rows => format!(
                "# averages over the {rows} rows after the first, with standard errors from {} blocks\n\
                 # energy {}\n# order {}\n# magnetization {}\n# configurational temperature {}\n",
                rows.min(self.blocks.sums.len() as u64),
                self.blocks.estimate(|means| means.energy),
                self.blocks.estimate(|means| means.order),
                self.blocks.estimate(|means| means.magnetization),
                self.blocks.estimate(|means| means.temperature),
            ),
        }
    }
}
