//! The list of the disclinations in a field.

use crate::SiteKind;
use crate::study::vector::AXES;
use crate::study::{Disclination, OrderField, Plot, Sheet, disclinations};

/// Pierced faces for each free site. Beyond this, lines are hardly further apart than their cores are wide.
const MOST_DENSITY: f64 = 0.1;
/// So many faces are one small ring, however few the sites are.
const FEW_FACES: usize = 24;
/// The largest eigenvalue of pure noise is about two errors, and seldom more than this many.
const NOISE: f64 = 4.0;
/// The cores of defects take up less than this part of a cell.
const MOST_DISORDERED: f64 = 0.1;
const ARE_NOISE: &str = "some or all of the disclinations are the noise of an isotropic liquid, \
    which has no director; use them only where the order is well above 0";

/// Whether `lines` are too dense to be told apart, or much of a time average has no order beyond its error.
fn are_noise(field: &OrderField, lines: &[Disclination]) -> bool {
    let follows = |place: usize| field.strengths.as_ref().is_none_or(|strengths| strengths[place] > 0.0);
    let places =
        (0..field.kinds.len()).filter(|&place| field.kinds[place] == SiteKind::Free && follows(place));
    let count = places.clone().count() as f64;
    let faces: usize = lines.iter().map(|line| line.faces).sum();
    if faces > FEW_FACES && faces as f64 > MOST_DENSITY * count {
        return true;
    }
    let Some(errors) = field.errors.as_ref().filter(|_| faces > 0) else { return false };
    let error = (places.clone().map(|place| errors[place] * errors[place]).sum::<f64>() / count).sqrt();
    let disordered = places.filter(|&place| field.alignment(place).order < NOISE * error);
    disordered.count() as f64 > MOST_DISORDERED * count
}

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
    sheet.warnings.extend(are_noise(field, &lines).then(|| ARE_NOISE.into()));
    sheet.plot = Plot::Lines(field.clone(), lines);
    Ok(sheet)
}
