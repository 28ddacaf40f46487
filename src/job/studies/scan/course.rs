//! The points that a scan goes through.

use crate::job::keys::scan::{AT, FROM, POINTS, TO};
use crate::study::settings::Settings;
use anyhow::{Context, Result, ensure};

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

    /// Whether it goes both up and down.
    pub fn turns_back(&self) -> bool {
        let points = self.extremes();
        !points.is_sorted() && !points.iter().rev().is_sorted()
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
