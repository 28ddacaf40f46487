//! The dynamic structure factor I(q, ω), as the mean power of Hann windows that follow each other.
//! Its integral over all ω, divided by 2π, is the [static one](super::Structure).

use super::fourier::Fourier;
use super::groups::Groups;
use super::{LAGS, MODE, Stock, window_warning};
use crate::System;
use crate::study::field::tensor::normalization;
use crate::study::memory::{Need, of_series};
use crate::study::refusal::require;
use crate::study::run::Source;
use crate::study::settings::{Setting, Settings, Wanted};
use crate::study::vector::{norm, position};
use crate::study::{Estimate, Ledger, Plan, Plot, Probe, Refusal, Row, Sample, Series, Sheet};
use core::array::from_fn;
use core::f64::consts::{PI, TAU};
use rustfft::num_complex::Complex64;

const SPECTRUM: Setting<Wanted> =
    Stock::table("spectrum", "Write I(q, omega) for the multiples of `mode` to NAME.csv and NAME.svg");

pub(super) const STOCK: Stock = Stock {
    options: &[&LAGS, &MODE],
    samples_per_lag: 4,
    need,
    ..Stock::new(&SPECTRUM, |settings, system, plan| {
        let frequencies = settings.need(&LAGS)? as u32;
        Ok(Box::new(Spectrum::new(system, settings.need(&MODE)?, frequencies, plan.motion.time(plan.every))?))
    })
};

fn need(settings: &Settings, system: &System, plan: &Plan) -> Need {
    let lags = settings.get(&LAGS).unwrap_or(1);
    let waves = system.config().size.into_iter().fold(1, usize::max) / 2;
    let points = (waves * (lags as usize + 1)).min(MAX_POINTS) as f64;
    let sums = points * (160.0 + of_series(1, plan.samples() / (2 * lags)));
    Need { sums, other: 24.0 * system.sites() as f64 + 400.0 * points }
}

const MAX_POINTS: usize = 1 << 16;

/// The spectrum of one wave vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wave {
    /// Its whole waves along each axis.
    pub periods: [i32; 3],
    /// |q|.
    pub number: f64,
    /// ω from 0 up, with the mean of I(q, ω) and I(q, −ω). Correlation times are in windows.
    pub power: Vec<(f64, Estimate)>,
}

/// The free sites, sorted by the phase of one wave. Their sums by phase give all its multiples in one transform.
#[derive(Clone, Debug)]
struct Wavefronts {
    /// The phases in a turn.
    count: usize,
    phases: Groups,
    fourier: Fourier,
}

impl Wavefronts {
    fn new(system: &System, periods: [i32; 3]) -> Self {
        let size = system.config().size;
        let common_multiple =
            |a: usize, b: usize| a * (1..b).find(|k| (k * a).is_multiple_of(b)).unwrap_or(b);
        let count = (0..3).filter(|&axis| periods[axis] != 0).map(|axis| size[axis]).fold(1, common_multiple);
        let phase = |place: usize| {
            let site = position(size, place);
            let along = |axis: usize| i64::from(periods[axis]) * (site[axis] * (count / size[axis])) as i64;
            (0..3).map(along).sum::<i64>().rem_euclid(count as i64) as usize
        };
        let phases = Groups::new(system, count, phase);
        Self { count, phases, fourier: Fourier::new(count) }
    }

    /// Σ Q exp(−i m q·r), for each component of Q and then each multiple m.
    fn modes(&self, system: &System) -> Vec<Complex64> {
        let sums = self.phases.sums(Source::Spins(system), |_, &components| components);
        let scale = normalization(system.config().is_planar()).sqrt();
        let component = |part: usize| sums.iter().map(move |sum| Complex64::from(scale * sum[part]));
        let mut modes = Vec::from_iter((0..5).flat_map(component));
        self.fourier.transform(&mut modes);
        modes
    }
}

/// The sums for I(q, ω) along a line of wave vectors.
#[derive(Clone, Debug)]
pub struct Spectrum {
    size: [usize; 3],
    waves: Vec<[i32; 3]>,
    fronts: Wavefronts,
    /// The time between samples.
    interval: f64,
    /// The samples of a window.
    window: usize,
    fourier: Fourier,
    /// For each wave and component, the samples of the present window.
    history: Vec<[f64; 2]>,
    /// For each wave and frequency.
    power: Vec<Series<1>>,
}

