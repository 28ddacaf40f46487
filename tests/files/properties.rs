//! What is written reads back, and no damage makes a reader panic or hang.

use crate::{data, system_of};
use lebwohl::files::{Format, State, vtk};
use lebwohl::{Config, Precision, SiteKind, System};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use std::sync::LazyLock;

fn state(size: [usize; 3], seed: u64, walls: &[SiteKind]) -> State {
    let mut system =
        System::new(&Config::new(size).seed(seed).precision(Precision::F64).confined(true)).unwrap();
    let kinds: Vec<_> = [&SiteKind::Free]
        .into_iter()
        .chain(walls.iter().cycle())
        .chain(std::iter::repeat(&SiteKind::Free))
        .take(system.sites())
        .copied()
        .collect();
    system.set_sites(&kinds).unwrap();
    State::of(&system)
}

/// In each format, with the array last.
fn written(state: &State) -> Vec<Vec<u8>> {
    let (system, mut files) = (system_of(state), vec![Vec::new(); 7]);
    state.write(&mut files[0], Format::Text, "a state").unwrap();
    state.write(&mut files[1], Format::Csv, "a state").unwrap();
    state.write(&mut files[2], Format::Dump, "a state").unwrap();
    state.write_compressed(&mut files[3], Format::Csv, "a state").unwrap();
    vtk::write(&mut files[4], &system, "a state").unwrap();
    files[5].resize(system.checkpoint_size(), 0);
    system.save(&mut files[5]).unwrap();
    state.write(&mut files[6], Format::Npy, "a state").unwrap();
    files
}

static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut paths: Vec<_> = data("starts")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([data("version-2.run")])
        .collect();
    paths.sort();
    paths
        .into_iter()
        .map(|path| std::fs::read(path).unwrap())
        .chain(written(&state([4, 2, 6], 1, &[SiteKind::Pinned(2.0), SiteKind::Free])))
        .collect()
});

fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn what_is_written_reads_back(
        size in prop::array::uniform3(prop::sample::select(vec![1, 2, 4, 10])),
        seed: u64,
        walls in prop::collection::vec(prop_oneof![Just(SiteKind::Free), Just(SiteKind::Empty), (-9.0..9.0).prop_map(SiteKind::Pinned)], 0..4),
    ) {
        let original = state(size, seed, &walls);
        let mut files = written(&original);
        let array = State::read(&files.pop().unwrap()[..], None).unwrap();
        for file in files {
            prop_assert_eq!(&State::read(&file[..], None).unwrap(), &original);
        }
        let is_empty = |state: &State, place: usize| state.kinds.as_ref().is_some_and(|kinds| kinds[place] == SiteKind::Empty);
        for place in 0..original.spins.len() {
            prop_assert!(is_empty(&array, place) == is_empty(&original, place) && (is_empty(&array, place) || array.spins[place] == original.spins[place]));
        }
    }
}

proptest! {
    #![proptest_config(cases(6000))]

    #[test]
    fn a_cut_or_altered_file_is_refused_or_gives_a_sound_state(
        file: Index,
        end in prop::option::of(any::<Index>()),
        changes in prop::collection::vec((any::<Index>(), any::<bool>(), prop_oneof![any::<u8>(), prop::sample::select(&b"0919 ,;\n\n-.e#*\"x"[..])]), 0..4),
        size in prop::option::of(Just([4, 2, 6])),
    ) {
        let mut bytes = file.get(&FILES).clone();
        for (place, is_in_header, byte) in changes {
            let place = place.index(if is_in_header { 140 } else { bytes.len() });
            bytes[place] = byte;
        }
        bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
        match State::read(&bytes[..], size) {
            Ok(state) => prop_assert!(system_of(&state).observe().unwrap().energy.is_finite()),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}
