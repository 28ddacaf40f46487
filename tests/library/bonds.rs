//! P₄, chirality, elastic constants and polar terms.

use crate::support::reference::p4;
use crate::support::statistics::{Series, assert_agree, boltzmann_mean};
use crate::support::*;
use lebwohl::{Config, Error, Integrator, Model, Order, Precision, System};
use std::f64::consts::{PI, TAU};

/// Each term alone, and all together.
fn bonds(base: Config) -> Vec<Config> {
    let alone = [base.p4(-0.2), base.chirality(0.7), base.elastic([0.6, 1.0, 0.6]), base.elastic(E7)];
    alone.into_iter().chain(rich_bonds(base)).collect()
}

fn energy(system: &System) -> f64 {
    system.observe().unwrap().energy
}

#[test]
fn energies_torques_and_the_laplacian_are_those_of_the_formula() {
    let bases = SHAPES.into_iter().map(|size| Config::new(size).coupling(-1.3));
    let bases =
        bases.flat_map(|base| bonds(base).into_iter().chain(polar_and_planar(base)).chain([base.flexo(0.7)]));
    for base in bases.flat_map(|base| [base, base.site_fields(true), roomy(base)]) {
        let reference = twins(base).1;
        let (free, spins) = (reference.free_sites(), &reference.spins);
        let expected: Vec<_> = (free.iter())
            .map(|&site| {
                (reference.torque(site), reference.energy(site, spins[site], 0.5), reference.laplacian(site))
            })
            .collect();
        let mean = |part: &dyn Fn(&(Vector, f64, f64)) -> f64| {
            expected.iter().map(part).sum::<f64>() / free.len() as f64
        };
        for config in engines(base) {
            let mut system = twins(config).0;
            system.set_spins(spins).unwrap();
            let (mut torques, mut energies) = (spins.clone(), vec![0.0; spins.len()]);
            system.torques_and_energies(Some(&mut torques), Some(&mut energies)).unwrap();
            for (&site, (torque, energy, _)) in free.iter().zip(&expected) {
                assert!(rms_distance(&[torques[site]], &[*torque]) < 3e-5, "{config:?}");
                assert_close(energies[site], *energy, 2e-5);
            }
            let state = system.observe().unwrap();
            assert_close(state.energy, mean(&|site| site.1), 1e-5);
            assert_close(state.torque_squared, mean(&|site| dot(site.0, site.0)), 2e-4);
            assert_close(state.laplacian, mean(&|site| site.2), 2e-4);
        }
    }
}

#[test]
fn trajectories_converge_to_a_fine_integration() {
    let sizes = [[6, 4, 4], [6, 4, 1], [4, 1, 6], [1, 6, 4], [1, 1, 8], [1, 8, 1], [8, 1, 1]];
    for base in
        sizes.into_iter().flat_map(|size| rich_bonds(double(size))).flat_map(|base| [base, roomy(base)])
    {
        let mut reference = twins(base).1;
        reference.runge_kutta(0.001, 100);
        let all = [Integrator::Iterative, Integrator::Axes32123, Integrator::Axes12321, Integrator::Conic];
        for &integrator in &all[..if base.has_quartic_bonds() { 1 } else { 4 }] {
            for backend in backends() {
                let error = |order, steps: u64| {
                    let mut system = twins(base.integrator(integrator).order(order).backend(backend)).0;
                    system.step(0.1 / steps as f64, steps).unwrap();
                    rms_distance(&system.spins(), &reference.spins)
                };
                assert_close((error(Order::Second, 25) / error(Order::Second, 50)).log2(), 2.0, 0.05);
                assert!(error(Order::Fourth, 50) < 1e-6, "{base:?} {integrator:?}");
            }
        }
    }
}

#[test]
fn the_longest_step_keeps_the_energy_and_runs_backwards() {
    let base = double([8, 6, 4]);
    let extremes =
        [base.p4(1e-9), base.p4(30.0), base.p4(0.01).chirality(20.0), base.elastic([3.9, 1.0, 1.0])];
    let quadratic = [base.chirality(20.0), base.elastic([1.0, 0.05, 1.0]), base.elastic([0.05, 1.0, 0.05])];
    let all =
        bonds(base).into_iter().chain(extremes).chain(quadratic).flat_map(|config| [config, roomy(config)]);
    for (config, temperature) in all.flat_map(|config| [(config, 0.01), (config, 0.7), (config, 1e3)]) {
        let integrator = if config.has_quartic_bonds() { Integrator::Default } else { Integrator::Conic };
        let mut system = twins(config.integrator(integrator)).0;
        let dt = system.max_time_step();
        system.metropolis(temperature * 0.05 / dt, 300).unwrap();
        let (start, first) = (system.spins(), energy(&system));
        system.step(dt, 10).and_then(|()| system.step(-dt, 10)).unwrap();
        assert!(rms_distance(&system.spins(), &start) < 1e-9, "{config:?}");
        system.step(dt, 200).unwrap();
        assert_close(energy(&system) * dt, first * dt, 1e-13);
    }
}

