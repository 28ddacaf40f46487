use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Config, Error, Precision, System};

fn configs() -> impl Iterator<Item = Config> {
    SHAPES
        .into_iter()
        .chain([[1, 1, 1], [50, 26, 2]])
        .flat_map(|size| engines(roomy(Config::new(size).threads(2))))
}

fn narrow(vectors: &[Vector]) -> Vec<[f32; 3]> {
    vectors.iter().map(|vector| vector.map(|part| part as f32)).collect()
}

fn widen(vectors: &[[f32; 3]]) -> Vec<Vector> {
    vectors.iter().map(|vector| vector.map(f64::from)).collect()
}

#[test]
fn each_spin_goes_to_its_own_site_and_comes_back() {
    for config in configs() {
        let given: Vec<Vector> =
            positions(config.size).map(|site| site.map(|index| index as f64 + 0.5)).collect();
        let system = system_with(config, &given);
        for (spin, given) in system.spins().into_iter().zip(&given) {
            let error = norm([0, 1, 2].map(|axis| spin[axis] - given[axis] / norm(*given)));
            assert!(error < if config.precision == Precision::F64 { 5e-16 } else { 6e-8 }, "{config:?}");
        }
    }
}

#[test]
fn floats_give_the_bits_of_doubles_with_the_same_values() {
    for config in configs() {
        let (mut with_floats, mut with_doubles) = (twins(config).0, twins(config).0);
        let sites = with_floats.sites();
        let rows = narrow(random_tensors(sites, 5).as_flattened());
        with_floats.set_spins_f32(&rows[..sites]).unwrap();
        with_floats.set_site_fields_f32(Some(rows.as_chunks().0)).unwrap();
        with_doubles.set_spins(&widen(&rows[..sites])).unwrap();
        with_doubles.set_site_fields(Some(widen(&rows).as_chunks().0)).unwrap();
        assert!(saved(&with_floats) == saved(&with_doubles), "{config:?}");

        let (mut vectors, mut numbers) = (vec![[f32::NAN; 3]; sites], vec![f32::NAN; sites]);
        with_floats.get_spins_f32(&mut vectors).unwrap();
        assert_eq!(vectors, narrow(&with_doubles.spins()));
        let (mut torques, mut energies) = (vec![[f64::NAN; 3]; sites], vec![f64::NAN; sites]);
        with_floats.torques_and_energies_f32(Some(&mut vectors), Some(&mut numbers)).unwrap();
        with_doubles.torques_and_energies(Some(&mut torques), Some(&mut energies)).unwrap();
        assert_eq!(vectors, narrow(&torques));
        assert_eq!(numbers, energies.iter().map(|&energy| energy as f32).collect::<Vec<_>>());
    }
}

#[test]
fn an_array_whose_last_number_is_bad_changes_nothing() {
    for config in configs() {
        let mut system = twins(config).0;
        let (before, sites) = (saved(&system), system.sites());
        for bad in [f64::NAN, f64::NEG_INFINITY] {
            let mut rows = vec![[1.0, 2.0, 3.0]; 3 * sites];
            rows[3 * sites - 1][2] = bad;
            let (spins, floats) = (&rows[2 * sites..], narrow(&rows));
            assert_eq!(system.set_spins(spins), Err(Error::SpinNotFinite));
            assert_eq!(system.set_spins_f32(&floats[2 * sites..]), Err(Error::SpinNotFinite));
            assert_eq!(system.correlate(spins), Err(Error::SpinNotFinite));
            assert_eq!(system.set_site_fields(Some(rows.as_chunks().0)), Err(Error::FieldStrength));
            assert_eq!(system.set_site_fields_f32(Some(floats.as_chunks().0)), Err(Error::FieldStrength));
        }
        let mut spins = vec![[1.0; 3]; sites];
        spins[sites - 1] = [0.0, -0.0, 0.0];
        assert_eq!(system.set_spins_f32(&spins), Err(Error::SpinZero));
        assert!(saved(&system) == before);
    }
}

#[test]
fn a_bad_tensor_on_one_rank_changes_no_rank() {
    on_ranks(&[0, 2, 4], |slab, link| {
        let mut system = System::new_slab(&roomy(Config::new([4; 3])), slab, link).unwrap();
        let (before, mut tensors) = (saved(&system), random_tensors(32, 3));
        tensors[31][2][2] = if slab.rank == 1 { 1.1e100 } else { 1.0 };
        assert_eq!(system.set_site_fields(Some(&tensors)), Err(Error::FieldStrength));
        assert!(saved(&system) == before);
    });
}

#[test]
fn tensors_of_any_size_and_trace_give_their_energy() {
    for config in engines(Config::new([6, 4, 2]).coupling(0.0).site_fields(true)) {
        for (size, trace) in [(1e-290, 0.0), (1e-170, 1e50), (1.0, 1e99), (1e99, 0.0)] {
            let mut system = system_with(config, &[[1.0, 1.0, 0.0]; 48]);
            system
                .set_site_fields(Some(
                    &[[[trace, 3.0 * size, 0.0], [size, trace, 0.0], [0.0, 0.0, trace]]; 48],
                ))
                .unwrap();
            assert_close(system.observe().unwrap().energy / size, 1.0, 1e-6);
        }
    }
}

#[test]
fn one_strong_tensor_limits_the_time_step_wherever_it_is() {
    let strong = [[40.0, 3.0, 0.0], [1.0, -10.0, 7.0], [5.0, 0.0, 2.0]];
    for size in [[1, 1, 1], [2, 1, 2], [6, 1, 1], [10, 1, 2], [6, 6, 2], [8, 4, 2]] {
        for config in engines(Config::new(size).site_fields(true)) {
            let mut system = system(config);
            let (without, sites) = (system.max_time_step(), system.sites());
            system.set_site_fields(Some(&vec![strong; sites])).unwrap();
            let limit = system.max_time_step();
            assert!(limit < without / 2.0);
            for site in 0..sites {
                let mut tensors = random_tensors(sites, 7);
                tensors[site] = strong;
                system.set_site_fields(Some(&tensors)).unwrap();
                assert_eq!(system.max_time_step(), limit, "site {site} of {config:?}");
            }
        }
    }
}

#[test]
fn torques_beyond_the_range_of_floats_are_refused() {
    let mut torques = [[0.0; 3]; 512];
    let outcome = system(Config::default().coupling(1e38)).torques_and_energies_f32(Some(&mut torques), None);
    assert_eq!((outcome, torques), (Err(Error::Overflow), [[0.0; 3]; 512]));
}
