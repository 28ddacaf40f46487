//! Spins with two components.

use crate::support::statistics::{Series, assert_agree};
use crate::support::*;
use lebwohl::{Config, Error, Model, System};

fn rotors(size: [usize; 3]) -> Config {
    Config::new(size).components(2)
}

/// I₁(x) / I₀(x).
fn bessel_ratio(x: f64) -> f64 {
    let cosines = (0..200).map(|step| (f64::from(step) * std::f64::consts::TAU / 200.0).cos());
    cosines.clone().map(|cos| cos * (x * cos).exp()).sum::<f64>()
        / cosines.map(|cos| (x * cos).exp()).sum::<f64>()
}

#[test]
fn a_chain_has_its_exact_energy_with_every_sampler() {
    let samplers: [fn(&mut System) -> lebwohl::Result<()>; 3] = [
        |system| system.metropolis(0.5, 10).map(drop),
        |system| system.sample(0.5, 5),
        |system| system.brownian(0.5, 0.002, 100),
    ];
    for (sampler, size) in samplers.into_iter().zip([[512, 1, 1], [1, 512, 1], [1, 1, 512]]) {
        let mut system = system(rotors(size));
        system.sample(0.5, 200).unwrap();
        let series = Series::record(&mut system, 3000, |system| sampler(system).unwrap());
        assert_agree(series.mean(|state| state.energy), (-0.25 - 0.75 * bessel_ratio(1.5), 0.0));
        assert_agree(series.temperature(), (0.5, 0.0));
    }
}

#[test]
fn every_move_stays_in_the_plane_and_over_relaxation_keeps_the_energy() {
    for config in SHAPES.into_iter().flat_map(|size| engines(roomy(rotors(size)))) {
        let mut system = twins(config).0;
        system.randomize().and_then(|()| system.sample(0.8, 3)).unwrap();
        system.brownian(0.8, 0.002, 3).and_then(|()| system.minimize_magnetization()).unwrap();
        let (start, first) = (system.spins(), system.observe().unwrap().energy);
        system.overrelax(3).unwrap();
        assert_close(system.observe().unwrap().energy, first, 2e-5);
        assert!(system.spins() != start && system.spins().iter().all(|spin| spin[2] == 0.0), "{config:?}");
    }
}

#[test]
fn the_order_is_that_of_twice_the_angle() {
    let mut system = system(rotors([4, 4, 1]));
    let angles = Vec::from_iter((0..16).map(|site| 0.3 + 0.4 * f64::from(site % 2)));
    system.set_spins(&Vec::from_iter(angles.iter().map(|angle| [angle.cos(), angle.sin(), 0.0]))).unwrap();
    let state = system.observe().unwrap();
    assert_close(state.order, 0.4_f64.cos(), 1e-6);
    assert_close(dot(state.director, [0.5_f64.cos(), 0.5_f64.sin(), 0.0]).abs(), 1.0, 1e-6);
}

#[test]
fn precession_and_spins_out_of_the_plane_are_refused() {
    let mut system = system(rotors([4, 2, 2]));
    let before = saved(&system);
    assert_eq!(system.step(0.01, 1), Err(Error::RotorDynamics));
    assert_eq!(system.langevin(1.0, 0.2, 0.01, 1), Err(Error::RotorDynamics));
    assert_eq!(system.align([0.0, 0.0, 1.0]), Err(Error::OutOfPlane));
    assert_eq!(system.set_spins(&[[1.0, 0.0, 0.01]; 16]), Err(Error::OutOfPlane));
    assert!(saved(&system) == before);
    assert_eq!(System::new(&Config::default().components(4)).err(), Some(Error::Components));
    assert_eq!(System::new(&rotors([4; 3]).model(Model::Heisenberg)).err(), Some(Error::HeisenbergBond));
}
