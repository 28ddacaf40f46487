//! Polar bonds, rotors and mixtures in studies, and the transition for every bond.

use crate::support::*;
use lebwohl::files::State;
use lebwohl::job::{Job, Study, Work};
use lebwohl::study::Plot;
use lebwohl::{Config, System};

/// The energy, order, |m| and stiffness, with their errors.
type Averages = [(f64, f64); 4];

/// Each row of models.tsv, with its system and its temperature.
fn known() -> Vec<(System<'static>, f64, Averages)> {
    let read = |row: &Vec<String>| {
        let number = |column: usize| row[column].parse::<f64>().unwrap();
        let size = Vec::from_iter(row[0].split('x').map(|side| side.parse().unwrap())).try_into().unwrap();
        let config =
            Config::new(size).components(number(1) as usize).p1(number(2)).flexo(number(3)).p4(number(4));
        let mut system = System::new(&config.confined(number(5) != 1.0)).unwrap();
        let strengths =
            Vec::from_iter((0..system.sites()).map(|site| if site % 3 == 0 { number(5) } else { 1.0 }));
        if number(5) != 1.0 {
            system.set_strengths(Some(&strengths)).unwrap();
        }
        system.align([1.0, 0.0, 0.0]).unwrap();
        (system, number(6), [7, 9, 11, 13].map(|column| (number(column), number(column + 1))))
    };
    rows("models.tsv")[1..].iter().map(read).collect()
}

fn on(study: Study, text: &str, system: System<'static>) -> lebwohl::job::Found {
    Work::on(Job::parse(study, text).unwrap(), vec![system]).run().unwrap()
}

#[test]
fn every_known_average_is_met() {
    let all = known();
    assert_eq!(all.len(), 19);
    for (system, temperature, expected) in all {
        let has_stiffness = !expected[3].0.is_nan();
        let text = format!(
            "temperature = {temperature}\nsampler = 'overrelax'\nsteps = 60000\nstiffness = {has_stiffness}"
        );
        println!("{:?} at {temperature}", system.config());
        let table = on(Study::Run, &text, system).table;
        for (name, expected) in ["energy", "order", "magnetization", "stiffness"].into_iter().zip(expected) {
            if !expected.0.is_nan() {
                assert_agrees(pair(table.estimate(name).unwrap()), expected);
            }
        }
        assert_agrees(pair(table.estimate("temperature").unwrap()), (temperature, 0.0));
    }
}

#[test]
fn shells_with_demons_give_the_known_averages() {
    let has_demons = |config: &Config| !config.has_plain_bonds() || config.is_planar();
    for (system, temperature, expected) in known().into_iter().filter(|row| has_demons(row.0.config())) {
        println!("{:?} at {temperature}", system.config());
        let ground = system.observe().unwrap().energy;
        let energy = expected[0].0;
        let [from, to] = if system.config().is_planar() {
            [0.2 * energy + 0.8 * ground, energy + 0.35 * temperature]
        } else {
            [0.5 * (energy + ground), 0.25 * energy]
        };
        let text = format!("from = {from}\nto = {to}\nshells = 24\nsweeps = 10000");
        let found = on(Study::Transition, &text, system)
            .transition
            .unwrap()
            .density()
            .unwrap()
            .at(temperature)
            .unwrap();
        assert!(found.energy.error < 0.01);
        assert_agrees(pair(found.energy), expected[0]);
        assert_agrees(pair(found.order), expected[1]);
    }
}

#[test]
fn a_transition_takes_a_chain_and_a_small_lattice() {
    let density = |text: &str| found(Study::Transition, text).transition.unwrap().density().unwrap();
    let chain = density("size = [128, 1, 1]\nsweeps = 8000").at(0.35).unwrap();
    assert_agrees(pair(chain.energy), (-lone_order(1.0 / 0.35), 0.0));
    let small = density("size = 4\nsweeps = 20000").at(1.1).unwrap();
    let canonical =
        found(Study::Run, "size = 4\ntemperature = 1.1\nsampler = 'overrelax'\nsteps = 400000").table;
    assert_agrees(pair(small.energy), pair(canonical.estimate("energy").unwrap()));
    assert_agrees(pair(small.heat_capacity), pair(canonical.estimate("heat_capacity").unwrap()));
}

