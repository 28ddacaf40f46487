//! The density of states, against canonical sampling.

use lebwohl::study::*;
use lebwohl::{Config, Model, System};

fn ordered(geometry: Geometry, config: Config) -> System<'static> {
    let cell = Cell::new(geometry, config.size);
    let mut system = System::new(&cell.configure(config)).unwrap();
    cell.build(&mut system).and_then(|()| cell.fit(&mut system)).unwrap();
    system
}

fn transition(system: &System, shells: usize, sweeps: u64, energies: Option<[f64; 2]>) -> Transition {
    let mut schedule = Schedule::default();
    (schedule.shells, schedule.sweeps, schedule.energies) = (shells, sweeps, energies);
    Transition::new(system, schedule).unwrap()
}

#[track_caller]
fn assert_agree(found: Estimate, value: f64, error: f64) {
    assert!(
        (found.value - value).abs() < 4.0 * found.error.hypot(error),
        "{found} is not {value} +- {error}"
    );
}

#[test]
fn the_known_canonical_averages_follow() {
    let density = transition(&ordered(Geometry::Bulk, Config::default()), 60, 30_000, Some([-2.8, -0.12]))
        .run()
        .unwrap();
    let rows = include_str!("../data/canonical-8x8x8.txt").lines().filter(|line| !line.starts_with('#'));
    for row in rows.map(|row| Vec::from_iter(row.split_whitespace().map(|word| word.parse::<f64>().unwrap())))
    {
        let found = density.at(row[0]).unwrap();
        assert!(found.energy.error < 0.002 && found.order.error < 0.002);
        assert_agree(found.energy, row[1], row[2]);
        assert_agree(found.order, row[3], row[4]);
    }
    assert!(
        [0.2, 5.0, f64::NAN, -1.0]
            .iter()
            .all(|&beyond| density.at(beyond).is_err() && density.distribution(beyond, 9).is_err())
    );
    let distribution = density.distribution(1.1, 201).unwrap();
    let mean: f64 = distribution.iter().map(|(energy, chance)| energy * chance.value * 2.68 / 200.0).sum();
    assert!((mean - density.at(1.1).unwrap().energy.value).abs() < 0.002 && density.coexistence().is_none());
}

fn assert_is_canonical(geometry: Geometry, size: [usize; 3], sweeps: u64, steps: u64) {
    let system = ordered(geometry, Config::new(size));
    let density = transition(&system, 24, sweeps, None).run().unwrap();
    let peak = density.peak().unwrap().value;
    let mut replicas =
        Replicas::new((1..=2).map(|seed| ordered(geometry, Config::new(size).seed(seed))).collect());
    let plan = Plan::new(Motion::new(Sampler::Metropolis, peak, &system), 10_000, steps, 20);
    replicas.run(&plan).unwrap();
    let (found, report) = (density.at(peak).unwrap(), replicas.report(&plan));
    assert!(report.warnings.is_empty() && report.energy.error < 0.002, "{report:?}");
    let pairs = [
        (found.energy, report.energy),
        (found.heat_capacity, report.heat_capacity),
        (found.order, report.order),
        (found.susceptibility, report.susceptibility),
        (found.binder, report.binder),
    ];
    pairs.iter().for_each(|(found, sampled)| {
        println!("{geometry:?} at {peak:.4}: {found}, and by Metropolis {sampled}")
    });
    pairs.into_iter().for_each(|(found, sampled)| assert_agree(found, sampled.value, sampled.error));
}

#[test]
#[ignore = "slow"]
fn a_small_heisenberg_lattice_visits_all_of_each_shell() {
    let system = ordered(Geometry::Bulk, Config::new([26, 2, 2]).model(Model::Heisenberg));
    let density = transition(&system, 24, 40_000, Some([-2.8, -0.2])).run().unwrap();
    let mut replicas = Replicas::new(vec![system]);
    for temperature in [0.7, 1.0, 1.5] {
        let plan = Plan::new(
            Motion::new(Sampler::Metropolis, temperature, &replicas.runs()[0].system),
            1000,
            600_000,
            10,
        );
        replicas.runs_mut()[0].rewind();
        replicas.run(&plan).unwrap();
        let sampled = replicas.report(&plan).energy;
        assert_agree(density.at(temperature).unwrap().energy, sampled.value, sampled.error);
    }
}

