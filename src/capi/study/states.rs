//! A system's spins and walls, in files and pictures.

use super::{explained, keep_notes, text_at, whole};
use crate::capi::{ll_status, ll_system};
use crate::files::disk::write_named;
use crate::files::{Format, State, ending, write_state};
use crate::job::Origin;
use crate::report::pictures::{Texture, slice};
use crate::study::{Optics, OrderField, Refusal, seed_for_state};
use crate::{SiteKind, System};
use core::ffi::c_char;
use std::path::Path;

pub(super) fn of_disk(error: anyhow::Error) -> Refusal {
    Refusal::Disk(format!("{error:#}"))
}

/// The line at the top of a file that holds `system`.
fn describe(system: &System, origin: Option<&Origin>) -> crate::Result<String> {
    let unknown = Origin::unknown(system);
    let origin = origin.unwrap_or(&unknown);
    let settings =
        origin.description(system.config().seed).unwrap_or_else(|| format!("{:?}", system.config()));
    Ok(format!("lebwohl {}: {settings}  # with {}", crate::VERSION, origin.conditions(system)?))
}

fn has_pinned(kinds: &[SiteKind]) -> bool {
    kinds.iter().any(|kind| matches!(kind, SiteKind::Pinned(_)))
}

/// Where a file lacks walls that `system` has, those stay, with their spins.
fn keep_walls(state: &mut State, system: &System) {
    let own = system.site_kinds();
    let lacks_them = match &state.kinds {
        Some(kinds) => has_pinned(&own) && !has_pinned(kinds),
        None => own.iter().any(|&kind| kind != SiteKind::Free),
    };
    if lacks_them {
        for ((spin, held), &kind) in state.spins.iter_mut().zip(system.spins()).zip(&own) {
            if kind != SiteKind::Free {
                *spin = held;
            }
        }
        state.kinds = None;
        state
            .notes
            .push("the file marks no pinned sites, so the system keeps its own walls and their spins".into());
    }
}

/// Writes a system's state in the format of the name's ending: .csv, .npy, .dump, .vtk, or else a table
/// with blanks. A .svg is a picture of the middle plane, and a .png the texture between polarizers. A
/// further .gz compresses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_write(system: *const ll_system, path: *const c_char) -> ll_status {
    explained(|| {
        let (ll_system { system, origin, .. }, name) = unsafe { (whole(system)?, text_at(path)?) };
        let (path, description) = (Path::new(name), &describe(system, origin.as_deref())?);
        let format = Format::of_name(path).0;
        let written = match ending(path).as_str() {
            "svg" => {
                let field = OrderField::local(system)?;
                let (axis, level) = field.plane(None, None);
                write_named(path, |file| file.write_all(slice(&field, axis, level, description)?.as_bytes()))
            }
            "png" => {
                let texture = Texture::of(&OrderField::local(system)?, Optics::default(), None)?;
                write_named(path, |file| file.write_all(&texture.png(description)?))
            }
            _ => write_named(path, |file| write_state(file, system, path, description)),
        };
        written.map_err(of_disk)?;
        let note = match ending(path).as_str() {
            "npy" => format.loss(system).map(String::from),
            "txt" | "vtk" | "svg" | "png" => None,
            _ => (format == Format::Text)
                .then(|| format!("{name} is a table with blanks, since its ending names no format")),
        };
        keep_notes(note.as_slice());
        Ok(())
    })
}

/// Sets a system's spins from any file that the tool reads, and its walls if the file marks any. Otherwise
/// the system keeps its own. The sizes must agree. The random streams start afresh from the seed and the
/// spins, so that no run replays another's noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_read(system: *mut ll_system, path: *const c_char) -> ll_status {
    explained(|| {
        let (config, name) = unsafe { (*whole(system)?.system.config(), text_at(path)?) };
        // Here "-" is a name, and not the host's standard input.
        let mut state = State::open(&Path::new(".").join(name), Some(config.size))
            .map_err(|error| Refusal::Study(format!("{name}: {error}")))?;
        let system = unsafe { &mut (*system).system };
        keep_walls(&mut state, system);
        state.apply(system)?;
        system.reseed(seed_for_state(config.seed, &state.spins))?;
        keep_notes(&state.notes);
        Ok(())
    })
}
