//! Tables of the format version 1, which have their results only in lines for people to read.

use crate::files::Error;
use crate::report::read::{self, Loaded};
use crate::study::quantities::{self, ROUND_TRIPS};
use crate::study::{Estimate, Sheet, lasting};
use anyhow::{Context, Result};
use std::path::Path;

/// Opens a table that any release of the tool or of the library has written, with its estimates and warnings.
///
/// One from before 0.1.2 may have only the printed estimates, which then have its digits. Their correlation times are
/// NaN unless it states them, and they count as reliable only if it has no warning.
pub fn load(path: &Path) -> Result<Loaded, Error> {
    read::open(path, &upgrade).map_err(Error::of)
}

/// Fills in what a table without a record says in words, from those and the lines that have its estimates `in_full`.
fn upgrade(loaded: &mut Loaded, in_full: &[(usize, &str)]) -> Result<()> {
    if is_unfinished(loaded) {
        loaded.mark_unfinished();
    }
    if in_full.is_empty() {
        loaded.sheet.estimates = printed_estimates(&loaded.sheet);
    }
    for (number, text) in in_full {
        loaded
            .sheet
            .estimates
            .push(full_estimate(text).with_context(|| format!("line {number} is damaged"))?);
    }
    Ok(())
}

/// A job writes its CSV as it goes, under a line about its lattice.
fn is_unfinished(Loaded { sheet, description, .. }: &Loaded) -> bool {
    if !sheet.findings.first().is_some_and(|line| line.starts_with("lattice ")) {
        return false;
    }
    match points_asked_for(description) {
        Some(points) => sheet.row_count() < points,
        None => sheet.findings.len() == 1,
    }
}

/// From a scan's command line, or from its job.
fn points_asked_for(description: &str) -> Option<usize> {
    let after = |start: &str| description.split_once(start).map(|(_, rest)| rest);
    if let Some(rest) = after(" --points=").or(after(" points = ")) {
        return rest.split([' ', ',']).next()?.parse().ok();
    }
    let list = match after(" at = [") {
        Some(rest) => rest.split(']').next(),
        None => after(" --at=")?.split(' ').next(),
    };
    Some(list?.split(',').count())
}

fn full_estimate(text: &str) -> Option<(&'static str, Estimate)> {
    let [name, value, error, time, verdict] = Vec::from_iter(text.split(' '))[..] else { return None };
    let mut estimate = Estimate::recalled(value.parse().ok()?, error.parse().ok()?);
    estimate.correlation_time = time.parse().ok()?;
    estimate.is_reliable = verdict == "reliable";
    Some((lasting(name), estimate))
}

fn name_for(words: &str) -> &'static str {
    let known = quantities::all().find(|known| known.words == words);
    known.map_or_else(|| lasting(&words.replace(' ', "_")), |known| known.name)
}

/// From findings such as `order 0.712 +- 0.003`.
fn printed_estimates(sheet: &Sheet) -> Vec<(&'static str, Estimate)> {
    let printed = |finding: &String| {
        let (before, after) = finding.split_once(" +- ")?;
        let (words, value) = before.rsplit_once(' ')?;
        let error = after.split(',').next()?;
        let mut estimate = Estimate::recalled(value.parse().ok()?, error.parse().ok()?);
        estimate.is_reliable = sheet.warnings.is_empty() && estimate.error.is_finite();
        // Those of a scan's points are columns of the scan's own table.
        (!words.starts_with("at ")).then(|| (name_for(words), estimate))
    };
    let mut estimates = Vec::from_iter(sheet.findings.iter().filter_map(printed));
    let has_slow_signs = sheet.findings.iter().any(|line| line.starts_with("note: the signs of the spins"));
    let is_quench = sheet.findings.iter().any(|line| line.starts_with("note: this run is a quench"));
    let times = correlation_times(sheet).unwrap_or_default();
    for (name, estimate) in &mut estimates {
        estimate.is_reliable &= !(is_quench || has_slow_signs && *name == "magnetization");
        estimate.correlation_time = times.iter().find(|time| time.0 == *name).map_or(f64::NAN, |time| time.1);
    }
    estimates.extend(sheet.findings.iter().find_map(|line| round_trips(line)));
    estimates
}

fn round_trips(finding: &str) -> Option<(&'static str, Estimate)> {
    let (before, _) = finding.strip_prefix("tempering: ")?.split_once(" round trips")?;
    let count: f64 = before.rsplit(' ').next()?.parse().ok()?;
    Some((ROUND_TRIPS.name, Estimate::recalled(count, count.sqrt())))
}

/// In samples. A run prints them in steps.
fn correlation_times(sheet: &Sheet) -> Option<Vec<(&'static str, f64)>> {
    let line = sheet.findings.iter().find(|line| line.starts_with("correlation times in steps"))?;
    let every = *sheet.column("step")?.get(1)?;
    let time = |part: &str| {
        let (words, steps) = part.rsplit_once(' ')?;
        Some((name_for(words), steps.parse::<f64>().ok()? / every))
    };
    line.split_once(": ")?.1.split(", ").map(time).collect()
}
