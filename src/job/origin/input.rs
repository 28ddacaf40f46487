//! The first state from a file, and how its walls give way to a job's own.

use super::conditions::hexadecimal;
use crate::SiteKind;
use crate::files::{self, Sides, State};
use crate::job::keys::lattice::{
    ANCHORING, Digest, GEOMETRY, INPUT, INPUT_SHA256, PARTICLES, SIZE, WALLS, specimen,
};
use crate::study::refusal::require;
use crate::study::settings::{Setting, Settings, Size};
use crate::study::{Cell, Refusal, Specimen};
use sha2::{Digest as _, Sha256};
use std::io::{self, Read};
use std::path::PathBuf;

/// The state in the input, without its walls if the job gives others.
pub fn read_input(settings: &mut Settings) -> Result<Option<State>, Refusal> {
    let Some(path) = settings.get(&INPUT) else { return Ok(None) };
    let size = settings.get(&SIZE).map(|Size(size)| specimen(settings, size)).transpose()?;
    size.iter().try_for_each(Specimen::check)?;
    let mut state = open_input(settings, size.as_ref().map(Specimen::lattice_size), Sides::Even)?;
    if size.is_none()
        && let Some(kinds) = &state.kinds
    {
        let own = size_within(settings, state.size, kinds)?;
        if own != state.size {
            settings.settle(&SIZE, Size(own));
        }
    }
    let wanted = specimen(settings, settings.get(&SIZE).map_or(state.size, |Size(size)| size))?;
    require(
        state.strengths.is_none() || wanted.disorder.solute == 0.0,
        &format!("{} has strengths of its own; leave out `solute`, and those stay", path.display()),
    )?;
    if !wanted.has_walls() {
        require(
            state.kinds.is_none() || !wanted.disorder.takes_sites(),
            &format!(
                "{} has pinned or empty sites of its own; leave out `frozen` and `vacancies`, and those stay",
                path.display()
            ),
        )?;
        require(
            state.kinds.is_none() || settings.has_default(&ANCHORING),
            &format!(
                "{} has walls with their own anchoring; to change it, give `geometry` too",
                path.display()
            ),
        )?;
    } else if let Some(own) = state.kinds.take()
        && !own.iter().map(is_free).eq(wanted.kinds().iter().map(is_free))
    {
        let others = if wanted.is_stock() { "`geometry`" } else { "the job" };
        state.notes.push(format!("its own walls give way to those of {others}"));
    }
    for note in &mut state.notes {
        *note = format!("{}: {note}", path.display());
    }
    Ok(Some(state))
}

/// The size of the job's cell, on a `lattice` with these `kinds`. An odd side has gained a layer there.
fn size_within(settings: &Settings, lattice: [usize; 3], kinds: &[SiteKind]) -> Result<[usize; 3], Refusal> {
    let usual = Cell::size_within(settings.need(&GEOMETRY)?, lattice, kinds);
    let (mut best, mut most) = (usual, 0);
    // Of the sizes whose walls the file has, the right one explains most of it.
    let odd = (0..8).map(|axes| core::array::from_fn(|axis| lattice[axis] - (axes >> axis & 1)));
    let has_walls = settings.is_given(&WALLS) || !settings.has_default(&GEOMETRY);
    for size in [usual].into_iter().chain(odd).filter(|_| has_walls) {
        let candidate = specimen(settings, size)?;
        if size.contains(&0) || candidate.check().is_err() || candidate.lattice_size() != lattice {
            continue;
        }
        let own = candidate.kinds();
        let walled = Vec::from_iter((0..own.len()).filter(|&place| !is_free(&own[place])));
        if walled.len() > most && walled.iter().all(|&place| !is_free(&kinds[place])) {
            (best, most) = (size, walled.len());
        }
    }
    Ok(best)
}

fn is_free(kind: &SiteKind) -> bool {
    *kind == SiteKind::Free
}

/// Reads the input, and checks or records its hash.
pub fn open_input(settings: &mut Settings, size: Option<[usize; 3]>, sides: Sides) -> Result<State, Refusal> {
    let mut state =
        read_hashed(settings, &INPUT, &INPUT_SHA256, |bytes| files::read_with(bytes, size, sides))?;
    if state.seems_to_have_particles() && !settings.is_given(&PARTICLES) {
        let note = "its strengths count as a mixture, with no anchoring; if they are those of `particles`, give these again";
        state.notes.push(note.into());
    }
    Ok(state)
}

/// Has `read` read the file that a setting names, and checks or records its `hash`.
pub fn read_hashed<T>(
    settings: &mut Settings,
    file: &Setting<PathBuf>,
    hash: &Setting<Digest>,
    read: impl FnOnce(&mut dyn Read) -> anyhow::Result<T>,
) -> Result<T, Refusal> {
    let path = settings.need(file)?;
    let read_all = || -> anyhow::Result<(T, Digest)> {
        let mut source = Hashing(files::open(&path)?, Sha256::new());
        let content = read(&mut source)?;
        io::copy(&mut source, &mut io::sink())?;
        Ok((content, Digest(hexadecimal(source.1))))
    };
    let (content, found) =
        read_all().map_err(|error| Refusal::Study(format!("{}: {error:#}", path.display())))?;
    require(
        settings.get(hash).is_none_or(|wanted| wanted == found),
        &format!(
            "{} is not the file that `{}` names; put that back, or leave the hash out",
            path.display(),
            hash.about.name
        ),
    )?;
    settings.settle(hash, found);
    Ok(content)
}

struct Hashing<R>(R, Sha256);

impl<R: Read> Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.update(&buffer[..count]);
        Ok(count)
    }
}
