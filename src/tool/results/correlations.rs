//! The table and the plot of the time correlations.

use super::{Sheet, title};
use crate::files::pictures::{Axis, Panel, Series, Style, figure};
use crate::study::{Estimate, Lag, Plan, RELIABLE_LENGTH};
use anyhow::Result;

pub fn sheet(lags: &[Lag], plan: &Plan, [x, y, z]: [i32; 3], description: &str) -> Result<Sheet> {
    let time = Axis(if plan.motion.is_monte_carlo() { "sweeps" } else { "time" }, false);
    let (power, time_of) = (lags[0][2], |lag: usize| plan.motion.time(lag as u64 * plan.every));
    let point = |lag: usize, column: usize| {
        let (Estimate { value, error, .. }, scale) =
            (lags[lag][column], if column == 2 { power.value } else { 1.0 });
        [time_of(lag), value / scale, error / scale]
    };
    let row = |lag| {
        let cells = [0, 1, 2]
            .map(|column| point(lag, column))
            .map(|[_, value, error]| format!("{value},{error:.2e}"));
        format!("{},{}", time_of(lag), cells.join(","))
    };
    let series = |name: &str, column| {
        Series::new(name, Style::line(column), (0..lags.len()).map(|lag| point(lag, column)))
    };
    let panels = [
        Panel {
            x: time,
            y: Axis("single-spin correlation", false),
            series: vec![series("C1", 0), series("C2", 1)],
        },
        Panel {
            x: time,
            y: Axis("mode correlation", false),
            series: vec![series(&format!("director mode {x},{y},{z}"), 2)],
        },
    ];
    // C1 stays with the signs of the spins, which need never change.
    let warning = window_warning(
        "the time correlations have",
        &lags[lags.len() - 1][1..],
        (lags.len() as u64 - 1) * plan.every,
    );
    Ok(Sheet {
        findings: vec![format!("the mode is divided by its mean square, {power}")],
        columns: "time,c1,c1_error,c2,c2_error,mode,mode_error",
        rows: (0..lags.len()).map(row).collect(),
        warnings: Vec::from_iter(warning),
        plot: figure(&title("Time correlations", Some(plan)), description, &panels)?,
    })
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
