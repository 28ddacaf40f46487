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
