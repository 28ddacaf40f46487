//! A value with its standard error, and what says whether that can be trusted.

/// A series must be this many correlation times long for its error to be trusted.
pub const RELIABLE_LENGTH: f64 = 50.0;
/// The scatter of fewer independent runs gives no error to rely on.
pub(crate) const FEWEST_RUNS: usize = 4;
/// A start this many standard errors from the end is a drift. It is high because those errors are rough themselves.
const DRIFT_LIMIT: f64 = 5.5;

/// A value and its standard error.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// Its standard error, which is NaN if there are too few samples to tell.
    pub error: f64,
    /// The integrated correlation time in samples: 1/2 and the sum of the autocorrelation over all later lags.
    /// Printed times are in steps, which is [`every`](crate::study::Plan::every) times as much.
    pub correlation_time: f64,
    /// Whether the series is [`RELIABLE_LENGTH`] such times long, and its start agrees with its end.
    pub is_reliable: bool,
    /// The longest that the correlation time is likely to be.
    pub(crate) longest_time: f64,
    /// How far the end lies above the start, in standard errors.
    pub(crate) drift: f64,
    pub(crate) samples: u64,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.error == 0.0 && self.correlation_time == 0.0 {
            let digits = crate::study::run::motion::rounded(self.value, 8);
            return if digits != 0.0 && digits.abs() < 1e-3 {
                write!(formatter, "{digits:e}")
            } else {
                write!(formatter, "{digits}")
            };
        }
        // Twelve decimals would show nothing of these.
        if self.value != 0.0 && self.value.abs() < 1e-7 && self.error < 1e-11 {
            return write!(formatter, "{:.5e} +- {:.1e}", self.value, self.error);
        }
        let decimals = if self.error.is_normal() {
            (1.0 - self.error.log10().floor()).clamp(0.0, 12.0) as usize
        } else {
            6
        };
        write!(formatter, "{:.decimals$} +- {:.decimals$}", self.value, self.error)
    }
}

impl Estimate {
    pub(crate) fn of_series(value: f64, error: f64, correlation_time: f64, drift: f64, samples: u64) -> Self {
        Self { value, error, correlation_time, is_reliable: false, longest_time: 0.0, drift, samples }
            .at_worst(correlation_time)
    }

    /// A property of one state, which prints with no error.
    pub(crate) fn exact(value: f64) -> Self {
        Self {
            value,
            error: 0.0,
            correlation_time: 0.0,
            is_reliable: true,
            longest_time: 0.0,
            drift: 0.0,
            samples: 1,
        }
    }

    /// The same, judged as if its correlation time were `longest_time`.
    pub(crate) fn at_worst(self, longest_time: f64) -> Self {
        let estimate = Self { longest_time: longest_time.max(self.correlation_time), ..self };
        let is_reliable = !estimate.is_too_short() && !estimate.is_drifting();
        estimate.relied_on(is_reliable)
    }

    /// For one that comes from no time series, and is judged otherwise.
    pub(crate) fn relied_on(self, is_sound: bool) -> Self {
        Self { is_reliable: is_sound && self.value.is_finite() && self.error.is_finite(), ..self }
    }

    pub(crate) fn longest_time(&self) -> f64 {
        self.longest_time
    }

    /// One of which no more than this was kept.
    #[cfg(feature = "files")]
    pub(crate) fn recalled(value: f64, error: f64) -> Self {
        Self {
            value,
            error,
            correlation_time: f64::NAN,
            is_reliable: false,
            longest_time: f64::NAN,
            drift: 0.0,
            samples: 0,
        }
    }

    /// The mean of `count` independent values, from their sum and the sum of their squares.
    pub(crate) fn from_sums(count: f64, sum: f64, squares: f64) -> Self {
        let value = sum / count;
        let error = ((squares / count - value * value).clamp(0.0, f64::MAX) / (count - 1.0)).sqrt();
        Self::of_series(value, error, 0.5, 0.0, count as u64)
    }

