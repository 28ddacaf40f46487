//! Studies of biaxial molecules.

use lebwohl::files::{Format, State, vtk};
use lebwohl::job::{Found, Job, Origin, Study, Work};
use lebwohl::study::{Estimate, Sheet};

fn found(study: Study, job: &str) -> Found {
    Work::new(Job::parse(study, job).unwrap()).run().unwrap()
}

fn cell(sheet: &Sheet, name: &str, row: usize) -> [f64; 2] {
    [name.into(), format!("{name}_error")].map(|name| sheet.column(&name).unwrap()[row])
}

#[track_caller]
fn assert_agree(found: Estimate, [value, error]: [f64; 2]) {
    assert!(
        (found.value - value).abs() < 4.0 * found.error.hypot(error),
        "{found} is not {value} +- {error}"
    );
}

#[test]
fn reweighting_over_a_tempered_scan_gives_the_run_between_its_points() {
    const COMMON: &str = "size = 4\ndispersion = 0.3\nsampler = 'overrelax'\nsteps = 60000\nevery = 2\n";
    let scan = found(
        Study::Scan,
        &format!("{COMMON}at = [0.36, 0.4, 0.45, 0.5]\ntempering = true\nreweight = true"),
    );
    let run = found(Study::Run, &format!("{COMMON}temperature = 0.42"));
    let between = scan.reweighting.as_ref().unwrap().at(0.42).unwrap();
    for name in [
        "phase_biaxiality",
        "molecular_biaxiality",
        "biaxial_order",
        "biaxial_susceptibility",
        "biaxial_binder",
    ] {
        let reweighted = between.iter().find(|(own, _)| *own == name).unwrap().1;
        assert_agree(run.table.estimate(name).unwrap(), [reweighted.value, reweighted.error]);
    }
    let orders = &run.table.column("biaxial_order").unwrap()[1..];
    let moment = |power| orders.iter().map(|order| order.powi(power)).sum::<f64>() / orders.len() as f64;
    let susceptibility = 64.0 * (moment(2) - moment(1).powi(2)) / 0.42;
    assert!(
        (run.table.estimate("biaxial_susceptibility").unwrap().value / susceptibility - 1.0).abs() < 1e-6
    );
    let at_a_point = scan.reweighting.as_ref().unwrap().at(0.45).unwrap();
    let binder = at_a_point.iter().find(|(own, _)| *own == "biaxial_binder").unwrap().1;
    assert_agree(binder, cell(&scan.table, "biaxial_binder", 2));
}

#[test]
fn only_another_ordered_axis_brings_the_warning() {
    for (model, temperature, is_expected) in [
        ("dispersion = 0.55", 0.9, true),
        ("dispersion = -0.55", 0.9, true),
        ("dispersion = 0.3", 0.3, false),
        ("dispersion = 0.3", 3.0, false),
        // All three axes are alike here.
        ("biaxial = [0, 0.3333333]", 1.0, false),
    ] {
        let job = format!(
            "{model}\ntemperature = {temperature}\nsampler = 'overrelax'\nstart = 'aligned'\nequilibrate = 500\nsteps = 2000"
        );
        let warnings = found(Study::Run, &job).table.warnings;
        assert_eq!(warnings.iter().any(|warning| warning.contains("another axis")), is_expected, "{job}");
        assert!(warnings.iter().all(|warning| !warning.contains("trapped")), "{warnings:?}");
    }
}

#[test]
fn a_note_says_where_the_biaxial_order_misleads() {
    for (setting, expected) in [
        ("dispersion = 0.3", [false, false]),
        ("dispersion = 0.3\nfield = 0.5", [false, false]),
        ("dispersion = 0.3\nfield = -0.5", [true, false]),
        ("dispersion = 0.3\ngeometry = 'film'\nanchoring = -1", [true, false]),
        ("dispersion = 0.3\ngeometry = 'hybrid'", [true, false]),
        ("biaxial = [0, -1]", [false, true]),
        ("field = -0.5", [false, false]),
    ] {
        for study in [Study::Run, Study::Scan] {
            let job = format!("{setting}\nsampler = 'overrelax'\nequilibrate = 0\nsteps = 30");
            let findings = found(study, &job).table.findings.join("\n");
            assert_eq!(
                ["values in any phase", "staggered"].map(|words| findings.contains(words)),
                expected,
                "{job}"
            );
        }
    }
}

