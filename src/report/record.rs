//! The part of a saved table that is for programs: comments with named fields, in full digits. docs/formats.md lists them.
//!
//! ```text
//! # data: estimate value=0.62 error=0.0004 correlation_time=0.85 is_reliable=true ... name=order
//! # data: column length=9 name=g2
//! # data: end version=2 rows=21 estimates=1 warnings=0 is_whole=true title=Temperature scan%2C 8x8x8
//! ```

use crate::study::{Estimate, Sheet, lasting};
use anyhow::{Context, Result, ensure};
use core::str::FromStr;

/// How each of its comments starts.
pub const START: &str = "data: ";
const VERSION: u32 = 2;
/// The first release that ends each table with a record.
const FIRST_RELEASE: [u32; 3] = [0, 1, 2];

/// The lines of the estimates, and of the columns that are shorter than the table.
pub fn contents(sheet: &Sheet) -> String {
    let mut text = String::new();
    for (name, mean) in &sheet.estimates {
        let Estimate { value, error, correlation_time, is_reliable, longest_time, drift, samples } = mean;
        text += &format!(
            "# {START}estimate value={value:?} error={error:?} correlation_time={correlation_time:?} \
             is_reliable={is_reliable} longest_time={longest_time:?} drift={drift:?} samples={samples} name={name}\n"
        );
    }
    for (name, values) in &sheet.columns {
        if values.len() < sheet.row_count() {
            text += &format!("# {START}column length={} name={name}\n", values.len());
        }
    }
    text
}

/// The last line. A job that has written its `rows` as they came may no longer have them in `sheet`.
pub fn end(sheet: &Sheet, rows: usize) -> String {
    let Sheet { estimates, warnings, is_whole, title, .. } = sheet;
    // To a spreadsheet, a comma would start a cell, and that could be a formula.
    let title = title.replace('%', "%25").replace(',', "%2C").replace(char::is_control, " ");
    format!(
        "# {START}end version={VERSION} rows={rows} estimates={} warnings={} is_whole={is_whole} title={title}\n",
        estimates.len(),
        warnings.len()
    )
}

/// Whether the release at the start of a table's `description` writes a record.
pub fn is_expected(description: &str) -> bool {
    let version = description.split([' ', ':']).nth(1).unwrap_or_default();
    let numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
    numbers.ge(FIRST_RELEASE)
}

/// What the last line says that a table has.
pub struct End {
    pub rows: usize,
    pub estimates: usize,
    pub warnings: usize,
}

/// Takes one line into `sheet`, which has its columns. Kinds and fields that a later release adds are passed over.
pub fn read_line(line: &str, sheet: &mut Sheet) -> Result<Option<End>> {
    let (kind, fields) = line.split_once(' ').unwrap_or((line, ""));
    match kind {
        "estimate" => {
            let (fields, name) = fields.split_once(" name=").context("it has no name")?;
            let estimate = Estimate {
                value: field(fields, "value")?,
                error: field(fields, "error")?,
                correlation_time: field(fields, "correlation_time")?,
                is_reliable: field(fields, "is_reliable")?,
                longest_time: field(fields, "longest_time")?,
                drift: field(fields, "drift")?,
                samples: field(fields, "samples")?,
            };
            sheet.estimates.push((lasting(name), estimate));
        }
        "column" => {
            let (fields, name) = fields.split_once(" name=").context("it has no name")?;
            if let Some((_, values)) = sheet.columns.iter_mut().find(|(own, _)| own == name) {
                values.truncate(field(fields, "length")?);
            }
        }
        "end" => {
            let (fields, title) = fields.split_once(" title=").context("it has no title")?;
            ensure!(field::<u32>(fields, "version")? <= VERSION, "a later release has written it");
            sheet.title = title.replace("%2C", ",").replace("%25", "%");
            sheet.is_whole = field(fields, "is_whole")?;
            return Ok(Some(End {
                rows: field(fields, "rows")?,
                estimates: field(fields, "estimates")?,
                warnings: field(fields, "warnings")?,
            }));
        }
        _ => {}
    }
    Ok(None)
}

fn field<T: FromStr>(fields: &str, name: &str) -> Result<T> {
    let text = fields.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
    text.and_then(|text| text.parse().ok()).with_context(|| format!("its {name} is missing or damaged"))
}
