//! Pooling, probes and options at the edges of where they apply: right, warned about, or refused.

use crate::support::*;

#[test]
fn angles_are_pooled_as_directions() {
    let folder = Folder::new();
    folder.said("run --size 8 --field 0.3 --field-direction 0,1,0 -T 0.5 --sampler overrelax --replicas 6 --profile p");
    let csv = folder.read("p.csv");
    assert!(column(&csv, "", "azimuth").iter().all(|angle| (angle.abs() - 90.0).abs() < 1.0), "{csv}");
    assert!(
        column(&csv, "", "azimuth_error").iter().all(|&error| error < 0.5) && !csv.contains("first replica")
    );

    // Each replica tips one way or the other.
    let cell =
        "run --size 6x6x12 --geometry planar --field 0.4 -T 0.4 --sampler overrelax --steps 3000 --profile p";
    folder.said(cell);
    let first = column(&folder.read("p.csv"), "", "tilt");
    folder.said(&format!("{cell} --replicas 8"));
    let csv = folder.read("p.csv");
    assert!(
        column(&csv, "", "tilt") == first
            && (first[5] - 90.0).abs() > 75.0
            && csv.contains("the first replica's")
    );
}

#[test]
fn replicas_from_one_state_say_what_they_share() {
    let folder = Folder::new();
    folder.said("run --model heisenberg --steps 0 --equilibrate 500 --save-spins h.csv");
    let run = "run --model heisenberg --input h.csv --steps 2000";
    let (pooled, warnings) = folder.warned(&format!("{run} --replicas 16"));
    assert_eq!(numbers_after(&pooled, "# order"), numbers_after(&folder.brief(run), "# order"));
    assert!(warnings.contains("one trajectory"));
    assert!(
        folder
            .brief("run --input h.csv --steps 200 --replicas 3")
            .contains("all replicas start from one state")
    );
    assert!(
        folder
            .brief("run --input h.csv --steps 200 --replicas 3 --equilibrate 20")
            .contains("each replica stays")
    );
}

#[test]
fn too_few_shells_are_in_the_error_and_in_a_warning() {
    let (output, warnings) = Folder::new().warned("transition --size 10 --sweeps 30000 --shells 4");
    // Many shells give 1.1286(4).
    let peak = numbers_after(&output, "# temperature");
    assert!((peak[0] - 1.1286).abs() < 3.0 * peak[1] && warnings.contains("--shells"), "{peak:?}");
}

#[test]
fn a_quench_starts_its_clock_at_once() {
    let folder = Folder::new();
    let quench = "run --size 64x64x1 -T 0.1 --sampler brownian --steps 1000 --replicas 4 --coarsening c";
    let (output, warnings) = folder.warned(quench);
    assert!(
        warnings.is_empty() && output.contains("--equilibrate=0") && output.contains("is a quench"),
        "{warnings}"
    );
    let table = folder.read("c.csv");
    folder.brief(&format!("{quench} --equilibrate 0"));
    assert_eq!(folder.read("c.csv"), table);
    assert!(folder.warned(&format!("{quench} --equilibrate 50")).1.contains("--equilibrate 0"));
}

#[test]
fn a_mode_that_the_lattice_lacks_is_no_number() {
    let folder = Folder::new();
    let warnings = folder.warned("run --size 1x8x8 --correlations c --lags 5 --steps 1000").1;
    let csv = folder.read("c.csv");
    assert!(warnings.contains("--mode") && column(&csv, "", "mode").iter().all(|value| value.is_nan()));
    assert!((column(&csv, "", "c2")[0] - 1.0).abs() < 1e-5);
}

