//! Figure 3: the director's precession about the magnetization.

use super::{Figure, listed, typical_state};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::vector::{cross, dot, norm};
use crate::study::{Estimate, Refusal, fit_line};
use crate::{Config, System};

const TILTS: [f64; 4] = [30.0, 45.0, 60.0, 90.0];
const MAGNETIZATIONS: [f64; 4] = [0.04, 0.08, 0.12, 0.16];
const STARTS: usize = 16;

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|part| part / norm(vector))
}

/// Flips spins to a magnetization `tilt` degrees from the director, and follows the director for a time of 2.
/// Returns the magnetization reached, the mean order, and the rate, anticlockwise about the magnetization.
fn precess(system: &mut System, magnetization: f64, tilt: f64) -> crate::Result<[f64; 3]> {
    let director = system.observe()?.director;
    let across =
        unit(cross(director, if director[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] }));
    let (sin, cos) = tilt.to_radians().sin_cos();
    system.flip_toward(std::array::from_fn(|axis| {
        magnetization * (cos * director[axis] + sin * across[axis])
    }))?;
    let reached = system.observe()?.magnetization;

    let (axis, mut before) = (unit(reached), cross(unit(reached), director));
    let (mut angle, mut angles, mut orders) = (0.0, vec![(0.0, 0.0)], Vec::new());
    for sample in 1..=40 {
        system.step(0.01, 5)?;
        let state = system.observe()?;
        let now = cross(axis, state.director);
        // The arctangent of the ratio is blind to the director's sign.
        angle += (dot(axis, cross(before, now)) / dot(now, before)).atan();
        angles.push((0.05 * f64::from(sample), angle));
        orders.push(state.order);
        before = now;
    }
    Ok([norm(reached), Estimate::mean_of(&orders).value, fit_line(&angles).1])
}

/// The least-squares factor between S m and the rate, over rows of m, S and the rate.
fn factor<'a>(rows: impl Iterator<Item = &'a [Estimate; 3]> + Clone) -> f64 {
    let product = |[magnetization, order, _]: &[Estimate; 3]| magnetization.value * order.value;
    rows.clone().map(|row| product(row) * row[2].value).sum::<f64>()
        / rows.map(|row| product(row).powi(2)).sum::<f64>()
}

pub fn figure(config: Config) -> Result<Figure, Refusal> {
    let system = &mut System::new(&config)?;
    let mut csv = String::from("temperature,tilt,magnetization,order,rate,rate_error\n");
    let (mut series, mut groups) = (Vec::new(), Vec::new());
    for temperature in [0.7, 1.1] {
        let starts: Vec<_> =
            (0..STARTS).map(|_| typical_state(system, temperature)).collect::<crate::Result<_>>()?;
        for (index, tilt) in TILTS.into_iter().enumerate() {
            let mut rows = Vec::new();
            for target in MAGNETIZATIONS {
                let runs: Vec<_> = starts
                    .iter()
                    .map(|start| system.set_spins(start).and_then(|()| precess(system, target, tilt)))
                    .collect::<crate::Result<_>>()?;
                let row @ [magnetization, order, rate] = [0, 1, 2]
                    .map(|column| Estimate::mean_of(&runs.iter().map(|run| run[column]).collect::<Vec<_>>()));
                csv += &format!(
                    "{temperature},{tilt},{},{},{},{:.2e}\n",
                    magnetization.value, order.value, rate.value, rate.error
                );
                rows.push(row);
            }
            let points =
                rows.iter().map(|[magnetization, _, rate]| [magnetization.value, rate.value, rate.error]);
            series.push(Curve::new(
                format!("T = {temperature}, tilt {tilt}°"),
                Style::markers(index, temperature < 1.0),
                points,
            ));
            groups.push(rows);
        }
    }
    let overall = factor(groups.iter().flatten());
    let mut by_temperature = Vec::new();
    for rows in groups.chunks(TILTS.len()).map(<[_]>::concat) {
        by_temperature.push(factor(rows.iter()));
        let order = Estimate::mean_of(&rows.iter().map(|row| row[1].value).collect::<Vec<_>>()).value;
        series.push(Curve::new(
            format!("{overall:.1} S m"),
            Style::line(6),
            [0.0, 0.17].map(|at| [at, overall * order * at, 0.0]),
        ));
    }
    let by_tilt = [0, 1, 2, 3].map(|tilt| factor(groups.iter().skip(tilt).step_by(TILTS.len()).flatten()));
    let by_magnetization = [0, 1, 2, 3].map(|index| factor(groups.iter().map(|rows| &rows[index])));
    Ok(Figure {
        title: "Precession of the director about the magnetization",
        csv,
        panels: vec![Panel {
            x: Axis("magnetization per spin m", false),
            y: Axis("precession rate / J", false),
            series,
        }],
        claims: vec![
            (
                "the rate is proportional to S (T = 0.7, 1.1)",
                format!("rate / S m = {}", listed(&by_temperature, 1)),
            ),
            ("and to m (0.04, 0.08, 0.12, 0.16)", format!("rate / S m = {}", listed(&by_magnetization, 1))),
            ("whatever the tilt (30, 45, 60, 90 degrees)", format!("rate / S m = {}", listed(&by_tilt, 1))),
        ],
    })
}
