//! Where results go: standard output, warnings, tables with their plots, and progress bars.

use crate::files::disk::{with_suffix, write_text};
use crate::files::sheets::{Sheet, warning_line};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Standard output, for which a reader that has gone away is no error.
#[derive(Default)]
pub struct Stdout {
    pub is_closed: bool,
}

impl Stdout {
    pub fn print(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        match io::stdout().write_all(text.as_ref()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            outcome => outcome.context("cannot write to standard output")?,
        }
        Ok(())
    }
}

/// Says a warning on standard error, and returns the line that repeats it in an output.
pub fn warn(warning: &str) -> String {
    crate::tool::complain(&format!("warning: {warning}"));
    warning_line(warning)
}

/// NAME.csv and NAME.svg.
pub fn table_and_plot(name: &Path) -> [PathBuf; 2] {
    let has_suffix = name.extension().is_some_and(|suffix| suffix == "csv" || suffix == "svg");
    ["csv", "svg"].map(|suffix| {
        if has_suffix { name.with_extension(suffix) } else { with_suffix(name, &format!(".{suffix}")) }
    })
}

/// Writes those two, and returns the lines of the findings and the warnings.
pub fn write_sheet(sheet: &Sheet, name: &Path, description: &str) -> Result<String> {
    let [table, plot] = table_and_plot(name);
    let warnings = String::from_iter(sheet.warnings.iter().map(|warning| warn(warning)));
    write_text(&table, &sheet.csv(description))?;
    write_text(&plot, &sheet.svg(description)?).map(|()| sheet.comments() + &warnings)
}

/// A bar that shows only if standard error is a terminal.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}
