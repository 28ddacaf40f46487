//! The table and the plot of the time correlations.

use super::{Plot, Sheet, time_axis, title};
use crate::files::pictures::{Axis, Panel, Series, Style};
use crate::study::{Correlations, Estimate, Plan, RELIABLE_LENGTH};

/// C₁(t), C₂(t), and the correlation of the director mode with `periods`.
pub fn correlations(runs: &[&Correlations], plan: &Plan, periods: [i32; 3]) -> Sheet {
    let (mut lags, mut sheet) =
        (Correlations::pooled(runs), Sheet::new(title("Time correlations", Some(plan))));
    let (power, last) = (lags[0][2], lags.len() - 1);
    // C1 stays with the signs of the spins, which need never change.
    sheet.warnings.extend(window_warning(
        "the time correlations have",
        &lags[last][1..],
        last as u64 * plan.every,
    ));
    for [.., mode] in &mut lags {
        (mode.value, mode.error) = (mode.value / power.value, mode.error / power.value);
    }
    sheet.estimates.push(("mode_power", power));
    sheet.findings.push(format!("the mode is divided by its mean square, {power}"));

    let times = || (0..=last).map(|lag| plan.motion.time(lag as u64 * plan.every));
    sheet.add("time", times());
    for (column, name) in ["c1", "c2", "mode"].into_iter().enumerate() {
        sheet.add_with_errors(name, lags.iter().map(|lag| lag[column]));
    }
    let series = |name: &str, column: usize| {
        let points = times().zip(&lags).map(|(time, lag)| [time, lag[column].value, lag[column].error]);
        Series::new(name, Style::line(column), points)
    };
    let (panel, [x, y, z]) =
        (|label, series| Panel { x: time_axis(plan, false), y: Axis(label, false), series }, periods);
    sheet.plot = Plot::Panels(vec![
        panel("single-spin correlation", vec![series("C1", 0), series("C2", 1)]),
        panel("mode correlation", vec![series(&format!("director mode {x},{y},{z}"), 2)]),
    ]);
    sheet
}

/// For means over windows of `window` steps.
pub fn window_warning(subject: &str, means: &[Estimate], window: u64) -> Option<String> {
    let slowest =
        means.iter().filter(|mean| mean.is_too_short()).map(|mean| mean.correlation_time).reduce(f64::max)?;
    let steps = (2.0 * RELIABLE_LENGTH * slowest).ceil() as u64 * window;
    Some(format!(
        "{subject} too few independent windows for their errors to be trusted; use --steps {steps} at least, or fewer --lags"
    ))
}
