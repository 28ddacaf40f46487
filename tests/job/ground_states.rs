//! Runs and scans that relax, and fields that vary in space.

use crate::support::*;
use lebwohl::job::{Front, Job, Study, Work};
use lebwohl::study::Sheet;

const PLANAR: &str = "sampler = 'relax'\nsize = [2, 2, 17]\ngeometry = 'planar'\n";

fn value(sheet: &Sheet, name: &str) -> f64 {
    sheet.estimate(name).unwrap().value
}

#[test]
fn a_planar_cell_leaves_its_saddle_and_has_no_errors() {
    let found = found(Study::Run, &format!("{PLANAR}field = 0.2\nprofile = true\nstructure = true"));
    assert!((value(&found.table, "energy") + 3.1133).abs() < 5e-5);
    assert!(value(&found.table, "largest_torque") <= 1e-5 && found.table.row_count() == 1);
    let (tilt, error) = cell(found.table_of("profile").unwrap(), "tilt", 7);
    assert!(((tilt - 90.0).abs() - 84.0).abs() < 0.5 && error == 0.0, "{tilt}");
    for sheet in found.tables.iter().map(|(_, sheet)| sheet).chain([&found.table]) {
        assert!(sheet.warnings.is_empty() && !sheet.comments().contains("+-"), "{}", sheet.comments());
    }
}

#[test]
fn the_switching_curve_has_the_known_threshold() {
    for refit in [true, false] {
        let text = format!(
            "{PLANAR}through = 'field'\nat = [0.038, 0.0384, 0.039, 0.0394]\nrefit = {refit}\nprecision = 'f64'\ntolerance = 1e-8"
        );
        let table = found(Study::Scan, &text).table;
        let rise = Vec::from_iter(table.column("field_order").unwrap().iter().map(|order| order + 0.5));
        assert_eq!(rise[..2], [0.0; 2]);
        let threshold = 0.039 - 0.0004 * rise[2] / (rise[3] - rise[2]);
        // That of a chain of 16 bonds, which is 0.3 % below the continuum's.
        let exact = 2.0 - 2.0 * (std::f64::consts::PI / 16.0).cos();
        assert!((threshold - exact).abs() < 5e-5 && table.warnings.is_empty(), "{threshold}");
    }
}

#[test]
fn replicas_list_their_minima_and_keep_the_lowest() {
    let found = found(Study::Run, "sampler = 'relax'\nsize = [32, 32, 1]\ncomponents = 2\nreplicas = 6");
    let energies = found.table_of("minima").unwrap().column("energy").unwrap();
    let lowest = energies.iter().copied().fold(0.0, f64::min);
    assert!(energies.len() == 6 && energies.iter().any(|&energy| energy > lowest + 1e-3));
    assert_eq!([value(&found.table, "energy"), found.systems[0].observe().unwrap().energy], [lowest; 2]);
    assert!(found.table.comments().matches("minimum at").count() > 1);
}

#[test]
fn realizations_of_disorder_are_averaged_and_not_compared() {
    let found = found(Study::Run, "sampler = 'relax'\nrandom_anisotropy = 2\nreplicas = 5");
    let energies = found.table_of("minima").unwrap().column("energy").unwrap();
    let (mean, expected) =
        (found.table.estimate("energy").unwrap(), lebwohl::study::Estimate::mean_of(energies));
    assert!((mean.value - expected.value).abs() < 1e-12 && (mean.error / expected.error - 1.0).abs() < 1e-9);
}

#[test]
fn a_relaxation_that_has_not_converged_names_the_remedy() {
    for (settings, remedy) in [("steps = 20", "more `steps`"), ("tolerance = 1e-12", "f64")] {
        let table = found(Study::Run, &format!("{PLANAR}field = 0.2\n{settings}")).table;
        assert!(table.warnings[0].contains(remedy) && !table.estimate("energy").unwrap().is_reliable);
    }
}

/// Stops a job at every second chance.
struct Impatient(bool);

impl Front for Impatient {
    fn goes_on(&mut self, _: u64, _: u64) -> bool {
        std::mem::take(&mut self.0)
    }
}

