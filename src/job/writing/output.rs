//! Where results go: the CSV as it grows, the console, warnings, and tables with their plots.

use super::journal::{Journal, Mark};
use crate::files::disk::{cannot_write, with_suffix, write_named, write_text};
use crate::files::vtk;
use crate::job::Front;
use crate::report::write::warning_line;
use crate::study::{Plot, Refusal, Sheet};
use anyhow::{Context, Result};
use std::io;
use std::path::{Path, PathBuf};

const NO_CONSOLE: &str = "cannot write to standard output";

/// NAME.csv and NAME.svg.
pub fn table_and_plot(name: &Path) -> [PathBuf; 2] {
    let has_suffix = name.extension().is_some_and(|suffix| suffix == "csv" || suffix == "svg");
    ["csv", "svg"].map(|suffix| {
        if has_suffix { name.with_extension(suffix) } else { with_suffix(name, &format!(".{suffix}")) }
    })
}

pub struct Output<'a> {
    pub front: &'a mut dyn Front,
    /// The line at the top of every file.
    pub description: String,
    /// The lines of all that has been found, for a console that does not get the CSV.
    pub summary: String,
    journal: Option<Journal>,
    /// Whether the console gets the CSV.
    echoes: bool,
    /// What could not be written, and has not kept the rest from it.
    failures: Vec<anyhow::Error>,
    has_console_failed: bool,
}

impl<'a> Output<'a> {
    /// With no CSV as yet.
    pub fn new(front: &'a mut dyn Front, description: String) -> Self {
        Self {
            front,
            description,
            summary: String::new(),
            journal: None,
            echoes: false,
            failures: Vec::new(),
            has_console_failed: false,
        }
    }

    /// Starts the CSV, or goes on from a `mark` in it. If it `echoes`, the console gets the earlier rows again.
    pub fn open(&mut self, path: Option<&Path>, echoes: bool, mark: Option<Mark>) -> Result<()> {
        self.echoes = echoes;
        let Some(path) = path else { return Ok(()) };
        let echo = |bytes: &[u8]| if echoes { self.front.print(bytes).context(NO_CONSOLE) } else { Ok(()) };
        self.journal = Some(match mark {
            Some(mark) => Journal::reopen(path, mark, echo)?,
            None => Journal::create(path)?,
        });
        Ok(())
    }

    pub fn has_csv(&self) -> bool {
        self.journal.is_some() || self.echoes
    }

    /// Adds to the CSV.
    pub fn write(&mut self, text: &str) -> Result<()> {
        self.journal.as_mut().map_or(Ok(()), |journal| journal.write(text))?;
        if self.echoes {
            self.print(text);
        }
        Ok(())
    }

    /// Its failure is kept for later, so that the file of the CSV stays whole.
    pub fn print(&mut self, text: &str) {
        if !self.has_console_failed {
            let outcome = self.front.print(text.as_bytes()).context(NO_CONSOLE);
            self.has_console_failed = outcome.is_err();
            self.note(outcome);
        }
    }

    /// Keeps a failure for the end.
    pub fn note(&mut self, outcome: Result<()>) {
        self.failures.extend(outcome.err());
    }

    pub fn has_failed(&self) -> bool {
        !self.failures.is_empty()
    }

    /// All failures so far, in one line.
    pub fn failure(&self) -> Option<String> {
        let mut causes = Vec::from_iter(self.failures.iter().map(|failure| format!("{failure:#}")));
        causes.dedup();
        self.has_failed().then(|| causes.join("; "))
    }

    /// The same, as an error.
    pub fn outcome(&self) -> Result<()> {
        self.failure().map_or(Ok(()), |cause| Err(Refusal::Disk(cause).into()))
    }

    /// Ends the CSV with `text`.
    pub fn close(&mut self, text: &str) {
        let end = |mut journal: Journal| {
            journal.write(text).and_then(|()| journal.flush()).and_then(|()| journal.check_kept())
        };
        let outcome = self.journal.take().map_or(Ok(()), end);
        self.note(outcome);
        if self.echoes {
            self.print(text);
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.journal.as_mut().map_or(Ok(()), Journal::flush)
    }

    /// Puts the CSV on the disk.
    pub fn secure(&mut self) -> Result<Mark> {
        self.journal.as_mut().map_or(Ok(Mark::default()), Journal::secure)
    }

    /// Puts the remedies of `sheet` in the front's words.
    pub fn reword(&self, sheet: &mut Sheet) {
        for line in sheet.findings.iter_mut().chain(&mut sheet.warnings) {
            *line = self.front.worded(line);
        }
    }

    /// Says some warnings, and returns the lines that repeat them in a CSV.
    pub fn warn(&mut self, warnings: &[String]) -> String {
        let mut lines = String::new();
        for warning in warnings {
            let warning = self.front.worded(warning);
            self.front.warn(&warning);
            lines += &warning_line(&warning);
        }
        lines
    }

    /// Adds the findings and the warnings of `sheet` to the summary, and says the warnings.
    pub fn tell(&mut self, sheet: &Sheet) {
        let lines = sheet.comments() + &self.warn(&sheet.warnings);
        self.summary += &lines;
    }

    /// Shows the summary on a console that has not had the CSV.
    pub fn show_summary(&mut self) {
        self.show_instead(&format!("# {}\n{}", self.description, self.summary));
    }

    /// The same for any text.
    pub fn show_instead(&mut self, text: &str) {
        if !self.echoes {
            self.print(text);
        }
    }

    /// Writes the text that `content` makes from the description.
    pub fn write_text(&mut self, path: &Path, content: impl FnOnce(&str) -> io::Result<String>) {
        let text = content(&self.description).with_context(|| cannot_write(path));
        self.note(text.and_then(|text| write_text(path, &text)));
    }

    /// Writes a field as VTK, and any other sheet as its table and its plot.
    pub fn write_sheet(&mut self, sheet: &Sheet, name: &Path) {
        if let Plot::Field(field) = &sheet.plot {
            return self.note(write_named(name, |file| vtk::write_average(file, field, &self.description)));
        }
        let [table, plot] = table_and_plot(name);
        self.write_text(&table, |description| Ok(sheet.csv(description)));
        self.write_text(&plot, |description| sheet.svg(description));
    }

    /// All three, for a sheet that is not yet in the front's words.
    pub fn publish(&mut self, mut sheet: Sheet, name: &Path) {
        self.reword(&mut sheet);
        self.tell(&sheet);
        self.write_sheet(&sheet, name);
    }
}
