//! The weight of each bin in the density of states, from runs at several temperatures.
//!
//! It solves the MBAR equations of Shirts and Chodera, in which the samples of a bin count at their mean energy. The
//! free energies minimize a convex function, so Newton's method finds them.

use super::histogram::{Histogram, Sums};

/// A term this far below the largest, in its logarithm, changes no sum.
const NEGLIGIBLE: f64 = -40.0;
const MOST_ITERATIONS: usize = 100;

/// The samples of one bin of one run.
struct Bin {
    energy: f64,
    log_weight: f64,
    sums: Sums,
}

pub struct Weights {
    bins: Vec<Bin>,
    /// Minus the logarithm of each run's partition function, from which a like problem is soon solved.
    pub free_energies: Vec<f64>,
}

/// The largest of `exponents`, and the exponential of each relative to that, with its place. Negligible ones are left out.
fn relative(exponents: impl Iterator<Item = f64> + Clone) -> (f64, Vec<(usize, f64)>) {
    let largest = exponents.clone().fold(f64::MIN, f64::max);
    let kept = exponents.enumerate().filter(|(_, exponent)| exponent - largest > NEGLIGIBLE);
    (largest, kept.map(|(place, exponent)| (place, libm::exp(exponent - largest))).collect())
}

impl Weights {
    /// `runs` are equally long, and in the order of their temperatures. Only the blocks that `is_kept` count.
    pub fn new(runs: &[(f64, &Histogram)], is_kept: impl Fn(usize) -> bool, guess: Option<&[f64]>) -> Self {
        let (mut bins, mut counts, mut means) = (Vec::new(), Vec::new(), Vec::new());
        for (_, histogram) in runs {
            let own = histogram.bins(&is_kept);
            let total = |term: usize| own.iter().map(|sums| sums[term]).sum::<f64>();
            counts.push(total(0));
            means.push(histogram.energy_of(&[total(0), total(1)]));
            bins.extend(own.into_iter().map(|sums| Bin {
                energy: histogram.energy_of(&sums),
                log_weight: 0.0,
                sums,
            }));
        }
        let betas = Vec::from_iter(runs.iter().map(|(temperature, _)| 1.0 / temperature));
        // The mean energy is the slope of the free energy against 1/T.
        let mut integral = vec![0.0];
        for run in 1..runs.len() {
            integral.push(
                integral[run - 1] + (betas[run] - betas[run - 1]) * (means[run] + means[run - 1]) / 2.0,
            );
        }
        let mut weights = Self { bins, free_energies: guess.map_or(integral, Vec::from) };
        for _ in 0..MOST_ITERATIONS {
            let step = weights.newton_step(&betas, &counts);
            let length = step.iter().fold(0.0, |most: f64, part| most.max(part.abs()));
            if length < 1e-8 {
                break;
            }
            weights.free_energies.iter_mut().zip(step).for_each(|(own, part)| *own += part / length.max(1.0));
        }
        weights
    }

    /// Sets the weights for the present free energies, and returns the change that those need.
    fn newton_step(&mut self, betas: &[f64], counts: &[f64]) -> Vec<f64> {
        let size = betas.len();
        let (mut shortfall, mut curvature) = (counts.to_vec(), vec![vec![0.0; size]; size]);
        let offsets = Vec::from_iter(
            counts.iter().zip(&self.free_energies).map(|(&count, free)| libm::log(count) + free),
        );
        for bin in &mut self.bins {
            let (largest, shares) =
                relative(offsets.iter().zip(betas).map(|(offset, beta)| offset - beta * bin.energy));
            let total: f64 = shares.iter().map(|share| share.1).sum();
            bin.log_weight = -largest - libm::log(total);
            for &(run, share) in &shares {
                let claimed = bin.sums[0] * share / total;
                shortfall[run] -= claimed;
                curvature[run][run] += claimed;
                shares.iter().for_each(|&(other, share)| curvature[run][other] -= claimed * share / total);
            }
        }
        // Only differences count, so the first stays where it is. A trace more keeps runs that barely overlap solvable.
        curvature[0][0] += counts[0];
        (0..size).for_each(|run| curvature[run][run] += 1e-9 * counts[run]);
        solve(curvature, shortfall)
    }

    /// The mean of each term at `temperature`.
    pub fn means(&self, temperature: f64) -> Vec<f64> {
        let (_, weights) = relative(self.bins.iter().map(|bin| bin.log_weight - bin.energy / temperature));
        let mut totals = vec![0.0; self.bins[0].sums.len()];
        for (bin, weight) in weights {
            totals.iter_mut().zip(&self.bins[bin].sums).for_each(|(total, sum)| *total += weight * sum);
        }
        totals.iter().map(|total| total / totals[0]).collect()
    }
}

/// Gauss's elimination, which needs no pivoting for a positive matrix. Most of this one's entries are 0.
fn solve(mut matrix: Vec<Vec<f64>>, mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    for pivot in 0..size {
        let (above, below) = matrix.split_at_mut(pivot + 1);
        for (row, entries) in (pivot + 1..).zip(below).filter(|(_, entries)| entries[pivot] != 0.0) {
            let factor = entries[pivot] / above[pivot][pivot];
            entries.iter_mut().zip(&above[pivot]).for_each(|(entry, upper)| *entry -= factor * upper);
            right[row] -= factor * right[pivot];
        }
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size).map(|column| matrix[row][column] * right[column]).sum();
        right[row] = (right[row] - known) / matrix[row][row];
    }
    right
}

/// The chance that two runs would swap their states, which is 1 where their energies are spread alike.
pub fn overlap([(cold, colder), (hot, hotter)]: [(f64, &Histogram); 2]) -> f64 {
    let hot_bins = hotter.bins(|_| true);
    let mut sum = 0.0;
    for cold_bin in colder.bins(|_| true) {
        for hot_bin in &hot_bins {
            let exponent =
                (1.0 / cold - 1.0 / hot) * (colder.energy_of(&cold_bin) - hotter.energy_of(hot_bin));
            sum += cold_bin[0] * hot_bin[0] * libm::exp(exponent.min(0.0));
        }
    }
    sum / (colder.samples as f64 * hotter.samples as f64)
}
