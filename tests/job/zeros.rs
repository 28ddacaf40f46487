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
    assert!(error < 0.03 && (0.4..0.6).contains(&free), "{free} +- {error}");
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
