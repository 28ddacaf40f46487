//! Averages with errors from blocks of a run.

use lebwohl::Observables;

const BLOCKS: usize = 20;

/// A value and its standard error, which is NaN if there are too few samples to tell.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let decimals = if self.error.is_normal() {
            (1.0 - self.error.log10().floor()).clamp(0.0, 12.0) as usize
        } else {
            6
        };
        write!(formatter, "{:.decimals$} +- {:.decimals$}", self.value, self.error)
    }
}

impl Estimate {
    /// The mean of `count` independent values, from their sum and the sum of their squares.
    pub fn from_sums(count: f64, sum: f64, squares: f64) -> Self {
        let value = sum / count;
        Self { value, error: ((squares / count - value * value).max(0.0) / (count - 1.0)).sqrt() }
    }

    pub fn mean_of(values: &[f64]) -> Self {
        Self::from_sums(
            values.len() as f64,
            values.iter().sum(),
            values.iter().map(|value| value * value).sum(),
        )
    }
}

/// Means over part of a run.
pub struct Means {
    pub energy: f64,
    pub order: f64,
    pub magnetization: f64,
    pub temperature: f64,
    pub energy_variance: f64,
    pub order_variance: f64,
}

/// The count, and the sums of the energy, order, |magnetization|, squared torque, Laplacian, energy² and order².
type Sums = [f64; 8];

impl Means {
    fn of(sums: Sums) -> Self {
        let [_, energy, order, magnetization, torque_squared, laplacian, energy_squared, order_squared] =
            sums.map(|sum| sum / sums[0]);
        Self {
            energy,
            order,
            magnetization,
            temperature: if laplacian == 0.0 { 0.0 } else { torque_squared / laplacian },
            energy_variance: energy_squared - energy * energy,
            order_variance: order_squared - order * order,
        }
    }
}

/// The sums of a run of known length, in twenty equal stretches.
pub struct Blocks {
    samples: u64,
    pub sums: [Sums; BLOCKS],
}

impl Blocks {
    pub fn new(samples: u64) -> Self {
        Self { samples, sums: Default::default() }
    }

    /// Adds sample number `index`, from 0.
    pub fn add(&mut self, index: u64, state: &Observables) {
        let Observables { energy, order, torque_squared, laplacian, .. } = *state;
        let terms = [
            1.0,
            energy,
            order,
            norm(state.magnetization),
            torque_squared,
            laplacian,
            energy * energy,
            order * order,
        ];
        let block = u128::from(index) * BLOCKS as u128 / u128::from(self.samples);
        self.sums[block as usize].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    /// The jackknife, which for a plain mean gives the standard error of the blocks' means.
    pub fn estimate(&self, quantity: impl Fn(Means) -> f64) -> Estimate {
        let total: Sums = std::array::from_fn(|index| self.sums.iter().map(|block| block[index]).sum());
        let value = quantity(Means::of(total));
        let without = |block: &Sums| {
            quantity(Means::of(std::array::from_fn(|index| total[index] - block[index]))) - value
        };
        let shifts: Vec<f64> = self.sums.iter().filter(|block| block[0] > 0.0).map(without).collect();
        Estimate { value, error: Estimate::mean_of(&shifts).error * (shifts.len() as f64 - 1.0) }
    }
}

pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn norm(vector: [f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The least-squares line through some points, as its value at 0 and its slope.
pub fn fit_line(points: &[(f64, f64)]) -> (f64, f64) {
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / points.len() as f64
    };
    let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x) * (x - mean_x));
    (mean_y - slope * mean_x, slope)
}