#[test]
fn a_relaxation_that_is_stopped_goes_on_to_the_same_bits() {
    let base =
        "sampler = 'relax'\nsize = [32, 32, 17]\ngeometry = 'planar'\nreplicas = 2\ntolerance = 1e-4\n";
    for (study, own) in [(Study::Run, "field = 0.06"), (Study::Scan, "through = 'field'\nat = [0.02, 0.06]")]
    {
        let text = format!("{base}{own}");
        let folder = tempfile::tempdir().unwrap();
        let mut job = Job::parse(study, &text).unwrap();
        job.set("checkpoint", folder.path().join("job")).unwrap();
        let attempt = |stops| Some((stops, Work::new(job.clone()).run_for(&mut Impatient(true)).unwrap()?));
        let (stops, resumed) = (0..).find_map(attempt).unwrap();
        let whole = found(study, &text);
        assert!(stops > 0 && resumed.table.rows() == whole.table.rows());
        assert_eq!(resumed.systems[1].spins(), whole.systems[1].spins());
    }
}

#[test]
fn what_needs_time_or_a_temperature_is_refused() {
    for (settings, cause) in [
        ("average = true", "`average` needs a time average"),
        ("temperature = '0:1,10:0'", "no protocol"),
        ("frames = 'never.dump'", "`frames`"),
        ("energy = -2", "`energy`"),
        ("tolerance = -1", "tolerance"),
    ] {
        assert_refused(Study::Run, &format!("{PLANAR}{settings}"), cause);
    }
    assert_refused(Study::Scan, PLANAR, "no temperature to scan");
    assert_refused(
        Study::Scan,
        &format!("{PLANAR}through = 'field'\nat = [0.1]\ntemperature = 0.5"),
        "T = 0",
    );
}

/// A job's line for a .npy file in `folder`.
fn field_map(folder: &tempfile::TempDir, shape: &str, numbers: impl Iterator<Item = f64>) -> String {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    let mut bytes = [b"\x93NUMPY\x01\0\x76\0", format!("{header:<117}\n").as_bytes()].concat();
    bytes.extend(numbers.flat_map(f64::to_le_bytes));
    let path = folder.path().join("field.npy");
    std::fs::write(&path, bytes).unwrap();
    format!("field_map = '{}'\n", path.display())
}

#[test]
fn an_even_map_of_vectors_or_tensors_is_the_uniform_field() {
    let folder = tempfile::tempdir().unwrap();
    let tensor = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.6];
    for (shape, site) in [("2, 2, 17, 3", &[0.0, 0.0, 0.2_f64.sqrt()][..]), ("2, 2, 17, 3, 3", &tensor)] {
        let map = field_map(&folder, shape, site.repeat(68).into_iter());
        let found = found(Study::Run, &format!("{PLANAR}{map}"));
        assert!((value(&found.table, "energy") + 3.1133).abs() < 5e-5);
        assert!(found.description.contains("field_map_sha256"));
    }
}

#[test]
fn each_site_has_its_own_entry_of_the_map() {
    let folder = tempfile::tempdir().unwrap();
    let vector = |x: usize, y: usize| [1.0 + x as f64, y as f64, 1.0];
    let map = field_map(&folder, "4, 2, 3", (0..8).flat_map(|index| vector(index / 2, index % 2)));
    let found = found(Study::Run, &format!("sampler = 'relax'\nsize = [4, 2, 1]\ncoupling = 0\n{map}"));
    for (place, spin) in found.systems[0].spins().into_iter().enumerate() {
        let sine = lebwohl::study::vector::cross(spin, vector(place % 4, place / 4));
        assert!(lebwohl::study::vector::norm(sine) < 1e-3);
    }
}

#[test]
fn a_bad_map_is_refused_with_the_place() {
    let folder = tempfile::tempdir().unwrap();
    let numbers = |count: usize| (0..count).map(|index| if index == 3 * 39 + 1 { f64::NAN } else { 0.0 });
    let map = field_map(&folder, "2, 2, 18, 3", numbers(216));
    assert_refused(Study::Run, &format!("{PLANAR}{map}"), "needs (2, 2, 17, 3)");
    let map = field_map(&folder, "2, 2, 17, 3", numbers(204));
    assert_refused(Study::Run, &format!("{PLANAR}{map}"), "NaN at the site [1, 0, 5]");
    let map = field_map(&folder, "2, 2, 17, 3", numbers(204).map(|_| 0.0));
    assert_refused(
        Study::Run,
        &format!("{PLANAR}{map}field_map_sha256 = '{}'", "0".repeat(64)),
        "is not the file",
    );
}
