//! The tool as a job sees it: standard output, messages, a progress bar and signals.

use super::flags;
use super::signals::Watch;
use crate::job::keys::common::OUTPUT;
use crate::job::{Front, Job};
use crate::study::{Named, Remedy};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

/// Says one line on standard error, which may be closed.
pub fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "lebwohl: {}", Vec::from_iter(message.split_whitespace()).join(" "));
}

/// A bar that shows only if standard error is a terminal.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

#[derive(Default)]
pub struct Terminal {
    /// Whether the reader of standard output has gone away, which is no error.
    is_closed: bool,
    /// Whether that was a terminal when the job began. One that has hung up no longer says so.
    was_terminal: bool,
    bar: Option<ProgressBar>,
}

impl Terminal {
    pub fn show(&mut self, text: &str) -> Result<()> {
        self.print(text.as_bytes()).context("cannot write to standard output")
    }

    /// The one that has asked the job to stop.
    pub fn signal(&self) -> Option<u8> {
        Watch::get().signal()
    }
}

impl Front for Terminal {
    fn spell(&self, remedy: Remedy) -> Option<String> {
        flags::spell(remedy)
    }

    fn describe(&self, job: &Job, _: bool) -> String {
        flags::line(job.study().name(), job.described())
    }

    fn say(&mut self, note: &str) {
        complain(&format!("note: {note}"));
    }

    fn warn(&mut self, warning: &str) {
        complain(&format!("warning: {warning}"));
    }

    fn streams(&self) -> Vec<PathBuf> {
        ["/dev/stdout", "/dev/stderr"].map(PathBuf::from).into()
    }

    fn has_console(&self) -> bool {
        true
    }

    fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        match io::stdout().write_all(bytes) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            Err(_) if self.was_terminal => self.is_closed = true,
            outcome => outcome?,
        }
        Ok(())
    }

    fn has_lost_its_reader(&self) -> bool {
        self.is_closed
    }

    fn begin(&mut self, job: &Job) -> io::Result<()> {
        Watch::get().begin()?;
        self.was_terminal = io::stdout().is_terminal();
        // Rows on the terminal show the progress themselves, and would tear a bar.
        self.bar = (job.settings().is_given(&OUTPUT) || !self.was_terminal).then(|| progress_bar(1));
        Ok(())
    }

    fn goes_on(&mut self, done: u64, whole: u64) -> bool {
        let goes_on = self.signal().is_none();
        if done == whole || !goes_on {
            self.bar = None;
        }
        if let Some(bar) = &self.bar {
            bar.set_length(whole);
            bar.set_position(done);
        }
        goes_on
    }

    fn finishes(&mut self) -> bool {
        Watch::get().end();
        self.signal().is_none()
    }
}
