//! The weight of each bin in the density of states, from runs at several temperatures.
//!
//! It solves the MBAR equations of Shirts and Chodera, in which the samples of a bin count at their mean energy. The
//! free energies minimize a convex function, so Newton's method finds them. Runs that are close share their bins, and
//! like problems share their curvature, so the cost grows about as the number of runs.

use super::histogram::{Histogram, Sums, merged};

/// A term this far below the largest, in its logarithm, changes no sum.
const NEGLIGIBLE: f64 = -40.0;
const MOST_ITERATIONS: usize = 200;
/// The curvature is found afresh when a step is longer than this part of the one before.
const SLOW: f64 = 0.25;

/// The samples of all runs in one bin.
struct Bin {
    energy: f64,
    log_weight: f64,
    sums: Sums,
}

pub struct Weights {
    bins: Vec<Bin>,
    /// The logarithm of the partition function of the coldest run.
    coldest: f64,
}

/// What one problem leaves to the next, which differs little.
#[derive(Clone)]
struct Solver {
    betas: Vec<f64>,
    /// Minus the logarithm of each run's partition function.
    free_energies: Vec<f64>,
    curvature: Option<Factors>,
}

/// The largest of `exponents`, and the exponential of each relative to that, with its place. Negligible ones are left out.
fn relative(exponents: impl Iterator<Item = f64> + Clone) -> (f64, Vec<(usize, f64)>) {
    let largest = exponents.clone().fold(f64::MIN, f64::max);
    let kept = exponents.enumerate().filter(|(_, exponent)| exponent - largest > NEGLIGIBLE);
    (largest, kept.map(|(place, exponent)| (place, libm::exp(exponent - largest))).collect())
}

impl Weights {
    /// From all samples, and then without each of some `parts` of the time. A part is left out of all runs at once,
    /// since tempering ties them together. `runs` are equally long, and in the order of their temperatures.
    pub fn variants(runs: &[(f64, &Histogram)], parts: usize) -> Vec<Self> {
        let (first, mut solver) = (runs[0].1, Solver::new(runs));
        let blocks = first.blocks() / parts;
        let of_part = |part: usize| {
            let entries = runs.iter().flat_map(|(_, run)| run.entries(part * blocks..(part + 1) * blocks));
            merged(entries)
        };
        let each = Vec::from_iter((0..parts).map(of_part));
        let without = |left_out: Option<usize>, solver: &mut Solver| {
            let kept = each.iter().enumerate().filter(|&(part, _)| Some(part) != left_out);
            let sums = merged(kept.flat_map(|(_, bins)| bins).map(|(&key, sums)| (key, sums))).into_values();
            let mut bins = Vec::from_iter(sums.map(|sums| Bin {
                energy: first.energy_of(&sums),
                log_weight: 0.0,
                sums,
            }));
            solver.weigh(&mut bins);
            let weights = Self { bins, coldest: 0.0 };
            Self { coldest: weights.means(runs[0].0).1, ..weights }
        };
        let mut variants = vec![without(None, &mut solver)];
        variants.extend((0..parts).map(|part| without(Some(part), &mut solver.clone())));
        variants
    }

    /// The mean of each term at `temperature`, and the logarithm of the partition function over that of the coldest run.
    pub fn means(&self, temperature: f64) -> (Vec<f64>, f64) {
        let (largest, weights) =
            relative(self.bins.iter().map(|bin| bin.log_weight - bin.energy / temperature));
        let mut totals = vec![0.0; self.bins[0].sums.len()];
        for (bin, weight) in weights {
            totals.iter_mut().zip(&self.bins[bin].sums).for_each(|(total, sum)| *total += weight * sum);
        }
        (
            totals.iter().map(|total| total / totals[0]).collect(),
            largest + libm::log(totals[0]) - self.coldest,
        )
    }
}

impl Solver {
    fn new(runs: &[(f64, &Histogram)]) -> Self {
        let betas = Vec::from_iter(runs.iter().map(|(temperature, _)| 1.0 / temperature));
        let mean_energy = |run: &Histogram| {
            run.energy_of(&[run.samples as f64, run.entries(0..run.blocks()).map(|(_, sums)| sums[1]).sum()])
        };
        let means = Vec::from_iter(runs.iter().map(|(_, run)| mean_energy(run)));
        // The mean energy is the slope of the free energy against 1/T.
        let mut free_energies = vec![0.0];
        for run in 1..runs.len() {
            let rise = (betas[run] - betas[run - 1]) * (means[run] + means[run - 1]) / 2.0;
            free_energies.push(free_energies[run - 1] + rise);
        }
        Self { betas, free_energies, curvature: None }
    }

