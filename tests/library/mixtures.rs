//! Sites with strengths of their own.

use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Error, SiteKind};

#[test]
fn every_integrator_follows_the_reference() {
    for config in methods(double([6, 4, 4])).into_iter().map(roomy) {
        let (mut system, mut reference) = twins(config);
        reference.strengths = random_strengths(96);
        system.set_strengths(Some(&reference.strengths)).and_then(|()| system.step(0.005, 10)).unwrap();
        reference.step(0.005, 10);
        assert!(rms_distance(&system.spins(), &reference.spins) < 1e-8, "{config:?}");
    }
}

#[test]
fn a_chain_of_two_species_has_its_exact_energy() {
    let mut system = system(Config::new([510, 1, 1]).confined(true));
    system.set_strengths(Some(&[0.4, 1.0, 1.0].repeat(170))).unwrap();
    let series = Series::record(&mut system, 3000, |system| system.sample(0.5, 5).unwrap());
    let bond = |strength: f64| boltzmann_mean(|b| -strength * p2(b), |b| strength * p2(b) / 0.5);
    assert_agree(series.mean(|state| state.energy), ((2.0 * bond(0.4) + bond(1.0)) / 3.0, 0.0));
}

#[test]
fn the_strongest_sites_beside_the_strongest_walls_stay_finite() {
    let base = Config::new([6, 4, 4]).confined(true);
    for config in methods(base).into_iter().chain(polar_and_planar(base)).flat_map(engines) {
        let mut system = system(config);
        let kinds = [SiteKind::Pinned(1e6), SiteKind::Free, SiteKind::Free].repeat(32);
        system
            .set_sites(&kinds)
            .and_then(|()| system.set_strengths(Some(&[100.0, -100.0].repeat(48))))
            .unwrap();
        let dt = system.max_time_step();
        system.sample(1.0, 5).and_then(|()| system.brownian(1.0, dt, 5)).unwrap();
        system.step(dt, 5).or_else(|error| if config.is_planar() { Ok(()) } else { Err(error) }).unwrap();
        assert!(system.observe().unwrap().temperature.is_finite(), "{config:?}");
        assert!(system.spins().into_iter().all(|spin| (norm(spin) - 1.0).abs() < 1e-5), "{config:?}");
    }
}

#[test]
fn bad_strengths_change_nothing_and_new_walls_keep_the_others() {
    assert_eq!(system(Config::default()).set_strengths(None), Err(Error::NotConfined));
    let mut system = system(Config::new([2, 2, 1]).confined(true));
    system.set_strengths(Some(&[0.5, 2.0, 0.0, 1.0])).unwrap();
    for bad in [f64::NAN, f64::INFINITY, 101.0] {
        assert_eq!(system.set_strengths(Some(&[1.0, 1.0, 1.0, bad])), Err(Error::Strength));
    }
    system.set_sites(&[SiteKind::Free, SiteKind::Empty, SiteKind::Free, SiteKind::Free]).unwrap();
    system.set_sites(&[SiteKind::Free; 4]).unwrap();
    assert_eq!(system.strengths(), Some(vec![0.5, 1.0, 0.0, 1.0]));
    system.set_strengths(None).unwrap();
    assert_eq!(system.strengths(), None);
}
