//! Where a resumed job finds its files: beside its checkpoint as before, wherever it is resumed from or has moved to.

use super::name::Name;
use crate::files::destinations::true_name;
use crate::job::Job;
use crate::job::keys::common::{CHECKPOINT, OUTPUT};
use crate::study::Refusal;
use crate::study::settings::Group;
use serde::{Deserialize, Serialize};
use std::path::{Component, Path, PathBuf};

/// Both are absolute.
#[derive(Clone, Serialize, Deserialize)]
pub struct Folders {
    /// That from which the job's relative names count.
    working: Name,
    /// That of the checkpoint.
    checkpoint: Name,
}

fn folder_of(checkpoint: &Path) -> Option<PathBuf> {
    Some(true_name(checkpoint)?.parent()?.into())
}

fn here() -> Option<PathBuf> {
    std::env::current_dir().ok()?.canonicalize().ok()
}

impl Folders {
    /// Those of a job that starts here.
    pub fn of(checkpoint: &Path) -> Option<Self> {
        Self::new(&here()?, checkpoint)
    }

    fn new(working: &Path, checkpoint: &Path) -> Option<Self> {
        Some(Self { working: Name::new(working), checkpoint: Name::new(folder_of(checkpoint)?) })
    }

    /// Where the working folder is, if it has moved with the checkpoint to `folder`.
    fn moved_to(&self, folder: &Path) -> Option<PathBuf> {
        let (working, old) = (Path::new(&*self.working), Path::new(&*self.checkpoint));
        let common = old.ancestors().find(|ancestor| working.starts_with(ancestor))?;
        let depth = old.strip_prefix(common).ok()?.components().count();
        Some(folder.ancestors().nth(depth)?.join(working.strip_prefix(common).ok()?))
    }
}

/// Before version 4 a checkpoint has only its own name, as that was typed.
fn from_typed_name(typed: &Path, checkpoint: &Path) -> Option<PathBuf> {
    let folders = Vec::from_iter(typed.parent()?.components().filter(|part| *part != Component::CurDir));
    let is_below = folders.iter().all(|part| matches!(part, Component::Normal(_)));
    let folder = std::path::absolute(checkpoint).ok()?.parent()?.canonicalize().ok()?;
    folder.ancestors().nth(folders.len()).filter(|_| is_below).map(PathBuf::from)
}

/// Has the names in both jobs follow the checkpoint, and those of the `acting` one count from where they did at first.
pub fn follow(
    held: Option<&Folders>,
    checkpoint: &Path,
    recorded: &mut Job,
    acting: &mut Job,
) -> Result<Option<Folders>, Refusal> {
    let Some((here, folder)) = here().zip(folder_of(checkpoint)) else { return Ok(None) };
    let typed = recorded.settings.get(&CHECKPOINT).unwrap_or_default();
    let (old, moved) = match held {
        Some(held) => (PathBuf::from(&*held.working), held.moved_to(&folder)),
        None if typed.is_absolute() => (typed.parent().unwrap_or(&typed).into(), Some(folder)),
        None => (here.clone(), from_typed_name(&typed, checkpoint)),
    };
    let is_known = held.is_some() || typed.is_absolute();
    let within = |base: &Path, name: &Path| {
        base.join(name.strip_prefix(&old).ok().filter(|_| is_known).unwrap_or(name))
    };
    // A checkpoint that was moved alone has left its series behind.
    let output = recorded.settings.get(&OUTPUT);
    let has_series =
        |base: &PathBuf| base.is_dir() && output.as_ref().is_none_or(|name| within(base, name).exists());
    let base = [moved.clone(), Some(old.clone()), Some(here.clone())].into_iter().flatten().find(has_series);
    let base = base.or(moved).unwrap_or(here.clone());

    for key in acting.settings.keys().to_vec() {
        let about = key.about();
        let is_name = about.group == Group::Files && matches!(about.placeholder, Some("FILE" | "NAME"));
        let Some(name) =
            recorded.settings.file(key).filter(|_| is_name && about.name != CHECKPOINT.about.name)
        else {
            continue;
        };
        if name.is_absolute() {
            recorded.set(about.name, within(&base, &name))?;
        }
        if name.is_absolute() || base != here {
            acting.set(about.name, within(&base, &name))?;
        }
    }
    Ok(Folders::new(&base, checkpoint))
}
