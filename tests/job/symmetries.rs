//! What must follow from a change of units, of axes, or of the number of replicas.

use lebwohl::job::{Found, Job, Study, Work};
use lebwohl::study::{Estimate, Sheet, replica_seed};

fn found(study: Study, text: &str) -> Found {
    Work::new(Job::parse(study, text).unwrap()).run().unwrap()
}

/// The power of J in the unit of each column. Time is in sweeps.
fn power(name: &str) -> i32 {
    match name.trim_end_matches("_error") {
        "temperature" | "energy" | "laplacian" | "splay" | "twist" | "bend" | "field" => 1,
        "torque_squared" => 2,
        "susceptibility" => -1,
        _ => 0,
    }
}

#[test]
fn doubling_the_coupling_and_the_temperature_scales_every_column_by_its_unit() {
    let common = "size = 6\nstart = 'aligned'\nsampler = 'overrelax'\nsteps = 600\nequilibrate = 50\nreplicas = 2\nlags = 4\n\
        profile = true\nstructure = true\ncorrelations = true\nspectrum = true";
    for (study, own) in [
        (Study::Run, ["temperature = 0.5\nfield = 0.25", "temperature = 1\nfield = 0.5\ncoupling = 2"]),
        (Study::Scan, ["at = [0.5, 0.75]\nfrank = true", "at = [1, 1.5]\nfrank = true\ncoupling = 2"]),
    ] {
        let [single, double] = own.map(|own| found(study, &format!("{common}\n{own}")));
        let sheets = |found: Found| {
            Vec::from_iter(found.tables.into_iter().map(|(_, sheet)| sheet).chain([found.table]))
        };
        for (single, double) in sheets(single).iter().zip(sheets(double)) {
            assert!(!single.svg("").unwrap().contains("/ J"));
            for (name, values) in &single.columns {
                let factor = 2.0_f64.powi(power(name));
                let agrees = |(a, b): (&f64, &f64)| {
                    (factor * a - b).abs() <= 1e-5 * b.abs() + 1e-9 || a.is_nan() && b.is_nan()
                };
                assert!(
                    values.iter().zip(double.column(name).unwrap()).all(agrees),
                    "{}: {name}",
                    single.title
                );
            }
        }
    }
}

fn at(sheet: &Sheet, name: &str, row: usize) -> [f64; 2] {
    [name, &format!("{name}_error")].map(|column| sheet.column(column).unwrap()[row])
}

#[test]
fn permuting_the_axes_changes_no_average() {
    let run = |size, axis, wave| {
        let settings = "temperature = 0.9\nsampler = 'overrelax'\nfield = 0.3\nsteps = 30000\nevery = 5\nlags = 4\nstructure = true\ncorrelations = true";
        found(Study::Run, &format!("{settings}\nsize = '{size}'\nfield_direction = {axis}\nmode = {wave}"))
    };
    let first = run("10x6x1", "[1, 2, 0]", "[1, 0, 0]");
    for other in [run("1x10x6", "[0, 1, 2]", "[0, 1, 0]"), run("6x1x10", "[2, 0, 1]", "[0, 0, 1]")] {
        let agree = |[a, da]: [f64; 2], [b, db]: [f64; 2]| (a - b).abs() < 4.0 * da.hypot(db);
        for name in ["energy", "order", "p4", "defect_density", "heat_capacity"] {
            let [a, b] = [&first, &other].map(|found| found.table.estimate(name).unwrap());
            assert!(agree([a.value, a.error], [b.value, b.error]), "{name}: {a} and {b}");
        }
        for (table, name) in
            [("structure", "factor"), ("structure", "g2"), ("correlations", "c2"), ("correlations", "mode")]
        {
            let [a, b] = [&first, &other].map(|found| at(found.table_of(table).unwrap(), name, 1));
            assert!(agree(a, b), "{name}: {a:?} and {b:?}");
        }
    }
}

#[test]
fn replicas_give_the_mean_of_their_runs() {
    let common = "size = [6, 6, 7]\ngeometry = 'twisted'\ntemperature = 0.6\nsampler = 'overrelax'\nsteps = 4000\nprofile = true\nstructure = true";
    let pooled = found(Study::Run, &format!("{common}\nreplicas = 4"));
    let seeded = |index| {
        let mut job = Job::parse(Study::Run, common).unwrap();
        job.set("seed", replica_seed(1, index).to_string()).unwrap();
        Work::new(job).run().unwrap()
    };
    let alone = [0, 1, 2, 3].map(seeded);
    let assert_pools = |[value, error]: [f64; 2], each: [f64; 4], name: &str| {
        let mean = Estimate::mean_of(&each);
        assert!((value - mean.value).abs() < 1e-9 * value.abs() && error > 0.999 * mean.error, "{name}");
    };
    for (name, estimate) in &pooled.table.estimates {
        let each = alone.each_ref().map(|found| found.table.estimate(name).unwrap().value);
        assert_pools([estimate.value, estimate.error.max(1e-300)], each, name);
    }
    for (table, name) in
        [("profile", "order"), ("profile", "tilt"), ("profile", "azimuth"), ("structure", "g2")]
    {
        let each = alone.each_ref().map(|found| at(found.table_of(table).unwrap(), name, 2)[0]);
        assert_pools(at(pooled.table_of(table).unwrap(), name, 2), each, name);
    }
}
