use lebwohl::job::{Found, Job, Study, Work};
use lebwohl::report::{Loaded, defects, load, profile_of, structure_of};
use lebwohl::study::{OrderField, Sheet};
use lebwohl::{Config, System};
use std::path::Path;

fn released(name: &str) -> Loaded {
    load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)).unwrap()
}

fn loaded(content: impl AsRef<[u8]>) -> Result<Loaded, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    load(file.path()).map_err(|error| error.to_string())
}

/// All of a sheet but its plot, with every digit.
fn content(sheet: &Sheet) -> String {
    let Sheet { title, columns, estimates, findings, warnings, is_whole, .. } = sheet;
    format!("{title}\n{columns:?}\n{estimates:?}\n{findings:#?}\n{warnings:#?}\n{is_whole}")
}

#[track_caller]
fn assert_comes_back(sheet: &Sheet, description: &str) {
    let csv = sheet.csv(description);
    for text in [csv.clone(), csv + &sheet.estimates_in_full()] {
        let again = loaded(&text).unwrap();
        assert_eq!((content(&again.sheet), &again.description[..]), (content(sheet), description));
        assert!(again.sheet.svg("").unwrap().contains("<svg"));
    }
}

/// Between them they have every kind of table.
const JOBS: [(Study, &str); 10] = [
    (
        Study::Run,
        "size = 4\nsampler = 'overrelax'\ntemperature = 0.6\nsteps = 400\nlags = 4\nreplicas = 4\nfrank = true\n\
         profile = true\nstructure = true\ncorrelations = true\nspectrum = true",
    ),
    (
        Study::Run,
        "size = 16\ntemperature = 0.1\nsampler = 'brownian'\nequilibrate = 0\nsteps = 200\nreplicas = 2\ncoarsening = true",
    ),
    (Study::Run, "size = 4\np1 = 0.5\nsampler = 'overrelax'\nsteps = 405\nstiffness = true"),
    (Study::Run, "size = 4\nsolute = 0.3\nsolute_strength = 0.5\nsteps = 0"),
    (Study::Run, "size = 4\ntemperature = [[0, 1.3], [95, 0.6]]\nreplicas = 2\nprofile = true"),
    (Study::Scan, "size = 4\nsteps = 100\npoints = 3\nstructure = true"),
    (Study::Scan, "size = 4\nsteps = 2000\nat = [1.0, 1.15, 1.3, 1.45]\ntempering = true\nreweight = true"),
    (Study::Scan, "size = 4\nsteps = 100\nthrough = 'field'\ntemperature = 1\nat = [0, 1]\np1 = 0.3"),
    (Study::Transition, "size = 6\nsweeps = 2000"),
    (Study::ElasticConstants, "size = 4\nsteps = 400\ntemperature = 0.3"),
];

/// What the job has found, and the CSV that it has written on its way.
fn with_output(study: Study, text: &str) -> (Found, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut job = Job::parse(study, text).unwrap();
    job.set("output", file.path()).unwrap();
    let found = Work::new(job).run().unwrap();
    (found, std::fs::read_to_string(file.path()).unwrap())
}

#[test]
fn every_table_of_a_job_comes_back_as_it_was() {
    for (study, text) in JOBS {
        let (found, csv) = with_output(study, text);
        for sheet in found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]) {
            assert_comes_back(sheet, &found.description);
        }
        let mut written = loaded(csv).unwrap().sheet;
        assert!(written.findings.remove(0).starts_with("lattice "));
        assert_eq!(content(&written), content(&found.table), "{text}");
    }
}

#[test]
fn the_tables_of_a_single_field_come_back_as_they_were() {
    let field = OrderField::of_spins(&System::new(&Config::default()).unwrap());
    for sheet in [defects(&field), profile_of(&field, None), structure_of(&field)] {
        assert_comes_back(&sheet.unwrap(), &format!("lebwohl {}: a field", lebwohl::VERSION));
    }
}

#[test]
fn a_table_that_has_lost_any_line_or_its_end_is_not_whole() {
    for (study, text) in [JOBS[2], JOBS[5], JOBS[7]] {
        let (found, csv) = with_output(study, text);
        let top = csv.find('\n').unwrap();
        // The last line counts once it has its numbers.
        for end in (top..csv.rfind(" title=").unwrap()).step_by(37) {
            let cut = loaded(&csv[..end]).unwrap().sheet;
            assert!(!cut.is_whole && cut.warnings.last().unwrap().contains("cut short"), "{}", &csv[..end]);
            // It stays so in a copy.
            assert_comes_back(&cut, &found.description);
        }
        let counts = |line: &&str| {
            line.starts_with(char::is_numeric) || line.contains("warning: ") || line.contains("data: e")
        };
        for line in csv.split_inclusive('\n').filter(counts) {
            let sheet = loaded(csv.replacen(&format!("\n{line}"), "\n", 1)).unwrap().sheet;
            assert!(!sheet.is_whole && !sheet.warnings.is_empty(), "{line}");
        }
    }
}

/// The same table as the release 0.1.1 would have written it.
fn without_record(csv: &str) -> String {
    let lines = csv.split_inclusive('\n').filter(|line| !line.starts_with("# data: "));
    String::from_iter(lines).replacen(lebwohl::VERSION, "0.1.1", 1)
}

#[test]
fn a_table_without_a_record_has_its_printed_estimates_under_their_own_names() {
    for (study, text) in JOBS {
        let (found, csv) = with_output(study, text);
        let written = loaded(without_record(&csv)).unwrap().sheet;
        assert!(written.is_whole, "{text}");
        if study == Study::Scan {
            let rows = Vec::from_iter(csv.lines().filter(|line| line.starts_with(char::is_numeric)));
            let short = &csv[..csv.find(rows[rows.len() - 1]).unwrap()];
            assert!(!loaded(without_record(short)).unwrap().sheet.is_whole, "{text}");
        }
        for sheet in found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]) {
            let csv = without_record(&sheet.csv(&found.description));
            let in_full = loaded(csv.clone() + &sheet.estimates_in_full()).unwrap().sheet;
            assert_eq!(in_full.estimates_in_full(), sheet.estimates_in_full());

            let printed = loaded(&csv).unwrap().sheet;
            // A run prints all its estimates but these.
            let is_printed = |name: &str| name != "heat_capacity" && name != "susceptibility";
            for (name, own) in
                sheet.estimates.iter().filter(|(name, own)| is_printed(name) && !own.value.is_nan())
            {
                let read = printed.estimate(name).unwrap_or_else(|| panic!("{name}"));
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
