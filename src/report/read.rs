//! A saved table, read back with its estimates, warnings and description.

use super::run::MOST_POINTS;
use super::write::{EXTENDED, IN_FULL, WARNING};
use crate::files::{self, Error};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::{Estimate, Plot, Sheet, lasting};
use anyhow::{Context, Result, ensure};
use std::path::Path;

const MOST_PANELS: usize = 16;

/// What [`load`] has read.
#[non_exhaustive]
pub struct Loaded {
    /// The columns of numbers, the estimates, the findings and the warnings.
    pub sheet: Sheet,
    /// The version and the command or call that made it.
    pub description: String,
    /// The columns that hold words.
    pub words: Vec<(String, Vec<String>)>,
}

/// Opens a table that any release of the tool or of the Python package has written.
///
/// Where the file has only the printed estimates, they have its digits. Their correlation times are then NaN unless
/// it states them, and they count as reliable only if it has no warning.
pub fn load(path: &Path) -> Result<Loaded, Error> {
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    files::read_text(path).and_then(|text| parse(&text, &title)).map_err(Error::of)
}

fn parse(text: &str, title: &str) -> Result<Loaded> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let first = lines.next().and_then(|(_, line)| comment(line)).filter(|line| line.starts_with("lebwohl "));
    let description =
        first.context("it does not start with the line that lebwohl puts at the top of a table")?;
    let mut loaded = Loaded { sheet: Sheet::new(title), description: description.into(), words: Vec::new() };
    let mut in_full = Vec::new();
    let mut rows = Vec::new();
    for (number, line) in lines {
        let Some(comment) = comment(line) else {
            rows.push((number, line));
            continue;
        };
        if let Some(warning) = comment.strip_prefix(WARNING) {
            loaded.sheet.warnings.push(warning.into());
        } else if let Some(description) = comment.strip_prefix(EXTENDED) {
            loaded.description = description.into();
        } else if let Some(estimate) = comment.strip_prefix(IN_FULL) {
            in_full.push(full_estimate(estimate).with_context(|| format!("line {number} is damaged"))?);
        } else {
            loaded.sheet.findings.push(comment.into());
        }
    }
    // A job that is killed may leave half a row, whose last number would look sound.
    let is_cut =
        !text.ends_with('\n') && rows.len() > 1 && rows.last().is_some_and(|row| text.ends_with(row.1));
    if is_cut {
        rows.pop();
        loaded.sheet.warnings.push("the file ends within a row, which was left out".into());
    }
    add_columns(&mut loaded, &rows)?;
    if is_unfinished(&loaded) {
        loaded.sheet.warnings.push("the job that wrote it has not finished".into());
    }
    loaded.sheet.estimates = if in_full.is_empty() { printed_estimates(&loaded) } else { in_full };
    loaded.sheet.plot = Plot::Panels(panels(&loaded.sheet));
    Ok(loaded)
}

/// The tool writes a job's CSV as it goes, under a line about its lattice.
fn is_unfinished(Loaded { sheet, description, .. }: &Loaded) -> bool {
    if !sheet.findings.first().is_some_and(|line| line.starts_with("lattice ")) {
        return false;
    }
    let value = |name: &str| {
        description.split(' ').find_map(|word| word.strip_prefix("--")?.strip_prefix(name)?.strip_prefix('='))
    };
    let points = value("points")
        .and_then(|count| count.parse().ok())
        .or(value("at").map(|list| list.split(',').count()));
    match points {
        Some(points) => sheet.row_count() < points,
        None => sheet.findings.len() == 1 && sheet.column("heat_capacity").is_none(),
    }
}

/// A spreadsheet may have filled the line up with commas, and put it in quotation marks.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim().trim_end_matches(',');
    let bare = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    bare.unwrap_or(line).strip_prefix('#').map(str::trim)
}

