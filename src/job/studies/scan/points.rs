//! The points of a scan: those to come, and those that are done.

use super::{AT, FROM, POINTS, TO};
use crate::study::reweighting::Histogram;
use crate::study::settings::Settings;
use crate::study::{Estimate, Point, lasting};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

/// The temperatures or fields.
pub enum Course {
    Even { from: f64, to: f64, count: usize },
    Listed(Vec<f64>),
}

impl Course {
    pub fn new(settings: &Settings) -> Result<Self> {
        if let Some(points) = settings.get(&AT) {
            ensure!(!points.is_empty(), "the scan has no point; give one or more in `at`");
            return Ok(Self::Listed(points));
        }
        let ends = settings.get(&FROM).zip(settings.get(&TO));
        let (from, to) =
            ends.context("a scan through a field has no range of its own; give `from` and `to`")?;
        Ok(Self::Even { from, to, count: settings.need(&POINTS)? as usize })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Even { count, .. } => *count,
            Self::Listed(points) => points.len(),
        }
    }

    /// Points among which are the least and the largest.
    pub fn extremes(&self) -> Vec<f64> {
        match self {
            Self::Even { from, to, .. } => vec![*from, *to],
            Self::Listed(points) => points.clone(),
        }
    }

    pub fn spacing(&self) -> Option<f64> {
        let &Self::Even { from, to, count } = self else { return None };
        Some((to - from) / (count.max(2) - 1) as f64)
    }

    pub fn point(&self, index: usize) -> f64 {
        let spacing = self.spacing().unwrap_or_default();
        match self {
            Self::Listed(points) => points[index],
            // Without its round-off, so that 0.3 is printed as such.
            Self::Even { from, .. } => match from + spacing * index as f64 {
                point if point.abs() < 1e-12 * spacing.abs() => 0.0,
                point => format!("{point:.11e}").parse().unwrap_or(point),
            },
        }
    }
}

/// A finished [`Point`], as a checkpoint holds it.
#[derive(Serialize, Deserialize)]
pub struct SavedPoint {
    at: f64,
    averages: Vec<SavedAverage>,
    warnings: Vec<String>,
    #[serde(default)]
    histograms: Vec<Histogram>,
}

#[derive(Serialize, Deserialize)]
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
            histograms: point.histograms.clone(),
        }
    }
}

impl From<SavedPoint> for Point {
    fn from(SavedPoint { at, averages, warnings, histograms }: SavedPoint) -> Self {
        let quantities =
            averages.iter().map(|average| (lasting(&average.name), lasting(&average.label))).collect();
        Self {
            at,
            quantities,
            averages: averages.iter().map(|average| average.estimate).collect(),
            warnings,
            histograms,
        }
    }
}
