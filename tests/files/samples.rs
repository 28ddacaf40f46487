//! Files whose right reading is known.

use crate::{data, observe};
use lebwohl::SiteKind;
use lebwohl::files::State;

#[test]
fn each_sample_is_read_right_or_refused_with_its_cause() {
    let size = |text: &str| {
        <[usize; 3]>::try_from(text.split('x').map(|side| side.parse().unwrap()).collect::<Vec<_>>()).unwrap()
    };
    let table = std::fs::read_to_string(data("starts/expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), 36);
    for row in table.lines().skip(1) {
        let [name, flags, expected, energy, order, director, cause] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let outcome = State::open(&data(&format!("starts/{name}")), flags.strip_prefix("--size ").map(size));
        if expected == "must be refused" {
            let message = outcome.unwrap_err().to_string();
            assert!(message.contains(cause), "{name}: {message}");
            continue;
        }
        if outcome.as_ref().is_err_and(|error| !cause.is_empty() && error.to_string().contains(cause)) {
            continue;
        }
        let state = outcome.unwrap_or_else(|error| panic!("{name}: {error}"));
        let found = observe(&state);
        let found = [found.energy, found.order, found.director[2].abs()].map(|number| format!("{number:.4}"));
        assert_eq!(
            (state.size, found),
            (size(expected), [energy, order, director].map(String::from)),
            "{name}"
        );
        assert_eq!(name == "two-frames.csv", state.notes.iter().any(|note| note.contains("2 frames")));
    }
}

/// The files are a droplet's, which mark no anchoring but in their first line. They never change.
#[test]
fn files_of_version_1_come_back_with_their_walls() {
    for name in ["version-1.txt", "version-1.vtk"] {
        let state = State::open(&data(name), None).unwrap();
        assert_eq!(
            state.kinds.iter().flatten().filter(|&&kind| kind == SiteKind::Pinned(2.5)).count(),
            216 - 32
        );
        assert!((observe(&state).energy + 4.616357866209).abs() < 1e-6, "{name}");
    }
    assert_eq!(State::open(&data("version-1.checkpoint"), None).unwrap().kinds.unwrap().len(), 16);
    assert_eq!(State::open(&data("version-1.run"), None).unwrap().size, [2; 3]);
    assert_eq!(State::open(&data("version-2.run"), None).unwrap().notes.len(), 1);
}
