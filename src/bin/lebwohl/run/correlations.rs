//! The table and the plot of the time correlations.

use crate::output::write_text;
use crate::plot::{Axis, Panel, Series, Style, figure};
use anyhow::Result;
use lebwohl::study::{Estimate, Lag, Plan};
use std::path::PathBuf;

pub fn write(
    [table, plot]: &[PathBuf; 2],
    lags: &[Lag],
    plan: &Plan,
    periods: [i32; 3],
    description: &str,
    warning: &str,
) -> Result<()> {
    let time_label = if plan.motion.is_monte_carlo() { "sweeps" } else { "time" };
    let title = &format!("Time correlations at T = {}", plan.motion.temperature);
    let (power, time_of) = (lags[0][2], |lag: u64| plan.motion.time(lag * plan.every));
    let point = |lag: usize, column: usize| {
        let (Estimate { value, error, .. }, scale) =
            (lags[lag][column], if column == 2 { power.value } else { 1.0 });
        [time_of(lag as u64), value / scale, error / scale]
    };
    let mut csv = format!("# {description}\n# the mode is divided by its mean square, {power}\n");
    csv += "time,c1,c1_error,c2,c2_error,mode,mode_error\n";
    for lag in 0..lags.len() {
        let cells = [0, 1, 2]
            .map(|column| point(lag, column))
            .map(|[_, value, error]| format!("{value},{error:.2e}"));
        csv += &format!("{},{}\n", time_of(lag as u64), cells.join(","));
    }
    write_text(table, &(csv + warning))?;

    let series = |name: &str, column| {
        Series::new(name, Style::line(column), (0..lags.len()).map(|lag| point(lag, column)))
    };
    let [x, y, z] = periods;
    let panels = [
        Panel {
            x: Axis(time_label, false),
            y: Axis("single-spin correlation", false),
            series: vec![series("C1", 0), series("C2", 1)],
        },
        Panel {
            x: Axis(time_label, false),
            y: Axis("mode correlation", false),
            series: vec![series(&format!("director mode {x},{y},{z}"), 2)],
        },
    ];
    write_text(plot, &figure(title, description, &panels)?)
}
