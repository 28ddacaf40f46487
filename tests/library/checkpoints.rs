use crate::support::*;
use lebwohl::{Config, Error, Integrator, Model, Order, Precision, System};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HEADER: usize = 104;

fn config() -> Config {
    roomy(Config::new([4, 2, 2]).seed(5).coupling(1.25).integrator(Integrator::Conic))
}

fn checkpoint() -> Vec<u8> {
    saved(&twins(config()).0)
}

/// The error of a restore, which must leave the system as it was.
fn refusal(config: Config, bytes: &[u8]) -> Error {
    let mut system = system(config.seed(99));
    let before = saved(&system);
    let error = system.restore(bytes).unwrap_err();
    assert_eq!(saved(&system), before);
    error
}

fn reseal(block: &mut [u8]) {
    let (content, checksum) = block.split_at_mut(block.len() - 4);
    checksum.copy_from_slice(&crc32fast::hash(content).to_le_bytes());
}

#[test]
fn every_cut_is_refused() {
    let bytes = checkpoint();
    (0..bytes.len())
        .for_each(|length| assert_eq!(refusal(config(), &bytes[..length]), Error::CheckpointTruncated));
}

#[test]
fn a_change_to_any_byte_is_refused() {
    let original = checkpoint();
    for index in 0..original.len() {
        let mut bytes = original.clone();
        bytes[index] ^= 2 << (index % 7);
        let expected = match index {
            0..8 => Error::NotACheckpoint,
            // A version that exists is believed, and then does not fit the checksum.
            8 if (1..=5).contains(&bytes[8]) => Error::CheckpointCorrupt,
            8..12 => Error::CheckpointVersion,
            _ => Error::CheckpointCorrupt,
        };
        assert_eq!(refusal(config(), &bytes), expected, "byte {index}");
    }
}

#[test]
fn other_settings_are_refused() {
    let (bytes, base) = (checkpoint(), config());
    for size in [[2, 4, 2], [4, 2, 4], [4, 4, 1]] {
        let mut other = base;
        other.size = size;
        assert_eq!(refusal(other, &bytes), Error::CheckpointLattice);
    }
    let heisenberg = base.model(Model::Heisenberg).integrator(Integrator::Default).site_fields(false);
    let others = [
        base.coupling(1.0),
        base.precision(Precision::F64),
        base.integrator(Integrator::Default),
        base.order(Order::Fourth),
    ];
    for other in others.into_iter().chain([heisenberg, base.confined(false), base.site_fields(false)]) {
        assert_eq!(refusal(other, &bytes), Error::CheckpointSettings);
    }
}

#[test]
fn planes_of_two_saves_cannot_be_mixed() {
    let (mut system, _) = twins(config());
    let mut bytes = saved(&system);
    system.step(0.01, 1).unwrap();
    let middle = HEADER + (bytes.len() - HEADER) / 2;
    bytes[middle..].copy_from_slice(&saved(&system)[middle..]);
    assert_eq!(refusal(config(), &bytes), Error::CheckpointCorrupt);
}

#[test]
fn spare_bytes_are_fine_and_a_short_buffer_is_not() {
    let (mut system, _) = twins(config());
    let mut bytes = vec![7; system.checkpoint_size() + 9];
    assert_eq!(system.save(&mut bytes[10..]), Err(Error::BufferTooSmall));
    assert!(bytes.iter().all(|&byte| byte == 7));
    system.save(&mut bytes).and_then(|()| system.restore(&bytes)).unwrap();
    assert_eq!(Config::from_checkpoint(&bytes[..HEADER]), Ok(config()));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_damage_is_refused(start: prop::sample::Index, burst in prop::collection::vec(1..=255_u8, 1..40)) {
        let mut bytes = checkpoint();
        let start = start.index(bytes.len());
        bytes[start..].iter_mut().zip(burst).for_each(|(byte, change)| *byte ^= change);
        let error = refusal(config(), &bytes);
        prop_assert!(matches!(error, Error::NotACheckpoint | Error::CheckpointVersion | Error::CheckpointCorrupt));
    }

    #[test]
    fn a_newer_version_is_refused(version in 5..=u32::MAX) {
        let mut bytes = checkpoint();
        bytes[8..12].copy_from_slice(&version.to_le_bytes());
        reseal(&mut bytes[..HEADER]);
        prop_assert_eq!(refusal(config(), &bytes), Error::CheckpointVersion);
    }

    #[test]
    fn right_checksums_over_wrong_values_give_no_wrong_state(place: prop::sample::Index, value: u8) {
        let mut bytes = checkpoint();
        let place = place.index(bytes.len());
        bytes[place] = value;
        let (header, body) = bytes.split_at_mut(HEADER);
        let mut digest = crc32fast::Hasher::new();
        for record in body.chunks_exact_mut(body.len() / 2) {
            reseal(record);
            digest.update(&record[record.len() - 4..]);
        }
        header[96..100].copy_from_slice(&digest.finalize().to_le_bytes());
        reseal(header);
        let mut system = System::new(&config()).unwrap();
        if system.restore(&bytes).is_ok() {
            system.step(system.max_time_step(), 2).unwrap();
            prop_assert!(system.spins().into_iter().all(|spin| (norm(spin) - 1.0).abs() < 1e-5));
        }
    }
}

