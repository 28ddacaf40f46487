use crate::support::reference::{Reference, eigenpairs, p4};
use crate::support::*;
use lebwohl::{Config, Model, Precision, SiteKind, System};
use std::f64::consts::TAU;

fn assert_all_close(measured: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(measured.len(), expected.len());
    measured
        .iter()
        .zip(expected)
        .for_each(|(&measured, &expected)| assert_close(measured, expected, tolerance));
}

/// Calls `check` for every shape, model and engine, bulk and furnished, with the tolerance of the precision.
fn for_all_twins(check: impl Fn(&System, &Reference, f64)) {
    for size in SHAPES.into_iter().chain([[1, 1, 1]]) {
        for model in [Model::LebwohlLasher, Model::Heisenberg] {
            let bulk = Config::new(size).model(model).coupling(-1.3);
            for config in [bulk, bulk.site_fields(model == Model::LebwohlLasher), roomy(bulk)]
                .into_iter()
                .flat_map(engines)
            {
                let (system, reference) = twins(config);
                check(&system, &reference, if config.precision == Precision::F64 { 1e-12 } else { 1e-5 });
            }
        }
    }
}

#[test]
fn the_known_states_have_the_observables_in_their_headers() {
    for temperature in data::TEMPERATURES {
        for config in engines(Config::default()) {
            let state = system_with(config, &data::spins("start", temperature)).observe().unwrap();
            let tolerance = if config.precision == Precision::F64 { 1e-11 } else { 2e-6 };
            assert_all_close(&[state.energy], &data::header(temperature, "energy"), tolerance);
            assert_all_close(&[state.order], &data::header(temperature, "order"), tolerance);
            assert_all_close(
                &[state.torque_squared],
                &data::header(temperature, "torque_squared"),
                tolerance,
            );
            assert_all_close(&state.magnetization, &data::header(temperature, "magnetization"), tolerance);
            assert_close(state.temperature, -state.torque_squared / (12.0 * state.energy), 1e-12);
        }
    }
}

#[test]
fn observables_match_the_reference() {
    for_all_twins(|system, reference, tolerance| {
        let (state, free) = (system.observe().unwrap(), reference.free_sites());
        let mean = |quantity: &dyn Fn(usize) -> f64| {
            free.iter().map(|&site| quantity(site)).sum::<f64>() / free.len() as f64
        };
        assert_close(
            state.energy,
            mean(&|site| reference.energy(site, reference.spins[site], 0.5)),
            tolerance,
        );
        assert_close(
            state.torque_squared,
            mean(&|site| norm(reference.torque(site)).powi(2)),
            10.0 * tolerance,
        );
        assert_close(state.laplacian, mean(&|site| reference.laplacian(site)), 3e-5);
        assert_all_close(
            &state.magnetization,
            &[0, 1, 2].map(|axis| mean(&|site| reference.spins[site][axis])),
            tolerance,
        );
        let tensor = reference.order_tensor(&free);
        assert_all_close(state.order_tensor.as_flattened(), tensor.as_flattened(), tolerance);
        let (order, director) = eigenpairs(tensor)[0];
        assert_close(state.order, order, tolerance);
        assert_close(dot(state.director, director).abs(), 1.0, tolerance);
    });
}

#[test]
fn each_site_matches_the_reference() {
    for_all_twins(|system, reference, tolerance| {
        let (mut torques, mut energies) =
            (vec![[f64::NAN; 3]; system.sites()], vec![f64::NAN; system.sites()]);
        let (mut directors, mut orders) = (torques.clone(), energies.clone());
        system.torques_and_energies(Some(&mut torques), Some(&mut energies)).unwrap();
        system.local_order(Some(&mut orders), Some(&mut directors)).unwrap();
        let is_free = |site: &usize| reference.kinds[*site] == SiteKind::Free;
        for site in 0..system.sites() {
            if !is_free(&site) {
                assert_eq!(
                    (torques[site], energies[site], orders[site], directors[site]),
                    ([0.0; 3], 0.0, 0.0, [0.0; 3])
                );
                continue;
            }
            assert_all_close(&torques[site], &reference.torque(site), tolerance);
            assert_close(energies[site], reference.energy(site, reference.spins[site], 0.5), tolerance);
            let cluster: Vec<_> =
                reference.neighbours(site).into_iter().filter(is_free).chain([site]).collect();
            let tensor = reference.order_tensor(&cluster);
            assert_close(orders[site], eigenpairs(tensor)[0].0, tolerance);
            assert_close(
                dot(directors[site], tensor.map(|row| dot(row, directors[site]))),
                orders[site],
                tolerance,
            );
        }
    });
}

