//! Every setting does something, or says that it does not. The settings come from the job itself, so new ones join in.

use lebwohl::job::{Front, Job, Study, Work};
use lebwohl::study::Remedy;
use lebwohl::study::settings::{Group, Key};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::path::Path;

/// A setting that is no choice gets those of these that it takes.
const TEXTS: [&str; 14] = [
    "true",
    "0.03",
    "0.45",
    "12",
    "2",
    "6",
    "-1.5",
    "0,1,0",
    "1,2,1.5",
    "4x6x6",
    "x=1",
    "0.9,1.3",
    "2/2",
    "0:1.2,40:0.6",
];

#[derive(Default)]
struct Notes(Vec<String>);

impl Front for Notes {
    fn say(&mut self, note: &str) {
        self.0.push(note.into());
    }

    fn describe(&self, _: &Job, _: bool) -> String {
        String::new()
    }
}

type Choice = (&'static str, String);

/// All tables and files, and the notes. None if it is refused.
fn outcome(
    study: Study,
    base: &str,
    choices: &[Choice],
    input: &Path,
) -> Option<(Vec<Vec<u8>>, Vec<String>)> {
    let folder = tempfile::tempdir().unwrap();
    let mut job = Job::parse(study, base).unwrap();
    for (name, text) in choices {
        match text.strip_prefix('@') {
            Some("input") => job.set(name, input),
            Some("field") => job.set(name, input.with_extension("npy")),
            Some(file) => job.set(name, folder.path().join(file)),
            None => job.set(name, text),
        }
        .unwrap();
    }
    let mut notes = Notes::default();
    let found = Work::new(job).run_for(&mut notes).ok()??;
    let sheets = found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]);
    let mut all = Vec::from_iter(
        sheets.map(|sheet| (sheet.heading() + &sheet.rows() + &sheet.estimates_in_full()).into_bytes()),
    );
    let mut files = Vec::from_iter(folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    // A checkpoint records every setting, whether it has an effect or not.
    all.extend(files.iter().map(|path| {
        if path.ends_with("checkpoint.vtk") { Vec::new() } else { std::fs::read(path).unwrap() }
    }));
    Some((all, notes.0))
}

/// The values other than that of `base`.
fn choices(study: Study, base: &str, key: &dyn Key) -> Vec<Choice> {
    let about = key.about();
    let texts = match about.placeholder {
        _ if about.name == "input" => vec!["@input".into()],
        Some("FILE" | "NAME") if about.group == Group::Files => {
            return vec![(about.name, format!("@{}.vtk", about.name))];
        }
        _ if about.name == "field_map" => vec!["@field".into()],
        _ if about.name == "particles" => vec!["{centre = [2, 2.2, 3], radius = 0.9}".into()],
        Some("TOML") => vec![
            "{shape = 'ellipsoid', radius = 1.2}".into(),
            "{shape = 'box', to = [5, 5, 0], easy = 'random'}".into(),
        ],
        Some("HEX") => vec!["0".repeat(64)],
        // The others have other bits, or are not on every machine.
        _ if about.name == "backend" => Vec::new(),
        _ if about.name == "size" => vec!["4x6x8".into(), "6x6x1".into()],
        _ if key.choices().is_empty() => TEXTS.map(String::from).into(),
        _ => key.choices().into_iter().map(String::from).collect(),
    };
    let job = Job::parse(study, base).unwrap();
    let own = job.settings().in_force(key).map(|checked| checked.text);
    let is_other = |text: &String| {
        text == "@input" || key.check(text.as_ref()).is_some_and(|checked| Some(checked.text) != own)
    };
    let found = Vec::from_iter(texts.into_iter().filter(is_other).map(|text| (about.name, text)));
    assert!(!found.is_empty() || about.name == "backend", "give {} a value in TEXTS", about.name);
    found
}

