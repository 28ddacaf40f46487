//! What a plot shows. The module `report` draws it.

use super::{Estimate, Plan};

/// How a curve looks.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Style {
    /// One of seven.
    pub colour: usize,
    /// Whether the points are joined.
    pub has_line: bool,
    /// The corners of the marker, if there is one, and whether it is filled.
    pub marker: Option<(u32, bool)>,
}

impl Style {
    /// A line without markers.
    pub fn line(colour: usize) -> Self {
        Self { colour, has_line: true, marker: None }
    }

    /// Markers with a shape of their own for each colour.
    pub fn markers(colour: usize, is_filled: bool) -> Self {
        Self { colour, has_line: false, marker: Some(([16, 4, 3, 5, 6][colour % 5], is_filled)) }
    }

    /// The same with a line.
    #[must_use]
    pub fn joined(self) -> Self {
        Self { has_line: true, ..self }
    }
}

/// Some points with error bars.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Curve {
    /// Curves of the same name share a line of the legend. An empty name has none.
    pub name: String,
    /// How it looks.
    pub style: Style,
    /// x, y and the error of y.
    pub points: Vec<[f64; 3]>,
}

impl Curve {
    /// From any points.
    pub fn new(name: impl Into<String>, style: Style, points: impl IntoIterator<Item = [f64; 3]>) -> Self {
        Self { name: name.into(), style, points: points.into_iter().collect() }
    }
}

/// An axis's label, and whether it is logarithmic.
#[derive(Clone, Copy)]
pub struct Axis<'a>(pub &'a str, pub bool);

/// One pair of axes.
#[derive(Clone)]
pub struct Panel<'a> {
    /// The axis across.
    pub x: Axis<'a>,
    /// The axis up.
    pub y: Axis<'a>,
    /// What is drawn between them.
    pub series: Vec<Curve>,
}

impl Axis<'static> {
    /// The time of a run of `plan`.
    pub fn of_time(plan: &Plan, is_logarithmic: bool) -> Self {
        Self(if plan.motion.is_monte_carlo() { "sweeps" } else { "time" }, is_logarithmic)
    }
}

impl<'a> Panel<'a> {
    /// One quantity against another, with no legend.
    pub fn of(x: Axis<'a>, y: Axis<'a>, points: impl IntoIterator<Item = (f64, Estimate)>) -> Self {
        let points = points.into_iter().map(|(x, y)| [x, y.value, y.error]);
        Self { x, y, series: vec![Curve::new("", Style::markers(0, true).joined(), points)] }
    }
}