#[test]
fn single_precision_keeps_the_energy_to_round_off() {
    let mut system = system(rich_bonds(Config::default())[1]);
    system.metropolis(1.0, 500).unwrap();
    let first = energy(&system);
    system.step(0.01, 50_000).unwrap();
    assert_close(energy(&system), first, 1e-5);
}

#[test]
fn over_relaxation_and_flips_keep_the_energy() {
    for base in SHAPES.map(|size| rich_bonds(double(size))[0]) {
        for config in [base, roomy(base)] {
            let mut system = twins(config).0;
            let (start, first) = (system.spins(), energy(&system));
            system.overrelax(5).unwrap();
            assert!(rms_distance(&system.spins(), &start) > 0.1);
            system.minimize_magnetization().unwrap();
            assert_close(energy(&system), first, 1e-12);
        }
    }
}

#[test]
#[ignore = "slow"]
fn every_sampler_has_the_temperature_of_its_bath() {
    let samplers: [fn(&mut System) -> lebwohl::Result<()>; 3] = [
        |system| system.metropolis(0.9, 4).map(drop),
        |system| system.brownian(0.9, 0.001, 20),
        |system| system.langevin(0.9, 0.5, 0.002, 20),
    ];
    for base in [[8, 4, 4], [1, 12, 10]].into_iter().flat_map(|size| rich_bonds(Config::new(size))) {
        for (config, sampler) in
            [base, roomy(base)].into_iter().flat_map(|config| samplers.map(|run| (config, run)))
        {
            let mut system = twins(config).0;
            system.metropolis(0.9, 1000).unwrap();
            let measured = Series::record(&mut system, 4000, |system| sampler(system).unwrap()).temperature();
            assert!(measured.1 < 0.006, "too short a run to tell: {measured:?}");
            assert_agree(measured, (0.9, 0.0));
        }
    }
}

#[test]
fn a_chain_with_p4_has_its_exact_energy() {
    for (weight, temperature, precision) in [(0.5, 0.6, Precision::F32), (-0.6, 0.3, Precision::F64)] {
        let bond = |b| -p2(b) - weight * p4(b);
        let mut system = system(Config::new([1, 512, 1]).p4(weight).precision(precision));
        let series =
            Series::record(&mut system, 4000, |system| _ = system.metropolis(temperature, 10).unwrap());
        let exact = boltzmann_mean(bond, |b| -bond(b) / temperature);
        assert_agree(series.mean(|state| state.energy), (exact, 0.0));
    }
}

#[test]
fn cold_splay_twist_and_bend_cost_their_constants() {
    let (length, amplitude) = (64, 1e-3);
    for (elastic @ [k1, k2, k3], weight) in [(E7, 0.0), (E7, 0.2), ([0.7, 1.0, 0.7], 0.0), ([1.0; 3], -0.1)] {
        for wave in 0..3 {
            let size = std::array::from_fn(|axis| if axis == wave { length } else { 2 });
            let (next, last) = ((wave + 1) % 3, (wave + 2) % 3);
            for (constant, director, tilt) in [(k1, next, wave), (k2, next, last), (k3, wave, next)] {
                let cost = |amplitude: f64| {
                    let spin = |site: [usize; 3]| {
                        let mut spin = [0.0; 3];
                        (spin[director], spin[tilt]) =
                            (1.0, amplitude * (TAU * site[wave] as f64 / length as f64).sin());
                        spin
                    };
                    let config = double(size).coupling(2.0).elastic(elastic).p4(weight);
                    energy(&system_with(config, &positions(size).map(spin).collect::<Vec<_>>()))
                };
                let gradient = amplitude * 2.0 * (PI / length as f64).sin();
                let measured = 4.0 * (cost(amplitude) - cost(0.0)) / gradient.powi(2);
                assert_close(measured, 2.0 * (9.0 * constant / (3.0 * k2 + k3 - k1) + 10.0 * weight), 1e-3);
            }
        }
    }
}

/// A helix along `axis` that turns anticlockwise by `angle` from site to site.
fn helix(size: [usize; 3], axis: usize, angle: f64) -> Vec<Vector> {
    let spin = |site: [usize; 3]| {
        let mut spin = [0.0; 3];
        (spin[(axis + 2) % 3], spin[(axis + 1) % 3]) = (angle * site[axis] as f64).sin_cos();
        spin
    };
    positions(size).map(spin).collect()
}

#[test]
fn the_helix_of_least_energy_has_the_pitch_and_its_hand() {
    for (axis, pitch) in [(0, 20.0), (1, -12.0), (2, 40.0)] {
        let size = std::array::from_fn(|other| if other == axis { 600 } else { 2 });
        for base in [double(size), double(size).elastic(E7), double(size).elastic(E7).p4(0.3)] {
            let mut system = system(base.pitch(pitch));
            let mut cost = |half_turns: i32| {
                system.set_spins(&helix(size, axis, PI * f64::from(half_turns) / 600.0)).unwrap();
                energy(&system)
            };
            let best = (-150..150).map(|turns| (cost(turns), turns)).min_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(f64::from(best.unwrap().1), 1200.0 / pitch);
        }
    }
    let chirality = system(Config::default().pitch(20.0).elastic(E7)).config().chirality;
    assert_close((2.0 * TAU / 20.0).tan(), chirality * 3.8 / 3.0, 1e-12);
}

