//! Driving a job that has been set up, until it ends or is told to stop.

use super::keys::common::{CHECKPOINT, CHECKPOINT_EVERY, OUTPUT};
use super::keys::run::STEPS;
use super::saving::checkpoint::{Checkpoint, Contents};
use super::studies::progress::MISFIT;
use super::studies::task::{Ending, Found, Task};
use super::writing::frames::Frames;
use super::writing::lock::refuse_checkpoints;
use super::writing::output::{Output, table_and_plot};
use super::{Front, Job};
use crate::files::destinations::check_destinations;
use crate::files::disk::{is_gzip, with_suffix, write_file};
use crate::report::record;
use crate::report::write::EXTENDED;
use crate::study::settings::Group::Files;
use crate::study::vector::size_name;
use crate::study::{Refusal, Run};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Instant;

pub struct Driver {
    pub job: Job,
    pub task: Box<dyn Task>,
    /// What a checkpoint holds beside the progress and the runs.
    pub contents: Contents,
    pub description: String,
    is_new: bool,
}

impl Driver {
    pub fn new(job: Job, task: Box<dyn Task>, contents: Contents, description: String) -> Self {
        Self { job, task, contents, description, is_new: true }
    }

    /// The file that holds the CSV. A job that does not keep its rows needs one to be resumed, even beside a console.
    fn series_file(&self) -> Option<PathBuf> {
        let keeps_rows = self.contents.keeps_rows || self.job.part().is_some();
        let checkpoint = self.job.settings.get(&CHECKPOINT).filter(|_| !keeps_rows);
        self.job.settings.get(&OUTPUT).or(checkpoint.map(|path| with_suffix(&path, ".csv")))
    }

