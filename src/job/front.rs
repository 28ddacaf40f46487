//! What a job needs from the program that runs it.

use super::Job;
use super::keys::lattice::is_of_lattice;
use super::keys::toml_values::toml_of;
use crate::study::settings::Key;
use crate::study::{Named, Remedy};
use std::io;

/// The tool, Python, or a caller in Rust or C.
pub trait Front {
    /// How its users write a setting. None keeps the spelling of a job file.
    fn spell(&self, _: Remedy) -> Option<String> {
        None
    }

    /// One line that makes `job` again. Unless the job `builds` its systems, it has no settings for them.
    fn describe(&self, job: &Job, builds: bool) -> String {
        let is_told = |key: &dyn Key| builds || !is_of_lattice(key) || job.reads_of_lattice(key.about().name);
        let told = job.described().filter(|(key, _)| is_told(*key));
        let entries =
            told.map(|(key, checked)| format!("{} = {}", key.about().name, toml_of(&checked.value)));
        format!("{} {{ {} }}", job.study().name(), Vec::from_iter(entries).join(", "))
    }

    /// Tells the user of a note, which is in the front's own words.
    fn say(&mut self, _note: &str) {}

    /// The same for a warning, which the results have too.
    fn warn(&mut self, _warning: &str) {}

    /// Files that it uses and no job may write, such as those behind its console's streams.
    fn streams(&self) -> Vec<std::path::PathBuf> {
        Vec::new()
    }

    /// Whether it takes the rows as they come, through [`print`](Self::print). They are then not kept in memory.
    fn has_console(&self) -> bool {
        false
    }

    /// Writes to that console.
    fn print(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    /// Whether nobody reads the console any more.
    fn has_lost_its_reader(&self) -> bool {
        false
    }

    /// Learns that all checks are passed, and that files will be written from now on.
    fn begin(&mut self, _job: &Job) -> io::Result<()> {
        Ok(())
    }

    /// Learns how far the job is, between its moments of work. False stops it, after it has been saved.
    fn goes_on(&mut self, _done: u64, _whole: u64) -> bool {
        true
    }

    /// Whether it has other processes do the steps.
    fn has_workers(&self) -> bool {
        false
    }

    /// Has those take all `parts` to their ends, by [`Work::advance_part`](super::Work::advance_part). So much of the
    /// job is `done` already. None stops it.
    fn finish_parts(&mut self, _parts: Vec<Vec<u8>>, _done: f64) -> Option<Vec<Vec<u8>>> {
        None
    }

    /// Learns that the CSV is whole and the job saved, and only its other files are left. False leaves them out.
    fn finishes(&mut self) -> bool {
        true
    }
}

impl dyn Front + '_ {
    pub(crate) fn worded(&self, message: &str) -> String {
        Remedy::reword(message, |remedy| self.spell(remedy))
    }

    pub(crate) fn note(&mut self, note: &str) {
        self.say(&self.worded(note));
    }
}

/// A caller in Rust or C, who reads the notes afterwards.
#[derive(Default)]
pub(super) struct Notes(pub Vec<String>);

impl Front for Notes {
    fn say(&mut self, note: &str) {
        self.0.push(note.into());
    }
}
