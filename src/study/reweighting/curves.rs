//! Reweighted averages as smooth curves, and the places of their peaks.

use super::{OverlappingPoints, Resampled, Reweighting};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::{
    BIAXIAL_SUSCEPTIBILITY, HEAT_CAPACITY, MAGNETIZATION_SUSCEPTIBILITY, SUSCEPTIBILITY, label_of,
};
use crate::study::{Estimate, Plot, Sheet, lasting};

/// About so many rows.
const ROWS: f64 = 200.0;
/// A peak is looked for with at least so many steps from one run to the next.
const LEAST_BETWEEN: usize = 10;
const PEAKED: [&str; 4] =
    [HEAT_CAPACITY.name, SUSCEPTIBILITY.name, MAGNETIZATION_SUSCEPTIBILITY.name, BIAXIAL_SUSCEPTIBILITY.name];

impl OverlappingPoints {
    /// The runs' temperatures, with `between` steps from each to the next.
    fn grid(&self, between: usize) -> Vec<f64> {
        let inner = self.temperatures.windows(2).filter(|pair| pair[0] < pair[1]).flat_map(|pair| {
            let point = move |index: usize| pair[0] + (pair[1] - pair[0]) * index as f64 / between as f64;
            (0..between).map(move |index| crate::study::run::motion::rounded(point(index), 12))
        });
        inner.chain([self.ends()[1]]).collect()
    }

    /// Where quantity number `index` is largest and how large, unless it is nearly as large at an end.
    fn peak(&self, rows: &[(f64, Resampled)], index: usize) -> Option<[Estimate; 2]> {
        let (grid, all): (Vec<f64>, Vec<&Resampled>) = rows.iter().map(|(at, row)| (*at, row)).unzip();
        let (grid, all) = (&grid, &all);
        let top = |values: &[&[f64]]| vertex(grid, &Vec::from_iter(values.iter().map(|row| row[index])));
        let stands_out = [0, grid.len() - 1].into_iter().all(|end| {
            let rise = self.estimate(all, |values| top(values)[1] - values[end][index]);
            rise.value > 2.0 * rise.error
        });
        stands_out.then(|| [0, 1].map(|part| self.estimate(all, |values| top(values)[part])))
    }
}

/// The top of the parabola through the largest of `values` and its neighbours.
fn vertex(grid: &[f64], values: &[f64]) -> [f64; 2] {
    let best = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
    if best == 0 || best + 1 == values.len() {
        return [grid[best], values[best]];
    }
    let [left, right] =
        [best - 1, best + 1].map(|side| (values[side] - values[best]) / (grid[side] - grid[best]));
    let curvature = (right - left) / (grid[best + 1] - grid[best - 1]);
    let slope = right - curvature * (grid[best + 1] - grid[best]);
    let shift = -slope / (2.0 * curvature);
    [grid[best] + shift, values[best] + slope * shift / 2.0]
}

impl Reweighting {
    /// All averages on a fine grid of the temperatures that the runs cover. Its estimates are the temperatures of the
    /// peaks, such as `heat_capacity_peak`, and their heights, such as `heat_capacity_maximum`.
    pub fn sheet(&self) -> Sheet {
        self.sheet_while(&mut || true).expect("nothing stops it")
    }

    /// Adds rows to `rows` between the runs around the highest value of quantity number `index`.
    fn refine(&self, stretch: &OverlappingPoints, rows: &mut Vec<(f64, Resampled)>, index: usize) {
        let top =
            rows.iter().max_by(|a, b| a.1.whole[index].total_cmp(&b.1.whole[index])).map_or(0.0, |row| row.0);
        let grid = stretch.grid(LEAST_BETWEEN);
        let near = grid.iter().skip(grid.partition_point(|&at| at < top).saturating_sub(LEAST_BETWEEN));
        rows.extend(near.take(2 * LEAST_BETWEEN).map(|&at| (at, self.resampled(stretch, at))));
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        rows.dedup_by_key(|row| row.0);
    }

    /// None if `goes_on` has stopped the work.
    pub(crate) fn sheet_while(&self, goes_on: &mut dyn FnMut() -> bool) -> Option<Sheet> {
        let (names, mut sheet) = (self.names(), Sheet::new("Reweighted averages"));
        let between = (ROWS / (self.sources.len() - 1).max(1) as f64).round().max(1.0) as usize;
        let panel = |&name| Panel {
            x: Axis("temperature", false),
            y: Axis(label_of(name), false),
            series: Vec::new(),
        };
        let mut panels = Vec::from_iter(names.iter().map(panel));
        let (mut temperatures, mut columns) = (Vec::new(), vec![Vec::new(); names.len()]);
        let mut peaks = vec![None::<[Estimate; 2]>; names.len()];
        for stretch in self.stretches_while(goes_on)? {
            let grid = stretch.grid(between);
            let row = |&at: &f64| goes_on().then(|| (at, self.resampled(stretch, at)));
            let mut rows = grid.iter().map(row).collect::<Option<Vec<_>>>()?;
            for index in 0..names.len() {
                let means = Vec::from_iter(
                    rows.iter().map(|(_, row)| stretch.estimate(&[row], |values| values[0][index])),
                );
                let points =
                    grid.iter().zip(&means).map(|(&temperature, mean)| [temperature, mean.value, mean.error]);
                let style = if grid.len() > 1 { Style::line(0) } else { Style::markers(0, true) };
                panels[index].series.push(Curve::new("", style, points));
                columns[index].extend(means);
            }
            for index in (0..names.len()).filter(|&index| PEAKED.contains(&names[index])) {
                if between < LEAST_BETWEEN {
                    self.refine(stretch, &mut rows, index);
                }
                let found = stretch.peak(&rows, index);
                peaks[index] =
                    peaks[index].into_iter().chain(found).max_by(|a, b| a[1].value.total_cmp(&b[1].value));
            }
            temperatures.extend(grid);
        }

        sheet.add("temperature", temperatures);
        for ((name, column), peak) in names.into_iter().zip(columns).zip(peaks) {
            sheet.add_with_errors(name, column);
            for (ending, estimate) in ["peak", "maximum"].into_iter().zip(peak.into_iter().flatten()) {
                sheet.estimates.push((lasting(&format!("{name}_{ending}")), estimate));
                sheet.findings.push(format!("{} {ending} {estimate}", name.replace('_', " ")));
            }
        }
        for pair in self.stretches().windows(2) {
            let (cold, hot) = (pair[0].ends()[1], pair[1].ends()[0]);
            sheet.warnings.push(format!(
                "the runs at T = {cold} and {hot} have too few energies in common to be reweighted; put more temperatures there"
            ));
        }
        if self.stretches().iter().any(|stretch| !stretch.is_sound) {
            sheet.warnings.push("the reweighted curves rest on runs that have warnings; mend those".into());
        }
        Some(Sheet { plot: Plot::Panels(panels), ..sheet })
    }
}
