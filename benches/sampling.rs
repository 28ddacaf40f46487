//! Which moves sample quickest? Independent samples per CPU-second near the transition, on 16×16×16.
//!
//! `cargo bench --bench sampling -- p4` runs the bonds whose names match. Each line takes a minute, because a
//! correlation time from a short run can be far off.

mod support {
    pub mod timing;
}

use lebwohl::{Config, Integrator, Result, System};
use std::time::{Duration, Instant};
use support::timing::{Job, best_times, is_selected};

const RUN_TIME: Duration = Duration::from_secs(60);
/// The sweeps of work between samples, which is far below any correlation time here.
const STRIDE: u64 = 20;

#[derive(Clone, Copy)]
enum Mix {
    Metropolis,
    Sample,
    /// A Metropolis sweep, and then so many sweeps of over-relaxation.
    Reflections(u64),
    /// A Metropolis sweep, and then four steps of dynamics.
    Steps(Integrator, f64),
}

const FOR_ANY_BOND: [(&str, Mix); 2] = [("Metropolis alone", Mix::Metropolis), ("ll_sample", Mix::Sample)];
const FOR_QUADRATIC_BONDS: [(&str, Mix); 6] = [
    ("+ 1 over-relaxation", Mix::Reflections(1)),
    ("+ 4 over-relaxations", Mix::Reflections(4)),
    ("+ 4 32123 of 0.05", Mix::Steps(Integrator::Axes32123, 0.05)),
    ("+ 4 conic of 0.02", Mix::Steps(Integrator::Conic, 0.02)),
    ("+ 4 conic of 0.05", Mix::Steps(Integrator::Conic, 0.05)),
    ("+ 4 conic of 0.1", Mix::Steps(Integrator::Conic, 0.1)),
];

impl Mix {
    fn advance(self, system: &mut System, temperature: f64) -> Result<()> {
        match self {
            Self::Metropolis => system.metropolis(temperature, STRIDE).map(drop),
            Self::Sample => system.sample(temperature, STRIDE / 2),
            Self::Reflections(sweeps) => (0..STRIDE / (1 + sweeps))
                .try_for_each(|_| system.metropolis(temperature, 1).and_then(|_| system.overrelax(sweeps))),
            Self::Steps(_, dt) => (0..STRIDE / 5)
                .try_for_each(|_| system.metropolis(temperature, 1).and_then(|_| system.step(dt, 4))),
        }
    }

    fn equilibrated(self, config: Config, temperature: f64) -> Result<System<'static>> {
        let config =
            if let Self::Steps(integrator, _) = self { config.integrator(integrator) } else { config };
        let mut system = System::new(&config)?;
        system.sample(temperature, 20_000)?;
        system.minimize_magnetization().map(|()| system)
    }
}

struct Analysis {
    mean: f64,
    error: f64,
    /// The samples that are worth one independent one, and the relative error of that count.
    length: f64,
    length_error: f64,
}

impl Analysis {
    /// The autocorrelation is summed over a window of three such lengths.
    fn of(series: &[f64]) -> Self {
        let count = series.len() as f64;
        let mean = series.iter().sum::<f64>() / count;
        let covariance =
            |lag: usize| series.iter().zip(&series[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
        let (scatter, mut length, mut window) = (covariance(0), 1.0, 0);
        while (window as f64) < 3.0 * length && window + 1 < series.len() {
            window += 1;
            length += 2.0 * covariance(window) / scatter;
        }
        let length_error = (2.0 * (2 * window + 1) as f64 / count).sqrt();
        Self { mean, error: (scatter * length).sqrt() / count, length, length_error }
    }

    /// Independent samples a second, if a sample takes `seconds`.
    fn rate(&self, seconds: f64) -> String {
        let rate = 1.0 / (self.length * seconds);
        format!("{rate:.1} +- {:.1}", rate * self.length_error)
    }
}

fn table(bond: &str, config: Config, temperature: f64) -> Result<()> {
    if !is_selected(bond) {
        return Ok(());
    }
    let has_others = !config.has_quartic_bonds() && !config.has_molecules();
    let further = if has_others { &FOR_QUADRATIC_BONDS[..] } else { &[] };
    let mixes = [&FOR_ANY_BOND, further].concat();
    let mut jobs = Vec::<Job>::new();
    for &(_, mix) in &mixes {
        let mut system = mix.equilibrated(config, temperature)?;
        jobs.push(Box::new(move || mix.advance(&mut system, temperature).map_or(f64::NAN, |()| 1.0)));
    }
    let is_biaxial = bond.ends_with("onset");
    let title = format!("{bond}, T = {temperature}");
    println!("\n{title:<22}{:>22}{:>18}{:>18}", "mean energy", "energy per s", "order per s");
    for ((name, mix), seconds) in mixes.into_iter().zip(best_times(&mut jobs, Duration::from_secs(5))) {
        let mut system = mix.equilibrated(config, temperature)?;
        let (mut energies, mut orders) = (Vec::new(), Vec::new());
        let begun = Instant::now();
        while begun.elapsed() < RUN_TIME {
            mix.advance(&mut system, temperature)?;
            let state = system.observe()?;
            energies.push(state.energy);
            orders.push(if is_biaxial { state.biaxial_order } else { state.order });
        }
        let (energy, order) = (Analysis::of(&energies), Analysis::of(&orders));
        let mean = format!("{:.4} +- {:.4}", energy.mean, energy.error);
        println!("{name:<22}{mean:>22}{:>18}{:>18}", energy.rate(seconds), order.rate(seconds));
    }
    Ok(())
}

fn main() -> Result<()> {
    let base = Config::new([16; 3]);
    table("plain", base, 1.125)?;
    table("p4", base.p4(0.2), 1.2)?;
    table("biaxial", base.dispersion(0.3), 1.115)?;
    // Where the short axes order. Its order is theirs.
    table("biaxial onset", base.dispersion(0.3), 0.41)?;
    table("e7", base.elastic([1.48, 1.0, 2.28]), 1.4)
}
