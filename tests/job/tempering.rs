//! Tempering, and reweighting.

use crate::support::*;
use lebwohl::job::{Found, Study};
use lebwohl::study::Estimate;

fn reweighted(found: &Found, temperature: f64, name: &str) -> Estimate {
    let all = found.reweighting.as_ref().unwrap().at(temperature).unwrap();
    all.into_iter().find(|(own, _)| *own == name).unwrap().1
}

#[test]
fn tempering_and_reweighting_give_the_canonical_table() {
    let text = "at = [1.26, 1.205, 1.165, 1.135, 1.1, 1.07, 1.035, 0.995]\nsampler = 'overrelax'\nsteps = 40000\ntempering = true\nreweight = true";
    let found = found(Study::Scan, text);
    assert!(found.table.warnings.is_empty(), "{:?}", found.table.warnings);
    let mut checked = 0;
    for row in rows("canonical-8x8x8.txt") {
        let row = Vec::from_iter(row.iter().map(|cell| cell.parse::<f64>().unwrap()));
        if (0.995..1.26).contains(&row[0]) {
            assert_agrees(pair(reweighted(&found, row[0], "energy")), (row[1], row[2]));
            assert_agrees(pair(reweighted(&found, row[0], "order")), (row[3], row[4]));
            checked += 1;
        }
        if row[0] == 1.1 {
            assert_agrees(cell(&found.table, "energy", 4), (row[1], row[2]));
        }
    }
    assert!(checked >= 3 && found.table.estimate("round_trips").unwrap().value > 50.0);
    let peak = found.table.estimate("heat_capacity_peak").unwrap().value;
    let height = |temperature| reweighted(&found, temperature, "heat_capacity").value;
    assert!(height(peak) > height(peak - 1e-4).max(height(peak + 1e-4)));
}

