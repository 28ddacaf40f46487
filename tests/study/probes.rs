//! What a run measures beside its plain averages.

use lebwohl::study::vector::{cross, dot, norm, position};
use lebwohl::study::*;
use lebwohl::{Config, Integrator, SiteKind, System};
use std::f64::consts::{PI, TAU};

fn in_cell(cell: Cell, config: Config) -> Run {
    let mut system = System::new(&cell.configure(config)).unwrap();
    cell.build(&mut system).and_then(|()| cell.fit(&mut system)).unwrap();
    Run::new(system)
}

fn bulk(config: Config) -> Run {
    in_cell(Cell::new(Geometry::Bulk, config.size), config)
}

fn finish(run: &mut Run, sampler: Sampler, temperature: f64, [equilibrate, steps, every]: [u64; 3]) -> Plan {
    let plan = Plan::new(Motion::new(sampler, temperature, &run.system), equilibrate, steps, every);
    run.advance(&plan, u64::MAX, &mut |_, _| ()).unwrap();
    plan
}

#[track_caller]
fn assert_agrees(measured: Estimate, expected: f64, largest_error: f64) {
    assert!(
        measured.error < largest_error && (measured.value - expected).abs() < 4.0 * measured.error,
        "{measured} is not {expected}"
    );
}

/// ⟨P₂⟩ and ⟨P₄⟩ of a lone spin under the weight exp(P₂ × `ratio`).
fn lone_spin(ratio: f64) -> [f64; 2] {
    let squares = || (0..100_000).map(|index| ((f64::from(index) + 0.5) / 1e5).powi(2));
    let sum = |term: fn(f64) -> f64| squares().map(|x| term(x) * (1.5 * ratio * x).exp()).sum::<f64>();
    [sum(|x| 1.5 * x - 0.5), sum(|x| (35.0 * x * x - 30.0 * x + 3.0) / 8.0)].map(|total| total / sum(|_| 1.0))
}

#[test]
fn lone_spins_in_a_field_have_their_exact_moments_at_each_site_and_layer() {
    let (mut run, [p2, p4]) = (bulk(Config::new([16; 3]).coupling(0.0)), lone_spin(3.0));
    run.system.set_field([1.0, 0.0, 1.0], 3.0).unwrap();
    (run.average, run.profile) =
        (Some(Average::new(&run.system)), Some(Profile::new(&run.system, Layers::Planes(0))));
    let plan = finish(&mut run, Sampler::Metropolis, 1.0, [100, 3000, 1]);
    for layer in Profile::pooled(&[run.profile.as_ref().unwrap()]) {
        assert_agrees(layer.order, p2, 0.002);
        assert_agrees(layer.normal_order, p2 / 4.0, 0.003);
        assert_agrees(layer.tilt, 45.0, 0.3);
        assert_agrees(layer.azimuth, 0.0, 0.3);
    }
    // The stated errors of the sites are their true ones.
    let field = run.average.as_ref().unwrap().field(&run.system).unwrap();
    let exact =
        [[0.25, 0.0, 0.75], [0.0, -0.5, 0.0], [0.75, 0.0, 0.25]].map(|row| row.map(|entry| entry * p2));
    let missed: f64 = field
        .tensors
        .iter()
        .flat_map(|tensor| (0..9).map(|n| (tensor[n / 3][n % 3] - exact[n / 3][n % 3]).powi(2)))
        .sum();
    let stated: f64 = field.errors.unwrap().iter().map(|error| 7.5 * error * error).sum();
    assert!((missed / stated - 1.0).abs() < 0.06, "{missed} {stated}");

    let report = Replicas::of_runs(vec![run]).report(&plan);
    assert_agrees(report.order_along, p2 / 4.0, 0.001);
    // The director follows each sample, which raises P₄ by a term in 1/N.
    assert!((report.p4.value - p4).abs() < 4.0 * report.p4.error + 2.0 / 4096.0);
    assert!((report.binder.value - 2.0 / 3.0).abs() < 1e-3);
}

