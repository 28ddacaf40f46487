//! Scalar code against each back end, in site updates a second. A plain `cargo bench` runs this.
//!
//! criterion prints its means, which include the machine's noise. The last table has the best of the same timings.

#[allow(dead_code)]
mod support {
    pub mod scalar;
    pub mod workload;
}

use criterion::{Criterion, SamplingMode, Throughput};
use lebwohl::{Config, Precision};
use std::time::{Duration, Instant};
use support::scalar::Scalar;
use support::workload::{DT, METHODS, Method, TEMPERATURE, backends};

const SIDE: usize = 32;
/// The steps or sweeps in one timed call.
const UPDATES: u64 = 16;
const SITE_UPDATES: u64 = UPDATES * SIDE.pow(3) as u64;
/// criterion's `--test` makes a single call, whose time means nothing.
const FEWEST_TIMINGS: u64 = 5;

/// One of the library's methods, and the scalar code that does its job.
struct Contest {
    heading: &'static str,
    method: Method,
    scalar: fn(&mut Scalar, u64),
}

const CONTESTS: [Contest; 3] = [
    Contest { heading: "paper's step", method: METHODS[0], scalar: |scalar, steps| scalar.step(DT, steps) },
    Contest { heading: "conic", method: METHODS[1], scalar: |scalar, steps| scalar.conic_step(DT, steps) },
    Contest {
        heading: "Metropolis",
        method: METHODS[2],
        scalar: |scalar, sweeps| scalar.metropolis(TEMPERATURE, sweeps),
    },
];

impl Contest {
    /// The scalar code is a fair baseline only if it does the same job: a step must give the same spins, and sweeps
    /// of other random trials the same temperature.
    fn checked_scalar(&self) -> Scalar {
        let mut system = self.method.prepare(Config::new([SIDE; 3]).precision(Precision::F64));
        let mut scalar = Scalar::new(SIDE as u32, system.spins());
        if self.method.name == "metropolis" {
            (self.scalar)(&mut scalar, 30);
            system.set_spins(&scalar.spins).expect("unit spins");
            let temperature = system.observe().expect("a finite state").temperature;
            assert!((temperature - TEMPERATURE).abs() < 0.05, "scalar Metropolis has T = {temperature}");
        } else {
            self.method.run(&mut system, 3);
            (self.scalar)(&mut scalar, 3);
            let spins = system.spins();
            let mut pairs = spins.as_flattened().iter().zip(scalar.spins.as_flattened());
            assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-6), "scalar {} differs", self.method.name);
        }
        scalar
    }

    /// The name of each code, with its best rate unless criterion's filter left it out.
    fn run(&self, criterion: &mut Criterion) -> Vec<(String, Option<f64>)> {
        let mut scalar = self.checked_scalar();
        let update = self.scalar;
        let mut codes: Vec<(String, Box<dyn FnMut()>)> =
            vec![("scalar-f64".into(), Box::new(move || update(&mut scalar, UPDATES)))];
        for backend in backends().rev() {
            for (precision, name) in [(Precision::F64, "f64"), (Precision::F32, "f32")] {
                let method = self.method;
                let mut system = method.prepare(Config::new([SIDE; 3]).backend(backend).precision(precision));
                codes.push((
                    format!("{}-{name}", backend.name()),
                    Box::new(move || _ = method.run(&mut system, UPDATES)),
                ));
            }
        }

        let mut group = criterion.benchmark_group(self.method.name);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(SITE_UPDATES));
        let measure = |(name, mut call): (String, Box<dyn FnMut()>)| {
            let (mut best, mut timings) = (Duration::MAX, 0);
            group.bench_function(&name, |bencher| {
                bencher.iter(|| {
                    let begun = Instant::now();
                    call();
                    best = best.min(begun.elapsed());
                    timings += 1;
                })
            });
            (name, (timings >= FEWEST_TIMINGS).then(|| SITE_UPDATES as f64 / best.as_secs_f64()))
        };
        codes.into_iter().map(measure).collect()
    }
}

/// A column for each contest, whose first entry is the scalar code.
fn print_table(columns: &[Vec<(String, Option<f64>)>]) {
    println!(
        "Million site updates a second, and times scalar code: one core, {SIDE}x{SIDE}x{SIDE}, the best call\n"
    );
    let headings: String = CONTESTS.iter().map(|contest| format!("{:>20}", contest.heading)).collect();
    println!("{:<14}{headings}", "");
    for (row, (name, _)) in columns[0].iter().enumerate() {
        let entry = |column: &Vec<(String, Option<f64>)>| match (column[row].1, column[0].1) {
            (Some(rate), Some(scalar)) => format!("{:>12.1} {:>6.1}x", rate / 1e6, rate / scalar),
            (Some(rate), None) => format!("{:>12.1} {:>7}", rate / 1e6, ""),
            (None, _) => format!("{:>12} {:>7}", "-", ""),
        };
        println!("{name:<14}{}", columns.iter().map(entry).collect::<String>());
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let columns = CONTESTS.each_ref().map(|contest| contest.run(&mut criterion));
    criterion.final_summary();
    if columns.iter().flatten().any(|(_, rate)| rate.is_some()) {
        print_table(&columns);
    } else {
        eprintln!(
            "Nothing was timed. The longer suites run by name, such as `cargo bench --bench lattices`."
        );
    }
}
