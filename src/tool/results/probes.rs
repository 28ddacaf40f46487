//! The tables and plots of profiles, structure factors, spectra and coarsening. Without a `plan` they are those of a
//! single field, which has no errors.

use super::correlations::window_warning;
use super::{Sheet, cells, curve, title};
use crate::files::pictures::{self, AXES, Axis, Panel, Series, Style, figure};
use crate::study::{
    Coarsening, ElasticConstants, Estimate, Layer, Layers, Plan, Profile, Spectrum, Structure, Warning,
};
use anyhow::Result;

pub fn doubts(averages: &[(&'static str, Estimate)], plan: Option<&Plan>) -> Vec<String> {
    let single = || vec!["one saved field gives no errors; for those, measure it with `lebwohl run`".into()];
    plan.map_or_else(single, |plan| Warning::about(averages, plan).iter().map(ToString::to_string).collect())
}

pub fn profile(runs: &[&Profile], plan: Option<&Plan>, description: &str) -> Result<Sheet> {
    let layers = Profile::pooled(runs);
    let (across, normal) = match runs[0].layers {
        Layers::Planes(axis) => (format!("{} / sites", AXES[axis]), AXES[axis]),
        _ => ("radius / sites".into(), "the radius"),
    };
    let quantities =
        |layer: &Layer| [layer.order, layer.biaxiality, layer.normal_order, layer.tilt, layer.azimuth];
    let series = |name: &str, column: usize| {
        let point = |layer: &Layer| {
            [layer.position, quantities(layer)[column].value, quantities(layer)[column].error]
        };
        Series::new(name, Style::markers(column, true).joined(), layers.iter().map(point))
    };
    let orders = vec![series("order", 0), series("biaxiality", 1), series(&format!("P2 about {normal}"), 2)];
    let mut panels = vec![Panel { x: Axis(&across, false), y: Axis("order", false), series: orders }];
    if let Layers::Planes(_) = runs[0].layers {
        // A director along z has no azimuth.
        let mut angles = vec![series("tilt from z", 3), series("azimuth from x", 4)];
        let mut is_tilted = layers.iter().map(|layer| layer.tilt.value.to_radians().sin() > 0.05);
        angles[1].points.retain(|_| is_tilted.next() == Some(true));
        panels.push(Panel { x: Axis(&across, false), y: Axis("director / degrees", false), series: angles });
    }
    let watched = layers
        .iter()
        .flat_map(|layer| [("order of a layer", layer.order), ("direction of a layer", layer.normal_order)]);
    Ok(Sheet {
        findings: Vec::new(),
        columns: "position,sites,order,order_error,biaxiality,biaxiality_error,normal_order,normal_order_error,\
            tilt,tilt_error,azimuth,azimuth_error",
        rows: layers
            .iter()
            .map(|layer| {
                format!("{},{},{}", layer.position, layer.sites, quantities(layer).map(cells).join(","))
            })
            .collect(),
        warnings: doubts(&Vec::from_iter(watched), plan),
        plot: figure(&title("Profile", plan), description, &panels)?,
    })
}

pub fn structure(
    runs: &[&Structure],
    plan: Option<&Plan>,
    longest_side: usize,
    description: &str,
) -> Result<Sheet> {
    let shells = Structure::pooled(runs);
    let tables = [("S", &shells.factor), ("G2", &shells.correlation)];
    let rows = tables.iter().flat_map(|(name, points)| {
        points.iter().map(move |&(at, mean)| format!("{name},{at},{}", cells(mean)))
    });
    let panels = [
        curve(Axis("k × spacing", true), Axis("S(k)", true), shells.factor.iter().skip(1).copied()),
        curve(Axis("r / sites", false), Axis("G2(r)", false), shells.correlation.iter().copied()),
    ];
    let mut findings = vec![format!("correlation length {}", shells.length)];
    if shells.length.value > longest_side as f64 / 4.0 {
        findings.push("note: that length is over a quarter of the lattice, so the order spans it, and the length grows with its size".into());
    }
    let watched = shells.factor.iter().take(2).map(|&(_, mean)| ("structure factor", mean));
    Ok(Sheet {
        findings,
        columns: "quantity,at,value,error",
        rows: rows.collect(),
        warnings: doubts(&Vec::from_iter(watched), plan),
        plot: figure(&title("Structure factor and pair correlation", plan), description, &panels)?,
    })
}

pub fn spectrum(runs: &[&Spectrum], plan: &Plan, description: &str) -> Result<Sheet> {
    let waves = Spectrum::pooled(runs);
    let rows = waves.iter().flat_map(|wave| {
        wave.power.iter().map(|&(frequency, power)| format!("{},{frequency},{}", wave.number, cells(power)))
    });
    let peaks = waves
        .iter()
        .filter_map(|wave| wave.power.iter().map(|point| point.1).max_by(|a, b| a.value.total_cmp(&b.value)));
    let window = 2 * (waves[0].power.len() as u64 - 1) * plan.every;
    Ok(Sheet {
        findings: Vec::new(),
        columns: "q,omega,power,power_error",
        rows: rows.collect(),
        warnings: Vec::from_iter(window_warning("the spectra have", &Vec::from_iter(peaks), window)),
        plot: pictures::spectrum(&waves, &title("S(q, ω)", Some(plan)), description)?,
    })
}

pub fn coarsening(runs: &[&Coarsening], plan: &Plan, description: &str) -> Result<Sheet> {
    let (decay, interval) = (Coarsening::pooled(runs), plan.motion.time(plan.every).abs());
    let densities = || decay.densities.iter().map(|&(samples, density)| (samples * interval, density));
    let time = Axis(if plan.motion.is_monte_carlo() { "sweeps" } else { "time × J" }, true);
    let mut panel = curve(time, Axis("pierced faces per site", true), densities());
    let fit = decay.fit.map(|[samples, density]| [samples * interval, density, 0.0]);
    panel.series[0].style.has_line = false;
    panel.series.push(Series::new(
        format!("exponent {}", decay.exponent).replace("+-", "±"),
        Style::line(1),
        fit,
    ));
    let warning = match (decay.exponent.value.is_finite(), runs.len()) {
        (false, _) => Some(
            "the defects are gone before the end, so they have no exponent; use fewer --steps, or a larger --size",
        ),
        (_, ..4) => Some("a quench has no errors but the scatter between runs; use --replicas 4 at least"),
        _ => None,
    };
    Ok(Sheet {
        findings: vec![format!(
            "coarsening exponent {}, fitted from {:.3} to {:.3}",
            decay.exponent, fit[0][0], fit[1][0]
        )],
        columns: "time,defect_density,defect_density_error",
        rows: densities().map(|(time, density)| format!("{time},{}", cells(density))).collect(),
        warnings: Vec::from_iter(warning.map(String::from)),
        plot: figure(&title("Coarsening", Some(plan)), description, &[panel])?,
    })
}

/// The three with their names.
pub fn named(constants: &ElasticConstants) -> [(&'static str, Estimate); 3] {
    [
        ("splay constant", constants.splay),
        ("twist constant", constants.twist),
        ("bend constant", constants.bend),
    ]
}

pub fn frank_doubts(constants: &ElasticConstants, plan: &Plan) -> Vec<String> {
    if constants.is_nematic {
        doubts(&named(constants), Some(plan))
    } else {
        vec!["the lattice is not nematic, so its Frank constants mean nothing; use a lower temperature, or --start aligned".into()]
    }
}