#[test]
fn independent_spins_have_the_known_density_of_defects_and_no_structure() {
    let mut run = bulk(Config::new([8, 6, 10]).coupling(0.0));
    run.structure = Some(Structure::new(&run.system));
    let plan = finish(&mut run, Sampler::Metropolis, 1.0, [10, 4000, 2]);
    let shells = Structure::pooled(&[run.structure.as_ref().unwrap()]);
    shells.factor.iter().for_each(|&(_, factor)| assert_agrees(factor, 1.0, 0.03));
    shells.correlation[1..].iter().for_each(|&(_, correlation)| assert_agrees(correlation, 0.0, 0.001));
    // The sign of s·k is a sum of odd Legendre polynomials, and a ring of four takes the fourth power of each factor.
    let (mut factor, mut ring) = (0.5_f64, 0.0);
    for degree in (1..200).step_by(2).map(f64::from) {
        (ring, factor) = (ring + (2.0 * degree + 1.0) * factor.powi(4), factor * degree / (degree + 3.0));
    }
    assert_agrees(Replicas::of_runs(vec![run]).report(&plan).defect_density, 3.0 * (1.0 - ring) / 2.0, 0.002);
}

#[test]
fn the_pair_correlation_is_the_direct_sum() {
    for (geometry, size) in [
        (Geometry::Bulk, [6, 10, 4]),
        (Geometry::Hybrid, [6, 4, 9]),
        (Geometry::Droplet, [10; 3]),
        (Geometry::Colloid, [14, 12, 1]),
    ] {
        let mut system = in_cell(Cell::new(geometry, size), Config::default()).system;
        system.metropolis(1.0, 20).unwrap();
        let (size, spins, kinds, mut structure) =
            (system.config().size, system.spins(), system.site_kinds(), Structure::new(&system));
        structure.add_field(&OrderField::of_spins(&system));
        let wraps = |axis| geometry != Geometry::Droplet && (geometry, axis) != (Geometry::Hybrid, 2);
        let mut sums = vec![[0.0; 3]; 100];
        let free = Vec::from_iter((0..spins.len()).filter(|&site| kinds[site] == SiteKind::Free));
        for (a, b) in free.iter().flat_map(|&a| free.iter().map(move |&b| (a, b))) {
            let gaps = [0, 1, 2].map(|axis| position(size, a)[axis].abs_diff(position(size, b)[axis]));
            let distance = norm([0, 1, 2].map(
                |axis| if wraps(axis) { gaps[axis].min(size[axis] - gaps[axis]) } else { gaps[axis] } as f64,
            ));
            let cosine = dot(spins[a], spins[b]);
            let sum = &mut sums[(2.0 * distance).round() as usize];
            *sum = [sum[0] + 1.0, sum[1] + distance, sum[2] + 1.5 * cosine * cosine - 0.5];
        }
        let found = Structure::pooled(&[&structure]).correlation;
        assert!(found.len() > 7);
        for ((distance, correlation), [count, distances, sum]) in
            found.into_iter().zip(sums.into_iter().filter(|sum| sum[0] > 0.0))
        {
            assert!(
                (distance - distances / count).abs() < 1e-9 && (correlation.value - sum / count).abs() < 1e-6,
                "{geometry:?}"
            );
        }
    }
}

#[test]
fn a_chain_has_its_exact_correlation_length() {
    let (mut run, [ratio, _]) = (bulk(Config::new([1, 1, 32])), lone_spin(2.5));
    run.structure = Some(Structure::new(&run.system));
    finish(&mut run, Sampler::Overrelax, 0.4, [100, 200_000, 4]);
    let shells = Structure::pooled(&[run.structure.as_ref().unwrap()]);
    shells.correlation[1..5]
        .iter()
        .for_each(|&(distance, correlation)| assert_agrees(correlation, ratio.powf(distance), 0.002));
    assert_agrees(shells.length, ratio.sqrt() / (1.0 - ratio), 0.04);
}

