//! The rows of a run that follows a protocol. Nothing in it settles, so they are means over the replicas.

use super::run::{MOST_POINTS, SERIES_COLUMNS, TimeSeries};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::{DEFECT_DENSITY, ENERGY, ORDER};
use crate::study::statistics::FEWEST_RUNS;
use crate::study::{Estimate, Findings, Plan, Plot, Replicas, Run, Sheet, lasting};

/// The step, the time, the temperature of the bath and the field, which all replicas share.
const SHARED: usize = 4;
/// The most of the probes' own columns that are drawn.
const MOST_FURTHER: usize = 4;

/// The columns of a run's log that hold the squared torque, the Laplacian and their ratio.
const THERMOMETER: [usize; 3] = [SHARED + 8, SHARED + 9, SHARED + 10];

/// The names of all columns, with those of the probes.
pub(crate) fn names(run: &Run) -> Vec<&'static str> {
    let measured = SERIES_COLUMNS.split(',').skip(2).chain(run.column_names());
    let field = run.protocol.as_ref().map_or("field", |protocol| protocol.field_name());
    let with_errors = measured.flat_map(|name| [name, lasting(&format!("{name}_error"))]);
    ["step", "time", "bath", field].into_iter().chain(with_errors).collect()
}

/// Moves the samples that all replicas have taken into `rows`.
pub(crate) fn pool(replicas: &mut Replicas, rows: &mut TimeSeries) {
    let runs = replicas.runs_mut();
    let count = runs.iter().map(|run| run.log.len()).min().unwrap_or(0);
    for sample in 0..count {
        let first = &runs[0].log[sample];
        let cells = |column: usize| {
            Vec::from_iter(runs.iter().map(|run| run.log[sample].get(column).copied().unwrap_or(f64::NAN)))
        };
        let means = (SHARED..first.len()).flat_map(|column| {
            let mean = match THERMOMETER {
                [above, below, ratio] if column == ratio => ratio_of_means(&cells(above), &cells(below)),
                _ => Estimate::mean_of(&cells(column)),
            };
            [mean.value, mean.error]
        });
        rows.push(first[..SHARED].iter().copied().chain(means).collect());
    }
    runs.iter_mut().for_each(|run| drop(run.log.drain(..count)));
}

/// The mean of the ratios would be biased on a small lattice.
fn ratio_of_means(above: &[f64], below: &[f64]) -> Estimate {
    let [all_above, all_below]: [f64; 2] = [above, below].map(|each| each.iter().sum());
    let ratio = |above: f64, below: f64| if below == 0.0 { 0.0 } else { above / below };
    let without_each =
        above.iter().zip(below).map(|(above, below)| ratio(all_above - above, all_below - below));
    Estimate::jackknife(ratio(all_above, all_below), &Vec::from_iter(without_each))
}

/// The table of `rows`, and those of the probes.
pub(crate) fn sheets(
    rows: TimeSeries,
    replicas: &Replicas,
    plan: &Plan,
) -> (Sheet, Vec<(&'static str, Sheet)>) {
    let (count, first) = (replicas.runs().len(), &replicas.runs()[0]);
    let further = first.column_names();
    let mut sheet = Sheet::new("A protocol");
    sheet.columns = rows.named(names(first));
    sheet.findings.push(format!(
        "the rows are means over {count} replica{}, with errors from their scatter; a protocol has no time averages",
        if count == 1 { "" } else { "s" }
    ));
    if count < FEWEST_RUNS {
        sheet.warnings.push(
            "a protocol has no errors but the scatter between runs; use `replicas = 4` at least".into(),
        );
    }
    let is_broken =
        |name: &&&str| sheet.column(name).unwrap_or_default().iter().any(|cell| !cell.is_finite());
    let broken = further.iter().find(is_broken);
    sheet
        .warnings
        .extend(broken.map(|name| format!("the measurement {name:?} was NaN or infinite at some sample")));
    sheet.plot = Plot::Panels(panels(&sheet, &further, plan));

    let Findings { sheets, .. } = replicas.findings(plan);
    let (notes, mut tables): (Vec<_>, Vec<_>) =
        sheets.into_iter().partition(|(_, own)| !own.is_table() && own.estimates.is_empty());
    for (_, own) in notes {
        sheet.findings.extend(own.findings);
        sheet.warnings.extend(own.warnings);
    }
    for (_, table) in tables.iter_mut().filter(|(name, _)| first.measures_last_only(name)) {
        table.title =
            format!("{} of the last state", table.title.split(" at T = ").next().unwrap_or_default());
        table.findings.push(
            "note: under a protocol this is the last state that has a row, as a mean over the replicas"
                .into(),
        );
        table.warnings.clear();
    }
    (sheet, tables)
}

fn panels(sheet: &Sheet, further: &[&'static str], plan: &Plan) -> Vec<Panel<'static>> {
    let column = |name: &str| sheet.column(name).unwrap_or_default();
    let changes = |(name, _): &(&str, &str)| column(name).windows(2).any(|pair| pair[0] != pair[1]);
    let imposed = [("bath", "temperature of the bath"), ("field", "field"), ("polar_field", "polar field")]
        .into_iter()
        .filter(changes);
    let measured = [ENERGY.quantity(), ORDER.quantity(), DEFECT_DENSITY.quantity()];
    let numbers =
        further.iter().filter(|name| !name.ends_with(']')).take(MOST_FURTHER).map(|&name| (name, name));
    let panel = |(name, label): (&str, &'static str)| {
        let (times, values, errors) = (column("time"), column(name), column(&format!("{name}_error")));
        let point = |row: usize| [times[row], values[row], errors.get(row).copied().unwrap_or(0.0)];
        let rows = (0..times.len()).step_by(times.len().div_ceil(MOST_POINTS).max(1));
        let series = vec![Curve::new("", Style::line(0), rows.map(point))];
        Panel { x: Axis::of_time(plan, false), y: Axis(label, false), series }
    };
    imposed.chain(measured).chain(numbers).map(panel).collect()
}