#[test]
fn a_solute_has_the_order_that_the_whole_leaves_it() {
    let text = "solute = 0.25\nsolute_strength = 0.3\ntemperature = 0.5\nsampler = 'overrelax'\nsteps = 4000\nreplicas = 4\n";
    for components in [3, 2] {
        let result = found(Study::Run, &format!("{text}components = {components}"));
        let [whole, solvent, solute] =
            ["order", "solvent_order", "solute_order"].map(|name| result.table.estimate(name).unwrap().value);
        assert!((0.75 * solvent + 0.25 * solute - whole).abs() < 1e-5 && solute < solvent - 0.1);
        let strengths = Vec::from_iter(result.systems.iter().map(|system| system.strengths().unwrap()));
        assert!(strengths[0] != strengths[1]);
        assert_eq!(strengths[0].iter().filter(|&&strength| (strength - 0.3).abs() < 1e-7).count(), 128);
    }
    assert_refused(Study::Run, "solute = 0.1", "solute_strength");
}

#[test]
fn every_format_but_npy_keeps_the_strengths_and_the_plane() {
    let folder = tempfile::tempdir().unwrap();
    let base = "components = 2\nsampler = 'overrelax'\nsteps = 0\n";
    for (key, name) in
        [("save_spins", "a.csv"), ("save_spins", "a.txt"), ("save_spins", "a.dump"), ("vtk", "a.vtk")]
    {
        let path = folder.path().join(name);
        let text =
            format!("{base}size = 4\nsolute = 0.2\nsolute_strength = 2\nvacancies = 0.1\n{key} = {path:?}");
        let first = found(Study::Run, &text);
        assert_eq!(State::open(&path, None).unwrap().strengths, first.systems[0].strengths());
        let [before, after] = [first, found(Study::Run, &format!("{base}input = {path:?}"))]
            .map(|result| result.systems[0].observe().unwrap().energy);
        assert!((before - after).abs() < 1e-6, "{name}");
    }
}

#[test]
fn the_probes_of_lone_rotors_have_their_exact_values() {
    let text = "components = 2\nsize = [16, 16, 1]\ncoupling = 0\ntemperature = 1\nsampler = 'brownian'\ndt = 0.005\nsteps = 40000\n\
        every = 20\nstructure = true\ncorrelations = true\nlags = 5\nprofile = true\naverage = true\n";
    let result = found(Study::Run, text);
    let [structure, correlations] = ["structure", "correlations"].map(|name| result.table_of(name).unwrap());
    assert_agrees(cell(structure, "factor", 3), (1.0, 0.0));
    assert!((cell(structure, "g2", 0).0 - 1.0).abs() < 1e-6);
    assert_agrees(cell(structure, "g2", 1), (0.0, 0.0));
    assert_agrees(cell(correlations, "c2", 2), ((-4.0 * 0.2_f64).exp(), 0.0));
    let in_field = found(Study::Run, &format!("{text}field = 2"));
    // I1(3/2) / I0(3/2).
    assert_agrees(cell(in_field.table_of("profile").unwrap(), "order", 4), (0.596_133, 0.0));
    let Plot::Field(mean) = &in_field.table_of("average").unwrap().plot else { panic!() };
    let along_x = mean.tensors.iter().map(|tensor| tensor[0][0]).sum::<f64>() / 256.0;
    assert!((along_x - 0.596_133).abs() < 0.01);
}

