//! The number of half turns at which a cholesteric between planar walls has the least energy. Writes `cholesteric.svg`.

use lebwohl::Config;
use lebwohl::files::pictures::{Axis, Panel, Series, Style, figure};
use lebwohl::study::{Cell, Geometry, Start, relax_past_saddles};

const PITCH: f64 = 24.0;

fn half_turns(thickness: usize) -> Result<Option<f64>, lebwohl::study::Refusal> {
    let mut cell = Cell::new(Geometry::Twisted, [4, 4, thickness + 1]);
    let mut lowest = (f64::MAX, None);
    // Whole half turns leave both walls along x, and each number of them is a minimum of its own.
    for half_turns in 0..=(thickness / 4).min(5) {
        cell.twist = 180.0 * half_turns as f64;
        let mut system = cell.system(Config::default().pitch(PITCH), Start::Fitted)?;
        relax_past_saddles(&mut system, 1e-4, 100_000)?;
        let energy = system.observe()?.energy;
        if energy < lowest.0 {
            lowest = (energy, cell.present_twist(&system));
        }
    }
    Ok(lowest.1.map(|degrees| degrees / 180.0))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut points = Vec::new();
    for thickness in (3..=47).step_by(2) {
        let (found, natural) = (half_turns(thickness)?.ok_or("no helix")?, 2.0 * thickness as f64 / PITCH);
        println!("thickness {thickness}: {found:.0} half turns, where the free helix has {natural:.2}");
        assert!((found - natural).abs() < 0.6);
        points.push([thickness as f64 / PITCH, found, 0.0]);
    }
    let stairs = (0..5).flat_map(|turns| {
        [-0.25, 0.25].map(|side| [(f64::from(turns) / 2.0 + side).clamp(0.0, 2.0), turns.into(), 0.0])
    });
    let series = vec![
        Series::new("least Frank energy", Style::line(6), stairs),
        Series::new("the lowest relaxed state", Style::markers(0, true), points),
    ];
    let panel = Panel { x: Axis("thickness / pitch", false), y: Axis("half turns", false), series };
    let picture = figure(
        "A cholesteric of pitch 24 between planar walls",
        "cargo run --example cholesteric",
        &[panel],
    )?;
    Ok(std::fs::write("cholesteric.svg", picture)?)
}