#[test]
fn cold_fluctuations_give_the_constants_of_the_bond() {
    for p4 in [0.0, 0.2] {
        let found =
            elastic_constants(System::new(&Config::default().p4(p4)).unwrap(), 0.005, 100_000).unwrap();
        [found.splay, found.twist, found.bend]
            .into_iter()
            .for_each(|constant| assert_agrees(constant, 3.0 + 10.0 * p4, 0.07));
    }
    assert!(!elastic_constants(System::new(&Config::default()).unwrap(), 1.3, 5000).unwrap().is_nematic);
    assert!(Frank::new(&in_cell(Cell::new(Geometry::Film, [8; 3]), Config::default()).system).is_err());
}

#[test]
fn fluctuations_tell_splay_twist_and_bend_apart() {
    // E7. A cold lattice has 9K/(3K₂ + K₃ − K₁).
    let system = System::new(&Config::new([12; 3]).elastic([1.48, 1.0, 2.28])).unwrap();
    let found = elastic_constants(system, 0.005, 100_000).unwrap();
    for (constant, ratio) in [(found.splay, 1.48), (found.twist, 1.0), (found.bend, 2.28)] {
        assert_agrees(constant, 9.0 * ratio / 3.8, 0.07);
    }
}

#[test]
#[ignore = "slow"]
fn warm_fluctuations_give_the_constant_of_a_twisted_cell() {
    let mut cell = Cell::new(Geometry::Twisted, [12, 12, 14]);
    cell.twist = 80.0;
    let mut run = in_cell(cell, Config::default());
    run.profile = Some(Profile::new(&run.system, Layers::Planes(2)));
    let plan = Plan::new(Motion::new(Sampler::Overrelax, 0.7, &run.system), 500, 30_000, 5);
    let mut torques = Vec::new();
    while run.position() < plan.length() {
        run.advance(&plan, 5, &mut |_, _| ()).unwrap();
        let spins = run.system.spins();
        let torque = |(&s, &k)| 3.0 * dot(s, k) * cross(s, k)[2] / (144.0 * 13.0);
        torques.push(spins.iter().zip(&spins[144..]).map(torque).sum::<f64>());
    }
    let layers = Profile::pooled(&[run.profile.as_ref().unwrap()]);
    let slope = fit_line(&Vec::from_iter(
        layers[2..10].iter().map(|layer| (layer.position, layer.azimuth.value.to_radians())),
    ))
    .1;
    // A bond that is twisted by q carries the torque K sin(2q)/2.
    let from_torque = estimate(&torques[100..]).value / ((2.0 * slope).sin() / 2.0);
    let found = elastic_constants(System::new(&Config::new([12; 3])).unwrap(), 0.7, 50_000).unwrap();
    assert_agrees(found.twist, from_torque, 0.04);
}

#[test]
fn an_aligned_lattice_has_the_spin_wave_and_equipartition() {
    let mut run = bulk(Config::new([4, 12, 4]).integrator(Integrator::Conic));
    run.spectrum = Some(Spectrum::new(&run.system, [0, 1, 0], 100, 0.2).unwrap());
    let mut plan = Plan::new(Motion::new(Sampler::Langevin, 0.002, &run.system), 2000, 1_600_000, 20);
    (plan.keeps_magnetization, plan.motion.damping) = (true, 0.05);
    run.advance(&plan, u64::MAX, &mut |_, _| ()).unwrap();
    let waves = Spectrum::pooled(&[run.spectrum.as_ref().unwrap()]);
    assert_eq!(waves.len(), 6);
    for Wave { number, power, .. } in waves {
        let (step, stiffness) = (PI / 20.0, 6.0 * (1.0 - number.cos()));
        let peak = power.iter().max_by(|a, b| a.1.value.total_cmp(&b.1.value)).unwrap().0;
        assert!((peak - stiffness).abs() < step, "{peak} at {number}");
        let unit = step / TAU * stiffness / (6.0 * 0.002);
        let total = unit * (2.0 * power.iter().map(|point| point.1.value).sum::<f64>() - power[0].1.value);
        // Under a Hann window neighbouring frequencies share their noise, which doubles the variance of their sum.
        let error = unit * 2.0 * (2.0 * power.iter().map(|point| point.1.error.powi(2)).sum::<f64>()).sqrt();
        assert!((total - 1.0).abs() < 3.0 * error && error < 0.035, "{total} +- {error} at {number}");
    }
}

