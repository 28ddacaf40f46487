//! How the density of defects falls after a quench. It never settles, so errors come from independent runs alone.

use super::{Probe, take_parts};
use crate::study::{Estimate, Sample, fit_line};
use crate::{Result, System};

const BINS_IN_AN_OCTAVE: f64 = 3.0;

/// The sums of the defect density over stretches that grow with the time.
#[derive(Clone, Debug)]
pub struct Coarsening {
    /// The count, and the sums of the logarithm of the sample's number and of the density.
    bins: [[f64; 3]; 64 * BINS_IN_AN_OCTAVE as usize + 1],
}

/// What [`Coarsening`] has found. With one run all errors are NaN.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decay {
    /// The time in samples, and the density.
    pub densities: Vec<(f64, Estimate)>,
    /// α in density ∝ t^−α, fitted to the last nine tenths of the time. NaN if the defects are gone before the end.
    pub exponent: Estimate,
    /// The two ends of the fitted line, each as a time and a density.
    pub fit: [[f64; 2]; 2],
}

impl Default for Coarsening {
    fn default() -> Self {
        Self { bins: [[0.0; 3]; _] }
    }
}

impl Coarsening {
    /// The mean of independent runs. The exponent's error is that of the jackknife.
    ///
    /// # Panics
    /// If there is no run.
    pub fn pooled(runs: &[&Self]) -> Decay {
        let filled = runs[0].bins.iter().enumerate().filter(|(_, [count, ..])| *count > 0.0);
        let rows = Vec::from_iter(filled.map(|(bin, [count, logarithms, _])| {
            (logarithms / count, Vec::from_iter(runs.iter().map(|run| run.bins[bin][2] / count)))
        }));
        let last = rows.last().map_or(0.0, |row| row.0);
        let late = &rows[rows.partition_point(|row| row.0 < last - core::f64::consts::LN_10)..];
        let line = |left_out: Option<usize>| {
            let kept = |densities: &[f64]| {
                densities.iter().sum::<f64>() - left_out.map_or(0.0, |run| densities[run])
            };
            fit_line(&Vec::from_iter(
                late.iter().map(|(time, each)| (*time, libm::log(kept(each) / runs.len() as f64))),
            ))
        };
        let (offset, slope) = line(None);
        Decay {
            densities: rows.iter().map(|(time, each)| (libm::exp(*time), Estimate::mean_of(each))).collect(),
            exponent: Estimate::jackknife(
                -slope,
                &Vec::from_iter((0..runs.len()).map(|run| line(Some(run)).1)),
            ),
            fit: [late.first().map_or(0.0, |row| row.0), last]
                .map(|time| [time, offset + slope * time].map(libm::exp)),
        }
    }
}

impl Probe for Coarsening {
    fn add(&mut self, number: u64, _: &System, sample: &Sample) -> Result<()> {
        if let Some([_, density]) = sample.p4_and_defects.filter(|_| number > 0) {
            let bin = &mut self.bins[(BINS_IN_AN_OCTAVE * libm::log2(number as f64)) as usize];
            bin.iter_mut().zip([1.0, libm::log(number as f64), density]).for_each(|(sum, term)| *sum += term);
        }
        Ok(())
    }

    fn clear(&mut self) {
        *self = Self::default();
    }

    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self.bins.as_flattened());
    }

    fn take_up(&mut self, numbers: &mut &[f64]) -> Option<()> {
        take_parts(numbers, [self.bins.as_flattened_mut()])
    }
}
