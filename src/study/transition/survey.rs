//! Where the next shells should lie, by what shorter runs have shown.

use super::curve::{DensityCurve, TAIL};
use super::density::curve;
use super::shell::Shell;

/// Temperatures count as near the peak while the heat capacity is above this part of its height.
const FLANK: f64 = 0.6;
/// The part of the shells, and of a shell's sweeps, that does not follow the distribution at the peak.
const EVEN_PART: f64 = 0.35;

/// A range of energies, and how much each part of it matters.
pub struct Focus {
    pub range: [f64; 2],
    /// On an even grid over the range, from 0 to 1.
    importance: Vec<f64>,
}

impl Focus {
    pub fn even(range: [f64; 2]) -> Self {
        Self { range, importance: vec![1.0; 2] }
    }

    /// Around the peak of the heat capacity, with room for the errors of `shells`.
    pub fn around_peak(shells: &[Shell], spins: f64) -> Self {
        let curve = curve(shells, spins, &[], |_, shell| shell.series.means());
        let [coldest, hottest] = curve.temperatures();
        let last = curve.means.len() - 1;
        if !(coldest < hottest && curve.log_density.iter().all(|log| log.is_finite())) {
            return Self::even([curve.means[0][0], curve.means[last][0]]);
        }
        let range = [coldest, hottest.min(100.0 * coldest)];
        let (peak, noise) = (curve.peak(range), median(shells.iter().map(|shell| shell.temperature().error)));
        let [low, high] = flanks(&curve, peak, range);
        let reach =
            |temperature: f64| curve.log_weights(temperature, 1).into_iter().map(|log| log > -TAIL - 4.0);
        let first = reach(low - 4.0 * noise).position(|is_likely| is_likely).unwrap_or(0);
        let end = reach(high + 4.0 * noise).rposition(|is_likely| is_likely).unwrap_or(last).max(first + 1);
        // All between the two phases counts in full, since the integral runs through it.
        let [cold, hot] =
            [peak - 2.0 * noise, peak + 2.0 * noise].map(|temperature| curve.log_weights(temperature, 1));
        let mut importance =
            Vec::from_iter((first..=end.min(last)).map(|point| libm::exp(cold[point].max(hot[point]) / 4.0)));
        let is_high = |&weight: &f64| weight > 0.6;
        let middle = importance.iter().position(is_high).unwrap_or(0)
            ..importance.iter().rposition(is_high).unwrap_or(0);
        importance[middle].fill(1.0);
        Self { range: [first, end.min(last)].map(|point| curve.means[point][0]), importance }
    }

    /// `count` energies from one end to the other, each with its share of the sweeps. The shares have a mean of 1.
    pub fn shells(&self, count: usize) -> Vec<[f64; 2]> {
        let densities = Vec::from_iter(
            self.importance.windows(2).map(|pair| EVEN_PART + (1.0 - EVEN_PART) * (pair[0] + pair[1]) / 2.0),
        );
        let total: f64 = densities.iter().sum();
        let shell = |index: usize| {
            let (mut rest, mut cell) = (total * index as f64 / (count - 1) as f64, 0);
            while rest > densities[cell] && cell + 1 < densities.len() {
                (rest, cell) = (rest - densities[cell], cell + 1);
            }
            let part = (cell as f64 + rest / densities[cell]) / densities.len() as f64;
            [self.range[0] + part * (self.range[1] - self.range[0]), densities[cell]]
        };
        let shells = Vec::from_iter((0..count).map(shell));
        let mean = shells.iter().map(|[_, share]| share).sum::<f64>() / count as f64;
        shells.into_iter().map(|[energy, share]| [energy, share / mean]).collect()
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The temperatures on either side of the peak at which the heat capacity has fallen, or the range ends.
fn flanks(curve: &DensityCurve, peak: f64, range: [f64; 2]) -> [f64; 2] {
    let floor = FLANK * curve.averages(peak)[1];
    range.map(|end| {
        let outward = (0..=60).rev().map(|step| peak + (end - peak) * libm::exp2(-f64::from(step) / 4.0));
        outward.into_iter().find(|&temperature| curve.averages(temperature)[1] < floor).unwrap_or(end)
    })
}
