//! A cholesteric cools between planar walls, and chooses its number of half turns. Writes `cholesteric.svg`.

use lebwohl::files::pictures::{Axis, Panel, Series, Style, figure};
use lebwohl::study::{Cell, Geometry, Motion, Sampler};
use lebwohl::{Config, System};

const PITCH: f64 = 24.0;

fn half_turns(thickness: usize) -> lebwohl::Result<Option<f64>> {
    let cell = Cell::new(Geometry::Planar, [4, 4, thickness + 1]);
    let mut system = System::new(&cell.configure(Config::default().pitch(PITCH)))?;
    cell.build(&mut system)?;
    // Slowly through the transition, where the number can still change.
    for hundredths in (60..=120).rev() {
        Motion::new(Sampler::Overrelax, f64::from(hundredths) / 100.0, &system).advance(&mut system, 1500)?;
    }
    Ok(cell.present_twist(&system).map(|degrees| degrees / 180.0))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut points = Vec::new();
    for thickness in (3..=47).step_by(2) {
        let (found, natural) = (half_turns(thickness)?.ok_or("no helix")?, 2.0 * thickness as f64 / PITCH);
        println!("thickness {thickness}: {found:.0} half turns, where the free helix has {natural:.2}");
        assert!((found - natural).abs() < 1.0);
        points.push([thickness as f64 / PITCH, found, 0.0]);
    }
    let stairs = (0..5).flat_map(|turns| {
        [-0.25, 0.25].map(|side| [(f64::from(turns) / 2.0 + side).clamp(0.0, 2.0), turns.into(), 0.0])
    });
    let series = vec![
        Series::new("least Frank energy", Style::line(6), stairs),
        Series::new("cooled from T = 1.2", Style::markers(0, true), points),
    ];
    let panel = Panel { x: Axis("thickness / pitch", false), y: Axis("half turns", false), series };
    let picture = figure(
        "A cholesteric of pitch 24 between planar walls",
        "cargo run --example cholesteric",
        &[panel],
    )?;
    Ok(std::fs::write("cholesteric.svg", picture)?)
}
