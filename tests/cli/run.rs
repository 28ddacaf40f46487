use crate::support::*;
use lebwohl::{Config, Integrator, Order, Precision, System};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_run_is_the_librarys_own_with_its_errors() {
    let csv = Folder::new().brief("run --size 6x4x8 --seed 3 -T 0.8 --equilibrate 50 --steps 400 --dt -0.02 --coupling 1.5 --integrator 12321 --order 4 --precision f64 --threads 2");
    let config = Config::new([6, 4, 8]).seed(3).coupling(1.5).integrator(Integrator::Axes12321);
    let mut system = System::new(&config.order(Order::Fourth).precision(Precision::F64)).unwrap();
    system
        .metropolis(0.8, 50)
        .and_then(|_| system.minimize_magnetization())
        .and_then(|()| system.step(-0.02, 400))
        .unwrap();
    let orders = column(&csv, "", "order");
    assert_eq!(
        (orders.len(), orders[40], column(&csv, "400,", "time")[0]),
        (41, system.observe().unwrap().order, -8.0)
    );

    let (expected, printed) = (lebwohl::study::estimate(&orders[1..]), numbers_after(&csv, "# order"));
    assert!(
        (printed[0] - expected.value).abs() < 0.06 * expected.error
            && (printed[1] / expected.error - 1.0).abs() < 0.06
    );
}

#[test]
fn every_output_records_a_command_that_makes_it_again() {
    let folder = Folder::new();
    folder.brief("run --seed 7 --equilibrate 9 --steps 40 --lags 2 --field -0.5 --field-direction -1,0,0 --keep-magnetization -o a.csv --save-spins a.txt --slice a.svg --vtk a.vtk --correlations c");
    let series = folder.read("a.csv");
    let line = series.lines().next().unwrap().trim_start_matches("# ");
    assert!(line.starts_with(&format!("lebwohl {}", lebwohl::VERSION)) && line.contains("--seed=7"));
    for name in ["a.txt", "a.svg", "a.vtk", "c.csv", "c.svg"] {
        assert!(String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap()).contains(line), "{name}");
    }
    assert_eq!(folder.brief(line.split_once(": lebwohl ").unwrap().1), series);
}

#[test]
fn every_sampler_holds_the_temperature_within_walls_and_a_field() {
    for (sampler, geometry) in
        [("metropolis", "film"), ("overrelax", "droplet"), ("brownian", "hybrid"), ("langevin", "twisted")]
    {
        let dt = if ["brownian", "langevin"].contains(&sampler) { "--dt 0.005" } else { "" };
        let csv = Folder::new().output(&format!(
            "run --size 10 -T 0.8 --field 0.3 --sampler {sampler} --geometry {geometry} {dt}"
        ));
        assert!((numbers_after(&csv, "# configurational temperature")[0] - 0.8).abs() < 0.008, "{sampler}");
    }
}

#[test]
fn overrelax_samples_quartic_bonds() {
    let csv = Folder::new().output("run --size 8 --p4 0.2 -T 1.3 --sampler overrelax --steps 40000");
    // The known answer is -0.7171(9), in tests/data/models.tsv.
    let found = numbers_after(&csv, "# energy");
    assert!((found[0] + 0.7171).abs() < 4.0 * found[1].hypot(0.0009), "{found:?}");
}

#[test]
fn cold_cells_turn_evenly_between_their_walls() {
    let folder = Folder::new();
    for (options, name, angle) in
        [("twisted --twist 60", "sy", 60.0), ("hybrid", "sx", 90.0), ("film", "sx", 0.0_f64)]
    {
        folder.brief(&format!("run --size 2x2x8 --geometry {options} -T 0 --sampler brownian --start random --dt 0.05 --steps 3000 --save-spins s.csv"));
        for (z, part) in column(&folder.read("s.csv"), "0,0,", name).into_iter().enumerate() {
            assert!((part.abs() - (angle.to_radians() * z as f64 / 7.0).sin()).abs() < 1e-3, "{options}");
        }
    }
}

