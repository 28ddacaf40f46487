//! What no setting says of systems that were handed in: their fields, their walls, and a hash of their state.

use crate::study::Specimen;
use crate::study::memory::has_room;
use crate::{SiteKind, System};
use sha2::{Digest as _, Sha256};

/// The hexadecimal digits of an array's hash in a description.
const SHOWN_DIGITS: usize = 16;
const Z: [f64; 3] = [0.0, 0.0, 1.0];

pub fn hexadecimal(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The hash of all that decides how `systems` go on: their settings, spins, random streams, walls and fields. `varied`
/// names the field that a study changes, if it changes one.
pub fn state_hash(systems: &[System], varied: Option<&str>) -> crate::Result<String> {
    let mut hasher = Sha256::new();
    for system in systems {
        let mut checkpoint = system.checkpoint()?;
        let (direction, strength) = system.polar_field();
        if strength == 0.0 && direction != Z && varied != Some("polar_field") {
            // The direction decides nothing here. Stored hashes have it only where the header has room for it anyway.
            let mut without = system.try_clone()?;
            without.set_polar_field(Z, 0.0)?;
            if without.checkpoint_size() < checkpoint.len() {
                checkpoint = without.checkpoint()?;
            }
        }
        hasher.update(checkpoint);
    }
    Ok(hexadecimal(hasher))
}

pub fn short_hash(numbers: impl Iterator<Item = f64>) -> String {
    let mut hasher = Sha256::new();
    numbers.for_each(|number| hasher.update(number.to_le_bytes()));
    hexadecimal(hasher)[..SHOWN_DIGITS].into()
}

/// The field, walls and site fields now in force on `systems`, which were built as `specimen`, and a hash of their state.
pub fn conditions(systems: &[System], specimen: &Specimen, varied: Option<&str>) -> crate::Result<String> {
    let mut parts = Vec::new();
    for (name, (direction, strength)) in
        [("field", systems[0].field()), ("polar_field", systems[0].polar_field())]
    {
        if strength != 0.0 || varied == Some(name) && direction != Z {
            parts.push(format!("the {} {strength} along {direction:?}", name.replace('_', " ")));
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
    if let Some(strengths) = systems[0].strengths() {
        parts.push(format!("strengths, hash {}", short_hash(strengths.into_iter())));
    }
    parts.push(format!("the state with hash {}", &state_hash(systems, varied)?[..SHOWN_DIGITS]));
    Ok(parts.join("; "))
}

/// Each site's kind and weight, and the spin of a pinned one.
pub fn wall_numbers(system: &System) -> impl Iterator<Item = f64> + use<> {
    let site = |(kind, spin): (SiteKind, [f64; 3])| {
        let [x, y, z] = if matches!(kind, SiteKind::Pinned(_)) { spin } else { [0.0; 3] };
        let (code, weight) = kind.code();
        [code.into(), weight, x, y, z]
    };
    system.site_kinds().into_iter().zip(system.spins()).flat_map(site)
}
