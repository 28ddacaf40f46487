//! The states of a run at even steps: numbered VTK files with an index, one dump, or one .npy stack.

use super::journal::{Journal, Mark};
use crate::System;
use crate::files::destinations::true_name;
use crate::files::disk::{cannot_write, regular_file, with_suffix, write_file};
use crate::files::{Format, State, dump, npy, vtk};
use crate::job::keys::run::{FRAME_EVERY, FRAMES};
use crate::study::Plan;
use crate::study::settings::Settings;
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Numbered,
    Dump,
    Stack,
}

pub struct Frames {
    path: PathBuf,
    every: u64,
    plan: Plan,
    kind: Kind,
    size: [usize; 3],
    /// The dump or the stack.
    file: Option<Journal>,
    /// Whether the dump began without times, and so must go on.
    is_timeless: bool,
    /// Whether the folder has been cleared of frames that are not this run's.
    is_tidy: bool,
    /// How much of that is on the disk.
    pub mark: Mark,
}

impl Frames {
    /// None unless they are asked for.
    pub fn new(settings: &Settings, plan: Plan, size: [usize; 3]) -> Result<Option<Self>> {
        let Some(path) = settings.get(&FRAMES) else { return Ok(None) };
        let kind = match Format::of_name(&path) {
            (Format::Dump, false) => Kind::Dump,
            (Format::Npy, false) => Kind::Stack,
            _ if path.extension().is_some_and(|ending| ending == "vtk") => Kind::Numbered,
            _ => bail!(
                "`frames` has an unknown ending; use .vtk for ParaView, .dump for OVITO, or .npy for NumPy"
            ),
        };
        Ok(Some(Self {
            path,
            every: settings.need(&FRAME_EVERY)?,
            plan,
            kind,
            size,
            file: None,
            is_timeless: false,
            is_tidy: false,
            mark: Mark::default(),
        }))
    }

    /// The one file, or the index.
    pub fn destination(&self) -> PathBuf {
        if self.kind != Kind::Numbered { self.path.clone() } else { with_suffix(&self.path, ".series") }
    }

    fn numbered(&self, frame: u64) -> PathBuf {
        with_suffix(&self.path.with_extension(""), &format!("-{frame:06}.vtk"))
    }

    /// The number of the frame whose file `path` is, if it is one.
    pub fn number_of(&self, path: &Path) -> Option<u64> {
        let path = true_name(path).filter(|_| self.kind == Kind::Numbered)?;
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
        self.file.as_ref().map_or(Ok(()), Journal::check_kept)
    }

    /// The steps from `position` to the next frame.
    pub fn steps_to_next(&self, position: u64) -> u64 {
        position
            .checked_sub(self.plan.equilibrate)
            .map_or_else(|| self.plan.equilibrate - position, |step| self.every - step % self.every)
    }

    pub fn begin(&mut self) -> Result<()> {
        self.file = (self.kind != Kind::Numbered).then(|| Journal::create(&self.path)).transpose()?;
        self.count_in_header(0)
    }

    fn count_in_header(&mut self, frames: u64) -> Result<()> {
        let stack = self.file.as_mut().filter(|_| self.kind == Kind::Stack);
        stack.map_or(Ok(()), |stack| stack.set_header(&npy::header(self.size, Some(frames))))
    }

    /// Writes a frame, if one is due at `position`.
    pub fn write(&mut self, system: &System, position: u64, description: &str) -> Result<()> {
        let Some(step) = position.checked_sub(self.plan.equilibrate).filter(|step| step % self.every == 0)
        else {
            return Ok(());
        };
        let Some(journal) = &mut self.file else {
            return write_file(&self.numbered(step / self.every), |file| {
                vtk::write(file, system, description)
            });
        };
        let (mut bytes, state) = (Vec::new(), State::of(system));
        match self.kind {
            Kind::Stack => npy::write_frame(&mut bytes, &state)?,
            _ => dump::write(
                &mut bytes,
                &state,
                step,
                (!self.is_timeless).then(|| self.plan.motion.time(step)),
            )?,
        }
        journal.write(bytes)?;
        self.count_in_header(step / self.every + 1)
    }

    fn reopen(&mut self) -> Result<()> {
        let mut is_timeless = None;
        let look = |bytes: &[u8]| {
            is_timeless.get_or_insert(bytes.starts_with(b"ITEM: TIMESTEP"));
            Ok(())
        };
        self.file = Some(Journal::reopen(&self.path, self.mark, look)?);
        self.is_timeless = is_timeless == Some(true);
        let frame_bytes = size_of::<[f64; 3]>() * self.size.iter().product::<usize>();
        self.count_in_header((self.mark.length - self.mark.header.min(self.mark.length)) / frame_bytes as u64)
    }

    /// Puts all frames up to `position` on the disk. A file that is not yet open is first cut back to its mark.
    pub fn secure(&mut self, position: u64) -> Result<()> {
        if self.kind != Kind::Numbered {
            if self.file.is_none() {
                self.reopen()?;
            }
            self.mark = self.file.as_mut().map_or(Ok(self.mark), Journal::secure)?;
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
