//! Walls and fields.

use super::{changing, ll_status, ll_system, optional, per_site, triple};
use crate::{Error, SiteKind};
use lebwohl_kernel::internal::{is_finite, require};

/// Says what each site holds, by an LL_SITE_ constant. It needs `confined` in the config, and one free
/// site at least. Observables then count the free spins alone.
///
/// A pinned site's bonds are multiplied by its `anchoring`, which may reach +-1e6. A negative one holds
/// its neighbours across it. Other sites' entries need only be finite. NULL stands for 1 everywhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_sites(
    system: *mut ll_system,
    kind: *const i32,
    anchoring: *const f64,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            let kinds = system.admit(per_site(system, kind, sites))?;
            let strengths = per_site(system, anchoring, sites).ok();
            system.set_sites_with(sites, |place| {
                let strength = strengths.map_or(1.0, |strengths| strengths[place]);
                let kind = SiteKind::from_code(kinds[place], strength)?;
                require(is_finite(strength), Error::Anchoring).map(|()| kind)
            })
        })
    }
}

/// Adds -strength * P2(s.n) to each free spin's energy (Heisenberg: -strength * s.n), in place of any
/// earlier field. n is along `direction`, which is 3 numbers. A strength of 0 removes the field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_field(
    system: *mut ll_system,
    direction: *const f64,
    strength: f64,
) -> ll_status {
    unsafe { changing(system, |system| system.set_field(system.admit(triple(direction))?, strength)) }
}

/// Adds -strength * s.n to each free spin's energy, in place of any earlier such term. While the strength is not 0,
/// the system has the limits of polar bonds. The Heisenberg model refuses it, since its ll_set_field is of this kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_polar_field(
    system: *mut ll_system,
    direction: *const f64,
    strength: f64,
) -> ll_status {
    unsafe { changing(system, |system| system.set_polar_field(system.admit(triple(direction))?, strength)) }
}

/// Gives each free site a strength within +-100, and multiplies each bond by the strengths of both its ends. That of a
/// pinned site is its anchoring, so its entry need only be finite. Fields are not scaled. NULL makes all 1 again.
/// A site keeps its strength for as long as it stays free. It needs `confined` in the config.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_strengths(
    system: *mut ll_system,
    strengths: *const f64,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            system.set_strengths(system.admit(optional(per_site(system, strengths, sites)))?)
        })
    }
}

/// Adds s.F.s / 2 to each free spin's energy, in place of any earlier such term. `tensors` holds each
/// site's F as 9 numbers, of which only the symmetric, traceless part counts. NULL removes them.
/// It needs `site_fields` in the config.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_site_fields(
    system: *mut ll_system,
    tensors: *const f64,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            system.set_site_fields(system.admit(optional(per_site(system, tensors.cast(), sites)))?)
        })
    }
}

/// ll_set_site_fields, from floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_site_fields_f32(
    system: *mut ll_system,
    tensors: *const f32,
    sites: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            system.set_site_fields_f32(system.admit(optional(per_site(system, tensors.cast(), sites)))?)
        })
    }
}
