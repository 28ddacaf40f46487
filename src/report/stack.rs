//! One probe's tables from all points of a scan, one below the other.

use super::scan::spread;
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::{Plot, Scan, Sheet, lasting};
use serde::{Deserialize, Serialize};

/// A label, and whether the axis is logarithmic.
type OwnedAxis = (String, bool);

/// One of the probe's curves, at every point.
#[derive(Clone, Serialize, Deserialize)]
struct Family {
    x: OwnedAxis,
    y: OwnedAxis,
    curves: Vec<Curve>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Stack {
    title: String,
    columns: Vec<(String, Vec<f64>)>,
    findings: Vec<String>,
    warnings: Vec<String>,
    families: Vec<Family>,
}

impl Stack {
    /// Takes in the table at the point `at`.
    pub fn add(&mut self, scan: &Scan, at: f64, sheet: Sheet) {
        let point = scan.name_of(at);
        let rows = sheet.row_count();
        let first = scan.variable();
        let columns = [(first.to_owned(), vec![at; rows])].into_iter().chain(sheet.columns);
        for (index, (name, mut values)) in columns.enumerate() {
            values.resize(rows, f64::NAN);
            match self.columns.get_mut(index) {
                Some((_, earlier)) => earlier.extend(values),
                None => self.columns.push((name, values)),
            }
        }
        self.title = sheet.title.split(" at T = ").next().unwrap_or_default().into();
        self.findings.extend(sheet.findings.iter().map(|finding| format!("at {point}, {finding}")));
        self.warnings.extend(sheet.warnings.iter().map(|warning| format!("at {point}, {warning}")));

        let panels = panels_of(sheet.plot);
        let curves = panels.iter().flat_map(|panel| panel.series.iter().map(move |curve| (panel, curve)));
        for (index, (Panel { x, y, .. }, curve)) in curves.enumerate() {
            if index == self.families.len() {
                let label = if curve.name.is_empty() { y.0 } else { &curve.name };
                self.families.push(Family {
                    x: (x.0.into(), x.1),
                    y: (label.into(), y.1),
                    curves: Vec::new(),
                });
            }
            self.families[index].curves.push(Curve { name: point.clone(), ..curve.clone() });
        }
    }

    pub fn sheet(&self) -> Sheet {
        let axis = |(label, is_logarithmic): &OwnedAxis| Axis(lasting(label), *is_logarithmic);
        let panel = |Family { x, y, curves }: &Family| {
            let coloured =
                |(colour, curve): (usize, &Curve)| Curve { style: Style::line(colour), ..curve.clone() };
            Panel { x: axis(x), y: axis(y), series: spread(curves).enumerate().map(coloured).collect() }
        };
        Sheet {
            columns: self.columns.clone(),
            findings: self.findings.clone(),
            warnings: self.warnings.clone(),
            plot: Plot::Panels(self.families.iter().map(panel).collect()),
            ..Sheet::new(&self.title)
        }
    }
}

fn panels_of(plot: Plot) -> Vec<Panel<'static>> {
    match plot {
        Plot::Panels(panels) => panels,
        Plot::Spectrum(waves) => {
            let longest = waves.into_iter().take(1).flat_map(|wave| wave.power);
            vec![Panel::of(Axis("ω", false), Axis("I(q, ω) of the longest wave", true), longest)]
        }
        _ => Vec::new(),
    }
}
