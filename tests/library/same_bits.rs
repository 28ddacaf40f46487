use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Backend, Config, Order, Precision, System};

/// The spins, and every number that the run reported.
type Outcome = (Vec<u64>, String);

/// Every kind of move, cut into `calls` calls each.
fn advance(system: &mut System, calls: u64) {
    let moves: [fn(&mut System, u64) -> lebwohl::Result<()>; 6] = [
        |system, count| system.metropolis(0.9, count).map(drop),
        |system, count| system.step(0.01_f64.min(system.max_time_step()), count),
        |system, count| {
            if system.config().has_quartic_bonds() || system.config().has_polar_bonds() {
                Ok(())
            } else {
                system.overrelax(count)
            }
        },
        |system, count| system.sample(0.9, count),
        |system, count| system.brownian(0.9, 0.002, count),
        |system, count| system.langevin(0.9, 0.2, 0.03_f64.min(system.max_time_step()), count),
    ];
    // Rotors do not precess.
    let is_planar = system.config().is_planar();
    for (_, make) in moves.into_iter().enumerate().filter(|(index, _)| !is_planar || ![1, 5].contains(index))
    {
        (0..calls).for_each(|_| make(system, 4 / calls).unwrap());
    }
}

fn finish(system: &mut System) -> Outcome {
    let start = system.spins();
    system.randomize().and_then(|()| system.set_spins(&start)).unwrap();
    let flips = [system.flip_toward([0.1, 0.0, 0.05]), system.minimize_magnetization()];
    advance(system, 1);
    let numbers = (
        flips,
        system.metropolis(1.0, 1),
        system.observe(),
        system.correlate(&start),
        system.order_mode([1, 1, 1]),
        system.max_time_step(),
        system.order_p4(None),
        system.defects(None),
        system.stiffness_sums(),
    );
    (bits(&system.spins()), format!("{numbers:?}"))
}

fn begin(system: &mut System, calls: u64) {
    furnish(system);
    system.set_trial_angle(0.6).unwrap();
    advance(system, calls);
}

fn run(config: Config, calls: u64) -> Outcome {
    let mut system = system(config);
    begin(&mut system, calls);
    finish(&mut system)
}

fn join(outcomes: Vec<Outcome>) -> Outcome {
    assert!(outcomes.iter().all(|outcome| outcome.1 == outcomes[0].1));
    (outcomes.iter().flat_map(|outcome| outcome.0.clone()).collect(), outcomes[0].1.clone())
}

/// Models, bonds, integrators, orders and precisions, bulk and furnished.
fn matrix(size: [usize; 3]) -> Vec<Config> {
    let bases = PRECISIONS.into_iter().flat_map(|precision| {
        [Order::Second, Order::Fourth].map(|order| Config::new(size).precision(precision).order(order))
    });
    let others =
        PRECISIONS.into_iter().flat_map(|precision| polar_and_planar(Config::new(size).precision(precision)));
    bases
        .flat_map(|base| methods(base).into_iter().chain(rich_bonds(base)))
        .chain(others)
        .flat_map(|config| [config, roomy(config)])
        .collect()
}

#[test]
fn avx2_and_avx512_agree() {
    if !Backend::Avx512.is_available() {
        // Straight to the stream, since the test harness hides what a passing test prints.
        return std::io::Write::write_all(
            &mut std::io::stderr(),
            b"skipped avx2_and_avx512_agree: this CPU has no AVX-512\n",
        )
        .unwrap();
    }
    for config in SHAPES.into_iter().flat_map(matrix) {
        assert!(
            run(config.backend(Backend::Avx2), 1) == run(config.backend(Backend::Avx512), 1),
            "{config:?}"
        );
    }
}

#[test]
fn the_cut_into_calls_does_not_matter() {
    for config in matrix([10, 6, 4]) {
        assert!(run(config, 1) == run(config, 4), "{config:?}");
    }
    for config in methods(Config::default()).into_iter().flat_map(engines) {
        let (mut at_once, mut singly) = (system(config), system(config));
        at_once.step(0.01, 100).unwrap();
        (0..100).for_each(|_| singly.step(0.01, 1).unwrap());
        assert_eq!(bits(&at_once.spins()), bits(&singly.spins()));
    }
}

