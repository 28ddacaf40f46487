//! The known answers in tests/data.

use super::Vector;

pub const TEMPERATURES: [&str; 3] = ["0.7", "1.1", "1.5"];

fn text(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn rows(name: &str) -> Vec<Vec<f64>> {
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    text(name)
        .lines()
        .filter(|line| !line.starts_with('#') && !line.starts_with("gamma"))
        .map(numbers)
        .collect()
}

/// γ, λ and T; then the energy and the four order parameters, each with its error.
pub fn biaxial() -> Vec<Vec<f64>> {
    rows("biaxial.tsv")
}

/// `kind` is "start" or "exact".
pub fn spins(kind: &str, temperature: &str) -> Vec<Vector> {
    let mut spins = vec![[0.0; 3]; 512];
    for row in rows(&format!("{kind}-T{temperature}.txt")) {
        spins[(row[0] + 8.0 * row[1] + 64.0 * row[2]) as usize] = [row[3], row[4], row[5]];
    }
    spins
}

/// The numbers that follow `label` in the header of a start state.
pub fn header(temperature: &str, label: &str) -> Vec<f64> {
    let text = text(&format!("start-T{temperature}.txt"));
    text.split_whitespace()
        .skip_while(|&word| word != label)
        .skip(1)
        .map_while(|word| word.parse().ok())
        .collect()
}

/// Canonical means on 8×8×8, each with its standard error.
#[derive(Clone, Copy)]
pub struct Canonical {
    pub temperature: f64,
    pub energy: (f64, f64),
    pub order: (f64, f64),
}

pub fn canonical() -> Vec<Canonical> {
    rows("canonical-8x8x8.txt")
        .iter()
        .map(|row| Canonical { temperature: row[0], energy: (row[1], row[2]), order: (row[3], row[4]) })
        .collect()
}

pub fn canonical_at(temperature: f64) -> Canonical {
    canonical().into_iter().find(|row| row.temperature == temperature).unwrap()
}

/// The rows of models.tsv that have P₄, each with its strength. They are on 8×8×8, and have no other term.
pub fn canonical_with_p4() -> Vec<(f64, Canonical)> {
    let table = text("models.tsv");
    let mut lines =
        table.lines().filter(|line| !line.starts_with('#')).map(|line| Vec::from_iter(line.split('\t')));
    let names = lines.next().unwrap();
    let column = |name: &str| names.iter().position(|&known| known == name).unwrap();
    let read = |row: Vec<&str>| {
        let number = |column: usize| row[column].parse::<f64>().unwrap();
        let with_error = |name: &str| (number(column(name)), number(column(name) + 1));
        let temperature = number(column("T"));
        (
            number(column("p4")),
            Canonical { temperature, energy: with_error("energy"), order: with_error("order") },
        )
    };
    lines.map(read).filter(|&(p4, _)| p4 != 0.0).collect()
}