    /// All files but the CSV and the checkpoint. A part leaves those of the job's end to the merge.
    fn destinations(&mut self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.task.frames().map(|frames| frames.destination()));
        if self.job.part().is_some() {
            return files;
        }
        files.extend(self.task.destinations(&self.job));
        for stock in self.job.study.probes() {
            let name = self.job.settings.file(stock.request);
            files.extend(name.iter().flat_map(|name| {
                if stock.is_field { vec![name.clone()] } else { table_and_plot(name).into() }
            }));
        }
        files
    }

    /// Finds all that could otherwise end the job late. It must not write over the `inputs` that it has read.
    pub fn check(&mut self, front: &dyn Front, inputs: Vec<PathBuf>) -> Result<()> {
        let destinations = self.destinations();
        let settings = &self.job.settings;
        ensure!(
            settings.need(&CHECKPOINT_EVERY)? >= 0.0,
            "`checkpoint_every` is negative or NaN; give a time in seconds"
        );
        for key in self.job.study.probes().map(|stock| stock.request).filter(|_| front.has_console()) {
            let is_nameless =
                key.about().group == Files && settings.is_on(key) && settings.file(key).is_none();
            ensure!(!is_nameless, "`{}` is written to a file; give its name", key.about().name);
        }
        let files = [destinations.clone(), Vec::from_iter(settings.get(&CHECKPOINT))].concat();
        let kept = Vec::from_iter(inputs.into_iter().chain(self.job.file.clone()).chain(front.streams()));
        let series = self.series_file().filter(|_| self.job.part().is_none());
        ensure!(
            !self.is_new || !settings.get(&OUTPUT).is_some_and(|path| is_gzip(&path)),
            "`output` grows with the job, and cannot be compressed; leave out .gz"
        );
        if let Some(frames) = self.task.frames() {
            for path in files.iter().chain(&kept).chain(&series) {
                ensure!(
                    frames.number_of(path).is_none(),
                    "{} is named for two files, since it is one of the `frames`; give each its own name",
                    path.display()
                );
            }
        }
        check_destinations(&files, series.as_deref(), &kept)?;
        refuse_checkpoints(destinations.iter().chain(&series))
    }

    /// Goes on from a checkpoint of this job, which may have had fewer steps.
    pub fn take_up(&mut self, saved: Checkpoint, front: &mut dyn Front) -> Result<()> {
        let (held, is_older) = (&saved.contents, saved.old_sums.is_some());
        self.is_new = false;
        self.contents.series = held.series;
        self.contents.has_heading = held.has_heading;
        self.contents.is_extended = held.is_extended;
        let mut held_steps = None;
        let steps = held.settings.get(STEPS.about.name);
        if steps != self.contents.settings.get(STEPS.about.name) {
            held_steps = Some(steps.and_then(|steps| steps.to_str()?.parse().ok()).context(MISFIT)?);
            self.contents.is_extended = true;
        }
        self.restore(saved, held_steps)?;
        if is_older
            && !self.task.is_finished()
            && self.job.settings.is_among("sampler", &["overrelax"]) == Some(true)
        {
            front.note("overrelax now takes its half turn and its trial in one sweep, so the job goes on in the same ensemble, but not on the same trajectory");
        }
        Ok(())
    }

    /// Gives the task the state in a checkpoint, and leaves the files as they are.
    pub fn restore(&mut self, saved: Checkpoint, held_steps: Option<u64>) -> Result<()> {
        let Checkpoint { contents: held, systems, old_sums } = saved;
        let runs = self.task.replicas().runs_mut();
        ensure!(runs.len() == systems.len(), MISFIT);
        for (run, system) in runs.iter_mut().zip(&systems) {
            run.system.restore(system)?;
        }
        for (run, saved) in runs.iter_mut().zip(&held.runs) {
            run.restore(saved).context(MISFIT)?;
        }
        self.task.restore(held.progress, held_steps)?;
        let series = self.series_file().unwrap_or_default();
        old_sums.map_or(Ok(()), |sums| sums.restore(&mut *self.task, &series, held.series))
    }

    /// None if it was stopped.
    pub fn drive(mut self, front: &mut dyn Front) -> Result<Option<Found>> {
        front.begin(&self.job)?;
        let mut output = Output::new(front, self.description.clone());
        // The parts of a job may name the same CSV, and have nothing for it before their end.
        let is_part = self.job.part().is_some();
        if !is_part {
            self.open_csv(&mut output, self.is_new)?;
        }
        if self.is_new {
            self.task.frames().map_or(Ok(()), Frames::begin)?;
        }
        // A program's call that fails at once leaves the checkpoint as it was.
        if self.is_new || output.has_csv() {
            self.save(&mut output)?;
        } else {
            self.secure_frames()?;
        }
        self.write_news(&mut output)?;
        let has_files = is_part || !self.destinations().is_empty() || self.series_file().is_some();
        let interval = self.job.settings.need(&CHECKPOINT_EVERY)?;
        let mut last_saved = Instant::now();
        let mut has_workers = output.front.has_workers();
        while !self.task.is_finished() {
            if has_workers && self.task.is_divisible() {
                self.save(&mut output)?;
                has_workers = false;
                if !super::workers::share_out(&mut self, output.front)? {
                    return Ok(None);
                }
                continue;
            }
            let [done, whole] = self.task.progress();
            let goes_on = output.front.goes_on(done, whole);
            if !goes_on || output.has_failed() || last_saved.elapsed().as_secs_f64() >= interval {
                self.save(&mut output)?;
                last_saved = Instant::now();
            }
            output.outcome()?;
            if !goes_on || output.front.has_lost_its_reader() && !has_files {
                return Ok(None);
            }
            if let Err(error) = self.task.advance(&self.description) {
                // After a probe's refusal all is sound up to that sample. The refusal matters more than a failed save.
                if matches!(error.downcast_ref(), Some(Refusal::Study(_))) {
                    let _ = self.write_news(&mut output).and_then(|()| self.save(&mut output));
                }
                return Err(error);
            }
            self.write_news(&mut output)?;
        }
        let [_, whole] = self.task.progress();
        output.front.goes_on(whole, whole);
        let saved = self.save(&mut output);
        output.note(saved);
        output.note(self.task.frames().map_or(Ok(()), |frames| frames.check_kept()));
        // A part only says there that it has finished, which is not worth another part's words or the merged result.
        let is_free = |path: &PathBuf| {
            !File::create_new(path).is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
        };
        if is_part && self.series_file().as_ref().is_none_or(is_free) {
            self.open_csv(&mut output, true)?;
        }
        self.finish(&mut output)
    }

    fn open_csv(&mut self, output: &mut Output, is_new: bool) -> Result<()> {
        let echoes = output.front.has_console() && !self.job.settings.is_given(&OUTPUT);
        output.open(self.series_file().as_deref(), echoes, (!is_new).then_some(self.contents.series))?;
        if !is_new {
            return Ok(());
        }
        let system = &self.task.replicas().runs()[0].system;
        let lattice =
            format!("lattice {}, back end {}", size_name(system.config().size), system.backend().name());
        output.write(&format!("# {}\n# {lattice}{}\n", self.description, self.task.remark()))
    }

    fn write_news(&mut self, output: &mut Output) -> Result<()> {
        let Some(news) = output.has_csv().then(|| self.task.news()).flatten() else { return Ok(()) };
        if !core::mem::replace(&mut self.contents.has_heading, true) {
            output.write(&news.heading)?;
        }
        output.write(&news.rows)?;
        let lines = output.warn(&news.warnings);
        output.write(&lines)?;
        output.flush()
    }

    fn secure_frames(&mut self) -> Result<()> {
        let position = self.task.replicas().position();
        self.task.frames().map_or(Ok(()), |frames| frames.secure(position))
    }

    /// Writes the checkpoint, if one was asked for, and all rows so far.
    fn save(&mut self, output: &mut Output) -> Result<()> {
        self.secure_frames()?;
        let Some(path) = self.job.settings.get(&CHECKPOINT) else { return output.flush() };
        self.contents.series = output.secure()?;
        let saved = self.snapshot()?;
        write_file(&path, |file| saved.write(file))
    }

    pub fn snapshot(&mut self) -> Result<Checkpoint> {
        let runs = self.task.replicas().runs_mut();
        let sums = runs.iter_mut().map(Run::saved).collect::<Result<_>>()?;
        let systems = runs.iter().map(|run| run.system.checkpoint()).collect::<Result<_, _>>()?;
        let contents = Contents { progress: self.task.saved(), runs: sums, ..self.contents.head() };
        Ok(Checkpoint { contents, systems, old_sums: None })
    }

    /// Writes all that can be written. What cannot is the result's `failure`.
    fn finish(mut self, output: &mut Output) -> Result<Option<Found>> {
        self.task.replicas().check_alike()?;
        let [_, whole] = self.task.progress();
        if !self.task.prepare_ending(&mut || output.front.goes_on(whole, whole)) {
            return output.outcome().map(|()| None);
        }
        let Ending { mut found, news, row_count, write_files } = self.task.conclude()?;
        found.description = self.description.clone();
        output.reword(&mut found.table);
        found.tables.iter_mut().for_each(|(_, sheet)| output.reword(sheet));

        let mut closing = found.table.comments();
        if self.contents.is_extended {
            closing += &format!("# {EXTENDED}{}\n", self.description);
        }
        if !self.contents.own_probes.is_empty() {
            closing += &found.table.estimates_in_full();
        }
        closing += &output.warn(&news.warnings);
        let [contents, end] = [record::contents(&found.table), record::end(&found.table, row_count)];
        output.close(&[news.heading, news.rows, contents, closing.clone(), end].concat());
        output.summary = closing;
        if !output.front.finishes() {
            return output.outcome().map(|()| None);
        }
        write_files(&self.job, &found, output);
        found.failure = output.failure();
        Ok(Some(found))
    }
}
