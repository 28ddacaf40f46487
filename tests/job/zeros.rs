//! Measurements where their answer should be nothing: in the isotropic phase, and beside walls, fields and solutes.

use crate::support::*;
use lebwohl::job::Study;
use lebwohl::study::Sheet;

fn run(text: &str) -> Sheet {
    found(Study::Run, &format!("sampler = 'overrelax'\nequilibrate = 500\n{text}")).table
}

#[test]
fn sites_that_do_not_follow_their_neighbours_are_no_defects() {
    let density = |sites: &str| {
        let table = run(&format!("size = 10\nstart = 'aligned'\ntemperature = 0.5\nsteps = 4000\n{sites}"));
        pair(table.estimate("defect_density").unwrap())
    };
    // The same seed picks other sites for each, so the two agree only as realizations do.
    let (vacant, _) = density("vacancies = 0.2");
    let (loose, _) = density("solute = 0.2\nsolute_strength = 0");
    assert!((loose / vacant - 1.0).abs() < 0.4, "{loose} for {vacant}");
    assert!(density("solute = 0.2\nsolute_strength = -1").0 < vacant);
}

#[test]
fn the_solvent_keeps_its_order_where_the_solute_lies_across_it() {
    let table = run(
        "size = 8\nstart = 'aligned'\ntemperature = 0.4\nsteps = 4000\nsolute = 0.5\nsolute_strength = -1",
    );
    let [solvent, solute] = ["solvent_order", "solute_order"].map(|name| table.column(name).unwrap());
    assert!(solvent.iter().all(|&order| order > 0.6) && solute.iter().all(|&order| order < -0.3));
}

fn correlation_length(text: &str) -> (f64, f64) {
    let text = format!("sampler = 'overrelax'\nequilibrate = 500\nevery = 4\nstructure = true\n{text}");
    pair(found(Study::Run, &text).table_of("structure").unwrap().estimate("correlation_length").unwrap())
}

#[test]
fn order_that_is_imposed_is_no_correlation() {
    let bulk = "size = 8\ntemperature = 1.6\nsteps = 40000";
    let (free, error) = correlation_length(bulk);
    // In mean-field theory the square of the length is K/(1 − 6K), with K = J/5T.
    assert!(error < 0.03 && (free - 0.5_f64.sqrt()).abs() < 0.05, "{free} +- {error}");
    for imposed in
        ["field = 0.1", "field = -0.1", "field = 0.1\nfield_direction = [1, 2, 3]", "polar_field = 0.5"]
    {
        assert_agrees(correlation_length(&format!("{bulk}\n{imposed}")), (free, error));
    }
    // Walls take bonds away, and so shorten the correlations a little.
    for cell in [
        "size = [12, 12, 6]\ngeometry = 'film'\nanchoring = -1",
        "size = [12, 12, 6]\ngeometry = 'hybrid'",
        "size = 12\ngeometry = 'droplet'",
        "size = 12\ngeometry = 'bipolar'",
    ] {
        let (length, error) = correlation_length(&format!("temperature = 1.6\nsteps = 40000\n{cell}"));
        assert!(error < 0.06 && (length - free).abs() < 0.2, "{length} +- {error} in {cell}");
    }
    // Order about the normal of such a film is its own.
    let cold = "size = [12, 12, 6]\ngeometry = 'film'\nanchoring = -1\ntemperature = 0.7\nsteps = 2000";
    assert!(correlation_length(cold).0 > 12.0);
}

