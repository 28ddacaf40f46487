use lebwohl::job::{Found, Job, Study, Work};
use lebwohl::study::{Estimate, Sheet};

pub fn found(study: Study, text: &str) -> Found {
    Work::new(Job::parse(study, text).unwrap()).run().unwrap_or_else(|refusal| panic!("{refusal}"))
}

pub fn assert_refused(study: Study, text: &str, cause: &str) {
    let refusal = Job::parse(study, text).and_then(|job| Work::new(job).run()).err();
    assert!(refusal.as_ref().is_some_and(|own| own.to_string().contains(cause)), "{text}: {refusal:?}");
}

/// Within four of their errors together.
#[track_caller]
pub fn assert_agrees(found: (f64, f64), expected: (f64, f64)) {
    assert!((found.0 - expected.0).abs() <= 4.0 * found.1.hypot(expected.1), "{found:?} for {expected:?}");
}

pub fn pair(estimate: Estimate) -> (f64, f64) {
    (estimate.value, estimate.error)
}

pub fn cell(sheet: &Sheet, name: &str, row: usize) -> (f64, f64) {
    (sheet.column(name).unwrap()[row], sheet.column(&format!("{name}_error")).unwrap()[row])
}

/// The mean of P2(x) for a spin with the energy -h P2(x), where `ratio` is h/T.
pub fn lone_order(ratio: f64) -> f64 {
    let terms = (0..4000).map(|index| 1.5 * ((f64::from(index) + 0.5) / 4000.0).powi(2) - 0.5);
    terms.clone().map(|p2| p2 * (ratio * p2).exp()).sum::<f64>()
        / terms.map(|p2| (ratio * p2).exp()).sum::<f64>()
}

/// The cells of each row of a file in tests/data.
pub fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}