#[test]
fn a_cold_cholesteric_turns_to_the_right() {
    // An open chain, so that no period is forced on it.
    let size = [1, 1, 22];
    let mut system = system_with(double(size).chirality(0.3).confined(true), &helix(size, 2, 0.0));
    let mut kinds = [lebwohl::SiteKind::Free; 22];
    kinds[21] = lebwohl::SiteKind::Empty;
    system.set_sites(&kinds).and_then(|()| system.brownian(0.0, 0.05, 10_000)).unwrap();
    for pair in system.spins()[..21].windows(2) {
        assert_close(cross(pair[0], pair[1])[2].asin(), 0.3_f64.atan() / 2.0, 1e-6);
    }
}

#[test]
fn what_cannot_work_is_refused_with_its_cause() {
    let base = Config::default();
    let mut both = base.pitch(20.0);
    both.chirality = 0.1;
    let heisenberg = base.model(Model::Heisenberg);
    let cases = [
        (Error::BondTerm, vec![base.p4(f64::NAN), base.chirality(f64::INFINITY), base.p4(-2e6)]),
        (
            Error::Elastic,
            [[0.0, 1.0, 1.0], [1.0, -1.0, 9.0], [1.0, 1.0, f64::NAN], [4.0, 1.0, 1.0]]
                .map(|k| base.elastic(k))
                .into(),
        ),
        (Error::Pitch, vec![base.pitch(8.0), base.pitch(0.0), base.pitch(f64::NAN), both]),
        (Error::HeisenbergBond, vec![heisenberg.p4(0.1), heisenberg.pitch(20.0), heisenberg.elastic(E7)]),
        (
            Error::QuarticIntegrator,
            vec![
                base.p4(0.1).integrator(Integrator::Conic),
                base.elastic(E7).integrator(Integrator::Axes32123),
            ],
        ),
    ];
    for (error, configs) in cases {
        configs.iter().for_each(|config| assert_eq!(System::new(config).unwrap_err(), error, "{config:?}"));
    }
    assert_eq!(system(base.p4(0.1)).overrelax(0), Err(Error::QuarticOverrelaxation));
}

#[test]
fn only_the_ratio_of_the_constants_counts() {
    let after = |elastic| {
        let mut system = system(Config::default().elastic(elastic));
        system.metropolis(1.0, 3).unwrap();
        system.spins()
    };
    assert_eq!(after([7e-12; 3]), after([1.0; 3]));
    assert_eq!(after(E7.map(|constant| constant * 2.0_f64.powi(-900))), after(E7));
}

/// The constant of a long, faint wave along `wave` in a director `n`, which swings towards `swing`.
fn cold_constant(n: [f64; 3], wave: [i32; 3], swing: [f64; 3]) -> f64 {
    let (side, amplitude) = (32, 1e-3);
    let unit = |vector: [f64; 3]| vector.map(|part| part / dot(vector, vector).sqrt());
    let q = wave.map(|periods| std::f64::consts::TAU * f64::from(periods) / side as f64);
    let energy = |amplitude: f64| {
        let spin = |site: [usize; 3]| {
            let angle = amplitude * dot(q, site.map(|at| at as f64)).cos();
            [0, 1, 2].map(|axis| angle.cos() * unit(n)[axis] + angle.sin() * unit(swing)[axis])
        };
        let spins = Vec::from_iter(positions([side; 3]).map(spin));
        system_with(double([side; 3]).elastic([1.48, 1.0, 2.28]), &spins).observe().unwrap().energy
    };
    4.0 * (energy(amplitude) - energy(0.0)) / (amplitude * amplitude * dot(q, q))
}

#[test]
fn the_constants_of_e7_are_nearly_equal_along_a_diagonal() {
    let (x, y, z) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
    let on_axis =
        [([1, 0, 0], x), ([1, 0, 0], y), ([0, 0, 1], x)].map(|(wave, swing)| cold_constant(z, wave, swing));
    let (along, across) = ([1.0, -1.0, 0.0], [1.0, 1.0, -2.0]);
    let diagonal = [([1, -1, 0], along), ([1, -1, 0], across), ([1, 1, 1], along)]
        .map(|(wave, swing)| cold_constant([1.0; 3], wave, swing));
    // These are the figures in the manual.
    for (found, expected) in
        [on_axis, diagonal].as_flattened().iter().zip([3.49, 2.36, 5.38, 3.94, 3.56, 3.75])
    {
        assert!((found - expected).abs() < 0.01, "{on_axis:?} {diagonal:?}");
    }
}
