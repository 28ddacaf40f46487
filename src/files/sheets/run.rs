//! The time series of a run, and its averages.

use super::{Plot, Sheet, time_axis, title};
use crate::files::pictures::{Axis, Panel, Series, Style};
use crate::study::{Cell, Frank, Plan, Replicas, Report, Run, Sample};
use crate::{Model, Observables};

/// The names of the columns of a time series.
pub const SERIES_COLUMNS: &str = "step,time,energy,order,director_x,director_y,director_z,\
    magnetization_x,magnetization_y,magnetization_z,torque_squared,laplacian,temperature,p4,defect_density";
/// A plot shows no more rows than this.
const MOST_POINTS: usize = 2000;

/// The cells of a row that follow its step and its time.
pub fn series_row(sample: &Sample) -> Vec<f64> {
    let Observables {
        energy, order, director, magnetization, torque_squared, laplacian, temperature, ..
    } = sample.state;
    let further = sample.p4_and_defects.as_slice().as_flattened();
    [&[energy, order][..], &director, &magnetization, &[torque_squared, laplacian, temperature], further]
        .concat()
}

/// `sheet` with the time series of `samples`, each after so many steps of `plan`.
pub fn series(mut sheet: Sheet, samples: &[(u64, Sample)], plan: &Plan) -> Sheet {
    sheet.columns =
        SERIES_COLUMNS.split(',').map(|name| (name.into(), Vec::with_capacity(samples.len()))).collect();
    for (step, sample) in samples {
        let row = [*step as f64, plan.motion.time(*step)].into_iter().chain(series_row(sample));
        sheet.columns.iter_mut().zip(row).for_each(|((_, column), cell)| column.push(cell));
    }
    let panel = |label, quantity: fn(&Observables) -> f64| {
        let shown = samples.iter().step_by(samples.len().div_ceil(MOST_POINTS).max(1));
        let points = shown.map(|(step, sample)| [plan.motion.time(*step), quantity(&sample.state), 0.0]);
        Panel {
            x: time_axis(plan, false),
            y: Axis(label, false),
            series: vec![Series::new("", Style::line(0), points)],
        }
    };
    let panels = vec![
        panel("energy per spin / J", |state| state.energy),
        panel("order parameter", |state| state.order),
    ];
    Sheet { plot: Plot::Panels(panels), ..sheet }
}

/// The averages of a run in `cell`, with no columns.
pub fn averages(replicas: &Replicas, plan: &Plan, cell: &Cell) -> Sheet {
    let (report, runs, mut sheet) =
        (replicas.report(plan), replicas.runs(), Sheet::new(title("A run", Some(plan))));
    let Report { energy, order, magnetization, temperature, p4, defect_density, binder, .. } = report;
    sheet.estimates = vec![
        ("energy", energy),
        ("order", order),
        ("magnetization", magnetization),
        ("temperature", temperature),
        ("p4", p4),
        ("defect_density", defect_density),
        ("binder", binder),
    ];
    if !plan.motion.keeps_energy() {
        sheet
            .estimates
            .extend([("heat_capacity", report.heat_capacity), ("susceptibility", report.susceptibility)]);
    }
    sheet.findings.extend(summary(&report, plan, runs).lines().map(String::from));
    sheet.warnings.extend(report.warnings.iter().map(ToString::to_string));
    sheet.warnings.extend(runs.iter().find_map(|run| cell.lost_twist(&run.system)));
    if runs[0].frank.is_some() {
        let constants = Frank::pooled(&replicas.probes(|run| &run.frank));
        sheet.estimates.extend([
            ("splay", constants.splay),
            ("twist", constants.twist),
            ("bend", constants.bend),
        ]);
        sheet.findings.extend(constants.named().map(|(name, constant)| format!("{name} {constant}")));
        sheet.warnings.extend(constants.warnings(plan));
    }
    if runs[0].system.config().chirality != 0.0
        && let Some(twist) = cell.present_twist(&runs[0].system)
    {
        sheet
            .findings
            .push(format!("the last state turns by {:.0} degrees from wall to wall", twist.round() + 0.0));
    }
    sheet
}

fn summary(report: &Report, plan: &Plan, runs: &[Run]) -> String {
    let Report { samples, blocks, energy, order, magnetization, temperature, .. } = report;
    if *samples < 2 {
        return "too few rows for averages\n".into();
    }
    let [energy_time, order_time, magnetization_time, temperature_time] =
        [energy, order, magnetization, temperature]
            .map(|estimate| estimate.correlation_time * plan.every as f64);
    let mut text = format!(
        "averages over the {samples} rows after the first, with standard errors from {blocks} blocks\n\
         energy {energy}\norder {order}\nmagnetization {magnetization}\nconfigurational temperature {temperature}\n\
         correlation times in steps, which the errors include: energy {energy_time:.1}, order {order_time:.1}, \
         magnetization {magnetization_time:.1}, configurational temperature {temperature_time:.1}\n"
    );
    let replicas = runs.len();
    if replicas > 1 {
        text += &format!(
            "these are the means of {replicas} replicas, with errors from their scatter; the rows and the last state are the first one's\n"
        );
    }
    if let Some(energy) = plan.energy {
        text += &format!("note: these are the averages of the one energy shell at {energy}\n");
    } else if plan.motion.keeps_energy() {
        text += &if replicas > 1 {
            "note: each replica stays on one energy shell, and their scatter is that of the shells\n".into()
        } else {
            format!(
                "note: this is one energy shell, and not the canonical ensemble at T = {}: another seed gives another energy, \
                 and the errors leave that out; for canonical averages use --sampler overrelax, or --replicas\n",
                plan.motion.temperature
            )
        };
    } else if !magnetization.is_reliable && runs[0].system.config().model != Model::Heisenberg {
        text += "note: the signs of the spins change too slowly for the magnetization's error to hold; no other average depends on them\n";
    }
    if runs[0].measures_p4_and_defects() {
        let Report { p4, defect_density, binder, .. } = report;
        text += &format!("p4 {p4}\ndefect density {defect_density}\nbinder cumulant {binder}\n");
    }
    text
}