impl Spectrum {
    /// For all multiples of the wave with `periods` that the lattice of `system` resolves, at `frequencies` steps from 0
    /// to π / `interval`. A window is twice that many samples, which are `interval` apart in time. The walls are in place.
    pub fn new(system: &System, periods: [i32; 3], frequencies: u32, interval: f64) -> Result<Self, Refusal> {
        let (size, window) = (system.config().size, 2 * frequencies as usize);
        let most = (0..3)
            .filter_map(|axis| (size[axis] / 2).checked_div(periods[axis].unsigned_abs() as usize))
            .min();
        let waves = Vec::from_iter(
            (1..=most.unwrap_or(0) as i32).map(|multiple| periods.map(|count| count * multiple)),
        );
        require(
            !waves.is_empty(),
            "the spectrum has no wave that fits the lattice; give whole waves of up to half a side, and not all 0",
        )?;
        let points = waves.len() * (frequencies as usize + 1);
        require(
            frequencies > 1 && points <= MAX_POINTS,
            "the spectrum has too few frequencies, or too many points; give 2 or more, and 65536 over all waves at most",
        )?;
        require(
            interval.is_normal(),
            "no time passes between the samples of the spectrum; give a time step",
        )?;
        Ok(Self {
            history: vec![[0.0; 2]; 5 * waves.len() * window],
            power: vec![Series::default(); points],
            fourier: Fourier::new(window),
            fronts: Wavefronts::new(system, periods),
            interval: interval.abs(),
            size,
            waves,
            window,
        })
    }

    fn end_window(&mut self, sites: f64) {
        let window = self.window;
        let weight = |index: usize| libm::sin(PI * (index % window) as f64 / window as f64).powi(2);
        let weighted =
            self.history.iter().enumerate().map(|(index, &[re, im])| Complex64::new(re, im) * weight(index));
        let mut values = Vec::from_iter(weighted);
        self.fourier.transform(&mut values);
        // The mean square of the weights is 3/8.
        let scale = sites * self.interval / (0.375 * window as f64);
        for (series, values) in self.power.chunks_mut(window / 2 + 1).zip(values.chunks(5 * window)) {
            for (step, series) in series.iter_mut().enumerate() {
                let both =
                    |part: &[Complex64]| part[step].norm_sqr() + part[(window - step) % window].norm_sqr();
                series.add([scale * values.chunks(window).map(both).sum::<f64>() / 2.0]);
            }
        }
    }

    /// The spectra from the longest wave on, pooled over independent runs.
    ///
    /// # Panics
    /// If there is no run.
    pub fn pooled(runs: &[&Self]) -> Vec<Wave> {
        let Self { size, waves, interval, window, .. } = runs[0];
        let wave = |(index, &periods): (usize, &[i32; 3])| {
            let at = |step: usize| {
                let power = Estimate::pooled_by(runs, |run| {
                    run.power[index * (window / 2 + 1) + step].estimate(|[mean]| mean)
                });
                (TAU * step as f64 / (*window as f64 * interval), power)
            };
            let number = norm(from_fn(|axis| TAU * f64::from(periods[axis]) / size[axis] as f64));
            Wave { periods, number, power: (0..=window / 2).map(at).collect() }
        };
        waves.iter().enumerate().map(wave).collect()
    }

    /// I(q, ω), with ω running fastest.
    pub(crate) fn table(runs: &[&Self], plan: &Plan) -> Sheet {
        let (waves, mut sheet) = (Self::pooled(runs), Sheet::about("I(q, ω)", Some(plan)));
        let points = || waves.iter().flat_map(|wave| &wave.power);
        sheet.add("q", waves.iter().flat_map(|wave| wave.power.iter().map(|_| wave.number)));
        sheet.add("omega", points().map(|point| point.0));
        sheet.add_with_errors("power", points().map(|point| point.1));
        let peaks = waves.iter().filter_map(|wave| {
            wave.power.iter().map(|point| point.1).max_by(|a, b| a.value.total_cmp(&b.value))
        });
        let window = 2 * (waves[0].power.len() as u64 - 1) * plan.every;
        sheet.warnings.extend(window_warning("the spectra have", &Vec::from_iter(peaks), window));
        Sheet { plot: Plot::Spectrum(waves), ..sheet }
    }
}

impl Probe for Spectrum {
    fn name(&self) -> &'static str {
        SPECTRUM.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        let Some(slot) = sample.number.checked_sub(1).map(|earlier| (earlier % self.window as u64) as usize)
        else {
            return Ok(());
        };
        let (modes, sites) =
            (self.fronts.modes(system), self.fronts.phases.sizes.iter().sum::<usize>() as f64);
        for (index, history) in self.history.chunks_mut(self.window).enumerate() {
            let mode = modes[index % 5 * self.fronts.count + index / 5 + 1] / sites;
            history[slot] = [mode.re, mode.im];
        }
        if slot + 1 == self.window {
            self.end_window(sites);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.numbers("history", self.history.as_flattened_mut());
        ledger.series("power", &mut self.power);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        Some(Self::table(replicas, plan))
    }
}
