//! Setting and reading the spins.

use super::{changing, ll_status, ll_system, per_site, per_site_mut, reading, triple};

/// Sets every spin, pinned and empty ones too, from 3 * `sites` numbers. Any finite, non-zero vector is
/// normalized. What ll_get_spins gave comes back without a bit changed. The short axis of a molecule turns as
/// little as it takes to lie across its new spin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_spins(system: *mut ll_system, xyz: *const f64, sites: usize) -> ll_status {
    unsafe { changing(system, |system| system.set_spins(system.admit(per_site(system, xyz.cast(), sites))?)) }
}

/// Copies every spin into 3 * `sites` numbers. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_spins(system: *const ll_system, xyz: *mut f64, sites: usize) -> ll_status {
    unsafe { reading(system, |system| system.get_spins(per_site_mut(system, xyz.cast(), sites)?)) }
}

/// ll_set_spins, from floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_spins_f32(
    system: *mut ll_system,
    xyz: *const f32,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| system.set_spins_f32(system.admit(per_site(system, xyz.cast(), sites))?))
    }
}

/// ll_get_spins, rounded to floats. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_spins_f32(
    system: *const ll_system,
    xyz: *mut f32,
    sites: usize,
) -> ll_status {
    unsafe { reading(system, |system| system.get_spins_f32(per_site_mut(system, xyz.cast(), sites)?)) }
}

/// Sets every molecule from its long and its short axis, with 3 * `sites` numbers for each kind. Only the part of a
/// short axis across the long one counts. What was read out comes back without a bit changed. It needs `biaxial`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_molecules(
    system: *mut ll_system,
    spins: *const f64,
    short_axes: *const f64,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            let spins = system.admit(per_site(system, spins.cast(), sites))?;
            system.set_molecules(spins, system.admit(per_site(system, short_axes.cast(), sites))?)
        })
    }
}

/// Copies every molecule's short axis into 3 * `sites` numbers. A pinned or empty site keeps none, and gets some unit
/// vector across its spin. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_short_axes(
    system: *const ll_system,
    axes: *mut f64,
    sites: usize,
) -> ll_status {
    unsafe { reading(system, |system| system.get_short_axes(per_site_mut(system, axes.cast(), sites)?)) }
}

/// Points every free spin along `direction`, which is 3 numbers. Molecules all get the same short axis too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_align(system: *mut ll_system, direction: *const f64) -> ll_status {
    unsafe { changing(system, |system| system.align(system.admit(triple(direction))?)) }
}

/// Gives every free spin an isotropic random direction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_randomize(system: *mut ll_system) -> ll_status {
    unsafe { changing(system, |system| system.randomize()) }
}

/// Flips free spins until their sum is nearly zero, in every region too. Energy and order do not change.
/// Call it before ll_step: the sum is conserved, and the director precesses about it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_minimize_magnetization(system: *mut ll_system) -> ll_status {
    unsafe { changing(system, |system| system.minimize_magnetization()) }
}

/// Flips free spins to bring the magnetization per spin near to `target`, which is 3 numbers. In an ordered
/// state only targets near the director, or short ones, are in reach: ll_observe shows what came out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_flip_toward(system: *mut ll_system, target: *const f64) -> ll_status {
    unsafe { changing(system, |system| system.flip_toward(system.admit(triple(target))?)) }
}