/// The file was saved from the system that `twins` makes, with these spins and this trial angle. It never changes.
#[test]
fn version_1_opens_whole() {
    let bytes = include_bytes!("../data/version-1.checkpoint");
    assert_eq!(Config::from_checkpoint(bytes), Ok(config()));
    let mut restored = system(config().seed(0));
    restored.restore(bytes).unwrap();
    assert_eq!(saved(&restored), bytes);

    let (mut original, _) = twins(config());
    original.set_spins(&(0..16).map(|site| [f64::from(site) - 7.5, 2.0, -3.0]).collect::<Vec<_>>()).unwrap();
    original.set_trial_angle(0.25).unwrap();
    for system in [&mut original, &mut restored] {
        system.metropolis(1.0, 3).and_then(|_| system.step(0.01, 3)).unwrap();
    }
    assert_eq!(bits(&restored.spins()), bits(&original.spins()));
}

fn config_with_terms() -> Config {
    rich_bonds(config().integrator(Integrator::Default))[1]
}

/// The file was saved from the system that `twins` makes. It never changes.
#[test]
fn version_2_opens_whole() {
    let bytes = include_bytes!("../data/version-2.checkpoint");
    assert_eq!(Config::from_checkpoint(&bytes[..148]), Ok(config_with_terms()));
    let (mut restored, (mut original, _)) = (system(config_with_terms().seed(0)), twins(config_with_terms()));
    restored.restore(bytes).unwrap();
    assert_eq!(saved(&restored), bytes);
    for system in [&mut original, &mut restored] {
        system.metropolis(1.0, 3).and_then(|_| system.step(0.005, 3)).unwrap();
    }
    assert_eq!(bits(&restored.spins()), bits(&original.spins()));
}

fn polar_config() -> Config {
    polar_and_planar(config().integrator(Integrator::Default))[3]
}

/// The file was saved from the system that `twins` makes. It never changes.
#[test]
fn version_3_opens_whole() {
    let bytes = include_bytes!("../data/version-3.checkpoint");
    assert_eq!(Config::from_checkpoint(&bytes[..208]), Ok(polar_config()));
    let (mut restored, (mut original, _)) = (system(polar_config().seed(0)), twins(polar_config()));
    restored.restore(bytes).unwrap();
    assert_eq!(saved(&restored), bytes);
    assert_eq!(
        (restored.strengths(), restored.polar_field()),
        (original.strengths(), original.polar_field())
    );
    for system in [&mut original, &mut restored] {
        system.sample(1.0, 3).unwrap();
    }
    assert_eq!(bits(&restored.spins()), bits(&original.spins()));
    for other in [polar_config().p1(0.0), polar_config().flexo(0.1), polar_config().components(3)] {
        assert_eq!(refusal(other, bytes), Error::CheckpointSettings);
    }
    for index in HEADER..208 {
        let mut damaged = bytes.to_vec();
        damaged[index] ^= 1;
        assert_eq!(refusal(polar_config(), &damaged), Error::CheckpointCorrupt);
    }
}

#[test]
fn an_older_checkpoint_takes_strengths_and_a_polar_field_away() {
    let mut system = system(config().integrator(Integrator::Default));
    let older = saved(&system);
    system.set_strengths(Some(&[2.0; 16])).and_then(|()| system.set_polar_field([1.0; 3], 1.0)).unwrap();
    assert!(saved(&system).len() > older.len());
    system.restore(&older).unwrap();
    assert_eq!((saved(&system), system.strengths(), system.is_polar()), (older, None, false));
}

#[test]
fn the_terms_of_the_bond_are_guarded() {
    let (base, original) = (config_with_terms(), include_bytes!("../data/version-2.checkpoint"));
    for other in [base.p4(0.0), base.chirality(0.25), base.elastic([1.0; 3]), config()] {
        assert_eq!(refusal(other, original), Error::CheckpointSettings);
    }
    assert_eq!(refusal(base, &checkpoint()), Error::CheckpointSettings);
    for index in HEADER..148 {
        let mut bytes = original.to_vec();
        assert_eq!(refusal(base, &bytes[..index]), Error::CheckpointTruncated);
        bytes[index] ^= 1;
        assert_eq!(refusal(base, &bytes), Error::CheckpointCorrupt);
    }
    let mut bytes = original.to_vec();
    bytes[HEADER..][..8].copy_from_slice(&f64::NAN.to_le_bytes());
    reseal(&mut bytes[..148]);
    assert_eq!(Config::from_checkpoint(&bytes), Err(Error::CheckpointCorrupt));
}

#[test]
fn reseeding_keeps_the_spins_and_parts_restored_twins() {
    let after = |seed: Option<u64>| {
        let mut system = system(config());
        system.restore(&checkpoint()).unwrap();
        let spins = system.spins();
        seed.map_or(Ok(()), |seed| system.reseed(seed)).unwrap();
        assert_eq!((system.spins(), system.config().seed), (spins, seed.unwrap_or(5)));
        system.metropolis(1.0, 3).unwrap();
        system.spins()
    };
    assert!(after(None) == after(None) && after(Some(8)) == after(Some(8)));
    assert!(after(Some(8)) != after(None) && after(Some(8)) != after(Some(9)));

    let slabs = crate::support::ranks::on_ranks(&[0, 1, 2], |slab, link| {
        let mut system = System::new_slab(&config(), slab, link).unwrap();
        system
            .restore(&checkpoint())
            .and_then(|()| system.reseed(8))
            .and_then(|()| system.metropolis(1.0, 3))
            .unwrap();
        system.spins()
    });
    assert_eq!(slabs.concat(), after(Some(8)));
}