/// A value that spells out what would have been chosen anyway changes nothing, and is no fault.
fn may_be_the_automatic_one((name, text): &Choice) -> bool {
    matches!(
        (*name, text.as_str()),
        ("start", _)
            | ("sampler", "metropolis")
            | ("layers", _)
            | ("refit", _)
            | ("integrator", "32123" | "iterative")
    )
}

/// A relaxation draws its nudges from the seed, and takes back those that lead to no lower state.
fn may_be_undone((name, _): &Choice, base: &str) -> bool {
    *name == "seed" && base.contains("relax")
}

/// Tries each setting beside every `stride`th one.
fn assert_pairs(study: Study, base: &str, stride: usize) {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("start.txt");
    let first = Work::new(
        Job::parse(Study::Run, "size = 6\nsteps = 0\nequilibrate = 50\ntemperature = 0.5").unwrap(),
    );
    let state = lebwohl::files::State::of(&first.run().unwrap().systems[0]);
    // Its spins serve as a field too.
    [input.clone(), input.with_extension("npy")].iter().for_each(|path| state.save(path, "").unwrap());

    let job = Job::new(study);
    let all = Vec::from_iter(job.settings().keys().iter().map(|&key| (key, choices(study, base, key))));
    let all = Vec::from_iter(all.into_iter().filter(|(_, values)| !values.is_empty()));
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut pick = |count: usize| generator.next_u32() as usize % count;
    let mut faults = Vec::new();
    let mut compared = 0;
    for (other, values) in all.iter().step_by(stride) {
        let beside = values[pick(values.len())].clone();
        let Some((before, _)) = outcome(study, base, std::slice::from_ref(&beside), &input) else {
            continue;
        };
        for (key, values) in all.iter().filter(|(key, _)| key.about().name != other.about().name) {
            let own = values[pick(values.len())].clone();
            let Some((after, notes)) = outcome(study, base, &[beside.clone(), own.clone()], &input) else {
                continue;
            };
            // What a reader says of a file's content is no word on whether that file has an effect.
            let is_noted = notes
                .iter()
                .filter(|note| !note.starts_with("`input`: "))
                .any(|note| Remedy::all_in(note).first().is_some_and(|remedy| remedy.setting == own.0));
            let is_right = match (key.about().is_free, after == before) {
                (true, is_same) => is_same,
                (false, true) => is_noted || may_be_the_automatic_one(&own) || may_be_undone(&own, base),
                (false, false) => !is_noted,
            };
            compared += 1;
            faults.extend((!is_right).then(|| format!("{own:?} beside {beside:?}: {notes:?}")));
        }
    }

    assert!(
        faults.is_empty() && compared * stride > all.len() * all.len() / 4,
        "{compared} pairs:\n{}",
        faults.join("\n")
    );
}

const RUN: &str = "size = 6\nsteps = 80\nequilibrate = 20\nevery = 2\nlags = 3";
const SCAN: &str = "size = 6\nsteps = 60\nequilibrate = 20\nevery = 2\nlags = 3\npoints = 2";

#[test]
fn each_setting_beside_some_others_changes_the_result_or_is_noted_or_refused() {
    assert_pairs(Study::Run, RUN, 5);
    assert_pairs(Study::Scan, SCAN, 5);
}

#[test]
#[ignore = "slow"]
fn each_setting_of_a_run_changes_it_or_is_noted_or_refused() {
    assert_pairs(Study::Run, RUN, 1);
}

#[test]
#[ignore = "slow"]
fn each_setting_of_a_scan_changes_it_or_is_noted_or_refused() {
    assert_pairs(Study::Scan, SCAN, 1);
}

#[test]
fn each_setting_of_a_relaxation_changes_it_or_is_noted_or_refused() {
    assert_pairs(Study::Run, "size = 6\nsampler = 'relax'\nsteps = 400\nfield = 0.2", 7);
}

#[test]
#[ignore = "slow"]
fn each_setting_of_a_transition_changes_it_or_is_noted_or_refused() {
    assert_pairs(Study::Transition, "size = 6\nsweeps = 100\nshells = 4\nfrom = -1.8\nto = -0.6", 4);
}
