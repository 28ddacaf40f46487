use crate::support::statistics::{Series, assert_agree};
use crate::support::*;
use lebwohl::{Config, Integrator, Model, Precision, System};

/// The furthest that the energy per spin strays, looked at a hundred times.
fn energy_excursion(system: &mut System, dt: f64, steps: u64) -> f64 {
    let start = system.observe().unwrap().energy;
    let series =
        (0..100).map(|_| system.step(dt, steps / 100).and_then(|()| system.observe()).unwrap().energy);
    series.map(|energy| (energy - start).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn conic_keeps_the_energy_to_round_off_at_any_time_step() {
    for (temperature, dt) in data::TEMPERATURES
        .into_iter()
        .flat_map(|name| [0.001, 0.01, 0.05, 0.125, -0.125].map(|dt| (name, dt)))
    {
        let mut system =
            system_with(double([8; 3]).integrator(Integrator::Conic), &data::spins("start", temperature));
        assert!(energy_excursion(&mut system, dt, 10_000) < 1e-11);
    }
}

#[test]
fn conic_keeps_the_energy_with_walls_and_fields() {
    let (mut system, _) = twins(roomy(double([8, 6, 10]).integrator(Integrator::Conic)));
    let dt = system.max_time_step();
    assert!(energy_excursion(&mut system, dt, 10_000) < 1e-11);
}

#[test]
fn the_iterative_and_heisenberg_steps_keep_the_energy_to_round_off() {
    for config in [double([8; 3]).integrator(Integrator::Iterative), double([8; 3]).model(Model::Heisenberg)]
    {
        let mut system = system_with(config, &data::spins("start", "0.7"));
        for dt in [0.01, system.max_time_step()] {
            assert!(energy_excursion(&mut system, dt, 1000) < 1e-12);
        }
    }
}

fn assert_unit_lengths(system: &System) {
    system.spins().into_iter().for_each(|spin| assert_close(norm(spin), 1.0, 1e-6));
}

#[test]
#[ignore = "slow"]
fn conic_keeps_energy_and_lengths_for_a_million_single_precision_steps() {
    for temperature in data::TEMPERATURES {
        let mut system =
            system_with(Config::default().integrator(Integrator::Conic), &data::spins("start", temperature));
        let excursion = energy_excursion(&mut system, 0.01, 1_000_000);
        assert!(excursion < 3e-5, "{excursion:e} at T = {temperature}");
        assert_unit_lengths(&system);
    }
}

#[test]
#[ignore = "slow"]
fn lengths_hold_for_a_million_single_precision_steps() {
    for config in methods(Config::new([4; 3]).precision(Precision::F32)) {
        let mut system = system(config);
        system.step(0.01, 1_000_000).unwrap();
        assert_unit_lengths(&system);
    }
}

#[test]
fn conic_averages_do_not_depend_on_the_time_step() {
    for temperature in data::TEMPERATURES {
        let [short, long] = [(0.01, 50), (0.05, 10)].map(|(dt, steps)| {
            let mut system = system_with(
                Config::default().integrator(Integrator::Conic),
                &data::spins("start", temperature),
            );
            system.minimize_magnetization().unwrap();
            Series::record(&mut system, 4000, |system| system.step(dt, steps).unwrap())
        });
        assert_agree(long.mean(|state| state.order), short.mean(|state| state.order));
        assert_agree(long.temperature(), short.temperature());
    }
}

#[test]
fn overrelaxation_moves_the_spins_and_keeps_the_energy() {
    for model in [Model::LebwohlLasher, Model::Heisenberg] {
        for config in engines(roomy(Config::new([10, 6, 4]).model(model))) {
            let (mut system, start) = twins(config);
            let before = system.observe().unwrap().energy;
            system.overrelax(20).unwrap();
            assert_close(
                system.observe().unwrap().energy,
                before,
                if config.precision == Precision::F64 { 1e-13 } else { 2e-6 },
            );
            assert!(rms_distance(&system.spins(), &start.spins) > 0.5);
        }
    }
}
