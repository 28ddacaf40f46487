use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Config, Error, Model, System};

fn energy_by_reference(system: &System) -> f64 {
    let mut reference = twins(*system.config()).1;
    reference.spins = system.spins();
    let free = reference.free_sites();
    free.iter().map(|&site| reference.energy(site, reference.spins[site], 0.5)).sum::<f64>()
        / free.len() as f64
}

#[test]
fn every_thermal_energy_is_reached_from_any_other() {
    let models = |base: Config| {
        [base, base.model(Model::Heisenberg), base.coupling(-2.5)].into_iter().chain(rich_bonds(base))
    };
    let bases = [[8; 3], [2; 3], [12, 1, 6], [1, 30, 1]]
        .into_iter()
        .flat_map(|size| [Config::new(size), double(size)]);
    for config in bases.flat_map(models).flat_map(|config| [config, roomy(config)]) {
        let (mut system, mut thermal) = (twins(config).0, twins(config.seed(9)).0);
        for temperature in [0.8, 0.15, 30.0, 0.5] {
            thermal.metropolis(temperature, 200).unwrap();
            let target = thermal.observe().unwrap().energy;
            assert_eq!(system.set_energy(target), Ok(()), "{config:?} {temperature}");
            assert_close(energy_by_reference(&system), target, 1e-4 * config.coupling.abs());
        }
    }
}

#[test]
fn both_ends_of_the_range_are_in_reach() {
    let mut system = system(Config::new([16; 3]));
    for target in [-3.0, 1.4, -2.999, 0.0, -3.0, -0.001] {
        system.set_energy(target).unwrap();
        assert_close(system.observe().unwrap().energy, target, 1e-4);
    }
}

#[test]
fn an_energy_out_of_reach_is_refused_and_changes_nothing() {
    for config in
        [Config::default(), roomy(double([6, 4, 2])), Config::default().coupling(0.0), Config::new([1; 3])]
    {
        let mut system = twins(config).0;
        let before = saved(&system);
        for target in [-3.5, 4.0, f64::MAX, f64::NAN, f64::NEG_INFINITY] {
            assert!(
                system.set_energy(target) == Err(Error::Energy) && saved(&system) == before,
                "{config:?} {target}"
            );
        }
        assert_eq!(system.set_energy_with(-1.0, &mut before.clone()[1..]), Err(Error::BufferTooSmall));
    }
    assert_eq!(system(Config::default()).set_energy(-3.0002), Err(Error::Energy));
}

#[test]
fn threads_and_slabs_give_the_same_bits() {
    for config in [Config::new([10, 6, 8]), roomy(double([10, 6, 8]))] {
        let run = |mut system: System| {
            furnish(&mut system);
            ([-1.2, -9.0, -0.3].map(|target| system.set_energy(target)), bits(&system.spins()))
        };
        let whole = run(system(config));
        assert!(whole.0 == [Ok(()), Err(Error::Energy), Ok(())] && run(system(config.threads(3))) == whole);
        let parts = on_ranks(&[0, 1, 4, 8], |slab, link| run(System::new_slab(&config, slab, link).unwrap()));
        assert!(
            parts.iter().all(|part| part.0 == whole.0) && parts.iter().flat_map(|part| &part.1).eq(&whole.1)
        );
    }
}