#[test]
fn a_heisenberg_scan_has_the_magnetization_of_lone_spins() {
    let folder = Folder::new();
    let csv = folder.brief("scan --model heisenberg --coupling 0 --size 8 --at 2 --every 1 --steps 20000");
    // The sum of 512 independent spins is Gaussian.
    let mean = (8.0 / (3.0 * std::f64::consts::PI * 512.0)).sqrt();
    let susceptibility = (1.0 - 512.0 * mean * mean) / 2.0;
    for (name, exact) in [("", mean), ("_susceptibility", susceptibility), ("_binder", 4.0 / 9.0)] {
        let [value, error] =
            ["", "_error"].map(|ending| column(&csv, "", &format!("magnetization{name}{ending}"))[0]);
        assert!((value - exact).abs() < 4.0 * error && error < 0.03 * exact, "{name}: {value} +- {error}");
    }
    assert!(csv.contains("nematic order S"));
    assert!(
        folder
            .brief("transition --model heisenberg --size 6 --sweeps 200")
            .contains("those of the magnetization")
    );
}

#[test]
fn an_option_without_effect_gets_a_note_unless_it_has_its_default() {
    let folder = Folder::new();
    folder.output("run --size 4 --steps 0 --save-spins s.txt");
    for (option, usual, other) in [
        ("--input s.txt --start", "auto", "aligned"),
        ("--geometry planar --twist", "90", "45"),
        ("--sampler metropolis --damping", "0.2", "1"),
    ] {
        folder.output(&format!("run --steps 0 {option} {usual}"));
        let flag = option.rsplit(' ').next().unwrap();
        assert!(
            folder
                .said(&format!("run --steps 0 {option} {other}"))
                .contains(&format!("note: {flag} has no effect"))
        );
    }
    assert!(folder.said("draw --input s.txt --slice s.svg --spacing 5").contains("--spacing has no effect"));
}

#[test]
fn an_input_keeps_its_thickness_and_says_what_it_leaves_behind() {
    let folder = Folder::new();
    let cell = "run --geometry hybrid --steps 0 --equilibrate 0";
    folder.said(&format!("{cell} --size 4x4x7 --save-spins c.npy --field 0.5 --checkpoint job -o rows.csv"));
    folder.said(&format!("{cell} --size 4x4x7 --save-spins expected.csv"));
    folder.said(&format!("{cell} --input c.npy --save-spins again.csv"));
    let kinds = |name| column(&folder.read(name), "", "kind");
    assert_eq!(kinds("again.csv"), kinds("expected.csv"));
    assert!(folder.said("run --input job --steps 0").contains("its field of 0.5"));

    let mut system = lebwohl::System::new(&lebwohl::Config::new([2; 3]).site_fields(true)).unwrap();
    system.set_site_fields(Some(&[[[1.0, 0.0, 0.0], [0.0; 3], [0.0; 3]]; 8])).unwrap();
    folder.write("x.ckpt", system.checkpoint().unwrap());
    assert!(folder.said("run --input x.ckpt --steps 0").contains("site fields were not taken"));
}

#[test]
fn parts_with_different_walls_are_not_merged() {
    let folder = Folder::new();
    for (part, anchoring) in [(1, 1), (2, 2)] {
        folder.said(&format!(
            "run --size 6x6x8 --geometry film --anchoring {anchoring} --steps 0 --save-spins s.csv"
        ));
        folder.said(&format!(
            "transition --input s.csv --from -2 --to -1 --sweeps 100 --part {part}/2 --checkpoint {part}"
        ));
    }
    folder.assert_refused("transition --merge 1 2", &["one job"]);
    folder.assert_refused("scan --input s.csv --refit", &["--geometry"]);
}

#[test]
fn an_odd_grid_is_drawn() {
    let folder = Folder::new();
    let rows = (0..15).map(|site| format!("{} {} 0 1 0 0\n", site % 5, site / 5));
    folder.write("odd.txt", format!("x y z sx sy sz\n{}", String::from_iter(rows)));
    folder.said("draw --input odd.txt --texture t.svg --profile p --layers x");
    assert!(
        column(&folder.read("p.csv"), "", "sites") == [3.0; 5]
            && folder.read("t.svg").contains("xlink:href=")
    );
    folder.assert_refused("run --input odd.txt", &["even"]);
}
