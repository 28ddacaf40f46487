//! The time series of a run, and its averages.

use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::probes::particle_force::ParticleForce;
use crate::study::quantities::{
    BINDER, DEFECT_DENSITY, ENERGY, HEAT_CAPACITY, MAGNETIZATION, ORDER, P4, SUSCEPTIBILITY, TEMPERATURE,
};
#[cfg(feature = "job")]
use crate::study::run::Minima;
use crate::study::{Cell, Findings, Plan, Plot, Replicas, Report, Run, Sample, Sheet};

/// The names of the columns of a time series.
pub const SERIES_COLUMNS: &str = "step,time,energy,order,director_x,director_y,director_z,\
    magnetization_x,magnetization_y,magnetization_z,torque_squared,laplacian,temperature,p4,defect_density";
/// A plot shows no more rows than this.
pub(super) const MOST_POINTS: usize = 2000;
/// And no more of the probes' own columns.
const MOST_FURTHER: usize = 4;

/// The cells of a row that follow its step and its time.
pub fn series_row(sample: &Sample) -> Vec<f64> {
    sample.cells()
}

/// Rows of a time series, column by column.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct TimeSeries {
    columns: Vec<Vec<f64>>,
}

impl TimeSeries {
    /// The names of all columns, with the `further` ones of probes.
    pub fn names(further: &[&'static str]) -> Vec<&'static str> {
        SERIES_COLUMNS.split(',').chain(further.iter().copied()).collect()
    }

    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// Takes in the sample after `step` steps of `plan`.
    pub fn add(&mut self, step: u64, sample: &Sample, further: &[f64], plan: &Plan) {
        self.push([&[step as f64, plan.motion.time(step)], &sample.cells()[..], further].concat());
    }

    pub fn push(&mut self, row: Vec<f64>) {
        self.columns.resize(row.len().max(self.columns.len()), Vec::new());
        self.columns.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell));
    }

    /// The lines of CSV from row number `first` on.
    #[cfg(feature = "job")]
    pub fn text_from(&self, first: usize) -> String {
        use core::fmt::Write;
        let mut text = String::new();
        for row in first..self.len() {
            let _ = write!(text, "{},{}", self.columns[0][row], self.columns[1][row]);
            self.columns[2..].iter().for_each(|column| _ = write!(text, ",{:?}", column[row]));
            text.push('\n');
        }
        text
    }

    pub fn named(mut self, names: Vec<&str>) -> Vec<(String, Vec<f64>)> {
        self.columns.resize(names.len(), Vec::new());
        names.into_iter().map(String::from).zip(self.columns).collect()
    }

