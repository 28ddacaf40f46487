//! Runs that would not do what they seem to: they are trapped, on a saddle, ruled by rounding, or do not move.

use crate::support::*;
use lebwohl::job::{Job, Origin, Study, Work};
use lebwohl::study::Sheet;

fn warns(table: &Sheet, words: &str) -> bool {
    table.warnings.iter().any(|warning| warning.contains(words))
}

const HEATING: &str = "size = 16\nseed = 6\nat = [0.3, 0.9]\nequilibrate = 2000\nsteps = 1000";

#[test]
fn a_scan_that_starts_cold_is_not_quenched_and_a_quench_warns() {
    let automatic = found(Study::Scan, HEATING);
    let orders = automatic.table.column("order").unwrap();
    assert!((orders[0] - 0.92).abs() < 0.01 && (orders[1] - 0.69).abs() < 0.02, "{orders:?}");
    assert!(automatic.description.contains("start = \"aligned\"") && !warns(&automatic.table, "trapped"));

    let job = Job::parse(Study::Scan, HEATING).unwrap();
    let (system, origin) = Origin::build(&job).unwrap();
    let mut moved = system.try_clone().unwrap();
    let handed_in = Work::on(job.clone(), vec![system]).built_as(vec![origin.clone()]).run().unwrap();
    assert_eq!(handed_in.table.rows(), automatic.table.rows());

    // Spins that were asked for, or that someone has moved, stay.
    moved.metropolis(0.3, 1).unwrap();
    let kept = Work::on(job, vec![moved]).built_as(vec![origin]).run().unwrap().table;
    let random = found(Study::Scan, &format!("{HEATING}\nstart = 'random'")).table;
    let run =
        found(Study::Run, "size = 16\nseed = 6\ntemperature = 0.3\nequilibrate = 2000\nsteps = 100").table;
    assert!([kept, random, run].iter().all(|table| warns(table, "trapped with defects")));
    assert!(
        found(Study::Scan, "size = 4\npoints = 2\nsteps = 20").description.contains("start = \"random\"")
    );
}

#[test]
fn no_sound_bulk_is_taken_for_a_trapped_one() {
    for model in ["", "p4 = 0.5", "components = 2", "model = 'heisenberg'", "field = -0.5", "p1 = 0.4"] {
        let text = format!(
            "size = [16, 8, 4]\nfrom = 0.2\nto = 2\npoints = 19\nequilibrate = 300\nsteps = 50\nsampler = 'overrelax'\n{model}"
        );
        assert!(!warns(&found(Study::Scan, &text).table, "trapped with defects"), "{model}");
    }
}

#[test]
fn a_cold_cell_leaves_its_saddle_and_stays_in_a_minimum() {
    let cell = |more: &str| {
        let text =
            "size = [4, 4, 17]\ngeometry = 'planar'\ntemperature = 0\nsampler = 'overrelax'\nsteps = 200";
        found(Study::Run, &format!("{text}\n{more}")).table
    };
    assert!((cell("field = 0.2").estimate("energy").unwrap().value + 3.1133).abs() < 1e-4);
    // The threshold is 0.0386.
    let below = cell("field = 0.035");
    assert!(below.column("director_z").unwrap().iter().all(|&z| z == 0.0) && below.warnings.is_empty());
    assert!(cell("field = 0.045").column("director_z").unwrap()[0].abs() > 0.1);

    let untested = cell("field = 0.2\nequilibrate = 0");
    assert!(warns(&untested, "never moved") && !untested.estimate("energy").unwrap().is_reliable);
}

#[test]
fn where_rounding_rules_the_warning_names_double_precision() {
    let cold = |more: &str| found(Study::Scan, &format!("size = 6\nstart = 'aligned'\n{more}")).table;
    assert!(warns(&cold("at = [1e-7]\nsteps = 100"), "precision = \"f64\""));
    for sound in ["at = [1e-7]\nprecision = 'f64'", "at = [1.1e-5]"] {
        let table = cold(&format!("{sound}\nsampler = 'overrelax'"));
        assert!(!warns(&table, "rounding"));
        // Two of the 432 angles turn the whole lattice, and cost nothing.
        assert_agrees(cell(&table, "heat_capacity", 0), (430.0 / 432.0, 0.0));
    }
}

#[test]
fn a_step_that_moves_nothing_is_refused_with_one_that_suits() {
    let joules = "size = 4\ncoupling = 1e-21\ntemperature = 0.9e-21\nsteps = 2000";
    for sampler in ["brownian", "langevin", "dynamics"] {
        let text = format!("{joules}\nsampler = '{sampler}'");
        assert_refused(Study::Run, &text, "`dt = 1e19`");
        let table = found(Study::Run, &format!("{text}\ndt = 1e19")).table;
        assert!(table.estimate("order").unwrap().error > 1e-3, "{sampler}");
    }
    let still = found(Study::Run, "size = 4\nsampler = 'brownian'\ndt = 0\nsteps = 2000").table;
    assert!(warns(&still, "never moved") && !still.estimate("order").unwrap().is_reliable);
}

#[test]
fn the_warning_of_a_strong_field_has_the_size_of_the_fault() {
    let (strength, dt) = (1.5, 0.07);
    let mut system =
        lebwohl::System::new(&lebwohl::Config::new([4; 3]).precision(lebwohl::Precision::F64)).unwrap();
    system.align([0.01, 0.0, 1.0]).unwrap();
    system.set_field([0.0, 0.0, 1.0], strength).unwrap();
    let text =
        format!("sampler = 'brownian'\ntemperature = 0\ndt = {dt}\nequilibrate = 0\nsteps = 10\nevery = 5");
    let table = Work::on(Job::parse(Study::Run, &text).unwrap(), vec![system]).run().unwrap().table;
    let tilts = table.column("director_x").unwrap();
    let excess = (tilts[1] / tilts[2]).ln() / (5.0 * dt * 3.0 * strength) - 1.0;
    let warning = table.warnings.iter().find_map(|warning| warning.split_once("relaxes about ")).unwrap();
    let said: f64 = warning.1.split(' ').next().unwrap().parse().unwrap();
    assert!(excess > 0.02 && (said / 100.0 / excess - 1.0).abs() < 0.3, "{said} % for {excess}");
}

#[test]
fn a_cold_scan_is_spared_its_quench_when_diluted_but_not_against_a_field() {
    let scan = |text: &str| {
        let text = format!("sampler = 'overrelax'\nequilibrate = 300\nsteps = 200\n{text}");
        found(Study::Scan, &text)
    };
    for dilution in ["vacancies = 0.02", "solute = 0.05\nsolute_strength = 0.5"] {
        let result = scan(&format!("size = [12, 12, 32]\nat = [0.2]\n{dilution}"));
        assert!(
            cell(&result.table, "order", 0).0 > 0.93 && result.description.contains("aligned"),
            "{dilution}"
        );
    }
    let magnet = scan("model = 'heisenberg'\nfield = -0.05\nat = [0.05]");
    assert!(cell(&magnet.table, "field_magnetization", 0).0 < -0.9);
}

#[test]
fn a_scan_that_turns_back_in_a_cell_says_that_it_forgets() {
    let has_note = |text: &str| {
        let text = format!("geometry = 'film'\nequilibrate = 20\nsteps = 20\n{text}");
        found(Study::Scan, &text).table.findings.iter().any(|line| line.contains("hysteresis"))
    };
    assert!(has_note("at = [1, 2, 1]"));
    assert!(!has_note("at = [1, 2, 3]") && !has_note("at = [1, 2, 1]\nrefit = false"));
}
