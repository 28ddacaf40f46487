//! `lebwohl scan`: averages over a range of temperatures.

use crate::Command;
use crate::choices::{SAMPLERS, TimeStep, one_of, parse_time_step};
use crate::job::{Journal, Saving, Task};
use crate::lattice::{LatticeOptions, checked_motion};
use crate::output::write_text;
use crate::plot::{Axis, Panel, Series, Style, figure};
use crate::provenance::{FILES, Invocation};
use anyhow::{Result, bail, ensure};
use clap::{Args, value_parser};
use lebwohl::study::vector::size_name;
use lebwohl::study::{Motion, Plan, Replicas, Run, Sampler};
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl scan > scan.csv
  lebwohl scan --size 50x50x1 --from 0.4 --to 0.8 --sampler overrelax --plot film.svg";

#[derive(Args)]
pub struct Options {
    /// The first temperature; each later one starts from the state before it, or afresh if the start is fitted
    #[arg(long, default_value_t = 1.5)]
    from: f64,
    /// The last temperature
    #[arg(long, default_value_t = 0.5)]
    to: f64,
    /// The number of temperatures
    #[arg(long, default_value_t = 21, value_parser = value_parser!(u32).range(1..))]
    points: u32,
    /// Steps to discard at each temperature
    #[arg(long, value_name = "STEPS", default_value_t = 5000)]
    equilibrate: u64,
    /// Steps to average over at each temperature
    #[arg(long, visible_alias = "sweeps", default_value_t = 50_000)]
    steps: u64,
    /// Steps between measurements
    #[arg(long, value_name = "STEPS", default_value_t = 5, value_parser = value_parser!(u64).range(1..))]
    every: u64,
    /// What a step is; dynamics holds no temperature, and is refused
    #[arg(long, default_value = "metropolis", value_parser = one_of(SAMPLERS))]
    sampler: Sampler,
    /// The time step of brownian and langevin; auto is 0.01, or as much less as they need
    #[arg(long, default_value = "auto", value_parser = parse_time_step)]
    dt: TimeStep,
    /// The damping of langevin
    #[arg(long, default_value_t = 0.2)]
    damping: f64,
    /// Write the plot here, as SVG
    #[arg(long, value_name = "FILE", default_value = "scan.svg", help_heading = FILES)]
    plot: PathBuf,
    #[command(flatten)]
    saving: Saving,
    #[command(flatten)]
    lattice: LatticeOptions,
}

const QUANTITIES: [&str; 4] =
    ["energy per spin", "order parameter", "heat capacity per spin", "susceptibility"];

const COLUMNS: &str = "temperature,energy,energy_error,order,order_error,heat_capacity,heat_capacity_error,\
    susceptibility,susceptibility_error,energy_correlation_time,order_correlation_time,\
    heat_capacity_correlation_time,susceptibility_correlation_time\n";

/// The temperature, then the value and the error of each of the quantities.
type Row = [f64; 9];

