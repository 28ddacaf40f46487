//! The frame of the tool's checkpoint, and the state in that or in the library's. docs/formats.md gives the layouts.

use super::Error;
use super::state::{State, agree};
use crate::{Config, System};
use anyhow::{Context, Result, ensure};
use std::io::{self, Read, Write};

/// How the tool's checkpoint starts.
pub const MAGIC: &[u8; 8] = b"LEBWRUN\0";
/// The format version that [`write`](fn@write) gives a file.
pub const VERSION: u32 = 3;
/// That which a job writes.
pub(crate) const NEWEST: u32 = 4;
/// What is said of any other fault.
pub const DAMAGED: &str = "the checkpoint is cut short or corrupt; use another copy";

/// Writes the tool's checkpoint with these sections.
pub fn write<'a>(out: &mut dyn Write, sections: impl IntoIterator<Item = &'a [u8]>) -> io::Result<()> {
    write_version(out, VERSION, sections)
}

pub(crate) fn write_version<'a>(
    out: &mut dyn Write,
    version: u32,
    sections: impl IntoIterator<Item = &'a [u8]>,
) -> io::Result<()> {
    let mut hasher = crc32fast::Hasher::new();
    let mut put = |bytes: &[u8]| {
        hasher.update(bytes);
        out.write_all(bytes)
    };
    put(MAGIC)?;
    put(&version.to_le_bytes())?;
    sections
        .into_iter()
        .try_for_each(|section| put(&(section.len() as u64).to_le_bytes()).and_then(|()| put(section)))?;
    out.write_all(&hasher.finalize().to_le_bytes())
}

/// The format version and the sections of the tool's checkpoint.
pub fn sections(bytes: &[u8]) -> Result<(u32, Vec<&[u8]>), Error> {
    let split = || {
        ensure!(
            bytes.iter().zip(MAGIC).all(|(byte, magic)| byte == magic),
            "this is not a checkpoint of a run, a scan or a transition"
        );
        let (content, checksum) = bytes.split_last_chunk().context(DAMAGED)?;
        let (version, mut rest) =
            content.get(MAGIC.len()..).and_then(<[u8]>::split_first_chunk).context(DAMAGED)?;
        let (version, mut sections) = (u32::from_le_bytes(*version), Vec::new());
        ensure!(
            version <= NEWEST,
            "the checkpoint has a newer format version than this tool reads; upgrade the tool"
        );
        ensure!(crc32fast::hash(content) == u32::from_le_bytes(*checksum), DAMAGED);
        while let Some((length, after)) = rest.split_first_chunk() {
            let (section, after) =
                after.split_at_checked(u64::from_le_bytes(*length).try_into()?).context(DAMAGED)?;
            sections.push(section);
            rest = after;
        }
        Ok((version, sections))
    };
    split().map_err(Error::of)
}

/// What a reader of states needs to know of a job.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Outline {
    study: String,
    settings: Switches,
}

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Switches {
    tempering: String,
}

/// What the first system is, if that is not simply the job's last state. `job` is the first section.
fn note_on_choice(version: u32, job: &[u8], has_others: bool) -> Option<&'static str> {
    let outline = if version < NEWEST {
        let study = job.split(|&byte| byte == 0).nth(1).unwrap_or_default();
        Outline { study: String::from_utf8_lossy(study).into(), ..Outline::default() }
    } else {
        ciborium::from_reader(job).unwrap_or_default()
    };
    if outline.study == "transition" {
        Some(
            "the checkpoint is a transition's, and has only the state that its shells started from, which was taken",
        )
    } else if outline.settings.tempering == "true" {
        Some(
            "the checkpoint has a state for each point of a tempering scan, and that of the first temperature was taken",
        )
    } else {
        has_others.then_some("the checkpoint has several replicas, and the first was taken")
    }
}

pub(super) fn read(source: &mut dyn Read, given: Option<[usize; 3]>) -> Result<State> {
    let (mut bytes, mut notes) = (Vec::new(), Vec::new());
    source.take(1 << 12).read_to_end(&mut bytes)?;
    if !bytes.starts_with(MAGIC) {
        agree(Config::from_checkpoint(&bytes)?.size, given)?;
    }
    source.read_to_end(&mut bytes)?;
    let mut saved = &bytes[..];
    if saved.starts_with(MAGIC) {
        let (version, sections) = sections(saved)?;
        let first = match version {
            1 => 3,
            2 | 3 => 4,
            _ => 1,
        };
        saved = sections.get(first).context(DAMAGED)?;
        notes.extend(note_on_choice(version, sections[0], sections.len() > first + 1).map(String::from));
    }
    let config = Config::from_checkpoint(saved)?;
    // Nothing is set aside for a lattice that the bytes cannot hold.
    ensure!(saved.len() >= 12 * agree(config.size, given)?, crate::Error::CheckpointTruncated);
    let mut system = System::new(&config)?;
    system.restore(saved)?;
    if config.is_planar() || config.has_polar_bonds() {
        let (components, p1, flexo) = (config.components, config.p1, config.flexo);
        notes.push(format!("its settings were not taken, such as `components = {components}`, `p1 = {p1}` and `flexo = {flexo}`"));
    }
    if config.has_molecules() {
        let [gamma, lambda] = config.biaxial;
        notes.push(format!(
            "its bond had gamma = {gamma} and lambda = {lambda}, and only the axes were taken"
        ));
    }
    if config.model == crate::Model::Heisenberg {
        notes.push("its Heisenberg model was not taken; `model` sets that".into());
    }
    if system.site_fields().is_some() {
        notes.push("its site fields were not taken, since a state is only spins and walls".into());
    }
    for (name, (direction, strength)) in [("field", system.field()), ("polar_field", system.polar_field())] {
        if strength != 0.0 {
            notes.push(format!(
                "its field of {strength} along {direction:?} was not taken; `{name}` sets one"
            ));
        }
    }
    Ok(State { notes, ..State::of(&system) })
}
