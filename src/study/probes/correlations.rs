//! Time correlations. The run is cut into windows as long as the longest lag, and each window's start
//! is a time origin. Errors come from the scatter between windows, and grow where those are correlated.

use super::{LAGS, MODE, Stock, window_warning};
use crate::study::field::tensor::in_plane;
use crate::study::ledger::Errand;
use crate::study::memory::Need;
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::MODE_POWER;
use crate::study::settings::{Setting, Settings, Wanted};
use crate::study::vector::dot;
use crate::study::{Estimate, Ledger, Plan, Plot, Probe, Refusal, Row, Sample, Series, Sheet};
use crate::{OrderMode, System};

const CORRELATIONS: Setting<Wanted> = Stock::table(
    "correlations",
    "Write C1(t), C2(t) and a director mode's correlation to NAME.csv and NAME.svg",
);

pub(super) const STOCK: Stock = Stock {
    estimates: &[MODE_POWER],
    options: &[&LAGS, &MODE],
    samples_per_lag: 2,
    need,
    ..Stock::new(&CORRELATIONS, |settings, system, _| {
        Ok(Box::new(Correlations::new(system.sites(), settings.need(&LAGS)? as u32, settings.need(&MODE)?)))
    })
};

fn need(settings: &Settings, system: &System, _: &Plan) -> Need {
    let lags = settings.get(&LAGS).unwrap_or_default() as f64;
    Need { sums: 24.0 * system.sites() as f64 + 56.0 * lags, other: 700.0 * lags }
}

/// A mode whose mean square is below this is round-off.
const LEAST_POWER: f64 = 1e-24;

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

/// The part of Q(q)·n across n, which is how far the director n is bent at that wave vector.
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
        Ledger::visit(Errand::TakeFront(numbers), |ledger| self.window_sums(ledger))
    }

    fn window_sums(&mut self, ledger: &mut Ledger) {
        ledger.numbers("lags", self.lags.as_flattened_mut());
        ledger.numbers("director", &mut self.director);
        ledger.numbers("amplitude", self.amplitude.as_flattened_mut());
        ledger.numbers("spins", self.spins.as_flattened_mut());
    }

    fn add_at(&mut self, lag: usize, system: &System, mode: &OrderMode) -> crate::Result<()> {
        let (mut single, [real, imaginary]) = (system.correlate(&self.spins)?, bend(mode, self.director));
        if system.config().is_planar() {
            // The cosine of twice the angle, which falls to 0.
            single.c2 = (4.0 * single.c2 - 1.0) / 3.0;
        }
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

    /// C₁(t), C₂(t), and the correlation of the director mode with `periods`.
    pub(crate) fn table(runs: &[&Self], plan: &Plan, periods: [i32; 3]) -> Sheet {
        let (mut lags, mut sheet) = (Self::pooled(runs), Sheet::about("Time correlations", Some(plan)));
        let (power, last) = (lags[0][2], lags.len() - 1);
        // C1 stays with the signs of the spins, which need never change.
        sheet.warnings.extend(window_warning(
            "the time correlations have",
            &lags[last][1..],
            last as u64 * plan.every,
        ));
        let has_mode = power.value > LEAST_POWER;
        if !has_mode {
            sheet.warnings.push("the director mode has no amplitude, so its column is NaN; give a `mode` with waves along a side that is longer than 1, and a temperature above 0".into());
        }
        let scale = if has_mode { power.value } else { f64::NAN };
        for [.., mode] in &mut lags {
            mode.value /= scale;
            mode.error /= scale;
        }
        sheet.report(MODE_POWER, power);

        let times = || (0..=last).map(|lag| plan.motion.time(lag as u64 * plan.every));
        sheet.add("time", times());
        for (column, name) in ["c1", "c2", "mode"].into_iter().enumerate() {
            sheet.add_with_errors(name, lags.iter().map(|lag| lag[column]));
        }
        let series = |name: &str, column: usize| {
            let points = times().zip(&lags).map(|(time, lag)| [time, lag[column].value, lag[column].error]);
            Curve::new(name, Style::line(column), points)
        };
        let (panel, [x, y, z]) =
            (|label, series| Panel { x: Axis::of_time(plan, false), y: Axis(label, false), series }, periods);
        sheet.plot = Plot::Panels(vec![
            panel("single-spin correlation", vec![series("C1", 0), series("C2", 1)]),
            panel("mode correlation", vec![series(&format!("director mode {x},{y},{z}"), 2)]),
        ]);
        sheet
    }
}

impl Probe for Correlations {
    fn name(&self) -> &'static str {
        CORRELATIONS.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        let row = sample.number;
        let window = self.lags.len() as u64 - 1;
        let mut mode = system.order_mode(self.periods)?;
        if system.config().is_planar() {
            (mode.real, mode.imaginary) = (in_plane(mode.real), in_plane(mode.imaginary));
        }
        let size = system.config().size;
        if (0..3).all(|axis| i64::from(self.periods[axis]) % size[axis] as i64 == 0) {
            // The mean tensor has no part across its own director, and only round-off would be left.
            mode.real = [[0.0; 3]; 3];
            mode.imaginary = [[0.0; 3]; 3];
        }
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

    fn sums(&mut self, ledger: &mut Ledger) {
        self.window_sums(ledger);
        ledger.series("ends", core::slice::from_mut(&mut self.ends));
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        Some(Self::table(replicas, plan, replicas[0].periods))
    }
}
