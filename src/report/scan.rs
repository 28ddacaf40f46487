//! The table and the plot of a scan.

use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::APPENDED;
use crate::study::vector::size_name;
use crate::study::{Magnetization, Plot, Point, Quantity, Run, Scan, Sheet};

/// The quantities that have a column for their correlation time.
const BASIC: usize = 4;
/// So many curves have colours of their own.
const MOST_CURVES: usize = 7;

/// A row for each of `points`, which `scan` has measured on `run` and its replicas.
pub fn scan(scan: &Scan, run: &Run, points: &[Point]) -> Sheet {
    let quantities = points.first().map_or_else(|| scan.quantities(run), |point| point.quantities.clone());
    let kind = if scan.field_direction.is_some() { "Field" } else { "Temperature" };
    let mut sheet = Sheet::new(format!("{kind} scan, {}", size_name(run.system.config().size)));
    let means = |column: usize| points.iter().map(move |point| point.averages[column]);
    let temperature = scan.field_direction.map(|_| scan.plan.motion.temperature);

    sheet.add("temperature", points.iter().map(|point| temperature.unwrap_or(point.at)));
    for (column, (name, _)) in quantities.iter().enumerate().take(BASIC) {
        sheet.add_with_errors(name, means(column));
    }
    for (column, (name, _)) in quantities.iter().enumerate().take(if scan.plan.relaxes() { 0 } else { BASIC })
    {
        let steps = means(column).map(|mean| mean.correlation_time * scan.plan.every as f64);
        sheet.add(&format!("{name}_correlation_time"), steps);
    }
    let own = scan.own_quantities(run).len();
    let is_appended = |name: &str| APPENDED.iter().any(|appended| appended.name == name);
    let further = quantities.iter().map(|&(name, _)| name).enumerate().skip(BASIC);
    let (last, earlier): (Vec<_>, Vec<_>) = further.partition(|(_, name)| is_appended(name));
    for (column, name) in earlier.into_iter().chain(last) {
        sheet.add_with_errors(name, means(column));
        if column + 1 == own && temperature.is_some() {
            sheet.add(scan.variable(), points.iter().map(|point| point.at));
        }
    }
    for note in points.iter().flat_map(|point| &point.notes) {
        if !sheet.findings.contains(note) {
            sheet.findings.push(note.clone());
        }
    }
    if run.probe::<Magnetization>().is_some() {
        sheet.findings.push(
            "order, susceptibility and binder are those of the nematic order S, and magnetization is |m|"
                .into(),
        );
    }
    sheet.warnings.extend(points.iter().flat_map(|point| point.warnings.clone()));
    sheet.plot = Plot::Panels(panels(scan, &quantities, points));
    sheet
}

fn panels(scan: &Scan, quantities: &[Quantity], points: &[Point]) -> Vec<Panel<'static>> {
    let across = scan.variable();
    let numbered = Vec::from_iter(quantities.iter().copied().enumerate());
    let panel = |group: &[(usize, Quantity)]| {
        let (_, (_, label)) = group[0];
        let mut panel = Panel { x: Axis(across, false), y: Axis(label, false), series: Vec::new() };
        if group.len() <= MOST_CURVES {
            for (colour, &(column, (name, _))) in group.iter().enumerate() {
                let mean =
                    |point: &Point| [point.at, point.averages[column].value, point.averages[column].error];
                let legend = if group.len() > 1 { name } else { "" };
                panel.series.push(Curve::new(
                    legend,
                    Style::markers(colour, true).joined(),
                    points.iter().map(mean),
                ));
            }
        } else {
            // A long array is a curve of its own at each point.
            panel.x = Axis("index", false);
            for (colour, point) in spread(points).enumerate() {
                let means = group.iter().map(|&(column, _)| point.averages[column]);
                let values = means.enumerate().map(|(index, mean)| [index as f64, mean.value, mean.error]);
                panel.series.push(Curve::new(scan.name_of(point.at), Style::line(colour), values));
            }
        }
        panel
    };
    numbered.chunk_by(|(_, (_, one)), (_, (_, other))| one == other).map(panel).collect()
}

/// As many of `items` as have colours of their own, spread evenly from the first to the last.
pub(super) fn spread<T>(items: &[T]) -> impl Iterator<Item = &T> {
    let count = items.len().min(MOST_CURVES);
    (0..count).map(move |index| &items[index * (items.len() - 1) / (count - 1).max(1)])
}
