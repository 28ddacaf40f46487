//! A sheet as CSV and as SVG.

use super::{pictures, record};
use crate::study::{Plot, Sheet};
use std::io;

/// How the comment starts that repeats a warning.
pub(super) const WARNING: &str = "lebwohl: warning: ";
/// How the comment starts that describes a job whose steps were raised.
pub(crate) const EXTENDED: &str = "with its added steps, this run is that of ";
/// How the comment starts that has all digits of an estimate.
pub(super) const IN_FULL: &str = "in full: ";

impl Sheet {
    /// The line of CSV that names the columns.
    pub fn heading(&self) -> String {
        Vec::from_iter(self.columns.iter().map(|(name, _)| name.as_str())).join(",") + "\n"
    }

    /// The lines of CSV that follow, with every digit. A short column is filled up with NaN.
    pub fn rows(&self) -> String {
        let cell = |name: &str, value: f64| {
            if name.ends_with("_error") { format!("{value:e}") } else { value.to_string() }
        };
        let row = |index: usize| {
            let cells =
                self.columns.iter().map(|(name, values)| cell(name, *values.get(index).unwrap_or(&f64::NAN)));
            Vec::from_iter(cells).join(",") + "\n"
        };
        (0..self.row_count()).map(row).collect()
    }

    /// The findings, as comments of CSV.
    pub fn comments(&self) -> String {
        self.findings.iter().map(|finding| format!("# {finding}\n")).collect()
    }

    /// The whole table, under one line of `description`. [`load`](super::load) reads it back.
    pub fn csv(&self, description: &str) -> String {
        let warnings = String::from_iter(self.warnings.iter().map(|warning| warning_line(warning)));
        let mut text = format!("# {description}\n{}{}{}", self.comments(), self.heading(), self.rows());
        text += &record::contents(self);
        text += &warnings;
        text + &record::end(self, self.row_count())
    }

    /// Comments with every digit of each estimate, its correlation time in samples, and whether it is reliable.
    pub fn estimates_in_full(&self) -> String {
        let line = |(name, mean): &(&str, crate::study::Estimate)| {
            let verdict = if mean.is_reliable { "reliable" } else { "unreliable" };
            format!(
                "# {IN_FULL}{name} {:?} {:?} {:?} {verdict}\n",
                mean.value, mean.error, mean.correlation_time
            )
        };
        self.estimates.iter().map(line).collect()
    }

    /// The plot.
    pub fn svg(&self, description: &str) -> io::Result<String> {
        match &self.plot {
            Plot::Panels(panels) => pictures::figure(&self.title, description, panels),
            Plot::Spectrum(waves) => pictures::spectrum(waves, &self.title, description),
            Plot::Lines(field, lines) => pictures::lines(field, lines, description),
            Plot::Field(field) => {
                let (axis, level) = field.plane(None, None);
                pictures::slice(field, axis, level, description)
            }
        }
    }
}

/// The comment of CSV that repeats a warning.
pub(crate) fn warning_line(warning: &str) -> String {
    format!("# {WARNING}{warning}\n")
}
