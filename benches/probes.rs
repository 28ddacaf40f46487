//! What whole studies cost: their time over that of their bare sweeps, their gain from a second thread, and how
//! reweighting and walls grow.
//!
//! `cargo bench --features job --bench probes -- avx2/ratio` runs the cases whose names match.

#[allow(dead_code)]
mod support {
    pub mod timing;
    pub mod workload;
}

use lebwohl::System;
use lebwohl::job::{Job, Origin, Study, Work};
use lebwohl::study::{Probe, Refusal, Row, Sample};
use std::sync::{Arc, Mutex};
use std::time::Instant;
use support::timing::is_selected;

const TEMPERATURE: f64 = 1.0;
const CUBE: &str = "size = 32";
const DROPLET: &str = "size = 48\ngeometry = 'droplet'";
const PLANE: &str = "size = [256, 256, 1]";

/// A lattice and a probe. `scan` and `rows` have none.
const CASES: [(&str, &str, &str); 15] = [
    ("32", CUBE, "rows"),
    ("droplet", DROPLET, "rows"),
    ("32", CUBE, "scan"),
    ("droplet", DROPLET, "scan"),
    ("8", "size = 8", "scan"),
    ("32", CUBE, "profile"),
    ("droplet", DROPLET, "profile"),
    ("32", CUBE, "average"),
    ("droplet", DROPLET, "average"),
    ("32", CUBE, "frank"),
    ("32", CUBE, "spectrum"),
    ("32", CUBE, "correlations"),
    ("32", CUBE, "stiffness"),
    ("32", CUBE, "structure"),
    ("plane", PLANE, "structure"),
];

/// A probe that times the study around it in laps of some samples, and between those the bare sweeps of a twin.
#[derive(Clone)]
struct Stopwatch {
    twin: Arc<Mutex<System<'static>>>,
    samples_in_a_lap: u64,
    sweeps_in_a_lap: u64,
    begun: Instant,
    /// The seconds of the quickest lap: of the study, and of the twin.
    best: Arc<Mutex<[f64; 2]>>,
}

impl Probe for Stopwatch {
    fn name(&self) -> &'static str {
        "stopwatch"
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if !sample.number.is_multiple_of(self.samples_in_a_lap) {
            return Ok(());
        }
        let of_study = self.begun.elapsed().as_secs_f64();
        let begun = Instant::now();
        self.twin.lock().expect("no panic").sample(TEMPERATURE, self.sweeps_in_a_lap)?;
        let of_twin = begun.elapsed().as_secs_f64();
        // The first sample has none of the study's sweeps or probes before it.
        if sample.number > self.samples_in_a_lap {
            let mut best = self.best.lock().expect("no panic");
            *best = [best[0].min(of_study), best[1].min(of_twin)];
        }
        self.begun = Instant::now();
        Ok(())
    }
}

/// The seconds of a lap, for the study and for its sweeps alone.
fn lap_times(lattice: &str, probe: &str, laps: u64) -> Result<[f64; 2], Refusal> {
    let lattice = format!("{lattice}\nsampler = 'overrelax'\nequilibrate = 100");
    let (mut twin, _) = Origin::build(&Job::parse(Study::Run, &lattice)?)?;
    twin.sample(TEMPERATURE, 100)?;
    let (study, every, own) = match probe {
        "scan" => (Study::Scan, 5, format!("at = [{TEMPERATURE}]")),
        "rows" => (Study::Run, 10, String::new()),
        "spectrum" | "correlations" => (Study::Run, 10, format!("{probe} = true\nlags = 2")),
        _ => (Study::Run, 10, format!("{probe} = true")),
    };
    let samples_in_a_lap = (1_000_000 / every / twin.sites() as u64).max(2);
    let sweeps_in_a_lap = samples_in_a_lap * every;
    let job = Job::parse(study, &format!("{lattice}\n{own}\nsteps = {}", laps * sweeps_in_a_lap))?;
    let best = Arc::new(Mutex::new([f64::INFINITY; 2]));
    let twin = Arc::new(Mutex::new(twin));
    let begun = Instant::now();
    Work::new(job)
        .with_probe(Stopwatch { twin, samples_in_a_lap, sweeps_in_a_lap, begun, best: best.clone() })
        .run()?;
    Ok(*best.lock().expect("no panic"))
}

/// The best of three.
fn seconds(mut work: impl FnMut() -> Result<f64, Refusal>) -> Result<f64, Refusal> {
    Ok(work()?.min(work()?).min(work()?))
}

fn reweighting(points: usize) -> Result<f64, Refusal> {
    let settings = format!(
        "from = 1.3\nto = 0.9\npoints = {points}\nsampler = 'overrelax'\nequilibrate = 200\nsteps = 2000\nevery = 1"
    );
    let curves = Work::new(Job::parse(Study::Scan, &settings)?).run()?.reweighting.expect("histograms");
    let begun = Instant::now();
    std::hint::black_box(curves.sheet());
    Ok(begun.elapsed().as_secs_f64())
}

/// Builds a cube with a small sphere in every 550 sites, and takes one sweep in it.
fn walls(side: usize) -> Result<f64, Refusal> {
    let sphere = |index: usize| {
        // Irrational steps spread the centres evenly.
        let centre = [0.8192, 0.6710, 0.5497].map(|step| (index as f64 * step).fract() * (side - 1) as f64);
        format!("[[walls]]\nshape = 'ellipsoid'\nradius = 2\ncentre = {centre:?}\n")
    };
    let spheres = String::from_iter((0..side.pow(3) / 546).map(sphere));
    let begun = Instant::now();
    let job = Job::parse(Study::Run, &format!("size = {side}\nequilibrate = 0\nsteps = 1\n{spheres}"))?;
    Work::new(job).run()?;
    Ok(begun.elapsed().as_secs_f64())
}

fn main() -> Result<(), Refusal> {
    for backend in
        support::workload::backends().map(|backend| backend.name()).filter(|&name| name != "portable")
    {
        for (name, lattice, probe) in CASES {
            let name = format!("{backend}/ratio/{probe}/{name}");
            if is_selected(&name) {
                let [study, sweeps] = lap_times(&format!("{lattice}\nbackend = '{backend}'"), probe, 60)?;
                println!("{name:<32}{:>6.2} times its sweeps", study / sweeps);
            }
        }
    }
    for (_, _, probe) in CASES.into_iter().filter(|&(_, lattice, _)| lattice == CUBE) {
        let name = format!("threads/{probe}/96");
        if is_selected(&name) {
            let [one, _] = lap_times("size = 96", probe, 6)?;
            let [two, _] = lap_times("size = 96\nthreads = 2", probe, 10)?;
            println!("{name:<32}{:>6.2} times as fast on two", one / two);
        }
    }
    for points in [20, 200].into_iter().filter(|_| is_selected("growth/reweighting")) {
        println!("reweighting {points:>3} points {:>15.3} s", seconds(|| reweighting(points))?);
    }
    for side in [32, 70].into_iter().filter(|_| is_selected("growth/walls")) {
        println!("{:>3} spheres in {side}^3 {:>18.3} s", side * side * side / 546, seconds(|| walls(side))?);
    }
    Ok(())
}