#[test]
fn correlations_and_modes_match_direct_sums() {
    for_all_twins(|system, reference, tolerance| {
        let (free, size, periods) = (reference.free_sites(), system.config().size, [1, -2, 3]);
        let mean = |quantity: &dyn Fn(usize) -> f64| {
            free.iter().map(|&site| quantity(site)).sum::<f64>() / free.len() as f64
        };
        let earlier = self::system(double(size).seed(9)).spins();
        let correlation = system.correlate(&earlier).unwrap();
        assert_close(correlation.c1, mean(&|site| dot(earlier[site], reference.spins[site])), tolerance);
        assert_close(correlation.c2, mean(&|site| p2(dot(earlier[site], reference.spins[site]))), tolerance);

        let mode = system.order_mode(periods).unwrap();
        let phase = |site| {
            (0..3)
                .map(|axis| {
                    TAU * f64::from(periods[axis]) * reference.position(site)[axis] as f64 / size[axis] as f64
                })
                .sum::<f64>()
        };
        for (i, j) in [(0, 0), (2, 2), (0, 1), (2, 0), (1, 2)] {
            assert_close(
                mode.real[i][j],
                mean(&|site| reference.order_tensor(&[site])[i][j] * phase(site).cos()),
                tolerance,
            );
            assert_close(
                mode.imaginary[i][j],
                mean(&|site| -reference.order_tensor(&[site])[i][j] * phase(site).sin()),
                tolerance,
            );
        }
    });
}

#[test]
fn aligned_and_random_starts_are_what_they_say() {
    let mut system = system(Config::new([32; 3]).coupling(2.0));
    system.align([0.0, -3.0, 4.0]).unwrap();
    let state = system.observe().unwrap();
    assert_all_close(&[state.energy, state.order, state.temperature], &[-6.0, 1.0, 0.0], 1e-5);
    assert_all_close(&state.director, &[0.0, -0.6, 0.8], 1e-6);

    system.randomize().unwrap();
    let (state, sites) = (system.observe().unwrap(), system.sites() as f64);
    assert!(state.order < 2.0 / sites.sqrt() && norm(state.magnetization) < 2.5 / sites.sqrt());
    // A cube's corners would show in the fourth moment, which is 1/5 with a deviation of 4/15.
    let fourth = system.spins().iter().map(|spin| spin[0].powi(4)).sum::<f64>() / sites;
    assert_close(fourth, 0.2, 4.0 * 4.0 / 15.0 / sites.sqrt());
}

#[test]
fn spins_of_any_length_are_normalized_and_come_back_unchanged() {
    for precision in PRECISIONS {
        for scale in [5e-324, 1e-200, 1e-3, 1.0 / 13.0, 1e300] {
            let system = system_with(
                Config::new([2; 3]).precision(precision),
                &[[3.0 * scale, -4.0 * scale, 12.0 * scale]; 8],
            );
            assert_all_close(&system.spins()[7], &[3.0 / 13.0, -4.0 / 13.0, 12.0 / 13.0], 1e-7);
        }
        for config in methods(Config::new([16; 3]))
            .into_iter()
            .flat_map(engines)
            .filter(|config| config.precision == precision)
        {
            let mut system = system(config);
            for round in 0..6 {
                let spins = system.spins();
                system.set_spins(&spins).unwrap();
                assert_eq!(bits(&system.spins()), bits(&spins));
                match round {
                    0 => system.metropolis(1.0, 3).map(drop),
                    1 => system.brownian(1.0, 0.01, 3),
                    2 => system.overrelax(3),
                    _ => system.step(0.1, 3),
                }
                .unwrap();
            }
        }
    }
}

#[test]
fn a_large_lattice_takes_at_most_fourteen_bytes_a_site() {
    assert!(System::workspace_size(&Config::new([256; 3])).unwrap() <= 14 << 24);
}

#[test]
fn p4_and_the_sums_of_tensors_are_the_references() {
    for base in
        SHAPES.into_iter().chain([[1; 3]]).flat_map(|size| [Config::new(size), roomy(Config::new(size))])
    {
        for config in engines(base.threads(2)) {
            let (system, reference) = twins(config);
            let (free, spins) = (reference.free_sites(), &reference.spins);
            let p4 =
                |axis| free.iter().map(|&site| p4(dot(spins[site], axis))).sum::<f64>() / free.len() as f64;
            assert_close(
                system.order_p4(Some([2.0, -1.0, 2.0])).unwrap(),
                p4([2.0 / 3.0, -1.0 / 3.0, 2.0 / 3.0]),
                1e-13,
            );
            let director = eigenpairs(reference.order_tensor(&free))[0].1;
            assert_close(system.order_p4(None).unwrap(), p4(director), 1e-5);

            let before = random_tensors(system.sites(), 5);
            let mut sums = before.clone();
            system.add_order_tensors(&mut sums).unwrap();
            for (site, (sum, before)) in sums.iter().zip(before).enumerate() {
                let added =
                    if free.contains(&site) { reference.order_tensor(&[site]) } else { [[0.0; 3]; 3] };
                (0..9).for_each(|n| {
                    assert_close(sum[n / 3][n % 3] - before[n / 3][n % 3], added[n / 3][n % 3], 1e-15)
                });
            }
        }
    }
    let system = system(Config::default());
    assert_eq!(system.order_p4(Some([0.0; 3])), Err(lebwohl::Error::Direction));
    assert_eq!(system.add_order_tensors(&mut []), Err(lebwohl::Error::SiteCount));
}
