//! The Fréedericksz transitions of E7, cold, beside continuum theory. Writes `freedericksz.svg`.

use lebwohl::files::pictures::{Axis, Panel, Series, Style, figure};
use lebwohl::study::{Cell, Geometry, fit_line, relax_past_saddles};
use lebwohl::{Config, Precision, System};
use std::f64::consts::{FRAC_PI_2, PI};

const E7: [f64; 3] = [1.48, 1.0, 2.28];
/// From wall to wall, in sites.
const THICKNESS: usize = 16;

/// The angle through which a field along `axis` turns the middle of the cell.
fn turn(geometry: Geometry, axis: usize, strength: f64) -> lebwohl::Result<f64> {
    let cell = Cell::new(geometry, [2, 2, THICKNESS + 1]);
    let mut system = System::new(&cell.configure(Config::default().elastic(E7).precision(Precision::F64)))?;
    cell.build(&mut system)?;
    cell.fit(&mut system)?;
    system.set_field(std::array::from_fn(|other| f64::from(other == axis)), strength)?;
    // A field exactly across the director gives no torque, so the cell starts on a saddle.
    assert!(relax_past_saddles(&mut system, 1e-9, 100_000)?.has_converged);
    Ok(system.spins()[4 * THICKNESS / 2][axis].abs().asin())
}

/// The field that holds the middle at `angle`, where the constant is `first` along the walls' direction and `last` across it.
fn continuum_field([first, last]: [f64; 2], angle: f64) -> f64 {
    let term = |index: u32| {
        let sine_squared = (angle.sin() * (FRAC_PI_2 * (f64::from(index) + 0.5) / 200.0).sin()).powi(2);
        ((first + (last - first) * sine_squared) / (1.0 - sine_squared)).sqrt() / 200.0
    };
    (PI * (0..200).map(term).sum::<f64>() / THICKNESS as f64).powi(2) / 3.0
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [splay, twist, bend] = E7.map(|constant| 9.0 * constant / (3.0 * E7[1] + E7[2] - E7[0]));
    let cases = [
        ("splay", Geometry::Planar, 2, [splay, bend]),
        ("twist", Geometry::Planar, 1, [twist, twist]),
        ("bend", Geometry::Film, 0, [bend, splay]),
    ];
    let mut series = Vec::new();
    for (colour, (name, geometry, axis, constants)) in cases.into_iter().enumerate() {
        let threshold = continuum_field(constants, 0.0);
        let point =
            |ratio: f64| turn(geometry, axis, ratio * threshold).map(|angle| [ratio * threshold, angle, 0.0]);
        let points: Vec<_> = [0.5, 0.9, 1.03, 1.06, 1.12, 1.25, 1.5, 1.75, 2.0]
            .into_iter()
            .map(point)
            .collect::<Result<_, _>>()?;
        // Just above the threshold, the angle's square grows in step with the field.
        let found =
            fit_line(&Vec::from_iter(points[2..4].iter().map(|[field, angle, _]| (angle * angle, *field)))).0;
        println!("{name}: threshold {found:.5}, continuum {threshold:.5}");
        assert!((found / threshold - 1.0).abs() < 0.01);
        let theory = (0..80).map(|degrees| {
            [continuum_field(constants, f64::from(degrees).to_radians()), degrees.into(), 0.0]
        });
        series.push(Series::new(
            name,
            Style::markers(colour, true),
            points.iter().map(|&[field, angle, _]| [field, angle.to_degrees(), 0.0]),
        ));
        series.push(Series::new(
            "continuum theory",
            Style::line(6),
            theory.filter(|point| point[0] < 2.05 * threshold),
        ));
    }
    let panel =
        Panel { x: Axis("field h / J", false), y: Axis("angle in the middle / degrees", false), series };
    let picture = figure("E7 in a cell of 16 sites, at T = 0", "cargo run --example freedericksz", &[panel])?;
    Ok(std::fs::write("freedericksz.svg", picture)?)
}
