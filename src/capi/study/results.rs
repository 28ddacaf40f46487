//! What a study has found, and the error of a host's own series.

use super::{Outcome, explained, lines, text_at};
use crate::Error;
use crate::capi::{give, guard, ll_status, present};
use crate::files::disk::{write_named, write_text};
use crate::files::vtk;
use crate::job::Found;
use crate::study::refusal::require;
use crate::study::{Estimate, Plot, Refusal, Sheet, checked_estimate};
use core::ffi::c_char;
use std::ffi::CString;
use std::path::Path;

/// A mean with its standard error.
#[repr(C)]
pub struct ll_average {
    pub value: f64,
    /// It includes the correlations in time. NaN if there are too few samples to tell.
    pub error: f64,
    /// In samples, which for a run are its rows.
    pub correlation_time: f64,
    /// 0 if the series is too short for its error to be trusted, or drifts.
    pub is_reliable: i32,
}

impl From<Estimate> for ll_average {
    fn from(Estimate { value, error, correlation_time, is_reliable, .. }: Estimate) -> Self {
        Self { value, error, correlation_time, is_reliable: is_reliable.into() }
    }
}

/// What a study has found: a main table, and one for each probe such as `profile`. An average or a column
/// of the main table goes by its own name, such as "order", and one of another as "profile.tilt".
pub struct ll_result {
    found: Found,
    summary: CString,
    warnings: CString,
}

impl ll_result {
    pub(super) fn new(found: Found) -> Self {
        let sheets = || [&found.table].into_iter().chain(found.tables.iter().map(|(_, sheet)| sheet));
        let mut warnings = Vec::new();
        for warning in sheets().flat_map(|sheet| &sheet.warnings) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let (summary, warnings) = (lines(sheets().flat_map(|sheet| &sheet.findings)), lines(warnings));
        Self { found, summary, warnings }
    }

    /// The main one has no name.
    fn table(&self, name: &str) -> Outcome<&Sheet> {
        let sheet = if name.is_empty() { Some(&self.found.table) } else { self.found.table_of(name) };
        sheet.ok_or_else(|| unknown("table", name, self.found.tables.iter().map(|(own, _)| *own)))
    }
}

fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Refusal {
    let known = Vec::from_iter(known).join(", ");
    let remedy = if known.is_empty() { "it has none".into() } else { format!("give one of {known}") };
    Refusal::Study(format!("the result has no {kind} \"{name}\"; {remedy}"))
}

/// The table that a name leads to, and the rest of the name.
unsafe fn look_up<'a>(result: *const ll_result, name: *const c_char) -> Outcome<(&'a Sheet, &'a str)> {
    let (result, name) = unsafe { (result.as_ref().ok_or(Error::NullPointer)?, text_at(name)?) };
    let (table, name) = name.split_once('.').unwrap_or(("", name));
    Ok((result.table(table)?, name))
}

/// The mean of `count` samples that follow each other in time, with an error that includes their correlations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_estimate(series: *const f64, count: usize, out: *mut ll_average) -> ll_status {
    explained(|| unsafe {
        require(
            (1..=isize::MAX as usize / 8).contains(&count),
            "the series is empty, or its length is negative; give one sample at least",
        )?;
        present(series)?;
        let samples = core::slice::from_raw_parts(series, count);
        Ok(give(out, checked_estimate(samples)?.into())?)
    })
}

/// One of a result's averages. The refusal of an unknown name lists the known ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_average(
    result: *const ll_result,
    name: *const c_char,
    out: *mut ll_average,
) -> ll_status {
    explained(|| unsafe {
        let (sheet, name) = look_up(result, name)?;
        let known = sheet.estimates.iter().map(|(own, _)| *own);
        Ok(give(out, sheet.estimate(name).ok_or_else(|| unknown("average", name, known))?.into())?)
    })
}

/// One of its columns, as `count` numbers that last as long as the result. A column of errors ends in "_error".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_column(
    result: *const ll_result,
    name: *const c_char,
    values: *mut *const f64,
    count: *mut usize,
) -> ll_status {
    explained(|| unsafe {
        let (sheet, name) = look_up(result, name)?;
        let known = sheet.columns.iter().map(|(own, _)| own.as_str());
        let column = sheet.column(name).ok_or_else(|| unknown("column", name, known))?;
        present(count).and(present(values))?;
        Ok(give(values, column.as_ptr()).and(give(count, column.len()))?)
    })
}

/// The lines in which the tool prints the averages. The text lasts as long as the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_summary(result: *const ll_result) -> *const c_char {
    unsafe { result.as_ref() }.map_or(c"".as_ptr(), |result| result.summary.as_ptr())
}

/// The reasons to doubt a result, a line for each, with their remedies. Show them to the user. The text is
/// empty if there are none, and lasts as long as the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_warnings(result: *const ll_result) -> *const c_char {
    unsafe { result.as_ref() }.map_or(c"".as_ptr(), |result| result.warnings.as_ptr())
}

/// Writes a table as .csv, or its plot as .svg. NULL or "" is the main table. The table "average" holds a
/// tensor for each site, and has .vtk in place of .csv. A further .gz compresses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_save(
    result: *const ll_result,
    table: *const c_char,
    path: *const c_char,
) -> ll_status {
    explained(|| unsafe {
        let (result, name) = (result.as_ref().ok_or(Error::NullPointer)?, text_at(path)?);
        let sheet = result.table(if table.is_null() { "" } else { text_at(table)? })?;
        let (path, description) = (Path::new(name), &result.found.description);
        let written = match (crate::files::ending(path).as_str(), &sheet.plot) {
            ("svg", _) => write_named(path, |file| file.write_all(sheet.svg(description)?.as_bytes())),
            ("vtk", Plot::Field(field)) => {
                write_named(path, |file| vtk::write_average(file, field, description))
            }
            (_, Plot::Field(_)) => return require(false, &format!("{name}: end the name in .vtk or .svg")),
            ("csv", _) => write_text(path, &(sheet.csv(description) + &sheet.estimates_in_full())),
            _ => return require(false, &format!("{name}: end the name in .csv or .svg")),
        };
        written.map_err(super::states::of_disk)
    })
}

/// Frees a result. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_result_destroy(result: *mut ll_result) {
    // SAFETY: a study boxed it, and the caller gives it up.
    guard(|| present(result).map(|()| drop(unsafe { Box::from_raw(result) })));
}
