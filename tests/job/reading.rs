use lebwohl::job::{Job, Study, Work};
use lebwohl::report::{Loaded, load};
use std::path::Path;

fn released(name: &str) -> Loaded {
    load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)).unwrap()
}

fn loaded(content: impl AsRef<[u8]>) -> Result<Loaded, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    load(file.path()).map_err(|error| error.to_string())
}

#[test]
fn every_table_of_a_job_comes_back() {
    let run = "size = 4\nsampler = 'overrelax'\ntemperature = 0.6\nsteps = 400\nlags = 4\nreplicas = 4\nfrank = true\n\
        profile = true\nstructure = true\ncorrelations = true\nspectrum = true";
    for (study, text) in [
        (Study::Run, run),
        (
            Study::Run,
            "size = 16\ntemperature = 0.1\nsampler = 'brownian'\nequilibrate = 0\nsteps = 200\nreplicas = 2\ncoarsening = true",
        ),
        (Study::Scan, "size = 4\nsteps = 100\npoints = 3\nstructure = true"),
        (Study::Transition, "size = 6\nsweeps = 2000"),
    ] {
        let found = Work::new(Job::parse(study, text).unwrap()).run().unwrap();
        for sheet in found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]) {
            let csv = sheet.csv(&found.description);
            let printed = loaded(&csv).unwrap();
            assert_eq!(printed.sheet.csv(&printed.description), csv);
            assert!(printed.sheet.svg("").unwrap().contains("<svg"));
            let in_full = loaded(csv + &sheet.estimates_in_full()).unwrap().sheet;
            assert_eq!(in_full.estimates_in_full(), sheet.estimates_in_full());

            // A run prints all its estimates but these.
            let is_printed = |name: &str| name != "heat_capacity" && name != "susceptibility";
            for (name, own) in sheet.estimates.iter().filter(|(name, _)| is_printed(name)) {
                let read = printed.sheet.estimate(name).unwrap_or_else(|| panic!("{name}"));
                assert!(
                    (read.value - own.value).abs() <= 0.06 * own.error + 1e-6,
                    "{name}: {read} for {own}"
                );
                assert!(
                    (read.error - own.error).abs() <= 0.06 * own.error + 1e-6,
                    "{name}: {read} for {own}"
                );
            }
        }
    }
}

#[test]
fn the_tables_of_earlier_releases_open() {
    let stopped = released("version-1.csv");
    assert!(stopped.description.contains("lebwohl run") && stopped.sheet.estimates.is_empty());
    assert_eq!(stopped.sheet.columns.len(), 13);
    for command in ["run", "scan", "transition"] {
        let is_unfinished = |state| {
            let warnings = released(&format!("version-3/{command}/{state}/rows.csv")).sheet.warnings;
            warnings.iter().any(|warning| warning.contains("not finished"))
        };
        assert!(is_unfinished("stopped") && !is_unfinished("unbroken"), "{command}");
    }
    for name in ["version-2.csv", "version-3.csv"] {
        let sheet = released(name).sheet;
        let orders = &sheet.column("order").unwrap()[1..];
        let order = sheet.estimate("order").unwrap();
        assert!(
            (order.value - orders.iter().sum::<f64>() / orders.len() as f64).abs() < 4.0 * order.error,
            "{name}"
        );
        assert!(
            sheet.warnings[0].contains("--") && !order.is_reliable && order.correlation_time > 0.0,
            "{name}"
        );
    }
    assert!(released("version-3/run/unbroken/rows.csv").sheet.estimate("splay").unwrap().is_reliable);
    assert_eq!(released("version-2-scan.csv").sheet.column("temperature").unwrap(), [1.5, 1.0]);
    assert_eq!(released("version-1.txt").sheet.row_count(), 216);
}

#[test]
fn a_damaged_table_is_refused_or_warned_about() {
    let table = "# lebwohl 0.1.0: lebwohl paper\nmethod,order\nbath,0.25\ndynamics,0.75\n";
    let whole = loaded(format!("\u{feff}{}", table.replace('\n', "\r\n"))).unwrap();
    assert!(whole.sheet.column("order").unwrap() == [0.25, 0.75] && whole.words[0].1 == ["bath", "dynamics"]);
    let cut = loaded(&table[..table.len() - 2]).unwrap().sheet;
    assert!(cut.column("order").unwrap() == [0.25] && cut.warnings[0].contains("within a row"));
    for (text, cause) in [
        (table.replace("0.25", "0,25"), "line 3 has 3 cells"),
        (table.replace("0.75", "O.75"), "line 4"),
        (table.replace(',', ";"), "semicolons"),
        (table.replace("method,order\n", ""), "names the columns"),
        (table.replace("# lebwohl", "# other"), "does not start"),
    ] {
        assert!(loaded(text).err().unwrap().contains(cause), "{cause}");
    }
}
