//! What a study has found, as named columns with their plot. docs/tool.md lists the columns.
//!
//! ```
//! use lebwohl::files::sheets;
//! use lebwohl::study::OrderField;
//! use lebwohl::{Config, System};
//!
//! let system = System::new(&Config::default())?;
//! let sheet = sheets::structure_of(&OrderField::of_spins(&system))?;
//! assert!(sheet.csv("random spins").contains("k,factor,") && sheet.svg("")?.contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod correlations;
mod defects;
mod probes;
mod run;
mod scan;
mod transition;

pub use correlations::correlations;
pub use defects::defects;
pub use probes::{coarsening, of_probes, profile, profile_of, spectrum, structure, structure_of};
pub use run::{SERIES_COLUMNS, averages, series, series_row};
pub use scan::{scan, scan_plot};
pub use transition::transition;

use super::pictures::{self, Axis, Panel, Series, Style};
use crate::study::{Disclination, Estimate, OrderField, Plan, Wave};
use std::io;

/// What the plot of a sheet shows.
#[non_exhaustive]
pub enum Plot {
    /// Curves.
    Panels(Vec<Panel<'static>>),
    /// S(q, ω), as a map.
    Spectrum(Vec<Wave>),
    /// Disclinations in their cell.
    Lines(OrderField, Vec<Disclination>),
}

/// A table and its plot.
#[non_exhaustive]
pub struct Sheet {
    /// That of the plot.
    pub title: String,
    /// Each with its name. That of a standard error ends in `_error`. They may differ in length.
    pub columns: Vec<(String, Vec<f64>)>,
    /// The single numbers that were found.
    pub estimates: Vec<(&'static str, Estimate)>,
    /// Those and some notes, as lines of text.
    pub findings: Vec<String>,
    /// The reasons to doubt it, each with its remedy.
    pub warnings: Vec<String>,
    /// The plot.
    pub plot: Plot,
}

impl Sheet {
    /// With nothing in it.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            columns: Vec::new(),
            estimates: Vec::new(),
            findings: Vec::new(),
            warnings: Vec::new(),
            plot: Plot::Panels(Vec::new()),
        }
    }

    fn add(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.columns.push((name.into(), values.into_iter().collect()));
    }

    fn add_with_errors(&mut self, name: &str, estimates: impl IntoIterator<Item = Estimate>) {
        let (values, errors) = estimates.into_iter().map(|mean| (mean.value, mean.error)).unzip();
        self.columns.extend([(name.into(), values), (format!("{name}_error"), errors)]);
    }

    /// The line of CSV that names the columns.
    pub fn heading(&self) -> String {
        Vec::from_iter(self.columns.iter().map(|(name, _)| name.as_str())).join(",") + "\n"
    }

    /// The lines of CSV that follow. A short column is filled up with NaN.
    pub fn rows(&self) -> String {
        let cell = |name: &str, value: f64| match name {
            _ if name.ends_with("_error") => format!("{value:.2e}"),
            _ if name.ends_with("_correlation_time") => format!("{value:.1}"),
            _ => value.to_string(),
        };
        let row = |index: usize| {
            let cells =
                self.columns.iter().map(|(name, values)| cell(name, *values.get(index).unwrap_or(&f64::NAN)));
            Vec::from_iter(cells).join(",") + "\n"
        };
        (0..self.columns.iter().map(|(_, values)| values.len()).max().unwrap_or(0)).map(row).collect()
    }

    /// The findings, as comments of CSV.
    pub fn comments(&self) -> String {
        self.findings.iter().map(|finding| format!("# {finding}\n")).collect()
    }

    /// The whole table, under one line of `description`.
    pub fn csv(&self, description: &str) -> String {
        let warnings = String::from_iter(self.warnings.iter().map(|warning| warning_line(warning)));
        format!("# {description}\n{}{}{}{warnings}", self.comments(), self.heading(), self.rows())
    }

    /// The plot.
    pub fn svg(&self, description: &str) -> io::Result<String> {
        match &self.plot {
            Plot::Panels(panels) => pictures::figure(&self.title, description, panels),
            Plot::Spectrum(waves) => pictures::spectrum(waves, &self.title, description),
            Plot::Lines(field, lines) => pictures::lines(field, lines, description),
        }
    }
}

/// The comment of CSV that repeats a warning.
pub(crate) fn warning_line(warning: &str) -> String {
    format!("# lebwohl: warning: {warning}\n")
}

fn title(subject: &str, plan: Option<&Plan>) -> String {
    match plan {
        Some(Plan { energy: Some(energy), .. }) => format!("{subject} at the energy {energy}"),
        Some(plan) => format!("{subject} at T = {}", plan.motion.temperature),
        None => subject.into(),
    }
}

fn time_axis(plan: &Plan, is_logarithmic: bool) -> Axis<'static> {
    Axis(if plan.motion.is_monte_carlo() { "sweeps" } else { "time × J" }, is_logarithmic)
}

/// One quantity against another, with no legend.
fn curve<'a>(x: Axis<'a>, y: Axis<'a>, points: impl IntoIterator<Item = (f64, Estimate)>) -> Panel<'a> {
    let points = points.into_iter().map(|(x, y)| [x, y.value, y.error]);
    Panel { x, y, series: vec![Series::new("", Style::markers(0, true).joined(), points)] }
}