#[test]
fn correlations_of_lone_spins_decay_exactly() {
    let folder = Folder::new();
    folder.output("run --size 12 --coupling 0 --sampler brownian --equilibrate 0 --every 2 --lags 10 --steps 8000 --correlations c.csv");
    let csv = folder.read("c.csv");
    for (name, rate) in [("c1", 2.0), ("c2", 6.0)] {
        for ((time, value), error) in column(&csv, "", "time")
            .iter()
            .zip(column(&csv, "", name))
            .zip(column(&csv, "", &format!("{name}_error")))
            .skip(1)
        {
            assert!(error < 1e-3 && (value - (-rate * time).exp()).abs() < 4.0 * error, "{name} at {time}");
        }
    }
}

#[test]
fn a_cold_director_mode_oscillates_at_the_spin_wave_frequency() {
    let folder = Folder::new();
    folder.brief("run --start aligned -T 0.002 --keep-magnetization --lags 20 --steps 2000 --correlations c --mode 0,1,0");
    let (csv, frequency) = (folder.read("c.csv"), 6.0 * (1.0 - 0.5_f64.sqrt()));
    for (time, value) in column(&csv, "", "time").iter().zip(column(&csv, "", "mode")) {
        assert!((value - (frequency * time).cos()).abs() < 0.02, "{value} at {time}");
    }
}

#[test]
fn a_scan_gives_the_known_energies_and_their_slope() {
    let folder = Folder::new();
    let csv = folder.output("scan --from 0.9 --to 0.5 --points 3 --sampler overrelax");
    for ((energy, error), known) in column(&csv, "", "energy")
        .iter()
        .zip(column(&csv, "", "energy_error"))
        .zip([-1.84105, -2.18852, -2.45423])
    {
        assert!((energy - known).abs() < 4.0 * error.hypot(0.0003));
    }
    // Simpson's rule, since the heat capacity is the slope of the energy.
    let capacity = column(&csv, "", "heat_capacity");
    assert!(
        ((capacity[0] + 4.0 * capacity[1] + capacity[2]) * 0.2 / 3.0 - (2.45423 - 1.84105)).abs() < 0.025
    );
    assert!(folder.read("scan.svg").contains("susceptibility"));
}

#[test]
fn a_mistake_gets_one_line_and_harms_no_file() {
    let folder = Folder::new();
    folder.write("kept.csv", "kept");
    for (arguments, cause) in [
        ("--size 7", "odd"),
        ("--size 8x8", "NXxNYxNZ"),
        ("--size 65536", "memory"),
        ("--dt 0.2", "at most 0.125"),
        ("-T -1", "temperature"),
        ("-T nan", "temperature"),
        ("--steps -5", "--steps"),
        ("--every 0", "--every"),
        ("--sede 1", "--seed"),
        ("--integrator verlet", "conic"),
        ("--model heisenberg --integrator conic", "Heisenberg"),
        ("--geometry film --size 8x8x2", "no free site"),
        ("--geometry film --anchoring 100 --dt 0.01", "--dt may be"),
        ("--field 1 --field-direction 0,0,0", "direction"),
        ("--slice s.svg --slice-plane z=8", "outside"),
        ("--correlations c --steps 100", "too short"),
        ("--vtk missing/a.vtk", "cannot write missing/a.vtk"),
        ("--save-spins ./kept.csv", "two files"),
        ("--geometry twisted --twist 400", "thicker"),
        ("--replicas 0", "--replicas"),
        ("--input missing.txt", "missing.txt"),
        ("--checkpoint kept.csv", "not a checkpoint"),
    ] {
        folder.assert_refused(&format!("run -o kept.csv {arguments}"), &[cause]);
    }
    folder.assert_refused("scan -o kept.csv --sampler dynamics", &["no temperature"]);
    folder.assert_refused("scan -o kept.csv --to 0", &["positive"]);
    assert_eq!(folder.read("kept.csv"), "kept");
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = Folder::new();
    let mut child = folder
        .command("run --steps 1000000000000")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
