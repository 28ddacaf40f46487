//! Ordinary runs give the right number, or a warning.

use crate::support::*;

#[track_caller]
fn assert_near(output: &str, label: &str, expected: f64, tolerance: f64) {
    let found = numbers_after(output, label)[0];
    assert!((found - expected).abs() < tolerance, "{label} {found}");
}

#[test]
fn a_chain_of_short_runs_with_one_seed_keeps_its_temperature() {
    for sampler in ["brownian", "metropolis"] {
        let folder = Folder::new();
        folder.output("run --size 10 --start aligned --steps 0 --save-spins 0.txt");
        let link = |index: usize| {
            format!(
                "run --input {}.txt --save-spins {}.txt --sampler {sampler} --steps 10",
                index % 2,
                1 - index % 2
            )
        };
        let energies: Vec<f64> =
            (0..150).map(|index| column(&folder.output(&link(index)), "10,", "energy")[0]).collect();
        // One state's energy scatters by 0.05, and these hold about ten independent ones.
        assert!((energies[30..].iter().sum::<f64>() / 120.0 + 1.59).abs() < 0.06, "{sampler}");
        assert_eq!(folder.output(&link(0)), folder.output(&link(0)));
    }
}

#[test]
fn a_twisted_cell_traps_no_defects_and_replicas_show_where_it_does() {
    let (folder, cell) = (
        Folder::new(),
        "run --size 24x24x12 --geometry twisted -T 0.5 --sampler metropolis --equilibrate 1000 --steps 1500 --replicas 8",
    );
    let (output, warnings) = folder.warned(cell);
    assert_near(&output, "# order", 0.66, 0.01);
    assert!(!warnings.contains("disagree") && !warnings.contains("twist"), "{warnings}");
    assert!(folder.warned(&format!("{cell} --start random")).1.contains("replicas disagree"));
}

#[test]
fn a_cell_has_the_twist_that_was_asked_for_or_warns() {
    let folder = Folder::new();
    for (twist, start) in
        [180.0, 120.0, -120.0].into_iter().flat_map(|twist| [(twist, "auto"), (twist, "random")])
    {
        let cell = format!(
            "run --size 8x8x11 --geometry twisted --twist {twist} -T 0.2 --sampler metropolis --equilibrate 300 --steps 0"
        );
        let warns = folder
            .warned(&format!("{cell} --start {start} --save-spins s.csv"))
            .1
            .contains("--twist asks for");
        let [x, y] = ["sx", "sy"].map(|name| column(&folder.read("s.csv"), "", name));
        let phase = |layer: usize| {
            let sum = |term: &dyn Fn(usize) -> f64| (64 * layer..64 * layer + 64).map(term).sum::<f64>();
            sum(&|site| 2.0 * x[site] * y[site]).atan2(sum(&|site| x[site] * x[site] - y[site] * y[site]))
        };
        let turned: f64 =
            (0..10).map(|layer| ((phase(layer + 1) - phase(layer)) / 2.0).tan().atan().to_degrees()).sum();
        let is_right = (turned - twist).abs() < 1e-3;
        assert!(
            if start == "auto" { is_right && !warns } else { is_right || warns },
            "{turned} from {start}"
        );
    }
}

#[test]
fn the_automatic_time_step_keeps_the_energy_and_a_long_one_warns() {
    let folder = Folder::new();
    for (options, scale) in
        [("-T 9 --coupling 10", 10.0), ("-T 0.9 --field 30", 1.0), ("--geometry film --anchoring 100", 1.0)]
    {
        let (output, warnings) = folder.warned(&format!("run {options}"));
        let energies = column(&output, "", "energy");
        assert!(
            energies.iter().all(|energy| (energy - energies[0]).abs() < 0.002 * scale)
                && !warnings.contains("energy"),
            "{options}"
        );
    }
    assert!(folder.warned("run -T 0.9 --dt 0.1").1.contains("--integrator conic"));
    assert!(!folder.warned("run -T 0.9 --dt 0.1 --integrator conic").1.contains("energy"));
}

#[test]
fn a_bath_holds_its_temperature_with_the_automatic_time_step_and_else_warns() {
    let folder = Folder::new();
    for options in ["--sampler langevin --damping 10", "--sampler brownian --field 50"] {
        assert_near(
            &folder.warned(&format!("run -T 0.7 {options}")).0,
            "# configurational temperature",
            0.7,
            0.007,
        );
    }
    let coarse = "--sampler brownian --field 50 --dt 0.013 --steps 3000";
    assert!(folder.warned(&format!("run -T 0.7 {coarse}")).1.contains("smaller --dt"));
    let scan = format!("scan --from 0.7 --points 1 --equilibrate 500 {coarse}");
    assert!(folder.warned(&scan).1.contains("at T = 0.7, the configurational temperature"));
}

#[test]
fn dynamics_says_that_it_is_one_shell_and_its_replicas_are_canonical() {
    let folder = Folder::new();
    assert!(folder.brief("run --temperature 0.9").contains("one energy shell"));
    let energy =
        numbers_after(&folder.warned("run -T 0.9 --replicas 60 --equilibrate 2000 --steps 20").0, "# energy");
    assert!((energy[0] + 1.841).abs() < 3.0 * energy[1] && (0.005..0.012).contains(&energy[1]), "{energy:?}");
}

#[test]
fn a_short_run_says_how_long_it_should_be() {
    let (folder, run) = (Folder::new(), "run -T 1.1 --sampler metropolis");
    // So short a run cannot know its correlation time, so the advice may have to be taken twice.
    let advice = |steps: f64| {
        Some(folder.warned(&format!("{run} --steps {steps}")).1)
            .filter(|text| !text.is_empty())
            .map(|text| numbers_after(&text, "--steps")[0])
    };
    let lengths: Vec<f64> = std::iter::successors(Some(1000.0), |&steps| advice(steps)).take(4).collect();
    assert!((2..=3).contains(&lengths.len()) && lengths.iter().all(|&steps| steps < 2e5), "{lengths:?}");
}
