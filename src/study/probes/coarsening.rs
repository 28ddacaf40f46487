//! How the density of defects falls after a quench. It never settles, so errors come from independent runs alone.

use super::Stock;
use crate::System;
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::{DEFECT_DENSITY, EXPONENT};
use crate::study::settings::{Setting, Wanted};
use crate::study::statistics::FEWEST_RUNS;
use crate::study::{Estimate, Ledger, Plan, Plot, Probe, Refusal, Row, Sample, Sheet, fit_line};

pub(crate) const COARSENING: Setting<Wanted> = Stock::table(
    "coarsening",
    "Write the defect density against time, and its exponent, to NAME.csv and NAME.svg",
);

pub(super) const STOCK: Stock = Stock {
    estimates: &[EXPONENT],
    suits_scan: false,
    ..Stock::new(&COARSENING, |_, _, _| Ok(Box::new(Coarsening::default())))
};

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
    /// Runs that have made one trajectory count once.
    fn distinct<'a>(runs: &[&'a Self]) -> Vec<&'a Self> {
        let is_new = |&index: &usize| runs[..index].iter().all(|earlier| earlier.bins != runs[index].bins);
        (0..runs.len()).filter(is_new).map(|index| runs[index]).collect()
    }

    /// The mean of independent runs. The exponent's error is that of the jackknife.
    ///
    /// # Panics
    /// If there is no run.
    pub fn pooled(runs: &[&Self]) -> Decay {
        let runs = &Self::distinct(runs);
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
            densities: rows
                .iter()
                .map(|(time, each)| {
                    (libm::exp(*time), Estimate::mean_of(each).relied_on(runs.len() >= FEWEST_RUNS))
                })
                .collect(),
            exponent: Estimate::jackknife(
                -slope,
                &Vec::from_iter((0..runs.len()).map(|run| line(Some(run)).1)),
            ),
            fit: [late.first().map_or(0.0, |row| row.0), last]
                .map(|time| [time, offset + slope * time].map(libm::exp)),
        }
    }

    /// The defect density against the time, and its exponent.
    pub(crate) fn table(runs: &[&Self], plan: &Plan) -> Sheet {
        let (decay, interval) = (Self::pooled(runs), plan.motion.time(plan.every).abs());
        let densities = || decay.densities.iter().map(|&(samples, density)| (samples * interval, density));
        let (fit, exponent) =
            (decay.fit.map(|[samples, density]| [samples * interval, density, 0.0]), decay.exponent);
        let mut sheet = Sheet::about("Coarsening", Some(plan));
        sheet.add("time", densities().map(|point| point.0));
        sheet.add_with_errors(DEFECT_DENSITY.name, densities().map(|point| point.1));
        sheet.estimates.push((EXPONENT.name, exponent));
        sheet.findings.push(format!(
            "{}, fitted from {:.3} to {:.3}",
            EXPONENT.line(exponent),
            fit[0][0],
            fit[1][0]
        ));
        if !exponent.value.is_finite() {
            sheet.warnings.push("the defects are gone before the end, so they have no exponent; use fewer `steps`, or a larger `size`".into());
        } else if Self::distinct(runs).len() < FEWEST_RUNS {
            sheet.warnings.push(
                "a quench has no errors but the scatter between runs; use `replicas = 4` at least".into(),
            );
        }
        if plan.equilibrate > 0 {
            sheet.warnings.push(format!(
                "the clock starts {} sweeps after the quench, which makes the exponent too small; use `equilibrate = 0`",
                plan.equilibrate
            ));
        }
        if plan.motion.keeps_energy() {
            sheet.warnings.push(
                "without a bath nothing cools, so this is no quench; use `sampler = \"brownian\"`".into(),
            );
        }
        let mut panel = Panel::of(Axis::of_time(plan, true), Axis(DEFECT_DENSITY.label, true), densities());
        panel.series[0].style.has_line = false;
        panel.series.push(Curve::new(format!("exponent {exponent}").replace("+-", "±"), Style::line(1), fit));
        Sheet { plot: Plot::Panels(vec![panel]), ..sheet }
    }
}

impl Probe for Coarsening {
    fn name(&self) -> &'static str {
        COARSENING.about.name
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        let number = sample.number;
        if let Some([_, density]) = sample.p4_and_defects.filter(|_| number > 0) {
            let bin = &mut self.bins[(BINS_IN_AN_OCTAVE * libm::log2(number as f64)) as usize];
            bin.iter_mut().zip([1.0, libm::log(number as f64), density]).for_each(|(sum, term)| *sum += term);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.numbers("bins", self.bins.as_flattened_mut());
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        Some(Self::table(replicas, plan))
    }
}
