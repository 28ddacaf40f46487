//! The transition of the infinite lattice, from the tables in docs/figures. Writes `transition.svg`.

use lebwohl::files::pictures::{Axis, Panel, Series, Style, figure};

const SIZES: &str = include_str!("../docs/figures/transition.csv");
const SHELLS: &str = include_str!("../docs/figures/transition-shells.csv");
/// A smaller lattice does not follow the law of a first-order transition.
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

/// The peaks against (100 / side)³, from the side `least` on.
fn peaks(start: &str, least: f64) -> Vec<[f64; 3]> {
    let rows = rows(SIZES, start).into_iter().filter(|row| row[0] >= least);
    rows.map(|row| [(100.0 / row[0]).powi(3), row[1], row[2]]).collect()
}

fn extrapolated(least: f64) -> [f64; 3] {
    let points = STARTS.map(|start| peaks(start, least)).concat();
    let [offset, error, slope, misfit] = fit(&points);
    let freedom = points.len() - 2;
    println!(
        "temperature from side {least} on: {offset:.6} +- {error:.6}, chi^2 = {misfit:.1} for {freedom} degrees of freedom"
    );
    [offset, error, slope]
}

/// The latent heat without a tangent: the gap between the outer energies at which a loop rises through `temperature`.
fn gap(shells: &[[f64; 3]], temperature: f64) -> [f64; 2] {
    let rising = shells.windows(2).filter(|pair| (pair[0][1]..pair[1][1]).contains(&temperature));
    let crossings = Vec::from_iter(rising.map(|pair| {
        let ([low, cold, cold_error], [high, hot, hot_error]) = (pair[0], pair[1]);
        let part = (temperature - cold) / (hot - cold);
        let error = ((1.0 - part) * cold_error).hypot(part * hot_error);
        [low + part * (high - low), error * (high - low) / (hot - cold)]
    }));
    let (nematic, isotropic) = (crossings[0], crossings[crossings.len() - 1]);
    [isotropic[0] - nematic[0], isotropic[1].hypot(nematic[1])]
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
    plotted(128.0, column)
}

/// Without the hottest shells, which are far up the isotropic branch and would flatten the loop.
fn plotted(side: f64, column: usize) -> Vec<Series> {
    by_start(|start| shells(start, side, column).into_iter().filter(|point| point[0] < -0.885).collect())
}

fn by_start(points: impl Fn(&'static str) -> Vec<[f64; 3]>) -> Vec<Series> {
    let series = |(index, start)| {
        Series::new(format!("from {start} spins"), Style::markers(index, index == 0), points(start))
    };
    STARTS.into_iter().enumerate().map(series).collect()
}

fn main() -> std::io::Result<()> {
    let panel = |x, y, series| Panel { x: Axis(x, false), y: Axis(y, false), series };
    let [temperature, error, slope] = extrapolated(LEAST_SIDE);
    extrapolated(64.0);
    let [latent_heat, heat_error] = gap(&shells("aligned", 96.0, 2), temperature);
    println!("latent heat at side 96: {latent_heat:.4} +- {heat_error:.4}");

    let (mut sizes, end) = (by_start(|start| peaks(start, LEAST_SIDE)), (100.0 / LEAST_SIDE).powi(3));
    let line = [[0.0, temperature, error], [end, temperature + slope * end, 0.0]];
    sizes.push(Series::new("fit", Style::line(6), line));
    let panels = [
        panel("(100 / side)³", "peak of the heat capacity / J", sizes),
        panel("energy per spin / J, side 96", "temperature / J", plotted(96.0, 2)),
        panel("energy per spin / J, side 128", "temperature / J", compared("temperature", 2)),
        panel("energy per spin / J, side 128", "order", compared("order", 4)),
    ];
    std::fs::write(
        "transition.svg",
        figure("The nematic-isotropic transition", "cargo run --example extrapolate", &panels)?,
    )
}