#[test]
fn a_film_with_degenerate_walls_has_an_order_and_a_cumulant_in_its_plane() {
    let film = "size = [16, 16, 5]\ngeometry = 'film'\nanchoring = -1\nsampler = 'overrelax'\nequilibrate = 500\nsteps = 10000";
    let table = found(Study::Scan, &format!("{film}\nat = [2.0, 0.5]")).table;
    // Two Gaussian components have the cumulant 1/3. That of S knows nothing of the disorder.
    assert_agrees(cell(&table, "plane_binder", 0), (1.0 / 3.0, 0.0));
    assert!(cell(&table, "plane_order", 0).0 < 0.06 && cell(&table, "binder", 0).0 > 0.6);
    assert!(cell(&table, "plane_binder", 1).0 > 0.66 && cell(&table, "plane_order", 1).0 > 0.75);
    assert!(table.findings.iter().any(|line| line.contains("marks no transition")));

    // For lone spins, q² has the mean of sin⁴θ over N, which is 8/15N. Its root is Rayleigh's.
    let lone = run("size = 8\ncoupling = 0\nfield = -1e-6\nfield_direction = [1, 1, 0]\nsteps = 40000");
    let exact = (std::f64::consts::PI / 4.0 * 8.0 / 15.0 / 512.0).sqrt();
    assert_agrees(pair(lone.estimate("plane_order").unwrap()), (exact, 0.0));
    for other in [
        "geometry = 'film'",
        "geometry = 'hybrid'\nanchoring = -1",
        "frozen = 0.2",
        "model = 'heisenberg'\ngeometry = 'film'\nanchoring = -1",
    ] {
        assert!(run(&format!("steps = 20\n{other}")).estimate("plane_order").is_none(), "{other}");
    }
}

#[test]
fn a_director_off_the_axes_gets_a_note_where_the_constants_differ() {
    let has_note = |study, text: &str| {
        let text = format!("size = 10\nsampler = 'overrelax'\nequilibrate = 300\nsteps = 200\n{text}");
        found(study, &text).table.findings.iter().any(|line| line.contains("off the axes"))
    };
    let e7 = "elastic = [1.48, 1, 2.28]";
    assert!(has_note(Study::Run, &format!("{e7}\ntemperature = 0.3\ngeometry = 'droplet'")));
    assert!(has_note(Study::Scan, &format!("{e7}\nat = [0.3]\nfield = 0.3\nfield_direction = [1, 1, 1]")));
    assert!(!has_note(Study::Run, &format!("{e7}\ntemperature = 0.5\ngeometry = 'planar'")));
    assert!(!has_note(Study::Run, &format!("{e7}\ntemperature = 3")));
    assert!(!has_note(Study::Run, "temperature = 0.3\ngeometry = 'droplet'"));
}

#[test]
fn a_scan_through_a_polar_field_has_the_sign_of_the_magnetization() {
    let along = "through = 'polar_field'\nfield_direction = [0, 3, 4]\nequilibrate = 200";
    let lone = found(
        Study::Scan,
        &format!("{along}\ncoupling = 0\ntemperature = 0.5\nat = [-1, 0, 0.5]\nsteps = 10000"),
    )
    .table;
    assert_eq!(lone.column("polar_field").unwrap(), [-1.0, 0.0, 0.5]);
    let langevin = |ratio: f64| 1.0 / ratio.tanh() - 1.0 / ratio;
    for (row, exact) in [langevin(-2.0), 0.0, langevin(1.0)].into_iter().enumerate() {
        assert_agrees(cell(&lone, "field_magnetization", row), (exact, 0.0));
    }
    // Without an easy axis the magnetization would wander off, and nothing would be remembered.
    let text = format!(
        "{along}\nfield = 0.3\np1 = 0.5\ntemperature = 0.5\nat = [4, 0, -0.01, -4, 0, 0.01]\nsteps = 100\nsampler = 'overrelax'"
    );
    let cycle = found(Study::Scan, &text).table;
    let means = cycle.column("field_magnetization").unwrap();
    assert!(means[2] > 0.9 && means[5] < -0.9, "{means:?}");

    let magnet = "model = 'heisenberg'\nthrough = 'field'\ntemperature = 3\nat = [-1]\nsteps = 200";
    assert!(cell(&found(Study::Scan, magnet).table, "field_magnetization", 0).0 < -0.2);
    assert_refused(Study::Scan, &magnet.replace("'field'", "'polar_field'"), "polar already");
    assert_refused(Study::Scan, &format!("{text}\npolar_field = 1"), "takes no `polar_field`");
}
