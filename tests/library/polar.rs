//! Polar bonds and the polar field.

use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Error, Integrator, Model, Order, System};

fn polar(base: Config) -> [Config; 3] {
    [base.p1(0.4), base.flexo(1.0), polar_and_planar(base)[1]]
}

#[test]
fn trajectories_converge_to_a_fine_integration() {
    let bases = [[6, 4, 4], [4, 1, 6], [1, 8, 1]].into_iter().flat_map(|size| polar(double(size)));
    for base in bases.flat_map(|base| [base, roomy(base)]) {
        let mut reference = twins(base).1;
        reference.runge_kutta(0.001, 100);
        for backend in backends() {
            let mut system = twins(base.order(Order::Fourth).backend(backend)).0;
            system.step(0.001, 100).unwrap();
            assert!(rms_distance(&system.spins(), &reference.spins) < 1e-6, "{base:?}");
        }
    }
}

#[test]
fn the_longest_step_keeps_the_energy() {
    let base = double([8, 6, 4]);
    for config in polar(base).into_iter().chain([base.p1(30.0), base.flexo(-30.0), base]).map(roomy) {
        let mut system = twins(config).0;
        system.set_polar_field([1.0, 1.0, 0.0], 2.0).and_then(|()| system.metropolis(0.7, 200)).unwrap();
        let (dt, first) = (system.max_time_step(), system.observe().unwrap().energy);
        system.step(dt, 200).unwrap();
        assert_close(system.observe().unwrap().energy * dt, first * dt, 1e-13);
    }
}

#[test]
fn a_chain_has_its_exact_energy_with_every_sampler() {
    let samplers: [fn(&mut System) -> lebwohl::Result<()>; 3] = [
        |system| system.metropolis(0.6, 10).map(drop),
        |system| system.sample(0.6, 5),
        |system| system.brownian(0.6, 0.002, 100),
    ];
    let bond = |b| -p2(b) - 0.3 * b;
    for sampler in samplers {
        let mut system = system(Config::new([1, 512, 1]).p1(0.3));
        system.sample(0.6, 200).unwrap();
        let series = Series::record(&mut system, 3000, |system| sampler(system).unwrap());
        assert_agree(series.mean(|state| state.energy), (boltzmann_mean(bond, |b| -bond(b) / 0.6), 0.0));
    }
}

#[test]
fn lone_spins_in_a_polar_field_follow_the_langevin_function() {
    let mut system = system(Config::default().coupling(0.0));
    system.set_polar_field([0.0, -2.0, 0.0], 1.5).unwrap();
    let series = Series::record(&mut system, 3000, |system| system.sample(0.75, 5).unwrap());
    assert_agree(series.mean(|state| -state.magnetization[1]), (1.0 / 2.0_f64.tanh() - 0.5, 0.0));
}

#[test]
fn what_takes_no_notice_of_signs_is_refused() {
    let mut in_field = system(Config::default());
    in_field.set_polar_field([0.0, 0.0, 1.0], 0.1).unwrap();
    for mut system in [system(Config::default().p1(0.1)), system(Config::default().flexo(0.1)), in_field] {
        let before = saved(&system);
        assert_eq!(system.minimize_magnetization(), Err(Error::PolarFlip));
        assert_eq!(system.flip_toward([0.0; 3]), Err(Error::PolarFlip));
        assert_eq!(system.overrelax(1), Err(Error::PolarOverrelaxation));
        assert!(saved(&system) == before);
    }
    let refusal = |config: Config| System::new(&config).err();
    assert_eq!(
        refusal(Config::default().p1(0.1).integrator(Integrator::Conic)),
        Some(Error::PolarIntegrator)
    );
    assert_eq!(refusal(Config::default().p1(f64::NAN)), Some(Error::BondTerm));
    assert_eq!(refusal(Config::default().flexo(f64::INFINITY)), Some(Error::BondTerm));
    let heisenberg = Config::default().model(Model::Heisenberg);
    assert_eq!(refusal(heisenberg.p1(0.1)), Some(Error::HeisenbergBond));
    assert_eq!(system(heisenberg).set_polar_field([1.0; 3], 1.0), Err(Error::HeisenbergPolarField));
    let mut conic = system(Config::default().integrator(Integrator::Conic));
    assert_eq!(conic.set_polar_field([1.0; 3], f64::NAN), Err(Error::FieldStrength));
    assert_eq!(
        conic.set_polar_field([1.0; 3], 1.0).and_then(|()| conic.step(0.01, 1)),
        Err(Error::PolarIntegrator)
    );
}
