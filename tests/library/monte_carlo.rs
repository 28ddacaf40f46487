use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Model, Precision, System};

fn metropolis(system: &mut System, temperature: f64, samples: usize, stride: u64) -> Series {
    Series::record(system, samples, |system| _ = system.metropolis(temperature, stride).unwrap())
}

fn assert_canonical(precision: Precision) {
    for known in data::canonical() {
        let mut system = system(Config::default().precision(precision));
        system.align([0.0, 0.0, 1.0]).unwrap();
        let series = metropolis(&mut system, known.temperature, 20_000, 10);
        assert_agree(series.mean(|state| state.energy), known.energy);
        assert_agree(series.mean(|state| state.order), known.order);
        assert_agree(series.temperature(), (known.temperature, 0.0));
    }
}

#[test]
fn single_precision_gives_the_canonical_averages() {
    assert_canonical(Precision::F32);
}

#[test]
#[ignore = "slow"]
fn double_precision_gives_the_canonical_averages() {
    assert_canonical(Precision::F64);
}

#[test]
fn chains_have_their_exact_energy() {
    for (coupling, temperature) in [(1.0, 0.3), (1.0, 1.0), (-2.0, 1.0)] {
        let lebwohl_lasher = -coupling * boltzmann_mean(p2, |x| coupling * p2(x) / temperature);
        let heisenberg = temperature - coupling / f64::tanh(coupling / temperature);
        for (model, exact) in [(Model::LebwohlLasher, lebwohl_lasher), (Model::Heisenberg, heisenberg)] {
            for config in engines(Config::new([1000, 1, 1]).coupling(coupling).model(model)) {
                let series = metropolis(&mut system(config), temperature, 2000, 5);
                assert_agree(series.mean(|state| state.energy), (exact, 0.0));
                assert_agree(series.temperature(), (temperature, 0.0));
            }
        }
    }
}

#[test]
fn overrelaxation_mixed_with_metropolis_is_canonical() {
    for known in [0.7, 1.1, 1.5].map(data::canonical_at) {
        let series = Series::record(&mut system(Config::default()), 100_000, |system| {
            system.metropolis(known.temperature, 1).and_then(|_| system.overrelax(2)).unwrap();
        });
        assert_agree(series.mean(|state| state.energy), known.energy);
        assert_close(series.mean(|state| state.energy).0, known.energy.0, 0.005);
    }
}

#[test]
fn the_configurational_temperature_holds_with_walls_and_fields() {
    for model in [Model::LebwohlLasher, Model::Heisenberg] {
        let measured =
            metropolis(&mut twins(roomy(Config::new([10, 8, 6]).model(model))).0, 0.8, 8000, 5).temperature();
        assert_agree(measured, (0.8, 0.0));
        assert_close(measured.0, 0.8, 0.008);
    }
}

#[test]
fn free_spins_in_a_field_have_the_boltzmann_order() {
    for strength in [1.5, -1.5] {
        let mut system = system(Config::default().coupling(0.0));
        system.set_field([0.0, 2.0, 0.0], strength).unwrap();
        let series = metropolis(&mut system, 0.6, 4000, 3);
        let exact = boltzmann_mean(p2, |x| strength * p2(x) / 0.6);
        assert_agree(series.mean(|state| state.order_tensor[1][1]), (exact, 0.0));
        assert_agree(series.mean(|state| state.energy), (-strength * exact, 0.0));
    }
}

#[test]
fn at_zero_temperature_the_energy_only_falls() {
    let mut system = system(double([8; 3]));
    let energies: Vec<f64> =
        (0..300).map(|_| system.metropolis(0.0, 1).and_then(|_| system.observe()).unwrap().energy).collect();
    assert!(energies.windows(2).all(|pair| pair[1] <= pair[0]));
    assert!(energies[299] < energies[0] - 1.5);
}

#[test]
fn the_acceptance_rate_is_the_fraction_of_free_spins_that_moved() {
    for config in SHAPES.into_iter().flat_map(|size| [double(size), roomy(double(size))]) {
        let (mut system, before) = twins(config);
        let rate = system.metropolis(0.5, 1).unwrap();
        let moved =
            system.spins().iter().zip(&before.spins).filter(|(after, before)| after != before).count();
        assert_eq!(rate, moved as f64 / before.free_sites().len() as f64);
    }
}

#[test]
fn the_automatic_trial_angle_suits_any_temperature_and_can_be_overridden() {
    for temperature in [0.001, 0.1, 0.7, 1.1, 1.5] {
        let mut system = system(Config::default());
        system.align([1.0, 0.0, 0.0]).unwrap();
        system.metropolis(temperature, 500).unwrap();
        let automatic = system.metropolis(temperature, 100).unwrap();
        assert!((0.3..0.7).contains(&automatic), "{automatic} at T = {temperature}");
        system.set_trial_angle(1e-4).unwrap();
        assert!(system.metropolis(temperature, 100).unwrap() > 0.98);
    }
}

#[test]
fn neighbouring_seeds_give_uncorrelated_runs() {
    let runs: Vec<Vec<Vector>> = (1..=8)
        .map(|seed| {
            // Without a coupling every trial is taken, so the spins show the random numbers alone.
            let mut system = system(Config::new([16; 3]).coupling(0.0).seed(seed));
            system.align([0.0, 0.0, 1.0]).and_then(|()| system.metropolis(1.0, 1)).unwrap();
            system.spins()
        })
        .collect();
    for (a, b) in (0..8).flat_map(|a| (0..a).map(move |b| (a, b))) {
        // A shift by a plane would show streams that are shared between seeds.
        for shift in [0, 256, 4096 - 256] {
            let products: Vec<f64> =
                (0..4096).map(|site| runs[a][site][0] * runs[b][(site + shift) % 4096][0]).collect();
            assert!(
                products.iter().sum::<f64>().abs()
                    < 4.0 * products.iter().map(|product| product * product).sum::<f64>().sqrt()
            );
        }
    }
}
