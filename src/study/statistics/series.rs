//! A time series in bounded memory, and the error of any function of its means.
//!
//! The error comes from the autocorrelation. A function of several means is first made linear about them (Wolff's Γ method).

use super::spread::{Spread, mean};
use crate::study::Estimate;
use crate::study::refusal::{Refusal, require};

/// When there are this many blocks, neighbours are merged.
pub(crate) const MAX_BLOCKS: usize = 1024;

/// Samples of `K` numbers each. It keeps fewer than 1024 means of blocks, however many samples there are.
#[derive(Clone, Debug)]
pub struct Series<const K: usize> {
    count: u64,
    /// The first sample. All else is counted from it, so that small fluctuations keep their digits.
    origin: [f64; K],
    products: [[f64; K]; K],
    /// The sum of the samples that do not yet fill a block.
    rest: [f64; K],
    blocks: Vec<[f64; K]>,
}

/// A [`Series`] of any width, as a checkpoint holds it.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct SavedSeries {
    count: u64,
    origin: Vec<f64>,
    products: Vec<f64>,
    rest: Vec<f64>,
    blocks: Vec<f64>,
}

impl<const K: usize> Default for Series<K> {
    fn default() -> Self {
        Self { count: 0, origin: [0.0; K], products: [[0.0; K]; K], rest: [0.0; K], blocks: Vec::new() }
    }
}

/// [`estimate`], for samples that come from outside. There must be one at least, and their squares must not overflow.
#[doc(hidden)]
pub fn checked_estimate(samples: &[f64]) -> Result<Estimate, Refusal> {
    require(!samples.is_empty(), "the series is empty; give one sample at least")?;
    let are_finite = samples.iter().all(|sample| sample.abs() < 1e150);
    require(are_finite, "a sample is NaN, infinite or beyond 1e150; give finite numbers")?;
    Ok(estimate(samples))
}

/// The mean of samples that follow each other in time.
pub fn estimate(samples: &[f64]) -> Estimate {
    let mut series = Series::default();
    samples.iter().for_each(|&sample| series.add([sample]));
    series.estimate(|[mean]| mean)
}

impl<const K: usize> Series<K> {
    /// The number of samples.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The number of whole blocks.
    pub fn blocks(&self) -> usize {
        (self.count / self.block_length()) as usize
    }

    fn block_length(&self) -> u64 {
        (self.count / MAX_BLOCKS as u64 + 1).next_power_of_two()
    }

    /// Takes in the next sample.
    pub fn add(&mut self, sample: [f64; K]) {
        if self.count == 0 {
            self.origin = sample;
        }
        let shifted: [f64; K] = core::array::from_fn(|index| sample[index] - self.origin[index]);
        for ((sum, products), part) in self.rest.iter_mut().zip(&mut self.products).zip(shifted) {
            *sum += part;
            products.iter_mut().zip(shifted).for_each(|(product, other)| *product += part * other);
        }
        let length = self.block_length();
        self.count += 1;
        if self.count.is_multiple_of(length) {
            self.blocks.push(core::mem::replace(&mut self.rest, [0.0; K]).map(|sum| sum / length as f64));
        }
        if self.blocks.len() == MAX_BLOCKS {
            let merge = |[a, b]: &[[f64; K]; 2]| core::array::from_fn(|index| (a[index] + b[index]) / 2.0);
            self.blocks = self.blocks.as_chunks().0.iter().map(merge).collect();
        }
    }

    fn shift(&self) -> [f64; K] {
        let (count, length) = (self.count as f64, self.block_length() as f64);
        core::array::from_fn(|index| {
            (self.blocks.iter().map(|block| block[index]).sum::<f64>() * length + self.rest[index]) / count
        })
    }

    /// The mean of each number, which is NaN without a sample.
    pub fn means(&self) -> [f64; K] {
        let shift = self.shift();
        core::array::from_fn(|index| self.origin[index] + shift[index])
    }

    /// `quantity` of the means, which is NaN without a sample.
    pub fn estimate(&self, quantity: impl Fn([f64; K]) -> f64) -> Estimate {
        let (count, length) = (self.count as f64, self.block_length() as f64);
        let (shift, means) = (self.shift(), self.means());
        let covariance = |i: usize, j: usize| self.products[i][j] / count - shift[i] * shift[j];
        let slopes: [f64; K] = core::array::from_fn(|index| {
            let step = (covariance(index, index) / count).sqrt().max(1e-9 * means[index].abs());
            let moved = |step: f64| {
                let mut moved = means;
                moved[index] += step;
                quantity(moved)
            };
            if covariance(index, index) > 0.0 { (moved(step) - moved(-step)) / (2.0 * step) } else { 0.0 }
        });
        let variance: f64 =
            (0..K * K).map(|n| slopes[n / K] * slopes[n % K] * covariance(n / K, n % K)).sum();
        let linear: Vec<f64> =
            self.blocks.iter().map(|block| (0..K).map(|index| slopes[index] * block[index]).sum()).collect();
        let Spread { likely, cautious } = Spread::of(&linear);
        let estimate = |spread: f64| {
            let correlation_time = if variance > 0.0 { spread * length / (2.0 * variance) } else { 0.5 };
            let error = if self.count < 2 { f64::NAN } else { (spread * length / count).sqrt() };
            Estimate::of_series(quantity(means), error, correlation_time, drift(&linear), self.count)
        };
        // A short series hides its slowest motion, so the larger error is the nearer one.
        let cautious = estimate(cautious);
        if cautious.is_too_short() { cautious } else { estimate(likely).at_worst(cautious.correlation_time) }
    }

