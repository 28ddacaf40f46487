use lebwohl::job::{Found, Job, Study, Work};
use lebwohl::study::{Ledger, Plan, Probe, Refusal, Row, Sample, Sheet};
use lebwohl::{Config, System};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Counts its samples, and fails once all its copies together have taken `left`.
#[derive(Clone)]
struct Fragile {
    left: Arc<AtomicU64>,
    count: u64,
}

fn fragile(left: u64) -> Fragile {
    Fragile { left: Arc::new(left.into()), count: 0 }
}

impl Probe for Fragile {
    fn name(&self) -> &'static str {
        "fragile"
    }

    fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let taken = self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
        taken.map_err(|_| Refusal::Study("worn out".into()))?;
        self.count += 1;
        row.put_array("first", &system.spins()[0]);
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.count("count", &mut self.count);
    }

    fn sheet(replicas: &[&Self], _: &System, _: &Plan) -> Option<Sheet> {
        let mut sheet = Sheet::new("Counts");
        sheet.add("count", replicas.iter().map(|probe| probe.count as f64));
        Some(sheet)
    }
}

fn job(study: Study, text: &str, checkpoint: Option<&Path>) -> Job {
    let mut job = Job::parse(study, text).unwrap();
    checkpoint.into_iter().for_each(|path| job.set("checkpoint", path).unwrap());
    job
}

fn everything(found: &Found) -> (Vec<String>, Vec<Vec<u8>>) {
    let sheets = found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]);
    let text =
        |sheet: &Sheet| sheet.csv(&found.description) + &sheet.estimates_in_full() + &sheet.svg("").unwrap();
    (sheets.map(text).collect(), found.systems.iter().map(|system| system.checkpoint().unwrap()).collect())
}

#[test]
fn a_job_whose_probe_fails_again_and_again_gives_the_unbroken_result() {
    let common = "size = 4\nreplicas = 3\nsampler = 'langevin'\nequilibrate = 30\nsteps = 200\nevery = 5\nlags = 4\n\
        profile = true\nstructure = true\ncorrelations = true\nspectrum = true\nfrank = true\n";
    for (study, own) in [(Study::Run, "average = true\ncoarsening = true"), (Study::Scan, "at = [0.4, 1.5]")]
    {
        let text = format!("{common}{own}");
        let expected = Work::new(job(study, &text, None)).with_probe(fragile(u64::MAX)).run().unwrap();
        assert!(
            expected.table_of("fragile").unwrap().column("count").unwrap().iter().all(|&count| count == 41.0)
        );

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("job");
        let attempt = |left| Work::new(job(study, &text, Some(&path))).with_probe(fragile(left)).run();
        let mut failures = 0;
        let found = (0..).find_map(|left| attempt(left).inspect_err(|_| failures += 1).ok()).unwrap();
        assert!(failures > 10 && everything(&found) == everything(&expected), "{study:?}");
        assert!(everything(&attempt(0).unwrap()) == everything(&expected));
    }
}

#[test]
fn so_do_a_protocol_and_tempering() {
    let common =
        "size = 4\nreplicas = 3\nvacancies = 0.1\nequilibrate = 32\nsteps = 100\nevery = 5\nprofile = true\n";
    for (study, own) in [
        (Study::Run, "sampler = 'langevin'\ntemperature = '0:1.5,70:0.5'\nfield = '20:0,90:1'"),
        (Study::Scan, "at = [1.0, 1.2, 1.1]\ntempering = true\nreweight = true"),
        (Study::Scan, "at = [1.0, 1.1]\nreweight = true\nwalls = {shape = 'box', to = [3, 3, 0]}"),
    ] {
        let (text, folder) = (format!("{common}{own}"), tempfile::tempdir().unwrap());
        let expected = Work::new(job(study, &text, None)).with_probe(fragile(u64::MAX)).run().unwrap();
        let path = folder.path().join("job");
        let attempt = |left| Work::new(job(study, &text, Some(&path))).with_probe(fragile(left)).run();
        let mut failures = 0;
        let found = (0..).find_map(|left| attempt(left).inspect_err(|_| failures += 1).ok()).unwrap();
        assert!(failures > 10 && everything(&found) == everything(&expected), "{own}");
        assert!(everything(&attempt(0).unwrap()) == everything(&expected));
    }
}

#[test]
fn the_checkpoint_of_another_job_is_refused_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job");
    let systems = |seed| vec![System::new(&Config::new([4; 3]).seed(seed)).unwrap()];
    let work = |study, text, seed| Work::on(job(study, text, Some(&path)), systems(seed));
    work(Study::Run, "steps = 100", 1).run().unwrap();
    let saved = std::fs::read(&path).unwrap();
    for (other, cause) in [
        (work(Study::Run, "steps = 100\ntemperature = 2", 1), "`temperature` differs"),
        (work(Study::Run, "steps = 100\nprofile = true", 1), "`profile` differs"),
        (work(Study::Run, "steps = 50", 1), "smaller"),
        (work(Study::Run, "steps = 100", 2), "other systems"),
        (work(Study::Run, "steps = 100", 1).with_probe(fragile(u64::MAX)), "other measurements"),
        (work(Study::Scan, "steps = 100", 1), "a `run`"),
        (work(Study::Run, "steps = 100\nsize = 4", 1), "brings its own `size`"),
        // The default is no exception, since the system may have another value.
        (work(Study::Run, "steps = 100\ncoupling = 1", 1), "brings its own `coupling`"),
    ] {
        let refusal = other.run().err().unwrap().to_string();
        assert!(refusal.contains(cause) && std::fs::read(&path).unwrap() == saved, "{refusal}");
    }
    let longer = work(Study::Run, "steps = 300", 1).run().unwrap();
    let unbroken = Work::on(job(Study::Run, "steps = 300", None), systems(1)).run().unwrap();
    assert!(everything(&longer) == everything(&unbroken));
}

#[test]
fn a_description_tells_systems_apart_by_their_fields_walls_and_spins() {
    let changes: [fn(&mut System) -> lebwohl::Result<()>; 6] = [
        |_| Ok(()),
        |system| system.set_field([0.0, 0.0, 1.0], 0.5),
        |system| system.set_site_fields(Some(&[[[1.0, 0.0, 0.0], [0.0; 3], [0.0; 3]]; 8])),
        |system| system.set_sites(&[[lebwohl::SiteKind::Pinned(2.0), lebwohl::SiteKind::Free]; 4].concat()),
        |system| system.align([1.0, 0.0, 0.0]),
        |system| system.set_trial_angle(0.1),
    ];
    let lines = changes.map(|change| {
        let mut system = System::new(&Config::new([2; 3]).confined(true).site_fields(true)).unwrap();
        change(&mut system).unwrap();
        Work::on(job(Study::Run, "steps = 0\nequilibrate = 0", None), vec![system]).run().unwrap().description
    });
    assert_eq!(std::collections::HashSet::<&String>::from_iter(&lines).len(), lines.len());
    assert!(
        lines[1].contains("the field 0.5 along [0.0, 0.0, 1.0]") && lines[2].contains("site fields, hash")
    );
    assert!(lines[3].contains("4 pinned") && !lines[0].contains("pinned") && !lines[0].contains("the field"));
}
