//! The transition of the infinite lattice, from the tables in docs/figures. Writes `transition.svg`.

use lebwohl::files::pictures::{Axis, Panel, Series, Style, figure};

const SIZES: &str = include_str!("../docs/figures/transition.csv");
const SHELLS: &str = include_str!("../docs/figures/transition-shells.csv");
/// A smaller lattice has no barrier, and so does not follow the laws of a first-order transition.
const LEAST_SIDE: f64 = 48.0;
const STARTS: [&str; 2] = ["aligned", "random"];

/// The numbers in the rows of one start.
fn rows(table: &str, start: &str) -> Vec<Vec<f64>> {
    let numbers = |row: &str| row.split(',').skip(1).map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
    table.lines().filter(|row| row.starts_with(start)).map(numbers).collect()
}

/// The line through points with errors: its value at 0, the error of that, its slope, and χ².
fn fit(points: &[[f64; 3]]) -> [f64; 4] {
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&[x, y, error]| term(x, y) / (error * error)).sum::<f64>()
    };
    let weight = sum(&|_, _| 1.0);
    let (mean_x, mean_y) = (sum(&|x, _| x) / weight, sum(&|_, y| y) / weight);
    let spread = sum(&|x, _| (x - mean_x).powi(2));
    let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread;
    let offset = mean_y - slope * mean_x;
    [
        offset,
        (1.0 / weight + mean_x * mean_x / spread).sqrt(),
        slope,
        sum(&|x, y| (y - offset - slope * x).powi(2)),
    ]
}

/// One column against (100 / side) to `power`, with the line through the sides from `least` on.
fn extrapolated(name: &str, column: usize, power: i32, least: f64) -> Vec<Series> {
    let across = |side: f64| (100.0 / side).powi(power);
    let points = |start, least: f64| {
        let rows =
            rows(SIZES, start).into_iter().filter(move |row| row[0] >= least && row[column].is_finite());
        rows.map(move |row| [across(row[0]), row[column], row[column + 1]])
    };
    let fitted = Vec::from_iter(STARTS.into_iter().flat_map(|start| points(start, least)));
    let [offset, error, slope, misfit] = fit(&fitted);
    println!(
        "{name} against 1/side^{power}, from side {least}: {offset:.6} +- {error:.6}, with chi^2 = {misfit:.1} for {} degrees of freedom",
        fitted.len() - 2
    );
    let line = [[0.0, offset, error], [across(least), offset + slope * across(least), 0.0]];
    let mut series = by_start(|start| points(start, LEAST_SIDE).collect());
    series.push(Series::new("fit", Style::line(6), line));
    series
}

/// Energy, value and error, for the shells of one run.
fn shells(start: &str, side: f64, column: usize) -> Vec<[f64; 3]> {
    let rows = rows(SHELLS, start).into_iter().filter(|row| row[0] == side);
    rows.map(|row| [row[1], row[column], row[column + 1]]).collect()
}

/// One column of the largest side's shells. The two starts agree if the shells are in equilibrium.
fn compared(name: &str, column: usize) -> Vec<Series> {
    let [first, second] = STARTS.map(|start| shells(start, 128.0, column));
    let misfit: f64 =
        first.iter().zip(&second).map(|(a, b)| ((a[1] - b[1]) / a[2].hypot(b[2])).powi(2)).sum();
    println!("{name} from the two starts: chi^2 = {misfit:.1} for {} shells", first.len());
    // The hottest shell is far up the isotropic branch, and would flatten the loop.
    by_start(|start| shells(start, 128.0, column).into_iter().filter(|point| point[0] < -0.88).collect())
}

fn by_start(points: impl Fn(&'static str) -> Vec<[f64; 3]>) -> Vec<Series> {
    let series = |(index, start)| {
        Series::new(format!("from {start} spins"), Style::markers(index, index == 0), points(start))
    };
    STARTS.into_iter().enumerate().map(series).collect()
}

fn main() -> std::io::Result<()> {
    let panel = |x, y, series| Panel { x: Axis(x, false), y: Axis(y, false), series };
    // These two show how much the choice of a fit matters.
    extrapolated("temperature", 1, 3, 64.0);
    extrapolated("latent heat", 3, 3, LEAST_SIDE);
    let panels = [
        panel(
            "(100 / side)³",
            "peak of the heat capacity / J",
            extrapolated("temperature", 1, 3, LEAST_SIDE),
        ),
        panel("100 / side", "latent heat / J", extrapolated("latent heat", 3, 1, LEAST_SIDE)),
        panel("energy per spin / J, side 128", "temperature / J", compared("temperature", 2)),
        panel("energy per spin / J, side 128", "order", compared("order", 4)),
    ];
    std::fs::write(
        "transition.svg",
        figure("The nematic-isotropic transition", "cargo run --example extrapolate", &panels)?,
    )
}
