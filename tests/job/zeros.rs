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
