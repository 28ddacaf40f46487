//! The table and the plot of a scan.

use super::{Plot, Sheet};
use crate::files::pictures::{Axis, Panel, Series, Style};
use crate::study::vector::size_name;
use crate::study::{Point, Run, Scan};

/// The quantities that have a column for their correlation time.
const BASIC: usize = 4;

/// A row for each of `points`, which `scan` has measured on `run` and its replicas.
pub fn scan(scan: &Scan, run: &Run, points: &[Point]) -> Sheet {
    let flat = |point: &Point| {
        Vec::from_iter(
            [point.at].into_iter().chain(point.averages.iter().flat_map(|mean| [mean.value, mean.error])),
        )
    };
    let mut sheet = scan_plot(scan, run, &Vec::from_iter(points.iter().flat_map(flat)));
    let (quantities, means) =
        (scan.quantities(run), |column: usize| points.iter().map(move |point| point.averages[column]));
    let temperature = scan.field_direction.map(|_| scan.plan.motion.temperature);
    sheet.add("temperature", points.iter().map(|point| temperature.unwrap_or(point.at)));
    for (column, (name, _)) in quantities.iter().enumerate() {
        sheet.add_with_errors(name, means(column));
        for (column, (name, _)) in quantities[..BASIC].iter().enumerate().filter(|_| column + 1 == BASIC) {
            let steps = means(column).map(|mean| mean.correlation_time * scan.plan.every as f64);
            sheet.add(&format!("{name}_correlation_time"), steps);
        }
    }
    if temperature.is_some() {
        sheet.add("field", points.iter().map(|point| point.at));
    }
    sheet.warnings.extend(points.iter().flat_map(|point| point.warnings.clone()));
    sheet
}

/// Its plot alone. For each point, `numbers` has the temperature or field, then each quantity's value and error.
pub fn scan_plot(scan: &Scan, run: &Run, numbers: &[f64]) -> Sheet {
    let quantities = scan.quantities(run);
    let series = |column: usize, name: &str, colour| {
        let rows = numbers.chunks_exact(1 + 2 * quantities.len());
        Series::new(
            name,
            Style::markers(colour, true).joined(),
            rows.map(|row| [row[0], row[1 + 2 * column], row[2 + 2 * column]]),
        )
    };
    let (across, title) = if scan.field_direction.is_some() {
        ("field / J", "Field")
    } else {
        ("temperature / J", "Temperature")
    };
    let panel = |label, series| Panel { x: Axis(across, false), y: Axis(label, false), series };
    let singles = quantities.len() - if run.frank.is_some() { 3 } else { 0 };
    let mut panels =
        Vec::from_iter((0..singles).map(|column| panel(quantities[column].1, vec![series(column, "", 0)])));
    if run.frank.is_some() {
        let constants = (singles..quantities.len())
            .map(|column| series(column, quantities[column].1, column - singles + 1));
        panels.insert(0, panel("Frank constant × spacing / J", constants.collect()));
    }
    Sheet {
        plot: Plot::Panels(panels),
        ..Sheet::new(format!("{title} scan, {}", size_name(run.system.config().size)))
    }
}
