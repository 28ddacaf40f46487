//! Job files, and what they share with flags.

use crate::support::*;

const FILM: &str = "# A film at 20 °C\nsize = [6, 6, 5]\ngeometry = \"hybrid\"\ntemperature = 0.7\nsampler = \"langevin\"\n\
    steps = 1_000\nequilibrate = 1e2\nfield = 0.25\nfield_direction = [1, 0, -1]\nintegrator = 12321\nprofile = 'c'\n";
const FILM_FLAGS: &str = "--size 6x6x5 --geometry hybrid -T 0.70 --sampler langevin --steps 1000 --equilibrate 100 \
    --field 0.25 --field-direction 1,0,-1 --integrator 12321 --profile c";

#[test]
fn a_job_file_is_its_flags_and_flags_override_it() {
    let folder = Folder::new();
    folder.write("film.toml", FILM);
    for more in ["", "-T 0.9 --size 4x4x5 --keep-magnetization"] {
        let expected = [folder.brief(&format!("run {FILM_FLAGS} {more}")), folder.read("c.csv")];
        assert_eq!([folder.brief(&format!("run {more} --job film.toml")), folder.read("c.csv")], expected);
    }
    folder.write("scan.toml", folder.output("scan --size 4 --steps 100 --print-job"));
    assert_eq!(column(&folder.brief("scan --job scan.toml --at 1,2"), "", "temperature"), [1.0, 2.0]);
    folder.write("frank.toml", "frank = true\nsteps = 100\nsize = 4");
    assert!(folder.brief("run --job frank.toml").contains("splay"));
    assert!(!folder.brief("run --job frank.toml --frank=false").contains("splay"));
}

#[test]
fn a_printed_job_runs_nothing_and_makes_the_same_output() {
    for (command, flags) in [
        ("run", format!("{FILM_FLAGS} --seed 18446744073709551615")),
        ("run", "--steps 100 --pitch 12 --frames f.dump --frame-every 50".into()),
        ("scan", "--size 4 --points 2 --sweeps 100 --equilibrate 10".into()),
        ("scan", "--size 4 --through field -T 1 --at -0.5,0.5 --steps 100".into()),
        ("transition", "--size 6 --sweeps 100 --shells 4".into()),
    ] {
        let folder = Folder::new();
        let printed = folder.output(&format!("{command} {flags} --print-job"));
        assert_eq!(folder.path("").read_dir().unwrap().count(), 0);
        folder.write("job.toml", &printed);
        assert_eq!(folder.output(&format!("{command} --job job.toml --print-job")), printed);
        assert_eq!(
            folder.brief(&format!("{command} --job job.toml")),
            folder.brief(&format!("{command} {flags}"))
        );
    }
}

#[test]
fn a_job_file_may_come_from_windows() {
    let folder = Folder::new();
    folder.write("job.toml", FILM);
    let expected = folder.output("run --job job.toml --print-job");
    let text = FILM.replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let wide = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    let western = Vec::from_iter(text.chars().map(|letter| letter as u8));
    for bytes in [marked.into_bytes(), wide, western] {
        folder.write("job.toml", bytes);
        assert_eq!(folder.output("run --job job.toml --print-job"), expected);
    }
}

#[test]
fn a_mistake_in_a_job_file_is_refused_with_its_line() {
    let folder = Folder::new();
    for (mistake, cause) in [
        ("temprature = 1", "nearest is temperature"),
        ("field-direction = [1, 0, 0]", "nearest is field_direction"),
        ("points = 3", "belongs to `lebwohl scan`"),
        ("T = 1", "nearest is temperature"),
        ("[lattice]", "no setting"),
        ("sampler = \"overrelaxx\"", "metropolis, overrelax"),
        ("sampler = overrelax", "string"),
        ("steps = 1.5", "whole number"),
        ("steps = \"100\"", "cannot be text"),
        ("every = 0", "1 or more"),
        ("size = [8, 8]", "NXxNYxNZ"),
        ("size = 7", "odd"),
        ("temperature = -1", "temperature"),
        ("temperature = [1]", "a number"),
        ("dt = 0.5", "at most"),
        ("radius = 2", "colloid"),
        ("frank = 1", "true or false"),
        ("profile = true", "give its name"),
        ("seed = 3", "duplicate"),
        (r#"output = "runs\new.csv""#, "single quotation marks"),
        (r#"output = "runs\series.csv""#, "single quotation marks"),
    ] {
        folder.write("job.toml", format!("seed = 2\n\n{mistake}\n"));
        folder.assert_refused("run --job job.toml", &["job.toml, line 3: ", cause]);
    }
    folder.assert_refused("run --job missing.toml", &["cannot read missing.toml"]);
}

#[test]
fn an_output_records_the_hash_of_its_input() {
    let folder = Folder::new();
    folder.write("s.txt", "0 0 1\n1 0 0\n");
    let csv = folder.brief("run --size 2x1x1 --input s.txt --steps 20");
    // From sha256sum.
    assert!(csv.contains("--input-sha256=c1328a393699bd828b0acd357134241c96b048f3398b5fa0fabc148f3bd55859"));
    let again = csv.lines().next().unwrap().split_once(": lebwohl ").unwrap().1;
    assert_eq!(folder.brief(again), csv);
    folder.write("s.txt", "0 0 1\n0 1 0\n");
    folder.assert_refused(again, &["s.txt is not the file"]);
}

#[test]
fn a_job_file_and_its_checkpoint_go_together() {
    let folder = Folder::new();
    folder.write("job.toml", folder.output("run --size 4 --steps 100 --checkpoint saved --print-job"));
    let expected = folder.brief("run --job job.toml");
    assert_eq!(folder.brief("run --job job.toml --resume saved"), expected);
    assert!(folder.output("run --resume saved --print-job").contains("\nsize = [4, 4, 4]\n"));
    folder.assert_refused("run --job job.toml --resume saved -T 2", &["differs"]);
}

#[test]
fn a_scan_has_each_probes_table_at_each_point() {
    let folder = Folder::new();
    let common =
        "--size 6 --start aligned --sampler overrelax --steps 400 --every 5 --equilibrate 0 --lags 4";
    let probes = "--profile p --structure s --correlations c --spectrum w";
    let run = |arguments: String| assert!(folder.command(&arguments).output().unwrap().status.success());
    let wanted = [("p.csv", "order"), ("s.csv", "factor"), ("c.csv", "c2"), ("w.csv", "power")];
    run(format!("run {common} {probes} -T 0.5"));
    let alone = wanted.map(|(file, name)| column(&folder.read(file), "", name));
    let length = numbers_after(&folder.read("s.csv"), "# correlation length");

    run(format!("scan {common} {probes} --at 0.5,2 -o scan.csv"));
    for ((file, name), alone) in wanted.into_iter().zip(alone) {
        let [cold, hot] = ["0.5,", "2,"].map(|point| column(&folder.read(file), point, name));
        assert!(
            format!("{cold:?}") == format!("{alone:?}") && hot.len() == cold.len() && hot[1] != cold[1],
            "{file}"
        );
    }
    assert!(
        (column(&folder.read("scan.csv"), "0.5,", "correlation_length")[0] - length[0]).abs()
            < 0.1 * length[1]
    );
    assert!(folder.read("p.svg").contains("T = 2") && folder.read("scan.csv").contains("--structure=s"));
    folder.assert_refused("scan --coarsening q", &["--coarsening"]);
    folder.assert_refused("scan --at 1,2 --points 2", &["--at takes the place"]);
}
