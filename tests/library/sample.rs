//! The sweep that joins a half turn and a Metropolis trial.

use crate::support::reference::p4;
use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Model, System};

fn sampled(system: &mut System, temperature: f64, samples: usize) -> Series {
    Series::record(system, samples, |system| system.sample(temperature, 5).unwrap())
}

fn assert_canonical(config: Config, known: data::Canonical) {
    let mut system = system(config);
    system.align([0.0, 0.0, 1.0]).unwrap();
    let series = sampled(&mut system, known.temperature, 30_000);
    assert_agree(series.mean(|state| state.energy), known.energy);
    assert_agree(series.mean(|state| state.order), known.order);
    assert_agree(series.temperature(), (known.temperature, 0.0));
}

#[test]
fn the_plain_bond_has_the_canonical_averages() {
    data::canonical().into_iter().for_each(|known| assert_canonical(Config::default(), known));
}

#[test]
fn p4_has_the_canonical_averages() {
    let rows = data::canonical_with_p4();
    assert_eq!(rows.len(), 3);
    rows.into_iter().for_each(|(p4, known)| assert_canonical(Config::default().p4(p4), known));
}

/// With a large P₄ of either sign many half turns are refused, so a wrong rule for them would show.
#[test]
fn chains_have_their_exact_energy() {
    let temperature = 0.6;
    let chain = Config::new([1000, 1, 1]);
    let exact = |energy: &dyn Fn(f64) -> f64| boltzmann_mean(energy, |x| -energy(x) / temperature);
    let quartic = [1.5, -1.0].map(|strength| (chain.p4(strength), exact(&|x| -p2(x) - strength * p4(x))));
    let others = [(chain.coupling(-1.0), exact(&p2)), (chain.model(Model::Heisenberg), exact(&|x| -x))];
    for (base, exact) in quartic.into_iter().chain(others) {
        for config in engines(base) {
            let series = sampled(&mut system(config), temperature, 1000);
            assert_agree(series.mean(|state| state.energy), (exact, 0.0));
        }
    }
}

#[test]
fn every_bond_has_the_energy_of_metropolis_within_walls_and_fields() {
    let base = Config::new([8, 6, 4]);
    for config in [base, base.model(Model::Heisenberg)].into_iter().chain(rich_bonds(base)).map(roomy) {
        let mut system = twins(config).0;
        let series = sampled(&mut system, 0.9, 10_000);
        let plain = Series::record(&mut system, 10_000, |system| _ = system.metropolis(0.9, 10).unwrap());
        assert_agree(series.mean(|state| state.energy), plain.mean(|state| state.energy));
        assert_agree(series.temperature(), (0.9, 0.0));
    }
}

/// A sampler without the half turn would be canonical too.
#[test]
fn the_half_turn_moves_spins_far_where_the_trial_cannot() {
    let base = Config::default();
    for config in [base, base.model(Model::Heisenberg), base.p4(0.2), base.elastic(E7)] {
        let mut system = system(config);
        system.align([0.0, 0.0, 1.0]).and_then(|()| system.metropolis(0.7, 200)).unwrap();
        let before = system.spins();
        system.set_trial_angle(1e-6).and_then(|()| system.sample(0.7, 1)).unwrap();
        let moved =
            system.spins().into_iter().zip(before).filter(|&(now, before)| norm(cross(now, before)) > 1e-3);
        assert!(moved.count() > 350, "{config:?}");
    }
}

#[test]
fn at_zero_temperature_the_energy_only_falls() {
    for config in [double([8; 3]), rich_bonds(double([8; 3]))[1]] {
        let mut system = system(config);
        let energies: Vec<f64> =
            (0..200).map(|_| system.sample(0.0, 1).and_then(|()| system.observe()).unwrap().energy).collect();
        assert!(energies.windows(2).all(|pair| pair[1] <= pair[0]));
        assert!(energies[199] < energies[0] - 1.5);
    }
}