#[test]
fn spins_in_a_field_have_the_exact_curves_between_the_runs() {
    for tempering in [false, true] {
        let text = format!(
            "size = 4\ncoupling = 0\nfield = 1\nfrom = 0.25\nto = 0.7\npoints = 6\ntempering = {tempering}\nreplicas = 2"
        );
        let found = found(Study::Scan, &text);
        for temperature in [0.25, 0.29, 0.5, 0.66] {
            let energy = |temperature: f64| -lone_order(1.0 / temperature);
            assert_agrees(pair(reweighted(&found, temperature, "energy")), (energy(temperature), 0.0));
            let slope = (energy(temperature + 1e-4) - energy(temperature - 1e-4)) / 2e-4;
            assert_agrees(pair(reweighted(&found, temperature, "heat_capacity")), (slope, 0.0));
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_errors_of_reweighting_are_the_scatter_over_seeds() {
    for tempering in [false, true] {
        let text = format!(
            "size = 6\nfrom = 1.3\nto = 1.0\npoints = 6\nsampler = 'overrelax'\nsteps = 20000\ntempering = {tempering}\nreweight = true"
        );
        let all = Vec::from_iter((1..=80).map(|seed| found(Study::Scan, &format!("{text}\nseed = {seed}"))));
        for name in ["energy", "order", "heat_capacity", "heat_capacity_peak", "susceptibility_peak"] {
            let each = Vec::from_iter(
                all.iter().map(|one| one.table.estimate(name).unwrap_or_else(|| reweighted(one, 1.15, name))),
            );
            let scatter =
                Estimate::mean_of(&Vec::from_iter(each.iter().map(|one| one.value))).error * 80_f64.sqrt();
            let ratio = scatter / (each.iter().map(|one| one.error.powi(2)).sum::<f64>() / 80.0).sqrt();
            println!("{name}, tempering {tempering}: scatter over error {ratio:.2}");
            assert!((0.72..1.28).contains(&ratio));
        }
    }
}

#[test]
fn a_broken_ladder_is_warned_of_and_its_gap_is_refused() {
    let found = found(
        Study::Scan,
        "at = [0.5, 0.51, 1.5, 1.55]\nsteps = 2000\nequilibrate = 2000\ntempering = true\nreweight = true",
    );
    assert!(found.table.warnings.iter().any(|warning| warning.contains("broken between T = 0.51 and 1.5")));
    assert!(cell(&found.table, "swap_rate", 0).0 > 0.3 && cell(&found.table, "swap_rate", 3).0.is_nan());
    let curves = found.table_of("reweight").unwrap();
    assert!(curves.warnings[0].contains("0.51 and 1.5"));
    assert!(curves.column("temperature").unwrap().iter().all(|&at| at <= 0.51 || at >= 1.5));
    let at = |temperature| found.reweighting.as_ref().unwrap().at(temperature).is_ok();
    assert_eq!(
        [0.49, 0.505, 0.52, 1.0, 1.52, 1.56, f64::NAN].map(at),
        [false, true, false, false, true, false, false]
    );
}

#[test]
fn tempering_does_not_depend_on_the_threads_and_gives_each_replica_back() {
    let text = "from = 1.2\nto = 1.1\npoints = 4\nsteps = 500\nequilibrate = 33\ntempering = true\nreweight = true\nvacancies = 0.1\nreplicas = 2";
    // With a thread for each core inside a system, the ladder runs on one.
    let [one, other] = [1, 64].map(|threads| found(Study::Scan, &format!("{text}\nthreads = {threads}")));
    assert_eq!(one.table.rows(), other.table.rows());
    assert_eq!(one.tables[0].1.rows(), other.tables[0].1.rows());
    assert!(one.systems.len() == 2 && one.systems[0].config().seed == 1);
}

#[test]
fn the_histograms_do_not_grow_with_the_length() {
    let bytes = |steps: u64| {
        let text = format!("size = 4\nat = [1.2]\nevery = 1\nsteps = {steps}");
        found(Study::Scan, &text).reweighting.unwrap().to_bytes().len()
    };
    assert!(bytes(1_000_000) < 32 * 130 * 110);
}

#[test]
fn what_cannot_be_tempered_is_refused() {
    for (text, cause) in [
        ("at = [1]", "two temperatures"),
        ("at = [1, 1.1, 1]", "each of them once"),
        ("sampler = 'brownian'", "time step"),
        ("through = 'field'\ntemperature = 1\nat = [0, 1]", "through a field"),
        ("correlations = true", "through time"),
        ("refit = true", "no `refit`"),
    ] {
        assert_refused(Study::Scan, &format!("tempering = true\n{text}"), cause);
    }
    assert_refused(
        Study::Scan,
        "through = 'field'\ntemperature = 1\nat = [0, 1]\nreweight = true",
        "joins temperatures",
    );
}

/// Stops a job at the given time that it is asked after the last step, and counts those times.
struct AtTheEnd {
    asked: usize,
    stops_at: usize,
}

impl lebwohl::job::Front for AtTheEnd {
    fn goes_on(&mut self, done: u64, whole: u64) -> bool {
        self.asked += usize::from(done == whole);
        self.asked < self.stops_at
    }
}

#[test]
fn many_points_give_about_200_reweighted_rows_and_that_work_can_be_stopped() {
    let text = "size = 4\nfrom = 1.4\nto = 0.8\npoints = 70\nsampler = 'overrelax'\nequilibrate = 50\nsteps = 400\nreweight = true";
    let attempt = |stops_at| {
        let job = lebwohl::job::Job::parse(Study::Scan, text).unwrap();
        lebwohl::job::Work::new(job).run_for(&mut AtTheEnd { asked: 0, stops_at }).unwrap()
    };
    let rows =
        attempt(usize::MAX).unwrap().table_of("reweight").unwrap().column("temperature").unwrap().len();
    assert!((180..240).contains(&rows), "{rows}");
    assert!(attempt(100).is_none());
}
