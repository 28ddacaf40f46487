//! `lebwohl scan`: averages over a range of temperatures or fields.

mod options;

pub use options::{EXAMPLES, Options};

use crate::files::pictures::{Axis, Panel, Series, Style, figure};
use crate::study::vector::size_name;
use crate::study::{Frank, Motion, Plan, Replicas, Run};
use crate::tool::Command;
use crate::tool::job::{Journal, Saving, Task};
use crate::tool::lattice::{LatticeOptions, checked_motion};
use crate::tool::output::write_text;
use crate::tool::provenance::Invocation;
use crate::tool::results::cells;
use crate::tool::results::probes::{doubts, frank_doubts};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

/// A quantity's column, and its axis in the plot.
type Quantity = (&'static str, &'static str);

/// These are followed by their correlation times.
const BASIC: [Quantity; 4] = [
    ("energy", "energy per spin / J"),
    ("order", "order parameter"),
    ("heat_capacity", "heat capacity per spin"),
    ("susceptibility", "susceptibility"),
];
const FURTHER: [Quantity; 3] =
    [("p4", "P4"), ("defect_density", "pierced faces per site"), ("binder", "Binder cumulant")];
const ALONG_FIELD: Quantity = ("field_order", "P2 about the field");
const FRANK: [Quantity; 3] = [("splay", "splay K1"), ("twist", "twist K2"), ("bend", "bend K3")];

pub struct Job {
    options: Options,
    description: String,
    motion: Motion,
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
        let Options { from, to, sampler, dt, damping, steps, every, .. } = options;
        ensure!(steps / every >= 2, "--steps is too short for an average; give at least twice --every");
        let (system, direction) = (&mut runs[0].system, options.lattice.field_direction);
        let [coldest, hottest] = if options.through == Some(true) {
            let is_given = |wanted| invocation.given().any(|(name, _)| name == wanted);
            ensure!(
                is_given("from") && is_given("to"),
                "a scan through a field has no range of its own; give --from and --to"
            );
            ensure!(
                options.lattice.field == 0.0 && !options.frank,
                "a scan through a field takes no --field and no --frank; leave them out"
            );
            // The time step must be safe in the strongest field.
            let ends = if from.abs() > to.abs() { [to, from] } else { [from, to] };
            ends.into_iter().try_for_each(|strength| system.set_field(direction, strength))?;
            [options.temperature.context("a scan through a field needs a temperature; give -T")?; 2]
        } else {
            ensure!(
                options.temperature.is_none(),
                "-T is for --through field; a scan through temperatures takes --from and --to"
            );
            if from < to { [from, to] } else { [to, from] }
        };
        ensure!(coldest > 0.0 && hottest > 0.0, "the heat capacity needs T > 0; give positive temperatures");
        let motion = checked_motion(sampler, hottest, dt, damping, system)?;
        for run in runs.iter_mut().filter(|_| options.frank) {
            run.frank = Some(options.lattice.new_frank(&run.system)?);
        }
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
        let pairs = |quantities: &[Quantity]| {
            String::from_iter(quantities.iter().map(|(name, _)| format!(",{name},{name}_error")))
        };
        let times = String::from_iter(BASIC.map(|(name, _)| format!(",{name}_correlation_time")));
        let [basic, further] = [&BASIC[..], &self.quantities()[BASIC.len()..]].map(pairs);
        let (description, size, field) =
            (&self.description, self.size(), if self.is_through_field() { ",field" } else { "" });
        journal.write(&format!("# {description}\n# lattice {size}, back end {backend}\ntemperature{basic}{times}{further}{field}\n"))
    }

    fn advance(&mut self, journal: &mut Journal) -> Result<()> {
        let (plan, field) = (self.plan(), self.is_through_field().then(|| self.point()));
        if let Some(strength) = field {
            self.replicas
                .runs_mut()
                .iter_mut()
                .try_for_each(|run| run.system.set_field(plan.axis, strength))?;
        }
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
        let (rows, quantities) = (self.rows(), self.quantities());
        for column in [2, 3] {
            let peak =
                (0..rows.len()).max_by(|&a, &b| rows[a][1 + 2 * column].total_cmp(&rows[b][1 + 2 * column]));
            if let Some(peak) = peak.filter(|&peak| peak > 0 && peak + 1 < rows.len()) {
                let (name, at, grid) = (BASIC[column].1, self.name_of(rows[peak][0]), self.spacing().abs());
                journal.write(&format!("# the {name} is largest at {at}, on a grid of {grid:.3e}\n"))?;
            }
        }
        journal.flush()?;
        let series = |column: usize, name: &str, colour| {
            let points = rows.iter().map(|row| [row[0], row[1 + 2 * column], row[2 + 2 * column]]);
            Series::new(name, Style::markers(colour, true).joined(), points)
        };
        let (across, title) =
            if self.is_through_field() { ("field / J", "Field") } else { ("temperature / J", "Temperature") };
        let panel = |label, series| Panel { x: Axis(across, false), y: Axis(label, false), series };
        let singles = quantities.len() - if self.options.frank { FRANK.len() } else { 0 };
        let mut panels = Vec::from_iter(
            (0..singles).map(|column| panel(quantities[column].1, vec![series(column, "", 0)])),
        );
        if self.options.frank {
            let constants =
                FRANK.iter().enumerate().map(|(index, (_, name))| series(singles + index, name, index + 1));
            panels.insert(0, panel("Frank constant × spacing / J", constants.collect()));
        }
        write_text(
            &self.options.plot,
            &figure(&format!("{title} scan, {}", self.size()), &self.description, &panels)?,
        )
    }
}

