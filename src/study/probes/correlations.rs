//! Time correlations. The run is cut into windows as long as the longest lag, and each window's start
//! is a time origin. Errors come from the scatter between windows, and grow where those are correlated.

use super::{Probe, take_parts};
use crate::study::vector::dot;
use crate::study::{Estimate, Sample, Series};
use crate::{OrderMode, Result, System};

/// C₁, C₂, and the product of the director mode with its earlier value.
pub type Lag = [Estimate; 3];

/// The count, then the sum and the sum of squares of C₁, of C₂ and of the mode's product.
type LagSums = [f64; 7];

/// The sums for C₁(t), C₂(t) and the correlation of one director mode.
#[derive(Clone, Debug)]
pub struct Correlations {
    periods: [i32; 3],
    lags: Vec<LagSums>,
    /// At the time origin: the director, the real and the imaginary part of the mode, and the spins.
    director: [f64; 3],
    amplitude: [[f64; 3]; 2],
    spins: Vec<[f64; 3]>,
    /// The three at the longest lag of each window, where what outlasts a window shows best.
    ends: Series<3>,
}

/// The part of Q(k)·n across n, which is how far the director n is bent at that wave vector.
fn bend(mode: &OrderMode, director: [f64; 3]) -> [[f64; 3]; 2] {
    [mode.real, mode.imaginary].map(|tensor| {
        let image = tensor.map(|row| dot(row, director));
        std::array::from_fn(|axis| image[axis] - dot(image, director) * director[axis])
    })
}

impl Correlations {
    /// For lags of up to `lags` samples, and the mode with `periods` whole waves along each axis.
    pub fn new(sites: usize, lags: u32, periods: [i32; 3]) -> Self {
        let lags = vec![LagSums::default(); lags.max(1) as usize + 1];
        Self {
            periods,
            lags,
            director: [0.0; 3],
            amplitude: [[0.0; 3]; 2],
            spins: vec![[0.0; 3]; sites],
            ends: Series::default(),
        }
    }

    /// Takes the sums of each lag off `numbers`, and then the director, the mode and the spins at the time origin.
    /// None if there are too few.
    pub fn take_up_sums(&mut self, numbers: &mut &[f64]) -> Option<()> {
        take_parts(
            numbers,
            [
                self.lags.as_flattened_mut(),
                &mut self.director,
                self.amplitude.as_flattened_mut(),
                self.spins.as_flattened_mut(),
            ],
        )
    }

    fn add_at(&mut self, lag: usize, system: &System, mode: &OrderMode) -> Result<()> {
        let (single, [real, imaginary]) = (system.correlate(&self.spins)?, bend(mode, self.director));
        let product = dot(real, self.amplitude[0]) + dot(imaginary, self.amplitude[1]);
        let terms = [
            1.0,
            single.c1,
            single.c1 * single.c1,
            single.c2,
            single.c2 * single.c2,
            product,
            product * product,
        ];
        self.lags[lag].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        if lag + 1 == self.lags.len() {
            self.ends.add([single.c1, single.c2, product]);
        }
        Ok(())
    }

    /// The correlations at each lag from 0, pooled over independent runs.
    pub fn pooled(runs: &[&Self]) -> Vec<Lag> {
        let each: Vec<_> = runs.iter().map(|run| run.lags()).collect();
        let pool = |lag: usize, column: usize| Estimate::pooled_by(&each, |lags| lags[lag][column]);
        (0..each.first().map_or(0, Vec::len)).map(|lag| [0, 1, 2].map(|column| pool(lag, column))).collect()
    }

    /// The correlations at each lag from 0. Their correlation times are in windows.
    pub fn lags(&self) -> Vec<Lag> {
        let times =
            [0, 1, 2].map(|column| self.ends.estimate(|means| means[column]).correlation_time.max(0.5));
        let estimate = |sums: &LagSums, column: usize| {
            let Estimate { value, error, .. } =
                Estimate::from_sums(sums[0], sums[1 + 2 * column], sums[2 + 2 * column]);
            Estimate::of_series(
                value,
                error * (2.0 * times[column]).sqrt(),
                times[column],
                0.0,
                sums[0] as u64,
            )
        };
        self.lags.iter().map(|sums| [0, 1, 2].map(|column| estimate(sums, column))).collect()
    }
}

impl Probe for Correlations {
    fn add(&mut self, row: u64, system: &System, sample: &Sample) -> Result<()> {
        let (window, mode) = (self.lags.len() as u64 - 1, system.order_mode(self.periods)?);
        if row > 0 {
            self.add_at(((row - 1) % window + 1) as usize, system, &mode)?;
        }
        if row.is_multiple_of(window) {
            system.get_spins(&mut self.spins)?;
            (self.director, self.amplitude) = (sample.state.director, bend(&mode, sample.state.director));
            self.add_at(0, system, &mode)?;
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.lags.fill(LagSums::default());
        self.ends = Series::default();
    }

    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.extend(
            self.lags
                .as_flattened()
                .iter()
                .chain(&self.director)
                .chain(self.amplitude.as_flattened())
                .chain(self.spins.as_flattened()),
        );
        self.ends.put(numbers);
    }

    fn take_up(&mut self, numbers: &mut &[f64]) -> Option<()> {
        self.take_up_sums(numbers)?;
        Series::take_up(numbers).map(|ends| self.ends = ends)
    }
}
