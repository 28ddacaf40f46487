//! What each integrator's accuracy costs: errors against CPU time, on 8×8×8 at T = 1.1 in `f64`.

mod support {
    pub mod picture;
    pub mod timing;
}

use lebwohl::{Config, Integrator, Model, Order, Precision, Result, System};
use std::time::Duration;
use support::picture::{Axis, Curve, Panel, Style, save};
use support::timing::{Job, best_times, is_selected};

const TIME_STEPS: [f64; 6] = [0.1, 0.05, 0.02, 0.01, 0.005, 0.002];
/// Trajectories are chaotic, so they are compared after a short time.
const TRAJECTORY_TIME: f64 = 0.4;
const ENERGY_TIME: f64 = 10.0;

fn started(config: Config, start: &[[f64; 3]]) -> Result<System<'static>> {
    let mut system = System::new(&config)?;
    system.set_spins(start).map(|()| system)
}

fn evolved(config: Config, start: &[[f64; 3]], dt: f64) -> Result<Vec<[f64; 3]>> {
    let mut system = started(config, start)?;
    system.step(dt, (TRAJECTORY_TIME / dt).round() as u64).map(|()| system.spins())
}

/// The furthest that the energy per spin strays.
fn energy_error(config: Config, start: &[[f64; 3]], dt: f64) -> Result<f64> {
    let mut system = started(config, start)?;
    let first = system.observe()?.energy;
    (0..100).try_fold(0.0_f64, |furthest, _| {
        system.step(dt, (ENERGY_TIME / 100.0 / dt).round() as u64)?;
        Ok(furthest.max((system.observe()?.energy - first).abs()))
    })
}

/// The CPU time, the trajectory's error and the energy's error, for each time step.
fn measure(config: Config) -> Result<Vec<[f64; 3]>> {
    let mut source = System::new(&config)?;
    source.metropolis(1.1, 3000)?;
    let start = source.spins();
    let exact = evolved(config.integrator(Integrator::Iterative).order(Order::Fourth), &start, 0.0002)?;
    let mut jobs = Vec::<Job>::new();
    for dt in TIME_STEPS {
        let mut system = started(config, &start)?;
        jobs.push(Box::new(move || {
            system.step(dt, 20).map_or(f64::NAN, |()| 20.0 * dt * system.sites() as f64)
        }));
    }
    let times = best_times(&mut jobs, Duration::from_secs(1));
    let row = |(dt, seconds): (f64, f64)| {
        let squares: f64 = evolved(config, &start, dt)?
            .as_flattened()
            .iter()
            .zip(exact.as_flattened())
            .map(|(a, b)| (a - b).powi(2))
            .sum();
        Ok([seconds * 1e6, (squares / exact.len() as f64).sqrt(), energy_error(config, &start, dt)?])
    };
    TIME_STEPS.into_iter().zip(times).map(row).collect()
}

fn main() -> Result<()> {
    if !is_selected("accuracy") {
        return Ok(());
    }
    let base = Config::default().precision(Precision::F64);
    let methods = [
        ("32123", base),
        ("12321", base.integrator(Integrator::Axes12321)),
        ("conic", base.integrator(Integrator::Conic)),
        ("iterative", base.integrator(Integrator::Iterative)),
        ("Heisenberg", base.model(Model::Heisenberg)),
    ];
    let cost = Axis("CPU µs per site and unit of time", true);
    let mut panels = ["rms distance at t = 0.4", "energy error per spin by t = 10"].map(|label| Panel {
        x: cost,
        y: Axis(label, true),
        series: Vec::new(),
    });
    println!("{:<22}{:>7}{:>10}{:>12}{:>12}", "method", "dt", "CPU us", "trajectory", "energy");
    for (colour, (name, config)) in methods.into_iter().enumerate() {
        for order in [Order::Second, Order::Fourth] {
            let (name, rows) = (format!("{name}, order {}", order as u8), measure(config.order(order))?);
            for (dt, [time, trajectory, energy]) in TIME_STEPS.iter().zip(&rows) {
                println!("{name:<22}{dt:>7}{time:>10.3}{trajectory:>12.1e}{energy:>12.1e}");
            }
            for (panel, column) in panels.iter_mut().zip(1..) {
                let style = Style::markers(colour, order == Order::Fourth).joined();
                panel.series.push(Curve::new(
                    &name,
                    style,
                    rows.iter().map(|row| [row[0], row[column], 0.0]),
                ));
            }
        }
    }
    save("accuracy", "Error against cost, for time steps from 0.1 to 0.002", &panels);
    Ok(())
}
