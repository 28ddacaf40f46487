//! The list of the disclinations in a field.

use crate::SiteKind;
use crate::study::vector::AXES;
use crate::study::{Disclination, OrderField, Plot, Sheet, disclinations};

/// Pierced faces for each free site. Beyond this, lines are hardly further apart than their cores are wide.
const MOST_DENSITY: f64 = 0.1;
const DENSE: &str = "the disclinations are only a few sites apart, as in the noise of an isotropic liquid, \
    which has no director; use them only where the order is well above 0";

/// The lines in the directors of `field`, each with its length and its centre.
pub fn defects(field: &OrderField) -> crate::Result<Sheet> {
    let (lines, mut sheet) = (disclinations(&field.as_system()?)?, Sheet::new("Disclinations"));
    let rounded = |value: f64| (100.0 * value).round() / 100.0 + 0.0;
    let centre = |line: &Disclination, axis: usize| {
        let points = &line.points[usize::from(line.is_closed)..];
        let mean = points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
        (mean + 0.25).rem_euclid(field.size[axis] as f64) - 0.25
    };
    sheet.add("faces", lines.iter().map(|line| line.faces as f64));
    sheet.add("length", lines.iter().map(|line| rounded(line.length())));
    sheet.add("is_closed", lines.iter().map(|line| line.is_closed.into()));
    for (axis, name) in AXES.into_iter().enumerate() {
        sheet.add(name, lines.iter().map(|line| rounded(centre(line, axis))));
    }
    let length = lines.iter().map(Disclination::length).sum::<f64>() + 0.0;
    let kind = if field.errors.is_some() { "mean" } else { "local" };
    sheet
        .findings
        .push(format!("disclinations of the {kind} director: {}, with a length of {length:.1}", lines.len()));
    let faces: usize = lines.iter().map(|line| line.faces).sum();
    let free = field.kinds.iter().filter(|&&kind| kind == SiteKind::Free).count();
    if faces as f64 > MOST_DENSITY * free as f64 {
        sheet.warnings.push(DENSE.into());
    }
    sheet.plot = Plot::Lines(field.clone(), lines);
    Ok(sheet)
}
