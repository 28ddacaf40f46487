//! `lebwohl transition`: the density of states around the peak of the heat capacity.

mod options;

pub use options::{EXAMPLES, Options};

use crate::files::disk::{check_destinations, with_suffix, write_text};
use crate::files::sheets;
use crate::study::vector::size_name;
use crate::study::{Replicas, Run, Schedule, Transition};
use crate::tool::Command;
use crate::tool::job::{self, Journal, MISFIT, Saving, Task};
use crate::tool::lattice::LatticeOptions;
use crate::tool::output::Stdout;
use crate::tool::provenance::Invocation;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

pub struct Job {
    options: Options,
    description: String,
    /// The one state from which all shells start.
    origin: Replicas,
    transition: Transition,
    /// The sweeps that were left at the start.
    length: u64,
    results: Vec<f64>,
}

pub fn execute(mut options: Options, mut invocation: Invocation) -> Result<u8> {
    ensure!(
        options.lattice.replicas == 1,
        "a transition has no --replicas; run it again with another --seed"
    );
    options.lattice.prefer_order(&mut invocation);
    if options.merge.is_empty() {
        job::execute::<Job>(options, invocation)
    } else {
        merge(options, &invocation).map(|()| 0)
    }
}

fn merge(options: Options, invocation: &Invocation) -> Result<()> {
    if let Some((name, _)) =
        invocation.given().find(|(name, _)| !["merge", "output", "plot", "tables"].contains(name))
    {
        anyhow::bail!("--merge takes all settings from its files; leave --{name} out");
    }
    let open =
        |path: &PathBuf| job::open::<Job>(path).with_context(|| format!("cannot merge {}", path.display()));
    let settings = |job: &Job| {
        Vec::from_iter(
            job.description.split(' ').filter(|word| !job::is_free_on_resume(word)).map(String::from),
        )
    };
    let mut whole = open(&options.merge[0])?;
    for path in &options.merge[1..] {
        let part = open(path)?;
        ensure!(
            settings(&part) == settings(&whole),
            "{} has other options than the first part; merge the parts of one job",
            path.display()
        );
        whole
            .transition
            .merge(part.transition)
            .with_context(|| format!("cannot merge {}", path.display()))?;
    }
    whole.transition.density()?;
    whole.options = options;
    let output = whole.options.saving.output.clone();
    whole
        .options
        .merge
        .iter()
        .try_for_each(|part| check_destinations(&whole.destinations(), output.as_deref(), Some(part)))?;
    let mut journal = Journal::create(output.clone(), output.is_none())?;
    whole.begin(&mut journal).and_then(|()| whole.finish(&mut journal))
}

impl Task for Job {
    type Options = Options;
    const NAME: &str = "transition";

    fn options_of(command: Command) -> Option<Options> {
        if let Command::Transition(options) = command { Some(*options) } else { None }
    }

    fn parts(options: &mut Options) -> (&mut LatticeOptions, &mut Saving) {
        (&mut options.lattice, &mut options.saving)
    }

    fn new(options: Options, runs: Vec<Run>, invocation: &mut Invocation) -> Result<Self> {
        let mut schedule = Schedule::default();
        (schedule.shells, schedule.sweeps, schedule.equilibrate) =
            (options.shells, options.sweeps, options.equilibrate);
        schedule.energies = options.from.zip(options.to).map(Into::into);
        let mut transition = Transition::new(&runs[0].system, schedule)?;
        transition.workers = options.lattice.threads;
        options.part.map_or(Ok(()), |[part, parts]| transition.divide(part, parts))?;
        let (description, origin) = (invocation.line(), Replicas::of_runs(runs));
        Ok(Self { length: transition.left(), options, description, origin, transition, results: Vec::new() })
    }

    fn take_up(&mut self) -> Result<()> {
        self.transition.take_up(&self.results).context(MISFIT)
    }

    fn destinations(&self) -> Vec<PathBuf> {
        [self.options.plot.clone()]
            .into_iter()
            .chain(self.tables().into_iter().flatten())
            .filter(|_| self.options.part.is_none())
            .collect()
    }

    fn replicas(&mut self) -> &mut Replicas {
        &mut self.origin
    }

    fn results(&mut self) -> &mut Vec<f64> {
        &mut self.results
    }

    fn progress(&self) -> [u64; 2] {
        [self.length.saturating_sub(self.transition.left()), self.length]
    }

    fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let (description, backend) = (&self.description, self.origin.runs()[0].system.backend().name());
        journal.write(&format!("# {description}\n# lattice {}, back end {backend}\n", size_name(self.size())))
    }

    fn secure(&mut self) -> Result<()> {
        self.results = self.transition.progress();
        Ok(())
    }

    fn advance(&mut self, _: &mut Journal) -> Result<()> {
        Ok(self.transition.advance()?)
    }

    fn finish(&self, journal: &mut Journal) -> Result<()> {
        let summary = match self.options.part {
            Some([part, parts]) => {
                let line = format!(
                    "# part {} of {parts} is finished; join all with `lebwohl transition --merge`\n",
                    part + 1
                );
                journal.write(&line).map(|()| line)?
            }
            None => self.write_results(journal)?,
        };
        journal.flush()?;
        self.options
            .saving
            .output
            .as_ref()
            .map_or(Ok(()), |_| Stdout::default().print(format!("# {}\n{summary}", self.description)))
    }
}

impl Job {
    fn size(&self) -> [usize; 3] {
        self.origin.runs()[0].system.config().size
    }

    /// Returns the lines that follow the rows.
    fn write_results(&self, journal: &mut Journal) -> Result<String> {
        let [curves, tables @ ..] =
            sheets::transition(&self.transition.density()?, self.transition.shells(), self.size())?;
        let mut summary = curves.comments();
        journal.write(&(curves.heading() + &curves.rows() + &summary))?;
        for warning in &curves.warnings {
            summary += &journal.warn(warning)?;
        }
        for (path, sheet) in self.tables().iter().flatten().zip(tables) {
            write_text(path, &sheet.csv(&self.description))?;
        }
        write_text(&self.options.plot, &curves.svg(&self.description)?).map(|()| summary)
    }

    fn tables(&self) -> Option<[PathBuf; 2]> {
        self.options
            .tables
            .as_ref()
            .map(|name| ["-shells.csv", "-states.csv"].map(|suffix| with_suffix(name, suffix)))
    }
}
