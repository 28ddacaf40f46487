//! The states of a run at even steps: numbered VTK files with an index, or one dump.

use super::journal::{Journal, Mark};
use crate::System;
use crate::files::disk::{with_suffix, write_file};
use crate::files::{Format, State, vtk};
use crate::study::Plan;
use crate::study::settings::{Group, Key, Setting, Settings};
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

const FRAMES: Setting<PathBuf> = Setting::new(
    "frames",
    "Write frames: for NAME.vtk, numbered files and NAME.vtk.series, which ParaView plays; for NAME.dump, a dump for OVITO",
)
.shown_as("FILE")
.group(Group::Files);
const FRAME_EVERY: Setting<u64> = Setting::new("frame_every", "Steps between `frames`")
    .default(|| 1000)
    .at_least(1)
    .quiet()
    .shown_as("STEPS");

pub const KEYS: [&dyn Key; 2] = [&FRAME_EVERY, &FRAMES];

pub struct Frames {
    path: PathBuf,
    every: u64,
    is_dump: bool,
    dump: Option<Journal>,
    /// How much of the dump is on the disk.
    pub mark: Mark,
}

impl Frames {
    /// None unless they are asked for.
    pub fn new(settings: &Settings) -> Result<Option<Self>> {
        let Some(path) = settings.get(&FRAMES) else {
            ensure!(settings.has_default(&FRAME_EVERY), "`frame_every` is for frames; give `frames` too");
            return Ok(None);
        };
        let is_dump = match Format::of_name(&path) {
            (Format::Dump, false) => true,
            _ if path.extension().is_some_and(|ending| ending == "vtk") => false,
            _ => bail!("`frames` has an unknown ending; use .vtk for ParaView, or .dump for OVITO"),
        };
        Ok(Some(Self {
            path,
            every: settings.need(&FRAME_EVERY)?,
            is_dump,
            dump: None,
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

    /// The steps from `position` to the next frame.
    pub fn steps_to_next(&self, plan: &Plan, position: u64) -> u64 {
        position
            .checked_sub(plan.equilibrate)
            .map_or_else(|| plan.equilibrate - position, |step| self.every - step % self.every)
    }

    pub fn begin(&mut self) -> Result<()> {
        self.dump = self.is_dump.then(|| Journal::create(&self.path)).transpose()?;
        Ok(())
    }

    /// Writes a frame, if one is due at `position`.
    pub fn write(&mut self, system: &System, plan: &Plan, position: u64, description: &str) -> Result<()> {
        let Some(step) = position.checked_sub(plan.equilibrate).filter(|step| step % self.every == 0) else {
            return Ok(());
        };
        let Some(dump) = &mut self.dump else {
            return write_file(&self.numbered(step / self.every), |file| {
                vtk::write(file, system, description)
            });
        };
        let mut text = Vec::new();
        State::of(system).write_frame(&mut text, step)?;
        dump.write(&String::from_utf8_lossy(&text))
    }

    /// Puts all frames up to `position` on the disk. A dump that is not yet open is first cut back to its mark.
    pub fn secure(&mut self, plan: &Plan, position: u64) -> Result<()> {
        if self.is_dump {
            let dump =
                self.dump.take().map_or_else(|| Journal::reopen(&self.path, self.mark, |_| Ok(())), Ok)?;
            self.mark = self.dump.insert(dump).secure()?;
            return Ok(());
        }
        let count = position.checked_sub(plan.equilibrate).map_or(0, |step| step / self.every + 1);
        let frames =
            (0..count).map(|frame| (self.numbered(frame), plan.motion.time(frame * self.every).abs()));
        write_file(&self.destination(), |file| vtk::write_series(file, frames))
    }
}