    /// The mean of independent values.
    pub fn mean_of(values: &[f64]) -> Self {
        let (count, first) = (values.len() as f64, values.first().copied().unwrap_or(0.0));
        let shifts = || values.iter().map(|value| value - first);
        let shift = Self::from_sums(count, shifts().sum(), shifts().map(|shift| shift * shift).sum());
        Self { value: first + shift.value, ..shift }
    }

    /// The mean of equally long, independent runs. The error is that of their scatter, unless their own errors give
    /// more, as they may by chance where the runs are few.
    ///
    /// Runs that agree in every digit have made one trajectory, and count once.
    pub fn pooled(runs: &[Self]) -> Self {
        let mut seen = std::collections::HashSet::new();
        let is_new =
            |run: &Self| !run.error.is_normal() || seen.insert([run.value, run.error].map(f64::to_bits));
        let runs = &Vec::from_iter(runs.iter().copied().filter(is_new))[..];
        if let [only] = runs {
            return *only;
        }
        let (scatter, root) = (Self::scatter(runs), (runs.len() as f64).sqrt());
        let mean = |part: fn(&Self) -> f64| runs.iter().map(part).sum::<f64>() / runs.len() as f64;
        let error = scatter.error.max(mean(|run| run.error * run.error).sqrt() / root);
        let samples = runs.first().map_or(0, |run| run.samples);
        Self::of_series(
            scatter.value,
            error,
            mean(|run| run.correlation_time),
            mean(|run| run.drift) * root,
            samples,
        )
        .at_worst(mean(|run| run.longest_time))
    }

    pub(crate) fn pooled_by<T>(runs: &[T], estimate: impl Fn(&T) -> Self) -> Self {
        Self::pooled(&runs.iter().map(estimate).collect::<Vec<_>>())
    }

    /// `value`, with the error that follows from its values when each independent part of the data is left out in turn.
    pub(crate) fn jackknife(value: f64, without_each: &[f64]) -> Self {
        let scatter = Self::mean_of(without_each);
        let error = scatter.error * (without_each.len() as f64 - 1.0);
        Self { value, error, ..scatter }.relied_on(without_each.len() >= FEWEST_RUNS)
    }

    /// `value`, with the scatter of its values from data that was drawn again as its error.
    pub(crate) fn resampled(value: f64, others: impl Iterator<Item = f64>) -> Self {
        let scatter = Self::mean_of(&others.collect::<Vec<_>>());
        Self { value, error: scatter.error * (scatter.samples as f64).sqrt(), ..scatter }
    }

    /// Whether such runs scatter more than their own errors allow. Sound ones do so a few times in a thousand.
    pub fn disagree(runs: &[Self]) -> bool {
        let count = runs.len() as f64;
        let expected = runs.iter().map(|run| run.error * run.error).sum::<f64>() / (count * count);
        // The cube root of χ² for each degree of freedom is nearly normal (Wilson and Hilferty).
        let variance = 2.0 / (9.0 * (count - 1.0));
        runs.len() > 1
            && libm::cbrt(Self::scatter(runs).error.powi(2) / expected)
                > 1.0 - variance + 3.3 * variance.sqrt()
    }

    fn scatter(runs: &[Self]) -> Self {
        Self::mean_of(&runs.iter().map(|run| run.value).collect::<Vec<_>>())
    }

    /// Whether the series is shorter than [`RELIABLE_LENGTH`] correlation times.
    pub fn is_too_short(&self) -> bool {
        self.is_shorter_than(RELIABLE_LENGTH)
    }

    pub(crate) fn is_shorter_than(&self, correlation_times: f64) -> bool {
        (self.samples as f64) < correlation_times * self.longest_time.max(0.5)
    }

    /// Whether the start of the series disagrees with its end.
    pub fn is_drifting(&self) -> bool {
        self.drift.abs() > DRIFT_LIMIT
    }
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
