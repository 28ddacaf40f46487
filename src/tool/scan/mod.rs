//! `lebwohl scan`: averages over a range of temperatures or fields.

mod options;

pub use options::{EXAMPLES, Options};

use crate::files::disk::write_text;
use crate::files::sheets;
use crate::study::vector::size_name;
use crate::study::{Frank, Motion, Replicas, Run, Scan};
use crate::tool::Command;
use crate::tool::job::{Journal, Saving, Task};
use crate::tool::lattice::LatticeOptions;
use crate::tool::provenance::Invocation;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

pub struct Job {
    options: Options,
    description: String,
    scan: Scan,
    replicas: Replicas,
    /// For each point that is done: its temperature or field, then the value and the error of each quantity.
    results: Vec<f64>,
}

impl Task for Job {
    type Options = Options;
    const NAME: &str = "scan";

    fn options_of(command: Command) -> Option<Options> {
        if let Command::Scan(options) = command { Some(*options) } else { None }
    }

    fn parts(options: &mut Options) -> (&mut LatticeOptions, &mut Saving) {
        (&mut options.lattice, &mut options.saving)
    }

    fn new(options: Options, mut runs: Vec<Run>, invocation: &mut Invocation) -> Result<Self> {
        let Options { from, to, sampler, dt, damping, equilibrate, steps, every, ref lattice, .. } = options;
        let field = if options.through == Some(true) {
            let is_given = |wanted| invocation.given().any(|(name, _)| name == wanted);
            ensure!(
                is_given("from") && is_given("to"),
                "a scan through a field has no range of its own; give --from and --to"
            );
            ensure!(lattice.field == 0.0, "a scan through a field takes no --field; leave it out");
            Some((
                lattice.field_direction,
                options.temperature.context("a scan through a field needs a temperature; give -T")?,
            ))
        } else {
            ensure!(
                options.temperature.is_none(),
                "-T is for --through field; a scan through temperatures takes --from and --to"
            );
            None
        };
        for run in runs.iter_mut().filter(|_| options.frank) {
            run.frank = Some(Frank::new(&run.system)?);
        }
        let mut scan =
            Scan::new(&mut runs, &[from, to], field, [equilibrate, steps, every], |hottest, system| {
                Motion::checked(sampler, hottest, dt.0, damping, system)
            })?;
        (scan.cell, scan.refits) =
            (Some(lattice.cell(runs[0].system.config().size)), lattice.starts_fitted());
        if dt.0.is_none() {
            invocation.settle("dt", scan.plan.motion.dt);
        }
        ensure!(
            scan.plan.length().checked_mul(options.points.into()).is_some(),
            "the scan is too long to count; give fewer --steps"
        );
        Ok(Self {
            options,
            description: invocation.line(),
            scan,
            replicas: Replicas::of_runs(runs),
            results: Vec::new(),
        })
    }

    fn destinations(&self) -> Vec<PathBuf> {
        vec![self.options.plot.clone()]
    }

    fn replicas(&mut self) -> &mut Replicas {
        &mut self.replicas
    }

    fn results(&mut self) -> &mut Vec<f64> {
        &mut self.results
    }

    fn progress(&self) -> [u64; 2] {
        let each = self.scan.plan.length();
        [self.rows().len() as u64 * each + self.run().position(), u64::from(self.options.points) * each]
    }

    fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let (description, system) = (&self.description, &self.run().system);
        let (size, backend) = (size_name(system.config().size), system.backend().name());
        let heading = sheets::scan(&self.scan, self.run(), &[]).heading();
        journal.write(&format!("# {description}\n# lattice {size}, back end {backend}\n{heading}"))
    }

    fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        let (at, most) = (self.point(), self.replicas.moment());
        let Some(point) = self.scan.advance(at, &mut self.replicas, most)? else { return Ok(()) };
        self.results.push(at);
        self.results.extend(point.averages.iter().flat_map(|mean| [mean.value, mean.error]));
        let sheet = sheets::scan(&self.scan, self.run(), &[point]);
        journal.write(&sheet.rows())?;
        sheet.warnings.iter().try_for_each(|warning| journal.warn(warning).map(drop))?;
        journal.flush()
    }

    fn finish(&self, journal: &mut Journal) -> Result<()> {
        let (rows, quantities) = (self.rows(), self.scan.quantities(self.run()));
        for column in [2, 3] {
            let peak =
                (0..rows.len()).max_by(|&a, &b| rows[a][1 + 2 * column].total_cmp(&rows[b][1 + 2 * column]));
            if let Some(peak) = peak.filter(|&peak| peak > 0 && peak + 1 < rows.len()) {
                let (name, at, grid) =
                    (quantities[column].1, self.scan.name_of(rows[peak][0]), self.spacing().abs());
                journal.write(&format!("# the {name} is largest at {at}, on a grid of {grid:.3e}\n"))?;
            }
        }
        journal.flush()?;
        write_text(
            &self.options.plot,
            &sheets::scan_plot(&self.scan, self.run(), &self.results).svg(&self.description)?,
        )
    }
}

impl Job {
    fn run(&self) -> &Run {
        &self.replicas.runs()[0]
    }

    fn rows(&self) -> Vec<&[f64]> {
        self.results.chunks_exact(1 + 2 * self.scan.quantities(self.run()).len()).collect()
    }

    fn spacing(&self) -> f64 {
        (self.options.to - self.options.from) / f64::from(self.options.points.max(2) - 1)
    }

    /// The first temperature or field that is not done.
    fn point(&self) -> f64 {
        let point = self.options.from + self.spacing() * self.rows().len() as f64;
        if point.abs() < 1e-12 * self.spacing().abs() {
            0.0
        } else {
            format!("{point:.11e}").parse().unwrap_or(point)
        }
    }
}