fn add_columns(loaded: &mut Loaded, rows: &[(usize, &str)]) -> Result<()> {
    let Some((&(_, heading), rows)) = rows.split_first() else { return Ok(()) };
    fn cells(line: &str, has_commas: bool) -> Vec<&str> {
        if has_commas {
            line.split(',').map(|cell| cell.trim().trim_matches('"')).collect()
        } else {
            line.split_whitespace().collect()
        }
    }
    ensure!(!heading.contains(';'), "its cells have semicolons between them; use the file as it was written");
    let has_commas = heading.contains(',');
    let names = cells(heading, has_commas);
    ensure!(
        names.iter().all(|name| name.starts_with(char::is_alphabetic) || name.parse::<f64>().is_err()),
        "the line that names the columns is missing"
    );
    let mut columns = vec![Vec::with_capacity(rows.len()); names.len()];
    for &(number, row) in rows {
        let row = cells(row, has_commas);
        ensure!(
            row.len() == names.len(),
            "line {number} has {} cells, for {} columns",
            row.len(),
            names.len()
        );
        columns.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell));
    }
    for (name, cells) in names.into_iter().zip(columns) {
        if !cells.is_empty() && cells.iter().all(|cell| cell.parse::<f64>().is_err()) {
            loaded.words.push((name.into(), cells.into_iter().map(String::from).collect()));
            continue;
        }
        let number = |(cell, (line, _)): (&str, &(usize, &str))| {
            cell.parse()
                .ok()
                .with_context(|| format!("line {line} has {cell:?} for {name}, which is no number"))
        };
        loaded.sheet.add(name, cells.into_iter().zip(rows).map(number).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}

fn full_estimate(text: &str) -> Option<(&'static str, Estimate)> {
    let [name, value, error, time, verdict] = Vec::from_iter(text.split(' '))[..] else { return None };
    let mut estimate = Estimate::recalled(value.parse().ok()?, error.parse().ok()?);
    estimate.correlation_time = time.parse().ok()?;
    estimate.is_reliable = verdict == "reliable";
    Some((lasting(name), estimate))
}

fn name_for(words: &str) -> &'static str {
    let known = crate::study::quantities::all().find(|known| known.words == words);
    known.map_or_else(|| lasting(&words.replace(' ', "_")), |known| known.name)
}

/// From findings such as `order 0.712 +- 0.003`.
fn printed_estimates(Loaded { sheet, .. }: &Loaded) -> Vec<(&'static str, Estimate)> {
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
    estimates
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

/// Each column that has errors, or else the energy and the order, against the last column before it that has none.
fn panels(sheet: &Sheet) -> Vec<Panel<'static>> {
    let has_errors = sheet.columns.iter().any(|(name, _)| name.ends_with("_error"));
    let Some(first) = ["time", "field"]
        .iter()
        .find_map(|&wanted| sheet.columns.iter().find(|column| column.0 == wanted))
        .or(sheet.columns.first())
    else {
        return Vec::new();
    };
    let mut across = first;
    let mut panels = Vec::new();
    for column @ (name, values) in &sheet.columns {
        let errors = sheet.column(&format!("{name}_error"));
        if ["k", "r", "omega", "position"].contains(&name.as_str()) {
            across = column;
        }
        if errors.is_none() && (has_errors || name != "energy" && name != "order") {
            continue;
        }
        let rows = (0..values.len()).step_by(values.len().div_ceil(MOST_POINTS).max(1));
        let points = rows.map(|row| [across.1[row], values[row], errors.map_or(0.0, |errors| errors[row])]);
        let style = if has_errors { Style::markers(0, true) } else { Style::line(0) };
        let series = vec![Curve::new("", style, points.filter(|[x, y, _]| x.is_finite() && y.is_finite()))];
        panels.push(Panel { x: Axis(lasting(&across.0), false), y: Axis(lasting(name), false), series });
    }
    panels.truncate(MOST_PANELS);
    panels
}
