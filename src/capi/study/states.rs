//! A system's spins and walls, in files and pictures.

use super::{explained, keep_notes, text_at, whole};
use crate::SiteKind;
use crate::capi::{ll_status, ll_system};
use crate::files::disk::write_named;
use crate::files::{Format, State, vtk};
use crate::job::host;
use crate::report::pictures::{Texture, slice};
use crate::study::{Optics, OrderField, Refusal, seed_for_state};
use core::ffi::c_char;
use std::path::Path;

/// In small letters, and without a further .gz.
pub(super) fn ending(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, ending)| ending).into()
}

pub(super) fn of_disk(error: anyhow::Error) -> Refusal {
    Refusal::Disk(format!("{error:#}"))
}

/// Writes a system's state in the format of the name's ending: .csv, .npy, .dump, .vtk, or else a table
/// with blanks. A .svg is a picture of the middle plane, and a .png the texture between polarizers. A
/// further .gz compresses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_write(system: *const ll_system, path: *const c_char) -> ll_status {
    explained(|| {
        let (ll_system { system, built, .. }, name) = unsafe { (whole(system)?, text_at(path)?) };
        let (path, description) = (Path::new(name), &host::describe(system, built.as_deref())?);
        let format = Format::of_name(path).0;
        let written = match ending(name).as_str() {
            "vtk" => write_named(path, |file| vtk::write(file, system, description)),
            "svg" => {
                let field = OrderField::local(system)?;
                let (axis, level) = field.plane(None, None);
                write_named(path, |file| file.write_all(slice(&field, axis, level, description)?.as_bytes()))
            }
            "png" => {
                let texture = Texture::of(&OrderField::local(system)?, Optics::default(), None)?;
                write_named(path, |file| file.write_all(&texture.png(description)?))
            }
            _ => write_named(path, |file| State::of(system).write(file, format, description)),
        };
        written.map_err(of_disk)?;
        let loses_walls = format == Format::Npy
            && system.site_kinds().iter().any(|kind| matches!(kind, SiteKind::Pinned(_)));
        keep_notes(
            loses_walls
                .then(|| ".npy cannot mark pinned sites; a table or a dump keeps them".into())
                .as_slice(),
        );
        Ok(())
    })
}

/// Sets a system's spins from any file that the tool reads, and its walls if the file has any. The sizes must
/// agree. The random streams start afresh from the seed and the spins, so that no run replays another's noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_read(system: *mut ll_system, path: *const c_char) -> ll_status {
    explained(|| {
        let (config, name) = unsafe { (*whole(system)?.system.config(), text_at(path)?) };
        // Here "-" is a name, and not the host's standard input.
        let state = State::open(&Path::new(".").join(name), Some(config.size))
            .map_err(|error| Refusal::Study(format!("{name}: {error}")))?;
        let system = unsafe { &mut (*system).system };
        state.apply(system)?;
        system.reseed(seed_for_state(config.seed, &state.spins))?;
        keep_notes(&state.notes);
        Ok(())
    })
}