    /// `sheet` with these columns and their plot.
    pub fn fill(self, mut sheet: Sheet, further: &[&'static str], plan: &Plan) -> Sheet {
        let stride = self.len().div_ceil(MOST_POINTS).max(1);
        sheet.columns = self.named(Self::names(further));

        let panel = |(name, label): (&str, &'static str)| {
            let rows =
                sheet.column("time").unwrap_or_default().iter().zip(sheet.column(name).unwrap_or_default());
            let points = rows.step_by(stride).map(|(&time, &value)| [time, value, 0.0]);
            let series = vec![Curve::new("", Style::line(0), points)];
            Panel { x: Axis::of_time(plan, false), y: Axis(label, false), series }
        };
        let numbers =
            further.iter().filter(|name| !name.ends_with(']')).take(MOST_FURTHER).map(|&name| (name, name));
        let shown = [ENERGY.quantity(), ORDER.quantity()].into_iter().chain(numbers);
        let mut panels = Vec::from_iter(shown.map(panel));
        // An array is shown by its means.
        for name in further.iter().filter_map(|name| name.strip_suffix("[0]")).take(MOST_FURTHER) {
            let means = (0..)
                .map_while(|index| Some((f64::from(index), sheet.estimate(&format!("{name}[{index}]"))?)));
            panels.push(Panel::of(Axis("index", false), Axis(name, false), means));
        }
        sheet.plot = Plot::Panels(panels);
        sheet
    }
}

/// The averages of a run in `cell`, with no columns, and the tables of its probes.
pub(crate) fn averages(replicas: &Replicas, plan: &Plan, cell: &Cell) -> (Sheet, Vec<(&'static str, Sheet)>) {
    let report = replicas.report(plan);
    let runs = replicas.runs();
    let mut sheet = Sheet::about("A run", Some(plan));
    add_averages(&mut sheet, &report, plan, runs);
    sheet.warnings.extend(report.warnings.iter().map(ToString::to_string));
    sheet.warnings.extend(runs.iter().find_map(|run| cell.lost_twist(&run.system)));
    with_findings(sheet, replicas.findings(plan), &runs[0], cell)
}

/// The same for a run that has relaxed. Its one row is the state that is kept.
#[cfg(feature = "job")]
pub(crate) fn relaxed(minima: &Minima, plan: &Plan, cell: &Cell) -> (Sheet, Vec<(&'static str, Sheet)>) {
    let kept = &minima.kept()[0];
    let mut sheet = Sheet::about("A relaxation", Some(plan));
    if let Some(minimum) = &kept.minimum {
        let mut row = TimeSeries::default();
        row.push([&[minimum.sweeps as f64; 2], &minimum.cells[..]].concat());
        sheet.columns = row.named(TimeSeries::names(&kept.column_names()));
    }
    sheet.findings = minima.list();
    minima.estimates().into_iter().for_each(|(what, estimate)| sheet.report(what, estimate));
    sheet.warnings = minima.warnings();
    sheet.warnings.extend(minima.kept().iter().find_map(|run| cell.lost_twist(&run.system)));
    let (sheet, mut tables) = with_findings(sheet, minima.findings(), kept, cell);
    tables.push(("minima", minima.table()));
    (sheet, tables)
}

/// `sheet` with the single numbers of the probes, and their tables. The state that is shown is that of `run`.
fn with_findings(
    mut sheet: Sheet,
    findings: Findings,
    run: &Run,
    cell: &Cell,
) -> (Sheet, Vec<(&'static str, Sheet)>) {
    let Findings { averages: measured, sheets } = findings;
    let (tables, numbers): (Vec<_>, Vec<_>) = sheets.into_iter().partition(|(_, sheet)| sheet.is_table());
    for part in numbers.into_iter().map(|(_, sheet)| sheet).chain([measured]) {
        for (name, estimate) in part.estimates {
            // A probe may measure again what the run has, for the sake of a scan.
            if sheet.estimate(name).is_none() {
                sheet.estimates.push((name, estimate));
            }
        }
        sheet.findings.extend(part.findings);
        sheet.warnings.extend(part.warnings);
    }
    if run.system.has_particles() {
        sheet.findings.extend(ParticleForce::lines(&sheet));
    }
    if run.system.config().chirality != 0.0
        && let Some(twist) = cell.present_twist(&run.system)
    {
        sheet
            .findings
            .push(format!("the last state turns by {:.0} degrees from wall to wall", twist.round() + 0.0));
    }
    (sheet, tables)
}

fn add_averages(sheet: &mut Sheet, report: &Report, plan: &Plan, runs: &[Run]) {
    let first = [
        (ENERGY, report.energy),
        (ORDER, report.order),
        (MAGNETIZATION, report.magnetization),
        (TEMPERATURE, report.temperature),
    ];
    let further = [(P4, report.p4), (DEFECT_DENSITY, report.defect_density), (BINDER, report.binder)];
    sheet.estimates.extend(first.iter().chain(&further).map(|(what, mean)| (what.name, *mean)));
    if !plan.motion.keeps_energy() {
        sheet.estimates.push((HEAT_CAPACITY.name, report.heat_capacity));
        sheet.estimates.push((SUSCEPTIBILITY.name, report.susceptibility));
    }

    let lines = &mut sheet.findings;
    let Report { samples, blocks, .. } = report;
    if *samples < 2 {
        lines.push("too few rows for averages".into());
        return;
    }
    lines.push(format!(
        "averages over the {samples} rows after the first, with standard errors from {blocks} blocks"
    ));
    lines.extend(first.map(|(what, mean)| what.line(mean)));
    let times =
        first.map(|(what, mean)| format!("{} {:.1}", what.words, mean.correlation_time * plan.every as f64));
    lines.push(format!("correlation times in steps, which the errors include: {}", times.join(", ")));
    if runs.len() > 1 {
        lines.push(format!(
            "these are the means of {} replicas, with errors from their scatter; the rows and the last state are the first one's",
            runs.len()
        ));
    }
    lines.extend(note_on_ensemble(report, plan, runs));
    if plan.motion.keeps_energy() && runs[0].system.is_polar_nematic() {
        let note = "note: dynamics does not relax the polar order, so the magnetization depends on the state that it starts from";
        lines.push(note.into());
    }
    if runs[0].measures_p4_and_defects() {
        lines.extend(further.map(|(what, mean)| what.line(mean)));
    }
    // Only in equilibrium with a bath do fluctuations give these.
    if !plan.motion.keeps_energy() && plan.motion.temperature > 0.0 && !runs[0].is_quench(plan) {
        lines.extend([HEAT_CAPACITY.line(report.heat_capacity), SUSCEPTIBILITY.line(report.susceptibility)]);
    }
}

/// What the averages are, where they are not simply those of equilibrium at the bath's temperature.
fn note_on_ensemble(report: &Report, plan: &Plan, runs: &[Run]) -> Option<String> {
    if let Some(energy) = plan.energy {
        return Some(format!("note: these are the averages of the one energy shell at {energy}"));
    }
    if plan.motion.keeps_energy() {
        return Some(note_on_shells(plan, runs));
    }
    if runs[0].is_quench(plan) {
        return Some(
            "note: this run is a quench, so these are means over its course, and not those of equilibrium"
                .into(),
        );
    }
    // Random signs leave a magnetization of about one over the root of the number of spins.
    let by_chance = 1.0 / (runs[0].system.free_sites() as f64).sqrt();
    let has_frozen_signs = !report.magnetization.is_reliable || report.magnetization.value > 3.0 * by_chance;
    let note = "note: the signs of the spins change too slowly for the magnetization's error to hold; no other average depends on them";
    (has_frozen_signs && !runs[0].system.is_polar()).then(|| note.into())
}

fn note_on_shells(plan: &Plan, runs: &[Run]) -> String {
    if runs.len() == 1 {
        return format!(
            "note: this is one energy shell, and not the canonical ensemble at T = {}: another seed gives another energy, \
             and the errors leave that out; for canonical averages use `sampler = \"overrelax\"`, or `replicas`",
            plan.motion.temperature
        );
    }
    let energies = Vec::from_iter(runs.iter().filter_map(|run| run.start).map(|[energy, _]| energy));
    if energies.iter().all(|energy| (energy - energies[0]).abs() <= 1e-6 * energy.abs()) {
        "note: all replicas start from one state, and stay on its energy shell, so the errors leave out the scatter between shells; give some `equilibrate` for that".into()
    } else {
        "note: each replica stays on one energy shell, and their scatter is that of the shells".into()
    }
}