#[test]
fn the_spectrum_of_an_oblique_wave_between_walls_is_that_of_the_kernels_modes() {
    let size = [12, 8, 18];
    let mut run = in_cell(Cell::new(Geometry::Droplet, size), Config::new(size));
    run.spectrum = Some(Spectrum::new(&run.system, [1, -1, 2], 2, 1.0).unwrap());
    let (plan, mut modes) =
        (Plan::new(Motion::new(Sampler::Metropolis, 1.0, &run.system), 0, 4, 1), Vec::new());
    for _ in 0..4 {
        run.advance(&plan, 1, &mut |_, _| ()).unwrap();
        modes.push([1, 2, 3, 4].map(|m| run.system.order_mode([m, -m, 2 * m]).unwrap()));
    }
    let waves = Spectrum::pooled(&[run.spectrum.as_ref().unwrap()]);
    assert_eq!(waves.len(), 4);
    for (index, wave) in waves.iter().enumerate() {
        // One Hann window of four samples, at ω = 0.
        let power = |n: usize| {
            let weighted = modes.iter().zip([0.0, 0.5, 1.0, 0.5]);
            let entry = |mode: &lebwohl::OrderMode| [mode.real, mode.imaginary][n / 9][n / 3 % 3][n % 3];
            weighted.map(|(modes, weight)| weight * entry(&modes[index])).sum::<f64>().powi(2)
        };
        let expected = run.system.free_sites() as f64 * 2.0 / 3.0 * (0..18).map(power).sum::<f64>() / 1.5;
        assert!(
            (wave.power[0].1.value / expected - 1.0).abs() < 1e-6,
            "{} {expected}",
            wave.power[0].1.value
        );
    }
}

#[test]
fn the_coarsening_exponent_is_that_of_the_samples_and_its_error_their_scatter() {
    let (mut runs, mut slopes) = (Vec::new(), Vec::new());
    for seed in 0..8 {
        let (mut run, mut points) = (bulk(Config::new([96, 96, 1]).seed(seed)), Vec::new());
        let plan = Plan::new(Motion::new(Sampler::Brownian, 0.1, &run.system), 0, 1023, 1);
        run.system.randomize().unwrap();
        run.coarsening = Some(Coarsening::default());
        run.advance(&plan, u64::MAX, &mut |step, sample| {
            points.push(((step as f64).ln(), sample.p4_and_defects.unwrap()[1].ln()))
        })
        .unwrap();
        slopes.push(
            -fit_line(&Vec::from_iter(
                (0..=50).map(|index| points[(91.0 * 10_f64.powf(f64::from(index) / 50.0)) as usize]),
            ))
            .1,
        );
        runs.push(run);
    }
    let (found, direct) = (
        Coarsening::pooled(&Replicas::of_runs(runs).probes(|run| &run.coarsening)).exponent,
        Estimate::mean_of(&slopes),
    );
    assert!(
        (found.value - direct.value).abs() < direct.error && (found.error / direct.error - 1.0).abs() < 0.3,
        "{found} {direct}"
    );
}

#[test]
fn shells_of_a_cold_droplet_point_along_the_radius() {
    for (geometry, layers, at_wall) in [
        (Geometry::Droplet, Layers::Shells, 1.0),
        (Geometry::Bipolar, Layers::Shells, -0.5),
        (Geometry::Toroidal, Layers::Shells, -0.5),
        (Geometry::Pore, Layers::Cylinders, 1.0),
    ] {
        let system = in_cell(Cell::new(geometry, [31, 31, 32]), Config::default()).system;
        let mut profile = Profile::new(&system, Layers::fitting(&system));
        profile.add_field(&OrderField::of_spins(&system));
        let outermost = *Profile::pooled(&[&profile]).last().unwrap();
        assert!(profile.layers == layers && (14.0..14.5).contains(&outermost.position), "{geometry:?}");
        assert!((outermost.normal_order.value - at_wall).abs() < 0.06, "{geometry:?}");
    }
}
