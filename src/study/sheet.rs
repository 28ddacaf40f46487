//! What a study has found, as named columns with their plot.

use super::plot::Panel;
use super::{Disclination, Estimate, OrderField, Plan, Wave};

/// What the plot of a sheet shows.
#[non_exhaustive]
pub enum Plot {
    /// Curves.
    Panels(Vec<Panel<'static>>),
    /// I(q, ω), as a map.
    Spectrum(Vec<Wave>),
    /// Disclinations in their cell.
    Lines(OrderField, Vec<Disclination>),
    /// A tensor at each site, which takes the place of the columns.
    Field(OrderField),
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
    /// False for one that was read from a file which lacks a part, such as that of a job which was stopped.
    pub is_whole: bool,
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
            is_whole: true,
            plot: Plot::Panels(Vec::new()),
        }
    }

    /// The same, for `subject` in a run of `plan`.
    pub fn about(subject: &str, plan: Option<&Plan>) -> Self {
        Self::new(match plan {
            Some(plan) if plan.relaxes() => format!("{subject} at T = 0"),
            Some(Plan { energy: Some(energy), .. }) => format!("{subject} at the energy {energy}"),
            Some(plan) => format!("{subject} at T = {}", plan.motion.temperature),
            None => subject.into(),
        })
    }

    /// Adds a column.
    pub fn add(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.columns.push((name.into(), values.into_iter().collect()));
    }

    /// Adds a column, and one for its errors.
    pub fn add_with_errors(&mut self, name: &str, estimates: impl IntoIterator<Item = Estimate>) {
        let (values, errors) = estimates.into_iter().map(|mean| (mean.value, mean.error)).unzip();
        self.columns.extend([(name.into(), values), (format!("{name}_error"), errors)]);
    }

    /// The length of its longest column.
    pub fn row_count(&self) -> usize {
        self.columns.iter().map(|(_, values)| values.len()).max().unwrap_or(0)
    }

    /// Whether it is more than single numbers. A probe's sheet that is not joins the averages of its run.
    pub fn is_table(&self) -> bool {
        !self.columns.is_empty() || matches!(self.plot, Plot::Field(_))
    }

    /// The column of this name.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|(own, _)| own == name).map(|(_, values)| &values[..])
    }

    /// The estimate of this name.
    pub fn estimate(&self, name: &str) -> Option<Estimate> {
        self.estimates.iter().find(|(own, _)| *own == name).map(|&(_, estimate)| estimate)
    }
}