impl Job {
    fn is_through_field(&self) -> bool {
        self.options.through == Some(true)
    }

    fn quantities(&self) -> Vec<Quantity> {
        let further = if self.replicas.runs()[0].measures_p4_and_defects() { &FURTHER[..] } else { &[] };
        let frank = if self.options.frank { &FRANK[..] } else { &[] };
        [&BASIC, further, self.is_through_field().then_some(ALONG_FIELD).as_slice(), frank].concat()
    }

    fn rows(&self) -> Vec<&[f64]> {
        self.results.chunks_exact(1 + 2 * self.quantities().len()).collect()
    }

    fn size(&self) -> String {
        size_name(self.replicas.runs()[0].system.config().size)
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

    fn name_of(&self, point: f64) -> String {
        format!("{} = {point}", if self.is_through_field() { "field" } else { "T" })
    }

    fn plan(&self) -> Plan {
        let (Options { equilibrate, steps, every, lattice, .. }, mut motion) = (&self.options, self.motion);
        motion.temperature = self.options.temperature.unwrap_or(self.point());
        let mut plan = Plan::new(motion, *equilibrate, steps - steps % every, *every);
        plan.warm_up = motion;
        if self.is_through_field() {
            plan.axis = lattice.field_direction;
        }
        plan
    }

    fn record(&mut self, plan: &Plan, journal: &mut Journal) -> Result<()> {
        let (report, point) = (self.replicas.report(plan), self.point());
        let basic = [report.energy, report.order, report.heat_capacity, report.susceptibility];
        let (mut further, mut warnings) =
            (Vec::new(), Vec::from_iter(report.warnings.iter().map(ToString::to_string)));
        warnings
            .extend(self.options.lattice.twist_warning(self.replicas.runs().iter().map(|run| &run.system)));
        if self.replicas.runs()[0].measures_p4_and_defects() {
            further.extend([report.p4, report.defect_density, report.binder]);
        }
        if self.is_through_field() {
            further.push(report.order_along);
            warnings.extend(doubts(&[("order along the field", report.order_along)], Some(plan)));
        }
        if self.options.frank {
            let constants = Frank::pooled(&self.replicas.probes(|run| &run.frank));
            further.extend([constants.splay, constants.twist, constants.bend]);
            warnings.extend(frank_doubts(&constants, plan));
        }
        let times = basic.map(|estimate| format!("{:.1}", estimate.correlation_time * plan.every as f64));
        let row = basic.map(cells).into_iter().chain(times).chain(further.iter().copied().map(cells));
        let row = Vec::from_iter(row.chain(self.is_through_field().then(|| point.to_string())));
        journal.write(&format!("{},{}\n", plan.motion.temperature, row.join(",")))?;
        self.results.push(point);
        self.results
            .extend(basic.iter().chain(&further).flat_map(|estimate| [estimate.value, estimate.error]));
        warnings
            .iter()
            .try_for_each(|warning| journal.warn(&format!("at {}, {warning}", self.name_of(point))).map(drop))
    }
}
