//! What a job starts from, where no setting says it: a file's bytes, or systems that were handed in.

use super::Job;
use super::keys::lattice::{Digest, is_of_lattice};
use crate::files::{self, Sides, State};
use crate::study::cell::recognize::have_same_walls;
use crate::study::memory::has_room;
use crate::study::refusal::require;
use crate::study::{Refusal, Specimen};
use crate::{SiteKind, System};
use sha2::{Digest as _, Sha256};
use std::collections::HashSet;
use std::io::{self, Read};
use std::path::Path;

/// The hexadecimal digits of an array's hash in a description.
const SHOWN_DIGITS: usize = 16;

fn hexadecimal(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

struct Hashing<R>(R, Sha256);

impl<R: Read> Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.update(&buffer[..count]);
        Ok(count)
    }
}

/// [`State::open`], with the hash of the bytes that it has read.
pub fn open_hashed(path: &Path, size: Option<[usize; 3]>, sides: Sides) -> anyhow::Result<(State, Digest)> {
    let mut source = Hashing(files::open(path)?, Sha256::new());
    let state = files::read_with(&mut source, size, sides)?;
    io::copy(&mut source, &mut io::sink())?;
    Ok((state, Digest(hexadecimal(source.1))))
}

/// The hash of all that decides how `systems` go on: their settings, spins, random streams, walls and fields.
pub fn state_hash(systems: &[System]) -> crate::Result<String> {
    let mut hasher = Sha256::new();
    for system in systems {
        hasher.update(system.checkpoint()?);
    }
    Ok(hexadecimal(hasher))
}

fn short_hash(numbers: impl Iterator<Item = f64>) -> String {
    let mut hasher = Sha256::new();
    numbers.for_each(|number| hasher.update(number.to_le_bytes()));
    hexadecimal(hasher)[..SHOWN_DIGITS].into()
}

/// The field, walls and site fields now in force on `systems`, which were built as `specimen`, and a hash of their state.
pub fn conditions(systems: &[System], specimen: &Specimen) -> crate::Result<String> {
    let mut parts = Vec::new();
    for (name, (direction, strength)) in
        [("field", systems[0].field()), ("polar field", systems[0].polar_field())]
    {
        if strength != 0.0 {
            parts.push(format!("the {name} {strength} along {direction:?}"));
        }
    }
    let has_walls = systems[0].free_sites() < systems[0].sites() as u64;
    let copies = if has_walls { 130 } else { 0 } + if systems[0].config().site_fields { 72 } else { 0 };
    lebwohl_kernel::internal::require(
        has_room(f64::from(copies) * systems[0].sites() as f64),
        crate::Error::OutOfMemory,
    )?;
    let kinds = if has_walls { systems[0].site_kinds() } else { Vec::new() };
    let pinned = kinds.iter().filter(|kind| matches!(kind, SiteKind::Pinned(_))).count();
    let empty = kinds.iter().filter(|&&kind| kind == SiteKind::Empty).count();
    if has_walls {
        let hash = short_hash(wall_numbers(&systems[0]));
        let whose = match specimen.has_walls_of(&systems[0])? {
            true if specimen.is_stock() => "the geometry's walls",
            true => "the walls of its settings",
            false => "walls of its own",
        };
        parts.push(format!("{whose}: {pinned} pinned and {empty} empty sites, hash {hash}"));
    } else if specimen.has_walls() {
        parts.push("no walls".into());
    }
    if let Some(tensors) = systems[0].site_fields() {
        let hash = short_hash(tensors.into_iter().flatten().flatten());
        parts.push(format!("site fields, hash {hash}"));
    }
    parts.extend(
        systems[0]
            .strengths()
            .map(|strengths| format!("strengths, hash {}", short_hash(strengths.into_iter()))),
    );
    parts.push(format!("the state with hash {}", &state_hash(systems)?[..SHOWN_DIGITS]));
    Ok(parts.join("; "))
}

/// Each site's kind and weight, and the spin of a pinned one.
fn wall_numbers(system: &System) -> impl Iterator<Item = f64> + use<> {
    let site = |(kind, spin): (SiteKind, [f64; 3])| {
        let [x, y, z] = if matches!(kind, SiteKind::Pinned(_)) { spin } else { [0.0; 3] };
        let (code, weight) = kind.code();
        [code.into(), weight, x, y, z]
    };
    system.site_kinds().into_iter().zip(system.spins()).flat_map(site)
}

/// How many of them differ in their walls, site fields or strengths.
pub fn count_realizations(systems: &[System]) -> usize {
    let hash = |system: &System| {
        let fields = system.site_fields().into_iter().flatten().flatten().flatten();
        short_hash(wall_numbers(system).chain(fields).chain(system.strengths().into_iter().flatten()))
    };
    HashSet::<String>::from_iter(systems.iter().map(hash)).len()
}

/// Whether all have the same walls, site fields and strengths.
pub fn share_their_walls(systems: &[System]) -> bool {
    systems[1..].iter().all(|system| {
        system.site_fields() == systems[0].site_fields()
            && system.strengths() == systems[0].strengths()
            && have_same_walls(system, &systems[0])
    })
}

/// Those that `are_realizations` may differ in their walls and site fields.
pub fn check_replicas(systems: &[System], are_realizations: bool) -> Result<(), Refusal> {
    require(!systems.is_empty(), "there is no system; give one, or a list of replicas")?;
    let settings =
        |system: &System| (system.config().seed(0).threads(1), system.field(), system.polar_field());
    require(
        systems.iter().all(|system| settings(system) == settings(&systems[0])),
        "the replicas have different settings or fields; make them alike but for their seeds",
    )?;
    require(
        are_realizations || share_their_walls(systems),
        "the replicas have different settings, walls or fields; make them alike but for their seeds, or say that they are `realizations` of disorder",
    )?;
    require(
        HashSet::<u64>::from_iter(systems.iter().map(|system| system.config().seed)).len() == systems.len(),
        "two replicas have the same seed, and would make the same run; give each its own",
    )
}

/// Systems that are handed in stay as they are. So `job` may say of their lattice only what they were `built_from`.
pub fn check_agrees(job: &Job, built_from: &[Job]) -> Result<(), Refusal> {
    for (name, given) in job.settings.given() {
        let key = job.key(name)?;
        let agrees = |own: &Job| own.settings.in_force(key).is_some_and(|own| own.text == given.text);
        if !is_of_lattice(key) || job.reads_of_lattice(name) || built_from.iter().any(agrees) {
            continue;
        }
        let cause = if built_from.is_empty() { "brings its own" } else { "was built with another" };
        let remedy = match name {
            "field" | "field_direction" => "call set_field on the system",
            "polar_field" => "call set_polar_field on the system",
            _ => "build the system with it",
        };
        return Err(Refusal::Study(format!("the system {cause} `{name}`; leave that out, or {remedy}")));
    }
    Ok(())
}
