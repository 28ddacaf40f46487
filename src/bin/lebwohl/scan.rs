//! `lebwohl scan`: averages over a range of temperatures.

use crate::lattice::{LatticeOptions, size_name};
use crate::output::{Stdout, check_destinations, progress_bar, write_text};
use crate::plot::{Axis, Panel, Series, Style, figure};
use crate::provenance::{FILES, Invocation};
use crate::sampler::{Motion, Sampler};
use crate::statistics::{Blocks, Estimate};
use anyhow::{Result, ensure};
use clap::{Args, value_parser};
use lebwohl::{SiteKind, System};
use std::path::PathBuf;

pub const EXAMPLES: &str = "Examples:
  lebwohl scan > scan.csv
  lebwohl scan --size 50x50x1 --from 0.4 --to 0.8 --sampler overrelax --plot film.svg";

#[derive(Args)]
pub struct Options {
    /// The first temperature; each later one starts from the state before it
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
    #[arg(long, value_enum, default_value_t = Sampler::Metropolis)]
    sampler: Sampler,
    /// The time step of brownian and langevin
    #[arg(long, default_value_t = 0.01)]
    dt: f64,
    /// The damping of langevin
    #[arg(long, default_value_t = 0.2)]
    damping: f64,
    /// Write the CSV here [default: standard output]
    #[arg(long, short, value_name = "FILE", help_heading = FILES)]
    output: Option<PathBuf>,
    /// Write the plot here, as SVG
    #[arg(long, value_name = "FILE", default_value = "scan.svg", help_heading = FILES)]
    plot: PathBuf,
    #[command(flatten)]
    lattice: LatticeOptions,
}

const QUANTITIES: [&str; 4] =
    ["energy per spin", "order parameter", "heat capacity per spin", "susceptibility"];

/// Takes `samples` measurements, `every` steps apart.
pub fn measure(system: &mut System, motion: Motion, samples: u64, every: u64) -> lebwohl::Result<Blocks> {
    let mut blocks = Blocks::new(samples);
    for index in 0..samples {
        motion.advance(system, every)?;
        blocks.add(index, &system.observe()?);
    }
    Ok(blocks)
}

pub fn execute(options: &Options, invocation: &Invocation) -> Result<()> {
    let &Options { from, to, points, sampler, dt, damping, every, .. } = options;
    ensure!(sampler != Sampler::Dynamics, "dynamics holds no temperature; scan with another --sampler");
    ensure!(from > 0.0 && to > 0.0, "the heat capacity needs T > 0; give positive --from and --to");
    ensure!(options.steps / every >= 2, "--steps is too short for an average; give at least twice --every");
    let motion = |temperature| Motion { sampler, temperature, dt, damping };
    let mut system = options.lattice.build()?;
    motion(from).advance(&mut system, 0).and(motion(to).advance(&mut system, 0))?;
    let files: Vec<_> = options.output.iter().chain([&options.plot]).cloned().collect();
    check_destinations(&files, options.lattice.input.as_deref())?;

    let (mut csv, mut stdout, bar) = (String::new(), Stdout::default(), progress_bar(points.into()));
    let mut emit = |text: String| {
        csv += &text;
        options
            .output
            .as_ref()
            .map_or_else(|| bar.suspend(|| stdout.print(text)), |path| write_text(path, &csv))
    };
    let size = system.config().size;
    let spins = options.lattice.kinds(size).filter(|&kind| kind == SiteKind::Free).count() as f64;
    emit(format!(
        "# {}\n# lattice {}, back end {}\n",
        invocation.line(),
        size_name(size),
        system.backend().name()
    ))?;
    emit("temperature,energy,energy_error,order,order_error,heat_capacity,heat_capacity_error,susceptibility,susceptibility_error\n".into())?;
    let (spacing, mut rows) = ((to - from) / f64::from(points.max(2) - 1), Vec::new());
    for point in 0..points {
        let temperature: f64 = format!("{:.11e}", from + spacing * f64::from(point)).parse()?;
        motion(temperature).advance(&mut system, options.equilibrate)?;
        motion(temperature).prepare(&mut system)?;
        let blocks = measure(&mut system, motion(temperature), options.steps / every, every)?;
        let row = [
            blocks.estimate(|means| means.energy),
            blocks.estimate(|means| means.order),
            blocks.estimate(|means| spins * means.energy_variance / (temperature * temperature)),
            blocks.estimate(|means| spins * means.order_variance / temperature),
        ];
        emit(format!(
            "{temperature},{}\n",
            row.map(|Estimate { value, error }| format!("{value},{error:.2e}")).join(",")
        ))?;
        rows.push((temperature, row));
        bar.inc(1);
    }
    for column in [2, 3] {
        let peak =
            (0..rows.len()).max_by(|&a, &b| rows[a].1[column].value.total_cmp(&rows[b].1[column].value));
        if let Some(peak) = peak.filter(|&peak| peak > 0 && peak + 1 < rows.len()) {
            emit(format!(
                "# the {} is largest at T = {}, on a grid of {:.3e}\n",
                QUANTITIES[column],
                rows[peak].0,
                spacing.abs()
            ))?;
        }
    }

    let panels = [0, 1, 2, 3].map(|column| {
        let points =
            rows.iter().map(|(temperature, row)| [*temperature, row[column].value, row[column].error]);
        let series = vec![Series::new("", Style::markers(0, true).joined(), points)];
        Panel { x: Axis("temperature", false), y: Axis(QUANTITIES[column], false), series }
    });
    write_text(
        &options.plot,
        &figure(&format!("Temperature scan, {}", size_name(size)), &invocation.line(), &panels)?,
    )
}