    /// Gives means that might have come out instead, for any random bits: each of 32 long blocks pulls one way or the
    /// other. Their spread is scaled so that `quantity` has the `error` that is known for it.
    pub(crate) fn resampler(
        &self,
        error: f64,
        quantity: fn([f64; K]) -> f64,
    ) -> impl Fn(u64) -> [f64; K] + use<K> {
        let (means, shift, length) = (self.means(), self.shift(), self.blocks.len().div_ceil(32).max(1));
        let pull = |blocks: &[[f64; K]]| {
            core::array::from_fn(|index| {
                blocks.iter().map(|block| block[index] - shift[index]).sum::<f64>() / self.blocks.len() as f64
            })
        };
        let pulls: Vec<[f64; K]> = self.blocks.chunks(length).map(pull).collect();
        let effect = |pull: &[f64; K]| {
            quantity(core::array::from_fn(|index| means[index] + pull[index])) - quantity(means)
        };
        let scale =
            error / pulls.iter().map(|pull| effect(pull).powi(2)).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        move |bits| {
            let signed = |index: usize| {
                pulls
                    .iter()
                    .enumerate()
                    .map(move |(block, pull)| if bits >> block & 1 == 1 { pull[index] } else { -pull[index] })
            };
            core::array::from_fn(|index| means[index] + scale * signed(index).sum::<f64>())
        }
    }

    pub(crate) fn saved(&self) -> SavedSeries {
        SavedSeries {
            count: self.count,
            origin: self.origin.into(),
            products: self.products.as_flattened().into(),
            rest: self.rest.into(),
            blocks: self.blocks.as_flattened().into(),
        }
    }

    /// None if it has another width.
    pub(crate) fn restored(saved: &SavedSeries) -> Option<Self> {
        let series = Self {
            count: saved.count,
            origin: saved.origin[..].try_into().ok()?,
            products: saved.products.as_chunks().0.try_into().ok()?,
            rest: saved.rest[..].try_into().ok()?,
            blocks: saved.blocks.as_chunks().0.into(),
        };
        (series.blocks.len() == series.blocks()).then_some(series)
    }

    /// Appends all that [`take_up`](Self::take_up) needs.
    pub(crate) fn put(&self, numbers: &mut Vec<f64>) {
        numbers.push(self.count as f64);
        numbers.extend(
            [&self.origin, &self.rest].into_iter().chain(&self.products).chain(&self.blocks).flatten(),
        );
    }

    pub(crate) fn take_up(numbers: &mut &[f64]) -> Option<Self> {
        let mut series = Self { count: *numbers.split_off_first()? as u64, ..Self::default() };
        series.blocks.resize(series.blocks(), [0.0; K]);
        for row in [&mut series.origin, &mut series.rest]
            .into_iter()
            .chain(&mut series.products)
            .chain(&mut series.blocks)
        {
            row.copy_from_slice(numbers.split_off(..K)?);
        }
        Some(series)
    }
}

/// How far the first fiftieth, tenth or third lies from the second half, in standard errors of a steady series like that half.
fn drift(values: &[f64]) -> f64 {
    if values.len() < 20 {
        return 0.0;
    }
    let late = &values[values.len() / 2..];
    let (level, spread) = (mean(late), Spread::of(late).cautious);
    let mut sorted = late.to_vec();
    sorted.sort_by(f64::total_cmp);
    let usual = sorted[sorted.len() / 2];
    let distances = [50, 10, 3].map(|parts| {
        let early = &values[..values.len().div_ceil(parts)];
        let unusual = |part: &[f64]| part.iter().filter(|&&value| value != usual).count();
        // Of a rare event, such as a spin in a far bin of a histogram, a few early ones are no drift.
        if 5 * unusual(late) < late.len() && unusual(early) < (early.len() / 2).max(5) {
            return 0.0;
        }
        let error = (spread * (1.0 / early.len() as f64 + 1.0 / late.len() as f64)).sqrt();
        (level - mean(early)) / error.max(f64::MIN_POSITIVE)
    });
    distances.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}
