//! A saved table, read back with its estimates, warnings and description.

use super::record::{self, End};
use super::run::MOST_POINTS;
use super::write::{EXTENDED, IN_FULL, WARNING};
use crate::files;
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::{Plot, Sheet, lasting};
use anyhow::{Context, Result, ensure};
use std::path::Path;

const MOST_PANELS: usize = 16;

/// What [`load`](super::load) has read.
#[non_exhaustive]
pub struct Loaded {
    /// The columns of numbers, the estimates, the findings and the warnings.
    pub sheet: Sheet,
    /// The version and the command or call that made it.
    pub description: String,
    /// The columns that hold words.
    pub words: Vec<(String, Vec<String>)>,
}

/// A line with its number.
type Line<'a> = (usize, &'a str);

/// Completes a table from before there were records. It gets the lines that have estimates in full.
type Upgrade = dyn Fn(&mut Loaded, &[Line]) -> Result<()>;

pub(crate) fn open(path: &Path, upgrade: &Upgrade) -> Result<Loaded> {
    let text = files::read_text(path, usize::MAX)?;
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    let mut lines = Vec::from_iter((1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()));
    let first = lines.first().and_then(|(_, line)| comment(line)).filter(|line| line.starts_with("lebwohl "));
    let description =
        first.context("it does not start with the line that lebwohl puts at the top of a table")?;
    let mut loaded = Loaded { sheet: Sheet::new(title), description: description.into(), words: Vec::new() };

    // A job that is killed may leave half a line, whose last number would look sound.
    let unended = lines.last().filter(|(_, line)| text.ends_with(line)).map(|(_, line)| comment(line));
    let row_count = lines.iter().filter(|(_, line)| comment(line).is_none()).count();
    let ends_within_row = unended == Some(None) && row_count > 1;
    let ends_within_record =
        unended.flatten().is_some_and(|last| last.starts_with(record::START) && !last.contains(" title="));
    if ends_within_row || ends_within_record {
        lines.pop();
    }

    let Parts { rows, record, in_full } = loaded.take_comments(&lines[1..]);
    add_columns(&mut loaded, &rows)?;
    let mut end = None;
    for (number, line) in record {
        let found = record::read_line(line, &mut loaded.sheet)
            .with_context(|| format!("cannot read line {number}"))?;
        end = end.or(found);
    }
    if let Some(end) = &end {
        loaded.compare_with(end, rows.len().saturating_sub(1));
    }
    if ends_within_row {
        loaded.doubt("the file ends within a row, which was left out".into());
    }
    // A state is a table too, but no result.
    let is_state = loaded.sheet.columns.iter().map(|(name, _)| name).take(4).eq(["x", "y", "z", "sx"]);
    match end {
        Some(_) => {}
        None if record::is_expected(description) && !is_state => loaded.mark_unfinished(),
        None => upgrade(&mut loaded, &in_full)?,
    }
    loaded.sheet.plot = Plot::Panels(panels(&loaded.sheet));
    Ok(loaded)
}

/// The lines of a table that are neither findings nor warnings.
#[derive(Default)]
struct Parts<'a> {
    /// The heading is the first.
    rows: Vec<Line<'a>>,
    record: Vec<Line<'a>>,
    in_full: Vec<Line<'a>>,
}

impl Loaded {
    fn take_comments<'a>(&mut self, lines: &[Line<'a>]) -> Parts<'a> {
        let mut parts = Parts::default();
        for &(number, line) in lines {
            let Some(comment) = comment(line) else {
                parts.rows.push((number, line));
                continue;
            };
            if let Some(warning) = comment.strip_prefix(WARNING) {
                self.sheet.warnings.push(warning.into());
            } else if let Some(description) = comment.strip_prefix(EXTENDED) {
                self.description = description.into();
            } else if let Some(fields) = comment.strip_prefix(record::START) {
                parts.record.push((number, fields));
            } else if let Some(estimate) = comment.strip_prefix(IN_FULL) {
                parts.in_full.push((number, estimate));
            } else {
                self.sheet.findings.push(comment.into());
            }
        }
        parts
    }

    /// Warns of lines that were lost or added after the file was written.
    fn compare_with(&mut self, end: &End, rows: usize) {
        let counts = [
            ("rows", rows, end.rows),
            ("estimates", self.sheet.estimates.len(), end.estimates),
            ("warnings", self.sheet.warnings.len(), end.warnings),
        ];
        for (what, found, written) in counts {
            if found != written {
                self.doubt(format!("the file has {found} {what}, but was written with {written}"));
            }
        }
    }

    pub(crate) fn mark_unfinished(&mut self) {
        self.doubt("the job that wrote it has not finished, or the file was cut short".into());
    }

    fn doubt(&mut self, warning: String) {
        self.sheet.is_whole = false;
        self.sheet.warnings.push(warning);
    }
}

/// A spreadsheet may have filled the line up with commas, and put it in quotation marks.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim().trim_end_matches(',');
    let bare = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    bare.unwrap_or(line).strip_prefix('#').map(str::trim)
}

fn add_columns(loaded: &mut Loaded, rows: &[Line]) -> Result<()> {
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
        let number = |(cell, (line, _)): (&str, &Line)| {
            cell.parse()
                .ok()
                .with_context(|| format!("line {line} has {cell:?} for {name}, which is no number"))
        };
        loaded.sheet.add(name, cells.into_iter().zip(rows).map(number).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}

/// Each column that has errors, or else the energy and the order, against the last column before it that has none.
fn panels(sheet: &Sheet) -> Vec<Panel<'static>> {
    let has_errors = sheet.columns.iter().any(|(name, _)| name.ends_with("_error"));
    let Some(first) = ["time", "field", "polar_field"]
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