    fn weigh(&mut self, bins: &mut [Bin]) {
        let mut before = f64::MAX;
        for _ in 0..MOST_ITERATIONS {
            let step = self.newton_step(bins);
            let length = step.iter().fold(0.0, |most: f64, part| most.max(part.abs()));
            if length < 1e-8 {
                break;
            }
            self.free_energies.iter_mut().zip(step).for_each(|(own, part)| *own += part / length.max(1.0));
            if length > SLOW * before {
                self.curvature = None;
            }
            before = length;
        }
    }

    /// Sets the weights for the present free energies, and returns the change that those need.
    fn newton_step(&mut self, bins: &mut [Bin]) -> Vec<f64> {
        let size = self.betas.len();
        let samples = bins.iter().map(|bin| bin.sums[0]).sum::<f64>() / size as f64;
        let mut shortfall = vec![1.0; size];
        let mut curvature = self.curvature.is_none().then(|| vec![vec![0.0; size]; size]);
        for bin in bins {
            let exponents =
                self.free_energies.iter().zip(&self.betas).map(|(free, beta)| free - beta * bin.energy);
            let (largest, shares) = relative(exponents);
            let total: f64 = shares.iter().map(|share| share.1).sum();
            bin.log_weight = -largest - libm::log(total * samples);
            for &(run, share) in &shares {
                let claimed = bin.sums[0] / samples * share / total;
                shortfall[run] -= claimed;
                if let Some(row) = curvature.as_mut().map(|rows| &mut rows[run]) {
                    let factor = claimed / total;
                    row[run] += claimed;
                    shares.iter().for_each(|&(other, share)| row[other] -= factor * share);
                }
            }
        }
        self.curvature.get_or_insert_with(|| Factors::of(curvature.unwrap_or_default())).solve(shortfall)
    }
}

/// The curvature after Gauss's elimination, which needs no pivoting for a positive matrix.
#[derive(Clone)]
struct Factors(Vec<Vec<f64>>);

impl Factors {
    fn of(mut matrix: Vec<Vec<f64>>) -> Self {
        // Only differences count, so the first stays where it is. A trace more keeps runs that barely overlap solvable.
        matrix[0][0] += 1.0;
        (0..matrix.len()).for_each(|run| matrix[run][run] += 1e-9);
        for pivot in 0..matrix.len() {
            let (above, below) = matrix.split_at_mut(pivot + 1);
            let upper = &above[pivot][pivot..];
            for row in below.iter_mut().filter(|row| row[pivot] != 0.0) {
                let factor = row[pivot] / upper[0];
                row[pivot..].iter_mut().zip(upper).for_each(|(entry, upper)| *entry -= factor * upper);
                row[pivot] = factor;
            }
        }
        Self(matrix)
    }

    fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let product = |row: &[f64], known: &[f64]| row.iter().zip(known).map(|(a, b)| a * b).sum::<f64>();
        for (index, row) in self.0.iter().enumerate() {
            right[index] -= product(&row[..index], &right);
        }
        for (index, row) in self.0.iter().enumerate().rev() {
            right[index] = (right[index] - product(&row[index + 1..], &right[index + 1..])) / row[index];
        }
        right
    }
}

/// The chance that two runs would swap their states, which is 1 where their energies are spread alike.
pub fn overlap([(cold, colder), (hot, hotter)]: [(f64, &Histogram); 2]) -> f64 {
    let hot_bins = hotter.bins();
    let mut sum = 0.0;
    for cold_bin in colder.bins() {
        for hot_bin in &hot_bins {
            let exponent =
                (1.0 / cold - 1.0 / hot) * (colder.energy_of(&cold_bin) - hotter.energy_of(hot_bin));
            sum += cold_bin[0] * hot_bin[0] * libm::exp(exponent.min(0.0));
        }
    }
    sum / (colder.samples as f64 * hotter.samples as f64)
}