#[test]
#[ignore = "slow"]
fn a_film_has_the_averages_of_metropolis() {
    assert_is_canonical(Geometry::Hybrid, [10, 10, 11], 20_000, 600_000);
}

#[test]
#[ignore = "slow"]
fn the_bulk_has_the_averages_of_metropolis() {
    assert_is_canonical(Geometry::Bulk, [16; 3], 100_000, 3_000_000);
}

#[test]
#[ignore = "slow"]
fn the_stated_errors_are_the_scatter_over_seeds() {
    let one = |seed| {
        let density = transition(&ordered(Geometry::Bulk, Config::new([12; 3]).seed(seed)), 16, 20_000, None)
            .run()
            .unwrap();
        let at = density.at(1.128).unwrap();
        [density.peak().unwrap(), at.energy, at.heat_capacity, at.order, at.susceptibility, at.binder]
    };
    let runs = Vec::from_iter((1..=40).map(one));
    for column in 0..6 {
        let scatter = Estimate::mean_of(&Vec::from_iter(runs.iter().map(|run| run[column].value))).error
            * 40_f64.sqrt();
        let ratio = scatter / (runs.iter().map(|run| run[column].error.powi(2)).sum::<f64>() / 40.0).sqrt();
        println!("scatter over stated error: {ratio:.2}");
        // Forty runs give the scatter to 11 %.
        assert!((0.55..1.35).contains(&ratio));
    }
}

#[test]
#[ignore = "slow"]
fn the_heisenberg_model_has_no_loop_and_its_cumulants_cross_at_the_known_temperature() {
    let density = |side| {
        transition(
            &ordered(Geometry::Bulk, Config::new([side; 3]).model(Model::Heisenberg)),
            24,
            60_000,
            Some([-1.45, -0.65]),
        )
        .run()
        .unwrap()
    };
    let both = [density(12), density(24)];
    let gap = |temperature| {
        both[1].at(temperature).unwrap().binder.value - both[0].at(temperature).unwrap().binder.value
    };
    let crossing = 1.44 + 0.006 * gap(1.44) / (gap(1.44) - gap(1.446));
    println!(
        "crossing at {crossing:.4}, peaks at {} and {}",
        both[0].peak().unwrap(),
        both[1].peak().unwrap()
    );
    assert!((crossing - 1.443).abs() < 0.003 && both.iter().all(|density| density.coexistence().is_none()));
}

#[test]
fn workers_interruptions_and_parts_change_no_bit() {
    assert_divisible(Config::new([16; 3]));
}

#[test]
fn the_progress_of_molecules_has_their_short_axes_and_order_parameters() {
    assert_divisible(Config::new([16; 3]).biaxial([0.2, 0.1]));
}

fn assert_divisible(config: Config) {
    let start = || transition(&ordered(Geometry::Film, config), 5, 16_000, None);
    let mut whole = start();
    whole.workers = 1;
    let density = whole.run().unwrap();
    let mut has_cut_a_shell = false;
    let mut parts = [0, 1]
        .map(|part| {
            let mut held = start();
            while held.left() > 0 {
                has_cut_a_shell |= held.shells().iter().any(|shell| shell.samples() > 0 && shell.left() > 0);
                let progress = held.progress();
                held = start();
                held.workers = 3;
                held.take_up(&progress).unwrap();
                held.divide(part, 2).and_then(|()| held.advance()).unwrap();
            }
            held
        })
        .into_iter();
    let mut merged = parts.next().unwrap();
    assert!(merged.density().unwrap_err().to_string().contains("2 shells"));
    merged.merge(parts.next().unwrap()).unwrap();
    assert!(has_cut_a_shell, "the shells must be longer than one advance");
    assert!(merged.progress() == whole.progress());
    let [cold, hot] = density.temperatures().unwrap();
    let averages = |density: Density| density.at((cold + hot) / 2.0).unwrap().named();
    assert_eq!(averages(merged.density().unwrap()), averages(density));
}
