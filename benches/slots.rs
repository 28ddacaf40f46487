//! The cost of a site update in slots: its time, times the core's peak rate of `f32` multiply-adds.
//!
//! `cargo bench --bench slots -- methods avx2/variants` runs the tables whose names match.

mod support {
    pub mod peak;
    pub mod timing;
    pub mod workload;
}

use lebwohl::{Backend, Config, Precision, System};
use std::time::Duration;
use support::timing::{Job, best_times, is_selected};
use support::workload::{METHODS, Method, backends, size_name};

const BASE_SIZE: [usize; 3] = [32; 3];
const SHORT: u64 = 1 << 18;
/// Sixteen steps of the largest lattice. The others run as long beside it, and so meet as much noise.
const LONG: u64 = 16 << 24;

/// A change to the base case: 32×32×32, `f32`, bulk, thermal, many updates in a call.
struct Variant {
    name: String,
    config: Config,
    is_one_a_call: bool,
    /// The noise on an aligned state, if the state is not thermal.
    misalignment: Option<f64>,
}

impl Variant {
    fn new(name: &str, config: Config) -> Self {
        Self { name: name.into(), config, is_one_a_call: false, misalignment: None }
    }

    /// Each run makes at least `work` site updates.
    fn job(&self, method: Method, backend: Backend, work: u64) -> Job<'static> {
        let mut system = method.prepare(self.config.backend(backend));
        if let Some(noise) = self.misalignment {
            nearly_align(&mut system, noise);
        }
        let least = if method.name == "observe" { 1 } else { 16 };
        let updates = (work / system.sites() as u64).max(least);
        let (calls, each) = if self.is_one_a_call { (updates, 1) } else { (1, updates) };
        Box::new(move || (0..calls).map(|_| method.run(&mut system, each)).sum())
    }
}

fn nearly_align(system: &mut System, noise: f64) {
    let spins: Vec<_> = system.spins().iter().map(|&[x, y, _]| [noise * x, noise * y, 1.0]).collect();
    system.set_spins(&spins).expect("valid spins");
}

fn variants() -> Vec<Variant> {
    let base = Config::new(BASE_SIZE);
    let aligned = |name, noise| Variant { misalignment: Some(noise), ..Variant::new(name, base) };
    vec![
        Variant::new("base", base),
        Variant { is_one_a_call: true, ..Variant::new("one a call", base) },
        Variant::new("f64", base.precision(Precision::F64)),
        Variant::new("confined", base.confined(true)),
        aligned("aligned", 0.0),
        aligned("aligned to 1e-4", 1e-4),
        aligned("aligned to 1e-10", 1e-10),
        aligned("aligned to 1e-20", 1e-20),
    ]
}

fn sizes(sizes: &[[usize; 3]]) -> Vec<Variant> {
    [BASE_SIZE].iter().chain(sizes).map(|&size| Variant::new(&size_name(size), Config::new(size))).collect()
}

/// Prints each method in each variant. Ratios are to the first variant, timed in the same rounds.
fn table(title: &str, backend: Backend, work: u64, methods: &[Method], variants: &[Variant]) {
    let title = format!("{}/{title}", backend.name());
    if !is_selected(&title) {
        return;
    }
    println!("\n{title:<34}{:>9}{:>8}{:>7}{:>16}", "ns", "slots", "ratio", "peak G FMA/s");
    for &method in methods {
        let mut jobs: Vec<Job> = variants.iter().map(|variant| variant.job(method, backend, work)).collect();
        jobs.push(Box::new(|| support::peak::burst(backend)));
        let times = best_times(
            &mut jobs,
            Duration::from_secs(3) + Duration::from_millis(500) * variants.len() as u32,
        );
        let slot = times[variants.len()];
        for (variant, time) in variants.iter().zip(&times) {
            let (nanoseconds, slots, ratio) = (time * 1e9, time / slot, time / times[0]);
            println!(
                "{:<15}{:<19}{nanoseconds:>9.3}{slots:>8.0}{ratio:>7.2}{:>16.0}",
                method.name,
                variant.name,
                1e-9 / slot
            );
        }
    }
}

fn main() {
    for backend in backends() {
        table("methods", backend, SHORT, &METHODS, &sizes(&[]));
        if backend != Backend::Portable {
            table("variants", backend, SHORT, &METHODS[..4], &variants());
            table(
                "small",
                backend,
                SHORT,
                &METHODS[..4],
                &sizes(&[[8; 3], [10; 3], [16; 3], [50; 3], [256, 256, 1]]),
            );
            table("large", backend, LONG, &METHODS[..4], &sizes(&[[64; 3], [128; 3], [256; 3]]));
        }
    }
}