#[test]
fn a_polar_field_may_follow_points() {
    let text = "coupling = 0\ntemperature = 0.5\npolar_field = [[0, 0], [50, 0], [50, -1], [200, -1]]\nreplicas = 16\nequilibrate = 0";
    let table = found(Study::Run, text).table;
    assert_eq!(table.column("polar_field").unwrap()[20], -1.0);
    assert_agrees(cell(&table, "magnetization_z", 20), (0.5 - 1.0 / 2.0_f64.tanh(), 0.0));
    assert!(cell(&table, "polar_order", 20).0 > 0.5 && cell(&table, "polar_order", 4).0 < 0.1);
}

#[test]
fn a_polar_run_keeps_its_magnetization_and_reports_its_fluctuations() {
    let base = "p1 = 0.6\nstart = 'aligned'\nsteps = 400\nequilibrate = 300\n";
    assert!(found(Study::Run, base).table.estimate("magnetization").unwrap().value > 0.85);
    let table = found(Study::Run, &format!("{base}sampler = 'metropolis'")).table;
    assert!((table.estimate("magnetization_binder").unwrap().value - 2.0 / 3.0).abs() < 1e-3);
}

#[test]
fn a_bath_that_cannot_turn_spins_over_warns_where_their_signs_count() {
    let warns = |text: &str| {
        let table = found(Study::Run, &format!("size = 4\nsteps = 2000\n{text}")).table;
        table.warnings.iter().any(|line| line.contains("turns spins over"))
    };
    assert!(warns("p1 = 0.05\ntemperature = 0.4\nsampler = 'brownian'"));
    assert!(warns("polar_field = 0.1\ntemperature = 0.4\nsampler = 'langevin'"));
    assert!(!warns("p1 = 0.05\ntemperature = 2\nsampler = 'brownian'"));
    assert!(!warns("p1 = 0.05\ntemperature = 0.4\nsampler = 'metropolis'"));
    assert!(!warns("temperature = 0.4\nsampler = 'brownian'"));
}

#[test]
fn antipolar_bonds_have_the_transition_of_polar_ones() {
    let peak = |p1: f64| {
        found(Study::Transition, &format!("size = 4\nsweeps = 5000\np1 = {p1}")).table.estimate("temperature")
    };
    assert_agrees(pair(peak(-0.5).unwrap()), pair(peak(0.5).unwrap()));
}

#[test]
fn a_field_that_has_no_direction_lies_in_the_plane_of_rotors() {
    let rotors = || System::new(&Config::new([8, 8, 1]).components(2).coupling(0.0)).unwrap();
    let table = on(Study::Scan, "through = 'field'\nat = [2]\ntemperature = 1\nsteps = 5000", rotors()).table;
    assert_agrees(cell(&table, "field_order", 0), (0.596_133, 0.0));
    let ramp = on(Study::Run, "field = [[0, 0], [10, 1]]\nequilibrate = 0", rotors());
    assert_eq!(ramp.systems[0].field(), ([1.0, 0.0, 0.0], 1.0));
}

#[test]
fn what_has_no_meaning_is_refused() {
    let rotors = "components = 2\nsampler = 'overrelax'\n";
    assert_refused(Study::Run, "components = 2", "sampler = \"overrelax\"");
    assert_refused(Study::Run, &format!("{rotors}field = 1\nfield_direction = [0, 0, 1]"), "along z");
    assert_refused(Study::Run, &format!("{rotors}geometry = 'film'"), "plane");
    assert_refused(Study::Run, &format!("{rotors}frank = true"), "rotors");
    assert_refused(Study::Run, "polar_field = 0.1\nstiffness = true", "a field");
    assert_refused(
        Study::Run,
        "p1 = 0.1\nwalls = [{shape = 'ellipsoid', radius = 2, easy = 'planar'}]",
        "polar",
    );
    assert_refused(Study::Run, "p1 = 0.1\ngeometry = 'film'\nanchoring = -1", "not degenerate");
    assert_refused(Study::Run, "field = [[0, 0], [9, 1]]\npolar_field = [[0, 0], [9, 1]]", "only one");
}
