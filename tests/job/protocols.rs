//! A temperature or a field that follows a list of points.

use crate::support::*;
use lebwohl::job::Study;
use lebwohl::study::{Estimate, replica_seed};
use lebwohl::{Config, System};

#[test]
fn a_protocol_takes_the_steps_that_a_loop_by_hand_takes() {
    let text = "size = 4\nreplicas = 4\nsampler = 'brownian'\ndt = 0.004\nequilibrate = 7\nsteps = 40\nevery = 4\n\
        temperature = [[4, 1.5], [20, 0.5]]\nfield = [[0, 0], [24, 0], [24, 2], [32, -2]]\nfield_direction = [1, 0, 0]";
    let found = found(Study::Run, text);
    let temperature = |time: f64| (1.5 - (time - 4.0) / 16.0).clamp(0.5, 1.5);
    let field = |time: f64| if time <= 24.0 { 0.0 } else { (2.0 - (time - 24.0) / 2.0).max(-2.0) };
    let mut energies = Vec::new();
    for (index, last) in found.systems.iter().enumerate() {
        let mut system = System::new(&Config::new([4; 3]).seed(replica_seed(1, index))).unwrap();
        system.metropolis(1.5, 7).unwrap();
        for middle in (0..40).map(|step| f64::from(step) + 0.5) {
            system.set_field([1.0, 0.0, 0.0], field(middle)).unwrap();
            system.brownian(temperature(middle), 0.004, 1).unwrap();
        }
        assert!(system.spins() == last.spins());
        energies.push(system.observe().unwrap().energy);
    }
    let table = &found.table;
    assert_eq!(cell(table, "energy", 10), pair(Estimate::mean_of(&energies)));
    for (row, &step) in table.column("step").unwrap().iter().enumerate() {
        assert_eq!(
            [table.column("bath").unwrap()[row], table.column("field").unwrap()[row]],
            [temperature(step), field(step)]
        );
    }
    assert!(table.warnings.is_empty() && table.estimates.is_empty());
}

#[test]
fn free_spins_forget_their_field_at_the_rate_of_rotational_diffusion() {
    let text = "size = 16\ncoupling = 0\nreplicas = 12\nsampler = 'brownian'\ndt = 0.001\nequilibrate = 300\nsteps = 200\nevery = 50\n\
        field = [[0, 3], [0, 0]]";
    let table = found(Study::Run, text).table;
    for (row, time) in table.column("time").unwrap().iter().enumerate() {
        assert_agrees(cell(&table, "order", row), (lone_order(3.0) * (-6.0 * time).exp(), 0.0));
    }
}

#[test]
fn the_time_step_is_safe_for_the_strongest_field_and_the_hottest_bath() {
    let dt = |text: &str| {
        found(Study::Run, &format!("sampler = 'brownian'\nsteps = 10\nequilibrate = 0\n{text}"))
            .table
            .column("time")
            .unwrap()[1]
    };
    assert_eq!(dt("field = [[0, 0], [5, -90], [9, 0]]"), dt("field = -90"));
    assert_eq!(dt("temperature = [[0, 1], [5, 50], [9, 1]]"), dt("temperature = 50"));
    assert!(dt("field = -90").max(dt("temperature = 50")) < 0.2 * dt(""));
    assert_refused(
        Study::Run,
        "sampler = 'brownian'\ndt = 0.01\nfield = [[0, 0], [5000, 900]]",
        "`dt` may be at most",
    );
}

#[test]
fn a_profile_is_that_of_the_last_state_and_one_replica_is_warned_of() {
    let text = "size = [8, 8, 7]\ngeometry = 'film'\ntemperature = '0:2,2000:0.2'\nprofile = true";
    let several = found(Study::Run, &format!("{text}\nreplicas = 4"));
    let profile = several.table_of("profile").unwrap();
    assert!(profile.column("order").unwrap().iter().all(|&order| order > 0.9) && profile.warnings.is_empty());
    assert!(
        cell(profile, "order", 2).1 > 0.0 && several.table.column("step").unwrap().last() == Some(&2000.0)
    );
    assert!(found(Study::Run, text).table.warnings[0].contains("`replicas = 4`"));
}

#[test]
fn what_cannot_follow_a_protocol_is_refused() {
    for (study, text, cause) in [
        (Study::Run, "temperature = [[5, 1], [0, 2]]", "order of their steps"),
        (Study::Run, "temperature = [[0.5, 1]]", "points of a step"),
        (Study::Run, "temperature = [[0, 1, 2]]", "points of a step"),
        (Study::Run, "temperature = []", "points of a step"),
        (Study::Run, "field = [[0, nan]]", "finite"),
        (Study::Run, "temperature = [[0, 1], [9, -0.1]]", "negative"),
        (Study::Run, "field = [[0, 1]]\nsampler = 'dynamics'", "heat bath"),
        (Study::Run, "temperature = [[0, 1]]\nstiffness = true", "steady conditions"),
        (Study::Scan, "field = [[0, 1]]", "only a `run`"),
        (Study::Transition, "field = [[0, 1]]", "only a `run`"),
    ] {
        assert_refused(study, text, cause);
    }
}

#[test]
fn the_configurational_temperature_of_a_small_lattice_has_no_bias() {
    let table =
        found(Study::Run, "size = 4\ntemperature = [[0, 2], [400, 2]]\nreplicas = 256\nequilibrate = 100")
            .table;
    let rows = lebwohl::study::Estimate::mean_of(table.column("temperature").unwrap());
    assert_agrees(pair(rows), (2.0, 0.0));
    assert!(rows.error < 0.01);
}