pub struct Job {
    options: Options,
    description: String,
    motion: Motion,
    replicas: Replicas,
    /// A [`Row`] for each temperature that is done.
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
        let Options { from, to, sampler, dt, damping, steps, every, .. } = options;
        ensure!(from > 0.0 && to > 0.0, "the heat capacity needs T > 0; give positive --from and --to");
        ensure!(steps / every >= 2, "--steps is too short for an average; give at least twice --every");
        let motion = checked_motion(sampler, from.max(to), dt, damping, &mut runs[0].system)?;
        ensure!(
            !motion.keeps_energy(),
            "dynamics holds no temperature; scan with another --sampler, or with some --damping"
        );
        if dt.0.is_none() {
            invocation.settle("dt", motion.dt);
        }
        let length =
            options.equilibrate.checked_add(steps).and_then(|each| each.checked_mul(options.points.into()));
        ensure!(length.is_some(), "the scan is too long to count; give fewer --steps");
        Ok(Self {
            options,
            description: invocation.line(),
            motion,
            replicas: Replicas::of_runs(runs),
            results: Vec::new(),
        })
    }

    fn extend(&mut self, _: u64) -> Result<()> {
        bail!("--steps differs from the scan's own, whose finished temperatures cannot go on; leave it out")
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
        let each = self.plan().length();
        [
            self.rows().len() as u64 * each + self.replicas.runs()[0].position(),
            u64::from(self.options.points) * each,
        ]
    }

    fn begin(&mut self, journal: &mut Journal) -> Result<()> {
        let backend = self.replicas.runs()[0].system.backend().name();
        journal.write(&format!(
            "# {}\n# lattice {}, back end {backend}\n{COLUMNS}",
            self.description,
            self.size()
        ))
    }

    fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        let plan = self.plan();
        self.replicas.advance(&plan, self.replicas.moment(), &mut |_, _| ())?;
        if self.replicas.runs()[0].position() < plan.length() {
            return Ok(());
        }
        self.record(&plan, journal)?;
        for run in self.replicas.runs_mut() {
            run.rewind();
            // A cell that cools from the isotropic phase would trap defects, or lose its twist.
            self.options.lattice.fit(&mut run.system)?;
        }
        journal.flush()
    }

    fn finish(&self, journal: &mut Journal) -> Result<()> {
        let rows = self.rows();
        for column in [2, 3] {
            let peak =
                (0..rows.len()).max_by(|&a, &b| rows[a][1 + 2 * column].total_cmp(&rows[b][1 + 2 * column]));
            if let Some(peak) = peak.filter(|&peak| peak > 0 && peak + 1 < rows.len()) {
                let (name, temperature, grid) = (QUANTITIES[column], rows[peak][0], self.spacing().abs());
                journal.write(&format!(
                    "# the {name} is largest at T = {temperature}, on a grid of {grid:.3e}\n"
                ))?;
            }
        }
        journal.flush()?;
        let panels = [0, 1, 2, 3].map(|column| {
            let points = rows.iter().map(|row| [row[0], row[1 + 2 * column], row[2 + 2 * column]]);
            let series = vec![Series::new("", Style::markers(0, true).joined(), points)];
            Panel { x: Axis("temperature", false), y: Axis(QUANTITIES[column], false), series }
        });
        write_text(
            &self.options.plot,
            &figure(&format!("Temperature scan, {}", self.size()), &self.description, &panels)?,
        )
    }
}

impl Job {
    fn rows(&self) -> &[Row] {
        self.results.as_chunks().0
    }

    fn size(&self) -> String {
        size_name(self.replicas.runs()[0].system.config().size)
    }

    fn spacing(&self) -> f64 {
        (self.options.to - self.options.from) / f64::from(self.options.points.max(2) - 1)
    }

    /// That of the first temperature that is not done.
    fn plan(&self) -> Plan {
        let (Options { from, equilibrate, steps, every, .. }, mut motion) = (&self.options, self.motion);
        let temperature = from + self.spacing() * self.rows().len() as f64;
        motion.temperature = format!("{temperature:.11e}").parse().unwrap_or(temperature);
        let mut plan = Plan::new(motion, *equilibrate, steps - steps % every, *every);
        plan.warm_up = motion;
        plan
    }

    fn record(&mut self, plan: &Plan, journal: &mut Journal) -> Result<()> {
        let (report, temperature) = (self.replicas.report(plan), plan.motion.temperature);
        let row = [report.energy, report.order, report.heat_capacity, report.susceptibility];
        let cells = row.map(|estimate| format!("{},{:.2e}", estimate.value, estimate.error)).join(",");
        let times =
            row.map(|estimate| format!("{:.1}", estimate.correlation_time * plan.every as f64)).join(",");
        journal.write(&format!("{temperature},{cells},{times}\n"))?;
        self.results.extend(
            [temperature].into_iter().chain(row.iter().flat_map(|estimate| [estimate.value, estimate.error])),
        );
        let twist = self.options.lattice.twist_warning(self.replicas.runs().iter().map(|run| &run.system));
        let mut warnings = report.warnings.iter().map(ToString::to_string).chain(twist);
        warnings.try_for_each(|warning| journal.warn(&format!("at T = {temperature}, {warning}")).map(drop))
    }
}