#[test]
fn the_number_of_threads_does_not_matter() {
    for config in [[10, 6, 16], [12, 10, 1], [6, 4, 2]].into_iter().flat_map(matrix) {
        let single = run(config, 1);
        assert!([2, 7].into_iter().all(|threads| run(config.threads(threads), 1) == single), "{config:?}");
    }
}

#[test]
fn the_cut_into_slabs_does_not_matter() {
    for config in [[10, 6, 8], [1, 12, 8]].into_iter().flat_map(matrix) {
        let whole = run(config, 1);
        for (cuts, threads) in [(&[0, 8][..], 1), (&[0, 4, 8], 2), (&[0, 1, 4, 8], 1)] {
            let outcomes = on_ranks(cuts, |slab, link| {
                let mut system = System::new_slab(&config.threads(threads), slab, link).unwrap();
                begin(&mut system, 1);
                finish(&mut system)
            });
            assert!(join(outcomes) == whole, "{config:?} cut at {cuts:?}");
        }
    }
}

#[test]
fn a_lattice_beyond_the_cache_is_swept_to_the_same_bits() {
    // Thin shares fit the cache and take plain sweeps. Thick ones take a wavefront.
    for config in [double([64, 64, 168]), roomy(Config::new([48, 48, 168]))] {
        let plain = run(config.threads(84), 1);
        assert!(run(config, 1) == plain && run(config.threads(2), 2) == plain);
        let outcomes = on_ranks(&[0, 131, 168], |slab, link| {
            let mut system = System::new_slab(&config, slab, link).unwrap();
            begin(&mut system, 1);
            finish(&mut system)
        });
        assert!(join(outcomes) == plain);
    }
}

#[test]
fn a_restored_run_goes_on_as_the_first() {
    for config in matrix([10, 6, 4]) {
        let mut first = system(config);
        begin(&mut first, 1);
        let checkpoint = saved(&first);
        assert_eq!(Config::from_checkpoint(&checkpoint), Ok(config));
        let backend = if Backend::Avx2.is_available() { Backend::Avx2 } else { Backend::Auto };
        let mut second = system(config.seed(77).threads(2).backend(backend));
        second.set_field([1.0, 0.0, 0.0], 3.0).and_then(|()| second.restore(&checkpoint)).unwrap();
        assert_eq!(saved(&second), checkpoint);
        assert!(finish(&mut first) == finish(&mut second), "{config:?}");
    }
}

#[test]
fn a_run_saved_on_three_ranks_resumes_on_two() {
    for config in matrix([6, 4, 8]).into_iter().filter(|config| config.precision == Precision::F32) {
        let parts = on_ranks(&[0, 3, 4, 8], |slab, link| {
            let mut system = System::new_slab(&config, slab, link).unwrap();
            begin(&mut system, 1);
            (saved(&system), system.checkpoint_span())
        });
        let mut whole = parts[0].0[..parts[0].1.header_bytes].to_vec();
        for (bytes, span) in &parts {
            assert_eq!(span.offset, whole.len() as u64);
            whole.extend(&bytes[span.header_bytes..]);
        }
        let mut single = system(config);
        begin(&mut single, 1);
        assert_eq!(whole, saved(&single));

        let outcomes = on_ranks(&[0, 5, 8], |slab, link| {
            let mut system = System::new_slab(&config, slab, link).unwrap();
            system.restore(&whole).unwrap();
            finish(&mut system)
        });
        assert!(join(outcomes) == finish(&mut single));
    }
}

#[test]
fn systems_on_separate_threads_and_in_any_workspace_do_not_differ() {
    let config = roomy(Config::default());
    let expected = run(config, 1);
    std::thread::scope(|scope| {
        for offset in [0, 1, 13, 63] {
            let expected = &expected;
            scope.spawn(move || {
                let mut workspace = vec![0xa5; offset + System::workspace_size(&config).unwrap()];
                let mut system = System::in_workspace(&config, &mut workspace[offset..]).unwrap();
                begin(&mut system, 1);
                assert!(finish(&mut system) == *expected);
            });
        }
    });
}

#[test]
fn a_system_with_threads_can_be_read_from_within_rayon() {
    use rayon::prelude::*;
    let system = system(Config::default().threads(2));
    let mode = |index: i32| system.order_mode([index % 8, 0, 0]).unwrap();
    let modes: Vec<_> = (0..4000).into_par_iter().with_max_len(1).map(mode).collect();
    assert!(modes == (0..4000).map(mode).collect::<Vec<_>>());
}
