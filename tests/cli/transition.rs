use crate::support::*;

const JOB: &str = "transition --sweeps 4000 --shells 12";

#[test]
fn the_peak_is_found_and_parts_merge_to_the_same_output() {
    let (whole, folder) = (Folder::new(), Folder::new());
    let expected = whole.brief(&format!("{JOB} --tables t"));
    // Between these two the known energies rise most steeply.
    assert!(
        (1.10..1.15).contains(&numbers_after(&expected, "# temperature")[0]) && expected.contains("no loop")
    );
    assert!(
        column(&expected, "", "binder").len() == 101
            && column(&whole.read("t-shells.csv"), "", "order").len() == 12
    );
    (1..=3).for_each(|part| _ = folder.output(&format!("{JOB} --part {part}/3 --checkpoint {part}")));
    folder.assert_refused("transition --merge 1 3", &["part 2 of 3 is missing"]);
    assert!(folder.brief("transition --merge 1 2 3 --tables t") == expected);
    assert!(
        ["t-shells.csv", "t-states.csv", "transition.svg"]
            .iter()
            .all(|name| folder.read(name) == whole.read(name))
    );
    folder.output(&format!("{JOB} --part 2/3 --seed 2 --checkpoint other"));
    folder.assert_refused("transition --merge 1 other 3", &["other options"]);
    folder.assert_refused("transition --merge 1 2 3 -o 2", &["two files"]);
}

#[test]
fn a_range_without_the_peak_is_said_to_be_one() {
    let (output, warnings) = Folder::new().warned(&format!("{JOB} --from -2.6 --to -1.6"));
    assert!(warnings.contains("no peak") && !output.contains("# temperature"));
}

#[test]
fn dynamics_runs_on_the_chosen_shell() {
    let csv = Folder::new().brief("run --energy -1.84105 --integrator conic --equilibrate 500");
    assert!(column(&csv, "", "energy").iter().all(|energy| (energy + 1.84105).abs() < 1e-4));
    // That is the known energy at T = 0.9.
    assert!((numbers_after(&csv, "# configurational temperature")[0] - 0.9).abs() < 0.01);
}

#[test]
fn what_cannot_work_is_refused() {
    for (arguments, cause) in [
        ("transition --from -4 --to -1", "out of reach"),
        ("transition --from -1 --to -2", "lower one first"),
        ("transition --coupling 0", "no energy below 0"),
        ("transition --shells 3", "4 to 1000"),
        ("transition --part 1/2", "--checkpoint"),
        ("transition --part 3/2 --checkpoint job", "no such part"),
        ("transition --replicas 2", "--seed"),
        ("transition --merge missing", "missing"),
        ("run --energy -4", "out of reach"),
        ("run --energy -1 --sampler metropolis", "dynamics"),
    ] {
        Folder::new().assert_refused(arguments, &[cause]);
    }
}
