//! How far a study has come, as a checkpoint holds it.

use super::scan::Unpooled;
use crate::job::writing::journal::Mark;
use crate::report::run::TimeSeries;
use crate::report::stack::Stack;
use crate::study::reweighting::Histogram;
use crate::study::run::SavedTempering;
use crate::study::transition::SavedTransition;
use crate::study::{Estimate, Point, lasting};
use serde::{Deserialize, Serialize};

pub const MISFIT: &str = "the checkpoint does not fit its own options";

/// The part of a checkpoint that is a task's own. Each uses some of the fields.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    pub rows: TimeSeries,
    /// How far a run's dump has come.
    pub frames: Mark,
    pub points: Vec<SavedPoint>,
    pub tables: Vec<(String, Stack)>,
    pub transition: Option<SavedTransition>,
    pub tempering: Option<SavedTempering>,
    /// Each replica at the first point after `points`, then each at the next, and so on.
    pub unpooled: Vec<Unpooled>,
    /// Whether a scan fits its systems afresh after each point.
    pub refits: Option<bool>,
}

/// A finished [`Point`], as a checkpoint holds it.
#[derive(Clone, Serialize, Deserialize)]
pub struct SavedPoint {
    at: f64,
    averages: Vec<SavedAverage>,
    warnings: Vec<String>,
    #[serde(default)]
    notes: Vec<String>,
    #[serde(default)]
    histograms: Vec<Histogram>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedAverage {
    name: String,
    label: String,
    estimate: Estimate,
}

impl From<&Point> for SavedPoint {
    fn from(point: &Point) -> Self {
        let average = |(&(name, label), &estimate): (&(&str, &str), _)| SavedAverage {
            name: name.into(),
            label: label.into(),
            estimate,
        };
        let averages = point.quantities.iter().zip(&point.averages).map(average).collect();
        Self {
            at: point.at,
            averages,
            warnings: point.warnings.clone(),
            notes: point.notes.clone(),
            histograms: point.histograms.clone(),
        }
    }
}

impl From<SavedPoint> for Point {
    fn from(SavedPoint { at, averages, warnings, notes, histograms }: SavedPoint) -> Self {
        let quantities =
            averages.iter().map(|average| (lasting(&average.name), lasting(&average.label))).collect();
        Self {
            at,
            quantities,
            averages: averages.iter().map(|average| average.estimate).collect(),
            warnings,
            notes,
            histograms,
        }
    }
}
