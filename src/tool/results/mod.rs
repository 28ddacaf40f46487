//! What a study has found, as a CSV with its plot, or as a picture.

pub mod correlations;
pub mod pictures;
pub mod probes;

use crate::files::pictures::{Axis, Panel, Series, Style};
use crate::study::{Estimate, Plan};
use crate::tool::output::{warn, with_suffix, write_text};
use anyhow::Result;
use std::path::{Path, PathBuf};

/// NAME.csv and NAME.svg.
pub fn table_and_plot(name: &Path) -> [PathBuf; 2] {
    let has_suffix = name.extension().is_some_and(|suffix| suffix == "csv" || suffix == "svg");
    ["csv", "svg"].map(|suffix| {
        if has_suffix { name.with_extension(suffix) } else { with_suffix(name, &format!(".{suffix}")) }
    })
}

/// A value and its error.
pub fn cells(Estimate { value, error, .. }: Estimate) -> String {
    format!("{value},{error:.2e}")
}

fn title(subject: &str, plan: Option<&Plan>) -> String {
    match plan {
        Some(Plan { energy: Some(energy), .. }) => format!("{subject} at the energy {energy}"),
        Some(plan) => format!("{subject} at T = {}", plan.motion.temperature),
        None => subject.into(),
    }
}

/// One quantity against another, with no legend.
pub fn curve<'a>(x: Axis<'a>, y: Axis<'a>, points: impl IntoIterator<Item = (f64, Estimate)>) -> Panel<'a> {
    let points = points.into_iter().map(|(x, y)| [x, y.value, y.error]);
    Panel { x, y, series: vec![Series::new("", Style::markers(0, true).joined(), points)] }
}

/// A table and its plot.
pub struct Sheet {
    /// Lines for the top of the table, which a summary repeats.
    pub findings: Vec<String>,
    pub columns: &'static str,
    pub rows: Vec<String>,
    pub warnings: Vec<String>,
    pub plot: String,
}

impl Sheet {
    /// Returns the lines of its findings and its warnings.
    pub fn write(&self, name: &Path, description: &str) -> Result<String> {
        let [table, plot] = table_and_plot(name);
        let findings = String::from_iter(self.findings.iter().map(|finding| format!("# {finding}\n")));
        let warnings = String::from_iter(self.warnings.iter().map(|warning| warn(warning)));
        let rows = String::from_iter(self.rows.iter().map(|row| format!("{row}\n")));
        write_text(&table, &format!("# {description}\n{findings}{}\n{rows}{warnings}", self.columns))?;
        write_text(&plot, &self.plot).map(|()| findings + &warnings)
    }
}
