//! Errors and warnings over many seeds on the lattice.

use lebwohl::study::{Motion, Plan, Replicas, Report, Sampler, Warning};
use lebwohl::{Config, System};

fn report(config: Config, sampler: Sampler, temperature: f64, [equilibrate, steps]: [u64; 2]) -> Report {
    let system = System::new(&config).unwrap();
    let plan = Plan::new(Motion::new(sampler, temperature, &system), equilibrate, steps, 10);
    let mut replicas = Replicas::new(vec![system]);
    replicas.run(&plan).unwrap();
    replicas.report(&plan)
}

#[test]
fn sound_runs_are_quiet_and_cover_the_known_energy() {
    let run = |seed| report(Config::default().seed(seed), Sampler::Overrelax, 0.9, [1000, 10_000]);
    let reports: Vec<_> = (1..=60).map(run).collect();
    assert!(reports.iter().filter(|report| !report.warnings.is_empty()).count() <= 3);
    // The mean square of 60 honest misses is 1, give or take 0.18.
    let miss = |report: &Report| (report.energy.value + 1.84105) / report.energy.error;
    let square = reports.iter().map(|report| miss(report).powi(2)).sum::<f64>() / 60.0;
    assert!((0.4..1.55).contains(&square), "{square}");
}

#[test]
#[ignore = "slow"]
fn near_the_transition_a_short_run_is_right_or_warns() {
    for seed in 1..=40 {
        let report = report(Config::new([16; 3]).seed(seed), Sampler::Metropolis, 1.125, [2000, 3000]);
        // Long runs give -0.967(1).
        assert!(
            !report.warnings.is_empty() || (report.energy.value + 0.967).abs() < 3.0 * report.energy.error,
            "seed {seed}"
        );
    }
}

#[test]
fn a_run_that_is_not_equilibrated_says_so() {
    let warnings = report(Config::new([12; 3]), Sampler::Metropolis, 0.8, [0, 10_000]).warnings;
    assert!(warnings.iter().any(|warning| matches!(warning, Warning::Drifting { .. })), "{warnings:?}");
}

#[test]
fn the_safe_step_is_that_of_the_bulk_in_the_bulk() {
    let mut system = System::new(&Config::default()).unwrap();
    for sampler in [Sampler::Dynamics, Sampler::Brownian, Sampler::Langevin] {
        assert_eq!(Motion::new(sampler, 2.0, &system).dt, 0.01);
    }
    system.set_field([0.0, 0.0, 1.0], -54.0).unwrap();
    assert_eq!(Motion::new(Sampler::Dynamics, 2.0, &system).dt, 0.001);
}