#[test]
fn a_quench_of_molecules_is_not_told_to_equilibrate() {
    let job = "dispersion = 0.3\ntemperature = 0.3\nsampler = 'metropolis'\nsteps = 200\nequilibrate = 0";
    let drifts = |job: &str| {
        found(Study::Run, job).table.warnings.iter().any(|line| line.contains("biaxiality is still drifting"))
    };
    assert!(drifts(job) && !drifts(&format!("{job}\ncoarsening = true")));
}

#[test]
fn shells_of_energy_give_the_canonical_averages() {
    // The smaller lattice has demons.
    for size in [4, 6] {
        let lattice = format!("size = {size}\ndispersion = 0.3\n");
        let density = found(
            Study::Transition,
            &format!("{lattice}sweeps = 12000\nshells = 16\nfrom = -2.1\nto = -0.35"),
        );
        let curves = &density.table;
        let row = curves.column("temperature").unwrap().partition_point(|&temperature| temperature < 1.12);
        let temperature = curves.column("temperature").unwrap()[row];
        let run = found(
            Study::Run,
            &format!("{lattice}temperature = {temperature}\nsampler = 'overrelax'\nsteps = 100000"),
        );
        for name in
            ["energy", "order", "heat_capacity", "phase_biaxiality", "molecular_biaxiality", "biaxial_order"]
        {
            assert_agree(run.table.estimate(name).unwrap(), cell(curves, name, row));
        }
    }
}

#[test]
fn a_fitted_cell_starts_with_its_short_axes_in_order() {
    for geometry in ["hybrid", "twisted", "film"] {
        let job =
            Job::parse(Study::Run, &format!("size = [4, 4, 9]\ngeometry = '{geometry}'\ndispersion = 0.3"))
                .unwrap();
        let system = Origin::build(&job).unwrap().0;
        let axes = &system.short_axes().unwrap()[16..8 * 16];
        assert!(
            axes.iter().all(|&axis| lebwohl::study::vector::dot(axis, axes[0]).abs() > 0.999),
            "{geometry}"
        );
    }
}

#[test]
fn every_format_keeps_the_short_axes_or_says_that_it_drops_them() {
    let job = Job::parse(
        Study::Run,
        "size = [4, 6, 5]\ngeometry = 'hybrid'\nstart = 'random'\nvacancies = 0.1\nbiaxial = [0.1, 0.2]",
    )
    .unwrap();
    let system = Origin::build(&job).unwrap().0;
    let mut files = vec![system.checkpoint().unwrap(), Vec::new()];
    vtk::write(&mut files[1], &system, "").unwrap();
    for format in [Format::Text, Format::Csv, Format::Dump] {
        assert_eq!(format.loss(&system), None);
        files.push(Vec::new());
        State::of(&system).write(files.last_mut().unwrap(), format, "").unwrap();
    }
    for bytes in &files {
        let (state, mut copy) =
            (State::read(&bytes[..], None).unwrap(), lebwohl::System::new(&system.config().seed(9)).unwrap());
        state.apply(&mut copy).unwrap();
        assert_eq!(copy.observe(), system.observe());
        assert!(state.note_on_short_axes(&lebwohl::Config::default()).unwrap().contains("dropped"));
    }
    assert!(Format::Npy.loss(&system).unwrap().contains("drops the short axes"));
    let parallel = "x,y,z,sx,sy,sz,short_x,short_y,short_z\n0,0,0,0,0,1,1,0,0\n1,0,0,0,0,1,0,0,1\n";
    assert!(
        State::read(parallel.as_bytes(), None)
            .unwrap_err()
            .to_string()
            .contains("site [1, 0, 0]: the short axis")
    );
}

#[test]
fn what_would_see_only_the_long_axes_is_refused() {
    for (setting, cause) in [
        ("sampler = 'dynamics'", "overrelax"),
        ("sampler = 'relax'", "overrelax"),
        ("sampler = 'metropolis'\nfrank = true", "biaxial"),
        ("sampler = 'metropolis'\nstiffness = true", "biaxial"),
        ("polar_field = [[0, 0], [100, 1]]", "biaxial"),
        ("sampler = 'metropolis'\nparticles = [{centre = [4, 4, 4], radius = 1, anchoring = 1}]", "biaxial"),
        ("biaxial = [0.1, 0.1]", "takes the place"),
    ] {
        let refusal = Job::parse(Study::Run, &format!("dispersion = 0.2\n{setting}"))
            .and_then(|job| Work::new(job).run());
        assert!(refusal.err().unwrap().to_string().contains(cause), "{setting}");
    }
}
