//! The variance of a correlated series' mean, times its length. It is twice the variance times the correlation time.

/// The window is this many correlation times long.
const WINDOW: f64 = 6.0;
/// A second look, through this many longer blocks at least, finds a slow tail behind a fast decay or an oscillation.
const COARSE_BLOCKS: usize = 64;
/// The most earlier values that a fitted process remembers, and what each must gain in log-likelihood, times two.
const MOST_ORDER: usize = 30;
const PENALTY: f64 = 3.0;

pub struct Spread {
    /// As often too large as too small.
    pub likely: f64,
    /// Mostly too large. It decides whether a series is long enough.
    pub cautious: f64,
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl Spread {
    pub fn of(values: &[f64]) -> Self {
        let length = (values.len() / COARSE_BLOCKS).max(1);
        let blocks = Vec::from_iter(values.chunks_exact(length).map(mean));
        let coarse = summed_covariance(&blocks) * length as f64;
        let scatter = covariance(&blocks, 0) * length as f64;
        let fitted = autoregressive(values);
        // The second look is noisy. It counts where it is larger beyond that noise, as it is in one plain series in 30.
        let has_tail = scatter > 1.25 * fitted && coarse > 1.7 * fitted || coarse > 3.0 * fitted;
        Self {
            likely: if has_tail { coarse } else { fitted },
            cautious: summed_covariance(values).max(coarse),
        }
    }
}

fn covariance(values: &[f64], lag: usize) -> f64 {
    let mean = mean(values);
    values.iter().zip(&values[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>() / values.len() as f64
}

/// The autocovariance, summed over an automatic window and its mirror image (Madras and Sokal). It is never below the variance.
fn summed_covariance(values: &[f64]) -> f64 {
    let count = values.len();
    let variance = covariance(values, 0);
    let (mut sum, mut largest, mut window) = (variance, variance, 0);
    while window < count / 2 && (window as f64) * variance < WINDOW * largest / 2.0 {
        window += 1;
        sum += 2.0 * covariance(values, window);
        largest = largest.max(sum);
    }
    // Over a window that is much of the series the sum sinks back towards 0, and only its peak means anything.
    let sum = if window < count / 8 { sum.max(variance) } else { largest };
    // The series' own mean takes this much out of the sum.
    sum * (1.0 + (2 * window + 1) as f64 / count as f64)
}

/// That of the process which best predicts each value from a few before it. Such a fit is far less noisy than a sum
/// over a window. The recursion is Levinson and Durbin's.
fn autoregressive(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let covariances =
        Vec::from_iter((0..=MOST_ORDER.min(values.len() / 8)).map(|lag| covariance(values, lag)));
    let variance = covariances[0];
    if !variance.is_normal() {
        return variance;
    }
    let mut weights: Vec<f64> = Vec::new();
    let mut residual = variance;
    let mut best_score = 0.0;
    let mut spread = variance;
    for order in 1..covariances.len() {
        let predicted: f64 = weights.iter().zip(covariances[..order].iter().rev()).map(|(a, b)| a * b).sum();
        let last = (covariances[order] - predicted) / residual;
        weights =
            Vec::from_iter(weights.iter().zip(weights.iter().rev()).map(|(own, mirror)| own - last * mirror));
        weights.push(last);
        residual *= 1.0 - last * last;
        let score = count * libm::log(residual / variance) + PENALTY * order as f64;
        if score < best_score {
            best_score = score;
            let gain = 1.0 / (1.0 - weights.iter().sum::<f64>());
            spread = residual * gain * gain * (1.0 + (2 * order + 1) as f64 / count);
        }
    }
    // The series' own mean makes it seem to forget sooner.
    let spread = spread.max(variance);
    spread * (1.0 + 2.0 * spread / variance / count)
}
