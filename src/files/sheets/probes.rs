//! The tables and plots of profiles, structure factors, spectra and coarsening. Without a `plan` they are those of a
//! single field, which has no errors.

use super::correlations::{correlations, window_warning};
use super::{Plot, Sheet, curve, time_axis, title};
use crate::files::pictures::{AXES, Axis, Panel, Series, Style};
use crate::study::{
    Coarsening, Estimate, Layer, Layers, OrderField, Plan, Probes, Profile, Replicas, Spectrum, Structure,
    Warning,
};

/// The sheet of each of `probes` that has one, under the name of that probe. They were attached to `replicas`.
pub fn of_probes(probes: &Probes, replicas: &Replicas, plan: &Plan) -> Vec<(&'static str, Sheet)> {
    let size = replicas.runs()[0].system.config().size;
    [
        probes.correlations.then(|| {
            ("correlations", correlations(&replicas.probes(|run| &run.correlations), plan, probes.mode))
        }),
        probes.profile.then(|| ("profile", profile(&replicas.probes(|run| &run.profile), Some(plan)))),
        probes
            .structure
            .then(|| ("structure", structure(&replicas.probes(|run| &run.structure), Some(plan), size))),
        probes.spectrum.then(|| ("spectrum", spectrum(&replicas.probes(|run| &run.spectrum), plan))),
        probes.coarsening.then(|| ("coarsening", coarsening(&replicas.probes(|run| &run.coarsening), plan))),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn doubts(averages: impl Iterator<Item = (&'static str, Estimate)>, plan: Option<&Plan>) -> Vec<String> {
    match plan {
        Some(plan) => {
            Warning::about(&Vec::from_iter(averages), plan).iter().map(ToString::to_string).collect()
        }
        None => vec!["a single field gives no errors; for those, measure it with `lebwohl run`".into()],
    }
}

/// The order and the director of each layer.
pub fn profile(runs: &[&Profile], plan: Option<&Plan>) -> Sheet {
    let (layers, mut sheet) = (Profile::pooled(runs), Sheet::new(title("Profile", plan)));
    let quantities =
        |layer: &Layer| [layer.order, layer.biaxiality, layer.normal_order, layer.tilt, layer.azimuth];
    sheet.add("position", layers.iter().map(|layer| layer.position));
    sheet.add("sites", layers.iter().map(|layer| layer.sites as f64));
    for (column, name) in ["order", "biaxiality", "normal_order", "tilt", "azimuth"].into_iter().enumerate() {
        sheet.add_with_errors(name, layers.iter().map(|layer| quantities(layer)[column]));
    }
    let watched =
        |layer: &Layer| [("order of a layer", layer.order), ("direction of a layer", layer.normal_order)];
    sheet.warnings = doubts(layers.iter().flat_map(watched), plan);

    let (across, normal) = match runs[0].layers {
        Layers::Planes(axis) => (["x / sites", "y / sites", "z / sites"][axis], AXES[axis]),
        _ => ("radius / sites", "the radius"),
    };
    let series = |name: &str, column: usize| {
        let point = |layer: &Layer| {
            [layer.position, quantities(layer)[column].value, quantities(layer)[column].error]
        };
        Series::new(name, Style::markers(column, true).joined(), layers.iter().map(point))
    };
    let orders = vec![series("order", 0), series("biaxiality", 1), series(&format!("P2 about {normal}"), 2)];
    let mut panels = vec![Panel { x: Axis(across, false), y: Axis("order", false), series: orders }];
    if let Layers::Planes(_) = runs[0].layers {
        // A director along z has no azimuth.
        let mut angles = vec![series("tilt from z", 3), series("azimuth from x", 4)];
        let mut is_tilted = layers.iter().map(|layer| layer.tilt.value.to_radians().sin() > 0.05);
        angles[1].points.retain(|_| is_tilted.next() == Some(true));
        panels.push(Panel { x: Axis(across, false), y: Axis("director / degrees", false), series: angles });
    }
    Sheet { plot: Plot::Panels(panels), ..sheet }
}

/// S(k), G₂(r) and the correlation length, on a lattice of `size`.
pub fn structure(runs: &[&Structure], plan: Option<&Plan>, size: [usize; 3]) -> Sheet {
    let (shells, mut sheet) =
        (Structure::pooled(runs), Sheet::new(title("Structure factor and pair correlation", plan)));
    for (across, name, points) in [("k", "factor", &shells.factor), ("r", "g2", &shells.correlation)] {
        sheet.add(across, points.iter().map(|point| point.0));
        sheet.add_with_errors(name, points.iter().map(|point| point.1));
    }
    sheet.estimates.push(("correlation_length", shells.length));
    sheet.findings.push(format!("correlation length {}", shells.length));
    if size.into_iter().all(|side| shells.length.value > side as f64 / 4.0) {
        sheet.findings.push("note: that length is over a quarter of the lattice, so the order spans it, and the length grows with its size".into());
    }
    sheet.warnings = doubts(shells.factor.iter().take(2).map(|&(_, mean)| ("structure factor", mean)), plan);
    sheet.plot = Plot::Panels(vec![
        curve(Axis("k × spacing", true), Axis("S(k)", true), shells.factor.into_iter().skip(1)),
        curve(Axis("r / sites", false), Axis("G2(r)", false), shells.correlation),
    ]);
    sheet
}

/// The [`profile`] of a single field. Without `layers` they are those that fit its walls.
pub fn profile_of(field: &OrderField, layers: Option<Layers>) -> crate::Result<Sheet> {
    let system = field.as_system()?;
    let mut sums = Profile::new(&system, layers.unwrap_or_else(|| Layers::fitting(&system)));
    sums.add_field(field);
    Ok(profile(&[&sums], None))
}

/// The [`structure`] of a single field.
pub fn structure_of(field: &OrderField) -> crate::Result<Sheet> {
    let mut sums = Structure::new(&field.as_system()?);
    sums.add_field(field);
    Ok(structure(&[&sums], None, field.size))
}

/// S(q, ω), with ω running fastest.
pub fn spectrum(runs: &[&Spectrum], plan: &Plan) -> Sheet {
    let (waves, mut sheet) = (Spectrum::pooled(runs), Sheet::new(title("S(q, ω)", Some(plan))));
    let points = || waves.iter().flat_map(|wave| &wave.power);
    sheet.add("q", waves.iter().flat_map(|wave| wave.power.iter().map(|_| wave.number)));
    sheet.add("omega", points().map(|point| point.0));
    sheet.add_with_errors("power", points().map(|point| point.1));
    let peaks = waves
        .iter()
        .filter_map(|wave| wave.power.iter().map(|point| point.1).max_by(|a, b| a.value.total_cmp(&b.value)));
    let window = 2 * (waves[0].power.len() as u64 - 1) * plan.every;
    sheet.warnings.extend(window_warning("the spectra have", &Vec::from_iter(peaks), window));
    Sheet { plot: Plot::Spectrum(waves), ..sheet }
}

/// The defect density against the time, and its exponent.
pub fn coarsening(runs: &[&Coarsening], plan: &Plan) -> Sheet {
    let (decay, interval) = (Coarsening::pooled(runs), plan.motion.time(plan.every).abs());
    let densities = || decay.densities.iter().map(|&(samples, density)| (samples * interval, density));
    let (fit, exponent) =
        (decay.fit.map(|[samples, density]| [samples * interval, density, 0.0]), decay.exponent);
    let mut sheet = Sheet::new(title("Coarsening", Some(plan)));
    sheet.add("time", densities().map(|point| point.0));
    sheet.add_with_errors("defect_density", densities().map(|point| point.1));
    sheet.estimates.push(("exponent", exponent));
    sheet
        .findings
        .push(format!("coarsening exponent {exponent}, fitted from {:.3} to {:.3}", fit[0][0], fit[1][0]));
    if !exponent.value.is_finite() {
        sheet.warnings.push("the defects are gone before the end, so they have no exponent; use fewer --steps, or a larger --size".into());
    } else if runs.len() < 4 {
        sheet
            .warnings
            .push("a quench has no errors but the scatter between runs; use --replicas 4 at least".into());
    }
    let mut panel = curve(time_axis(plan, true), Axis("pierced faces per site", true), densities());
    panel.series[0].style.has_line = false;
    panel.series.push(Series::new(format!("exponent {exponent}").replace("+-", "±"), Style::line(1), fit));
    Sheet { plot: Plot::Panels(vec![panel]), ..sheet }
}
