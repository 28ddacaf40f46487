use crate::support::reference::Reference;
use crate::support::*;
use lebwohl::{Config, Integrator, Model, Order, Precision};
use std::f64::consts::TAU;

/// The spins after a time of 0.4.
fn evolved(config: Config, start: &[Vector], steps: u64) -> Vec<Vector> {
    let mut system = system_with(config, start);
    system.step(0.4 / steps as f64, steps).unwrap();
    system.spins()
}

fn error(config: Config, start: &[Vector], exact: &[Vector], steps: u64) -> f64 {
    rms_distance(&evolved(config, start, steps), exact)
}

fn median_error(config: Config, start: &[Vector], exact: &[Vector], steps: u64) -> f64 {
    let mut errors: Vec<f64> =
        evolved(config, start, steps).iter().zip(exact).map(|(&a, &b)| rms_distance(&[a], &[b])).collect();
    errors.sort_by(f64::total_cmp);
    errors[errors.len() / 2]
}

#[test]
fn every_engine_lands_at_the_known_distance_from_the_exact_trajectory() {
    for (integrator, distances) in
        [(Integrator::Default, [5.6e-4, 5.1e-4, 3.7e-4]), (Integrator::Conic, [7.9e-4, 6.7e-4, 4.5e-4])]
    {
        for (temperature, distance) in data::TEMPERATURES.into_iter().zip(distances) {
            let (start, exact) = (data::spins("start", temperature), data::spins("exact", temperature));
            for config in engines(Config::default().integrator(integrator)) {
                // The known distances have two digits.
                assert_close(error(config, &start, &exact, 40), distance, 0.06e-4);
            }
        }
    }
}

#[test]
fn every_method_converges_at_its_order() {
    for temperature in data::TEMPERATURES {
        let start = data::spins("start", temperature);
        let mut heisenberg = Reference::new(Config::default().model(Model::Heisenberg), start.clone());
        heisenberg.runge_kutta(0.001, 400);
        for method in methods(Config::default()) {
            let exact = if method.model == Model::Heisenberg {
                heisenberg.spins.clone()
            } else {
                data::spins("exact", temperature)
            };
            for config in engines(method) {
                let order = |config, steps| {
                    (error(config, &start, &exact, steps) / error(config, &start, &exact, 2 * steps)).log2()
                };
                assert_close(order(config, 20), 2.0, 0.05);
                let fourth = config.order(Order::Fourth);
                if config.precision == Precision::F64 {
                    // The median, because the eigenframe steps converge less evenly where a field is nearly degenerate.
                    let [coarse, fine] = [10, 80].map(|steps| median_error(fourth, &start, &exact, steps));
                    assert_close((coarse / fine).log2() / 3.0, 4.0, 0.1);
                } else {
                    // Round-off hides the order in f32, which must have the error of f64 up to that round-off.
                    let errors =
                        PRECISIONS.map(|precision| error(fourth.precision(precision), &start, &exact, 10));
                    assert_close(errors[0], errors[1], 5e-6);
                }
            }
        }
    }
}

fn assert_follows_reference(config: Config, dt: f64) {
    let (_, mut reference) = twins(config);
    reference.step(dt, 5);
    for config in engines(config) {
        let (mut system, _) = twins(config);
        system.step(dt, 5).unwrap();
        let distance = rms_distance(&system.spins(), &reference.spins);
        assert!(
            distance < if config.precision == Precision::F64 { 1e-9 } else { 2e-5 },
            "{distance:e} for {config:?}"
        );
    }
}

#[test]
fn every_shape_follows_the_reference() {
    for size in SHAPES {
        methods(double(size)).into_iter().for_each(|config| assert_follows_reference(config, 0.01));
    }
}

#[test]
fn every_shape_follows_the_reference_with_walls_holes_and_fields() {
    for size in SHAPES.into_iter().chain([[1, 1, 1], [2, 1, 1]]) {
        methods(double(size)).into_iter().for_each(|config| assert_follows_reference(roomy(config), 0.01));
    }
}

#[test]
fn long_steps_and_other_couplings_follow_the_reference() {
    for (coupling, dt) in [(1.0, 0.125), (1.0, -0.05), (-2.0, 0.02), (1e-30, 1e28), (-1e60, 1e-62)] {
        methods(double([6, 4, 4]).coupling(coupling))
            .into_iter()
            .for_each(|config| assert_follows_reference(config, dt));
    }
}

