//! The cost of a site update in slots: its time, times the core's peak rate of `f32` multiply-adds.
//!
//! `cargo bench --bench slots -- methods avx2/variants` runs the tables whose names match.

mod support {
    pub mod peak;
    #[cfg(feature = "files")]
    pub mod picture;
    pub mod timing;
    pub mod workload;
}

use lebwohl::{Backend, Config, Precision, System};
use std::time::Duration;
use support::timing::{Job, best_times, is_selected};
use support::workload::{METHODS, Method, backends, size_name};

const BASE_SIZE: [usize; 3] = [32; 3];
const SMALL_CUBES: [usize; 4] = [8, 10, 16, 50];
const LARGE_CUBES: [usize; 2] = [128, 256];
/// For each table. Other work on the machine can last for seconds.
const BUDGET: Duration = Duration::from_secs(15);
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
        let updates = method.updates_for(&system, work);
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
        aligned("aligned", 0.0),
        aligned("aligned to 1e-4", 1e-4),
        aligned("aligned to 1e-10", 1e-10),
        aligned("aligned to 1e-20", 1e-20),
    ]
}

fn sizes(sizes: impl IntoIterator<Item = [usize; 3]>) -> Vec<Variant> {
    [BASE_SIZE]
        .into_iter()
        .chain(sizes)
        .map(|size| Variant::new(&size_name(size), Config::new(size)))
        .collect()
}

/// Prints each method in each variant, and returns the nanoseconds. Ratios are to the first variant,
/// which is timed in the same rounds.
fn table(
    title: &str,
    backend: Backend,
    work: u64,
    methods: &[Method],
    variants: &[Variant],
) -> Vec<Vec<f64>> {
    let title = format!("{}/{title}", backend.name());
    if !is_selected(&title) {
        return Vec::new();
    }
    println!("\n{title:<38}{:>9}{:>8}{:>7}{:>16}", "ns", "slots", "ratio", "peak G FMA/s");
    let mut jobs: Vec<Job> = vec![Box::new(|| support::peak::burst(backend))];
    jobs.extend(
        methods
            .iter()
            .flat_map(|&method| variants.iter().map(move |variant| variant.job(method, backend, work))),
    );
    let times: Vec<f64> = best_times(&mut jobs, BUDGET).iter().map(|seconds| seconds * 1e9).collect();
    let (slot, rows) = (times[0], times[1..].chunks(variants.len()));
    for (method, row) in methods.iter().zip(rows.clone()) {
        for (variant, time) in variants.iter().zip(row) {
            println!(
                "{:<19}{:<19}{time:>9.3}{:>8.0}{:>7.2}{:>16.0}",
                method.name,
                variant.name,
                time / slot,
                time / row[0],
                1.0 / slot
            );
        }
    }
    rows.map(Vec::from).collect()
}

#[cfg(not(feature = "files"))]
fn plot(_: Backend, _: &[Vec<f64>], _: &[Vec<f64>]) {
    println!("with `--features files` the sizes are plotted too");
}

#[cfg(feature = "files")]
fn plot(backend: Backend, small: &[Vec<f64>], large: &[Vec<f64>]) {
    use support::picture::{Axis, Curve, Panel, Style, save};
    let sides = SMALL_CUBES.iter().chain(&LARGE_CUBES);
    let series = small.iter().zip(large).enumerate().map(|(index, (small, large))| {
        let times = small[1..=SMALL_CUBES.len()].iter().chain(&large[1..]);
        let mut points: Vec<_> = sides
            .clone()
            .zip(times)
            .chain([(&BASE_SIZE[0], &small[0])])
            .map(|(&side, &time)| [side as f64, time, 0.0])
            .collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Curve::new(METHODS[index].name, Style::markers(index, true).joined(), points)
    });
    let panel = Panel {
        x: Axis("sites along each side", true),
        y: Axis("ns per site update", false),
        series: series.collect(),
    };
    save(
        &format!("size-{}", backend.name()),
        &format!("Cost against size: one core, f32, {}", backend.name()),
        &[panel],
    );
}

fn main() {
    for backend in backends() {
        table("methods", backend, SHORT, &METHODS, &sizes([]));
        if backend != Backend::Portable {
            let (targets, cube) = (&METHODS[..4], |side| [side; 3]);
            table("variants", backend, SHORT, targets, &variants());
            let small = table(
                "small",
                backend,
                SHORT,
                targets,
                &sizes(SMALL_CUBES.map(cube).into_iter().chain([[256, 256, 1]])),
            );
            let large = table("large", backend, LONG, targets, &sizes(LARGE_CUBES.map(cube)));
            if !small.is_empty() && !large.is_empty() {
                plot(backend, &small, &large);
            }
        }
    }
}
