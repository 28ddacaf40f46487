use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Model, System};

fn assert_canonical_energy(samples: usize, advance: impl Fn(&mut System, f64)) {
    for known in [0.7, 1.0, 1.5].map(data::canonical_at) {
        let mut system = system_with(Config::default(), &data::spins("start", "0.7"));
        system.minimize_magnetization().unwrap();
        let (energy, error) =
            Series::record(&mut system, samples, |system| advance(system, known.temperature))
                .mean(|state| state.energy);
        assert!(error < 0.0015, "too short a run to tell: {error}");
        assert_close(energy, known.energy.0, 0.005);
    }
}

#[test]
#[ignore = "slow"]
fn brownian_motion_gives_the_canonical_energy() {
    assert_canonical_energy(40_000, |system, temperature| system.brownian(temperature, 0.002, 50).unwrap());
}

#[test]
#[ignore = "slow"]
fn langevin_motion_gives_the_canonical_energy() {
    assert_canonical_energy(40_000, |system, temperature| {
        system.langevin(temperature, 0.2, 0.01, 25).unwrap()
    });
}

#[test]
fn lone_spins_diffuse_with_the_constant_t() {
    let temperature = 0.8;
    for config in engines(Config::new([40; 3]).coupling(0.0)) {
        for (dt, steps) in [(0.002, 25), (0.05, 1)] {
            let mut system = system(config);
            let (start, error) = (system.spins(), 0.5 / (system.sites() as f64).sqrt());
            for lag in 1..=6 {
                system.brownian(temperature, dt, steps).unwrap();
                let (correlation, time) = (system.correlate(&start).unwrap(), 0.05 * f64::from(lag));
                assert_agree((correlation.c1, error), ((-2.0 * temperature * time).exp(), 0.0));
                assert_agree((correlation.c2, error), ((-6.0 * temperature * time).exp(), 0.0));
            }
        }
    }
}

#[test]
fn lone_spins_in_a_field_reach_the_boltzmann_order() {
    let (temperature, strength) = (0.6, 1.2);
    for model in [Model::LebwohlLasher, Model::Heisenberg] {
        let bond = |x| if model == Model::Heisenberg { x } else { p2(x) };
        let exact = -strength * boltzmann_mean(bond, |x| strength * bond(x) / temperature);
        let mut system = system(Config::default().coupling(0.0).model(model));
        system.set_field([1.0, 1.0, 0.0], strength).unwrap();
        let brownian =
            Series::record(&mut system, 4000, |system| system.brownian(temperature, 0.01, 20).unwrap());
        let langevin =
            Series::record(&mut system, 4000, |system| system.langevin(temperature, 0.5, 0.02, 20).unwrap());
        [brownian, langevin]
            .iter()
            .for_each(|series| assert_agree(series.mean(|state| state.energy), (exact, 0.0)));
    }
}

#[test]
fn a_cold_spin_slides_with_mobility_one_or_the_damping() {
    // In a field h the angle obeys d(tan θ)/dt = −3 h mobility tan θ.
    for mobility in [1.0, 0.3] {
        let mut system = system_with(double([1; 3]), &[[1.0, 0.0, 1.0]]);
        system.set_field([0.0, 0.0, 1.0], 2.0).unwrap();
        if mobility == 1.0 {
            system.brownian(0.0, 0.001, 200)
        } else {
            system.langevin(0.0, mobility, 0.001, 200)
        }
        .unwrap();
        let [x, y, z] = system.spins()[0];
        assert_close(x.hypot(y) / z, f64::exp(-6.0 * mobility * 0.2), 1e-5);
        assert_eq!(y.abs() > 0.1, mobility != 1.0, "only Langevin motion precesses");
    }
}

/// The rate at which tan θ of a cold, uniform director decays in a weak field, over the exact 3h.
fn cold_rate(config: Config, step: impl Fn(&mut System, u64), dt: f64) -> f64 {
    let strength = 0.01;
    let mut system = system(config);
    system.align([0.3, 0.0, 1.0]).unwrap();
    system.set_field([0.0, 0.0, 1.0], strength).unwrap();
    let steps = (10.0 / dt).round() as u64;
    let [first, second] = [(); 2].map(|()| {
        step(&mut system, steps);
        let [x, y, z] = system.observe().unwrap().director;
        x.hypot(y) / z
    });
    (first / second).ln() / (steps as f64 * dt) / (3.0 * strength)
}

#[test]
fn a_cold_director_decays_at_its_rate_whatever_the_step() {
    let plain = Config::new([4; 3]);
    for config in engines(plain).into_iter().chain([plain.p4(0.1), plain.elastic([1.48, 1.0, 2.28])]) {
        let longest = system(config).max_time_step();
        for dt in [0.08, 0.0999, 0.16, 0.4, 0.8, 0.99].map(|part| part * longest) {
            let rate = cold_rate(config, |system, steps| system.brownian(0.0, dt, steps).unwrap(), dt);
            assert!((rate - 1.0).abs() < 0.01, "{rate} at dt = {dt} for {config:?}");
        }
    }
}

#[test]
fn long_brownian_steps_keep_the_energy_of_small_oscillations() {
    let temperature = 0.01;
    for (components, dt) in [(3, 0.05), (3, 0.1), (2, 0.1)] {
        let mut system = system(Config::default().components(components));
        system.align([1.0, 0.0, 0.0]).unwrap();
        let (energy, _) =
            Series::record(&mut system, 2000, |system| system.brownian(temperature, dt, 5).unwrap())
                .mean(|state| state.energy);
        // Each angle has T/2, but for terms of the order of T.
        let share = (energy + 3.0) / (temperature / 2.0 * (components - 1) as f64);
        assert!((share - 1.0).abs() < 0.01, "{share} at dt = {dt}");
    }
}