#[test]
fn rotations_are_exact_to_round_off_at_the_largest_angles_of_their_series() {
    // Nearly uniaxial, so that the largest and the middle eigenvalue both come near to their bounds.
    let tensors = vec![[[2.0, 0.0, 0.0], [0.0, -0.99, 0.0], [0.0, 0.0, -1.01]]; 512];
    for config in engines(Config::default().coupling(0.0).site_fields(true)) {
        for integrator in [Integrator::Axes32123, Integrator::Axes12321] {
            for part_of_longest_step in [1.0 / 12.01, 1.0] {
                let config = config.integrator(integrator);
                let mut system = system(config);
                system.set_site_fields(Some(&tensors)).unwrap();
                let mut reference = Reference::new(config, system.spins());
                reference.tensors = tensors.clone();
                let dt = part_of_longest_step * system.max_time_step();
                system.step(dt, 1).unwrap();
                reference.step(dt, 1);
                let epsilon =
                    if config.precision == Precision::F64 { f64::EPSILON } else { f32::EPSILON.into() };
                let distance = rms_distance(&system.spins(), &reference.spins);
                assert!(distance < 4.0 * epsilon, "{distance:e} at dt = {dt} for {config:?}");
            }
        }
    }
}

#[test]
fn the_known_states_follow_the_reference_for_forty_steps() {
    for temperature in data::TEMPERATURES {
        let mut reference = Reference::new(Config::default(), data::spins("start", temperature));
        let mut system = system_with(double([8; 3]), &reference.spins);
        reference.step(0.01, 40);
        system.step(0.01, 40).unwrap();
        assert!(rms_distance(&system.spins(), &reference.spins) < 1e-9);
    }
}

#[test]
fn every_method_is_reversible() {
    let start = data::spins("start", "1.1");
    for (order, dt, steps) in [
        (Order::Second, 0.01, 100),
        (Order::Fourth, 0.01, 100),
        (Order::Second, 0.125, 8),
        (Order::Fourth, 0.125, 8),
    ] {
        for backend in backends() {
            for config in methods(double([8; 3]).order(order).backend(backend)) {
                let mut system = system_with(config, &start);
                system.step(dt, steps).unwrap();
                assert!(rms_distance(&system.spins(), &start) > 0.5);
                system.step(-dt, steps).unwrap();
                assert!(rms_distance(&system.spins(), &start) < 1e-9, "{config:?}");
            }
        }
    }
}

#[test]
fn a_small_spin_wave_has_the_known_frequency() {
    let (size, periods, coupling) = ([8, 6, 10], [1.0, 2.0, 1.0], 0.7);
    let wave: Vector = std::array::from_fn(|axis| TAU * periods[axis] / size[axis] as f64);
    let phases: Vec<f64> =
        positions(size).map(|position| dot(wave, position.map(|coordinate| coordinate as f64))).collect();
    let start: Vec<Vector> =
        phases.iter().map(|phase| [1e-3 * phase.cos(), 1e-3 * phase.sin(), 1.0]).collect();
    for config in methods(Config::new(size).coupling(coupling)).into_iter().flat_map(engines) {
        let mut system = system_with(config, &start);
        system.step(0.001, 200).unwrap();
        let turned = |(spin, before): (&Vector, &Vector)| {
            cross(*before, *spin)[2].atan2(before[0] * spin[0] + before[1] * spin[1])
        };
        let angle = system.spins().iter().zip(&start).map(turned).sum::<f64>() / start.len() as f64;
        let stiffness = if config.model == Model::Heisenberg { 2.0 } else { 6.0 };
        let frequency = stiffness * coupling * wave.iter().map(|k| 1.0 - k.cos()).sum::<f64>();
        assert_close(angle / 0.2 / frequency, -1.0, 1e-4);
    }
}

#[test]
fn degenerate_states_stand_still() {
    let size = [6; 3];
    let aligned = vec![[0.36, 0.48, 0.8]; 216];
    // Two of a site's neighbours point along each axis, so its field is zero.
    let no_field: Vec<Vector> =
        positions(size).map(|[x, y, _]| std::array::from_fn(|axis| f64::from((x + y) % 3 == axis))).collect();
    for start in [aligned, no_field] {
        for config in methods(Config::new(size)).into_iter().take(4).flat_map(engines) {
            let mut system = system_with(config, &start);
            system.step(0.01, 10).unwrap();
            assert!(rms_distance(&system.spins(), &start) < 1e-5, "{config:?}");
        }
    }
}
