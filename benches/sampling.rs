//! Does dynamics speed up sampling? Independent samples per CPU-second near the transition, on 16×16×16.

mod support {
    pub mod timing;
}

use lebwohl::{Config, Integrator, Result, System};
use std::time::{Duration, Instant};
use support::timing::{Job, best_times, is_selected};

const TEMPERATURE: f64 = 1.125;
const RUN_TIME: Duration = Duration::from_secs(20);

/// A Metropolis sweep, and then some over-relaxation sweeps or steps of dynamics.
#[derive(Clone, Copy)]
struct Mix {
    name: &'static str,
    reflections: u64,
    steps: u64,
    integrator: Integrator,
    dt: f64,
}

const fn reflecting(name: &'static str, reflections: u64) -> Mix {
    Mix { reflections, ..stepping(name, 0, Integrator::Default, 0.0) }
}

const fn stepping(name: &'static str, steps: u64, integrator: Integrator, dt: f64) -> Mix {
    Mix { name, reflections: 0, steps, integrator, dt }
}

const MIXES: [Mix; 7] = [
    reflecting("Metropolis alone", 0),
    reflecting("+ 1 over-relaxation", 1),
    reflecting("+ 4 over-relaxations", 4),
    stepping("+ 4 32123 of 0.05", 4, Integrator::Axes32123, 0.05),
    stepping("+ 4 conic of 0.02", 4, Integrator::Conic, 0.02),
    stepping("+ 4 conic of 0.05", 4, Integrator::Conic, 0.05),
    stepping("+ 4 conic of 0.1", 4, Integrator::Conic, 0.1),
];

impl Mix {
    /// About 20 sweeps of work, which is far below any correlation time here.
    fn advance(self, system: &mut System) -> Result<()> {
        let Self { reflections, steps, dt, .. } = self;
        for _ in 0..20 / (1 + reflections + steps) {
            system.metropolis(TEMPERATURE, 1)?;
            system.overrelax(reflections)?;
            system.step(dt, steps)?;
        }
        Ok(())
    }
}

fn equilibrated(integrator: Integrator) -> Result<System<'static>> {
    let mut system = System::new(&Config::new([16; 3]).integrator(integrator))?;
    system.metropolis(TEMPERATURE, 20_000)?;
    system.minimize_magnetization().map(|()| system)
}

/// The mean, the samples that are worth one independent one, and the relative error of that count.
/// The autocorrelation is summed over a window of three such lengths.
fn analyse(series: &[f64]) -> [f64; 3] {
    let mean = series.iter().sum::<f64>() / series.len() as f64;
    let covariance =
        |lag: usize| series.iter().zip(&series[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
    let (variance, mut length, mut window) = (covariance(0), 1.0, 0);
    while (window as f64) < 3.0 * length && window + 1 < series.len() {
        window += 1;
        length += 2.0 * covariance(window) / variance;
    }
    [mean, length, (2.0 * (2 * window + 1) as f64 / series.len() as f64).sqrt()]
}

fn main() -> Result<()> {
    if !is_selected("sampling") {
        return Ok(());
    }
    let mut jobs = Vec::<Job>::new();
    for mix in MIXES {
        let mut system = equilibrated(mix.integrator)?;
        jobs.push(Box::new(move || mix.advance(&mut system).map_or(f64::NAN, |()| 1.0)));
    }
    println!("{:<22}{:>22}{:>16}{:>16}", "16x16x16, T = 1.125", "mean energy", "energy per s", "order per s");
    for (mix, seconds) in MIXES.into_iter().zip(best_times(&mut jobs, Duration::from_secs(5))) {
        let (mut system, mut energies, mut orders, begun) =
            (equilibrated(mix.integrator)?, Vec::new(), Vec::new(), Instant::now());
        while begun.elapsed() < RUN_TIME {
            mix.advance(&mut system)?;
            let state = system.observe()?;
            energies.push(state.energy);
            orders.push(state.order);
        }
        let [energy @ [mean, length, _], order] = [&energies, &orders].map(|series| analyse(series));
        let scatter = energies.iter().map(|energy| (energy - mean).powi(2)).sum::<f64>();
        let rate = |[_, length, error]: [f64; 3]| {
            format!("{:.0} +- {:.0}", 1.0 / (length * seconds), error / (length * seconds))
        };
        let mean = format!("{mean:.4} +- {:.4}", (scatter * length).sqrt() / energies.len() as f64);
        println!("{:<22}{mean:>22}{:>16}{:>16}", mix.name, rate(energy), rate(order));
    }
    Ok(())
}
