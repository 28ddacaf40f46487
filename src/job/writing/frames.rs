//! The states of a run at even steps: numbered VTK files with an index, or one dump.

use super::journal::{Journal, Mark};
use crate::System;
use crate::files::destinations::true_name;
use crate::files::disk::{cannot_write, regular_file, with_suffix, write_file};
use crate::files::{Format, State, dump, vtk};
use crate::job::keys::run::{FRAME_EVERY, FRAMES};
use crate::study::Plan;
use crate::study::settings::Settings;
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Frames {
    path: PathBuf,
    every: u64,
    plan: Plan,
    is_dump: bool,
    dump: Option<Journal>,
    /// Whether the dump began without times, and so must go on.
    is_timeless: bool,
    /// Whether the folder has been cleared of frames that are not this run's.
    is_tidy: bool,
    /// How much of the dump is on the disk.
    pub mark: Mark,
}

impl Frames {
    /// None unless they are asked for.
    pub fn new(settings: &Settings, plan: Plan) -> Result<Option<Self>> {
        let Some(path) = settings.get(&FRAMES) else { return Ok(None) };
        let is_dump = match Format::of_name(&path) {
            (Format::Dump, false) => true,
            _ if path.extension().is_some_and(|ending| ending == "vtk") => false,
            _ => bail!("`frames` has an unknown ending; use .vtk for ParaView, or .dump for OVITO"),
        };
        Ok(Some(Self {
            path,
            every: settings.need(&FRAME_EVERY)?,
            plan,
            is_dump,
            dump: None,
            is_timeless: false,
            is_tidy: false,
            mark: Mark::default(),
        }))
    }

    /// The dump, or the index.
    pub fn destination(&self) -> PathBuf {
        if self.is_dump { self.path.clone() } else { with_suffix(&self.path, ".series") }
    }

    fn numbered(&self, frame: u64) -> PathBuf {
        with_suffix(&self.path.with_extension(""), &format!("-{frame:06}.vtk"))
    }

    /// The number of the frame whose file `path` is, if it is one.
    pub fn number_of(&self, path: &Path) -> Option<u64> {
        let path = true_name(path).filter(|_| !self.is_dump)?;
        let number =
            path.file_name()?.to_string_lossy().strip_suffix(".vtk")?.rsplit('-').next()?.parse().ok()?;
        (true_name(&self.numbered(number))? == path).then_some(number)
    }

    /// Removes the frames from number `first` on, which the index of an earlier or a longer run lists.
    fn remove_stale(&self, first: u64) -> Result<()> {
        let index = regular_file(&self.destination()).and_then(|path| std::fs::read_to_string(path).ok());
        let index = index.unwrap_or_default();
        let is_ours = |path: &Path| {
            let mut start = [0; 64];
            File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                && start.starts_with(vtk::START.as_bytes())
        };
        for (number, line) in (0..).zip(index.lines().skip(1)).filter(|&(number, _)| number >= first) {
            let path = self.numbered(number);
            if line.contains(&vtk::quoted_name(&path)) && is_ours(&path) {
                std::fs::remove_file(&path).with_context(|| cannot_write(&path))?;
            }
        }
        Ok(())
    }

    pub fn check_kept(&self) -> Result<()> {
        self.dump.as_ref().map_or(Ok(()), Journal::check_kept)
    }

    /// The steps from `position` to the next frame.
    pub fn steps_to_next(&self, position: u64) -> u64 {
        position
            .checked_sub(self.plan.equilibrate)
            .map_or_else(|| self.plan.equilibrate - position, |step| self.every - step % self.every)
    }

    pub fn begin(&mut self) -> Result<()> {
        self.dump = self.is_dump.then(|| Journal::create(&self.path)).transpose()?;
        Ok(())
    }

    /// Writes a frame, if one is due at `position`.
    pub fn write(&mut self, system: &System, position: u64, description: &str) -> Result<()> {
        let Some(step) = position.checked_sub(self.plan.equilibrate).filter(|step| step % self.every == 0)
        else {
            return Ok(());
        };
        let Some(dump) = &mut self.dump else {
            return write_file(&self.numbered(step / self.every), |file| {
                vtk::write(file, system, description)
            });
        };
        let mut text = Vec::new();
        let time = (!self.is_timeless).then(|| self.plan.motion.time(step));
        dump::write(&mut text, &State::of(system), step, time)?;
        dump.write(&String::from_utf8_lossy(&text))
    }

    /// Puts all frames up to `position` on the disk. A dump that is not yet open is first cut back to its mark.
    pub fn secure(&mut self, position: u64) -> Result<()> {
        if self.is_dump {
            let mut is_timeless = None;
            let look = |bytes: &[u8]| {
                is_timeless.get_or_insert(bytes.starts_with(b"ITEM: TIMESTEP"));
                Ok(())
            };
            let dump = self.dump.take().map_or_else(|| Journal::reopen(&self.path, self.mark, look), Ok)?;
            self.is_timeless |= is_timeless == Some(true);
            self.mark = self.dump.insert(dump).secure()?;
            return Ok(());
        }
        let count = position.checked_sub(self.plan.equilibrate).map_or(0, |step| step / self.every + 1);
        if !core::mem::replace(&mut self.is_tidy, true) {
            self.remove_stale(count)?;
        }
        let frames =
            (0..count).map(|frame| (self.numbered(frame), self.plan.motion.time(frame * self.every).abs()));
        write_file(&self.destination(), |file| vtk::write_series(file, frames))
    }
}
