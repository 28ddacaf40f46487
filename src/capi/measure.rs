//! Measurements.

use super::{
    give, give_front, ll_status, ll_system, optional, per_site, per_site_mut, present, reading, triple,
};
use crate::Error;
use lebwohl_kernel::internal::require;

/// The state of the whole lattice. Means are over the free spins.
#[repr(C)]
pub struct ll_observables {
    /// The energy per spin.
    pub energy: f64,
    /// The largest eigenvalue of the order tensor.
    pub order: f64,
    /// Its eigenvector, signed so that the component of largest size is positive.
    pub director: [f64; 3],
    /// The mean of (3 s s - 1) / 2, a symmetric 3x3 tensor.
    pub order_tensor: [f64; 9],
    /// The mean spin.
    pub magnetization: [f64; 3],
    /// The mean of |ds/dt|^2.
    pub torque_squared: f64,
    /// The mean angular Laplacian of the energy.
    pub laplacian: f64,
    /// torque_squared / laplacian, or 0 where the Laplacian is 0. A run's configurational temperature
    /// is the ratio of the averages of those two, and not the average of this.
    pub temperature: f64,
    /// For biaxial molecules, the mean of b = x x - y y. This and the next three are 0 for spins.
    ///
    /// Below, q is 2/3 of the order tensor, and Z the director. X and Y are the axes of b across Z, with b_XX >= b_YY.
    pub biaxial_tensor: [f64; 9],
    /// sqrt(3/8) (q_XX - q_YY).
    pub phase_biaxiality: f64,
    /// sqrt(3/8) b_ZZ.
    pub molecular_biaxiality: f64,
    /// (b_XX - b_YY) / 4, which is 1/2 at most.
    pub biaxial_order: f64,
}

/// Measures the lattice in one pass. `out_size` is sizeof(ll_observables).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_observe(
    system: *const ll_system,
    out: *mut ll_observables,
    out_size: usize,
) -> ll_status {
    let is_known =
        (1..=size_of::<ll_observables>()).contains(&out_size) && out_size.is_multiple_of(size_of::<f64>());
    unsafe {
        reading(system, |system| {
            system.admit(present(out).and(require(is_known, Error::StructSize)))?;
            let state = system.observe()?;
            let flat = |tensor: [[f64; 3]; 3]| core::array::from_fn(|entry| tensor[entry / 3][entry % 3]);
            let all = ll_observables {
                energy: state.energy,
                order: state.order,
                director: state.director,
                order_tensor: flat(state.order_tensor),
                magnetization: state.magnetization,
                torque_squared: state.torque_squared,
                laplacian: state.laplacian,
                temperature: state.temperature,
                biaxial_tensor: flat(state.biaxial_tensor),
                phase_biaxiality: state.phase_biaxiality,
                molecular_biaxiality: state.molecular_biaxiality,
                biaxial_order: state.biaxial_order,
            };
            give_front(out, out_size, &all);
            Ok(())
        })
    }
}

/// The means over the free spins of s(0).s(t) and P2(s(0).s(t)). `earlier` holds s(0), from ll_get_spins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_correlate(
    system: *const ll_system,
    earlier: *const f64,
    sites: usize,
    c1: *mut f64,
    c2: *mut f64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let earlier =
                system.admit(present(c1).and(present(c2)).and(per_site(system, earlier.cast(), sites)))?;
            let correlation = system.correlate(earlier)?;
            give(c1, correlation.c1).and(give(c2, correlation.c2))
        })
    }
}

/// The mean over the free spins of (3 s s - 1) / 2 * exp(-i k.r), where k[i] = 2 pi periods[i] / size[i].
/// `periods` is 3 numbers. `real_part` and `imaginary_part` each get 9.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_order_mode(
    system: *const ll_system,
    periods: *const i32,
    real_part: *mut f64,
    imaginary_part: *mut f64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let periods =
                system.admit(present(real_part).and(present(imaginary_part)).and(triple(periods)))?;
            let mode = system.order_mode(periods)?;
            give(real_part.cast(), mode.real).and(give(imaginary_part.cast(), mode.imaginary))
        })
    }
}

/// Each site's torque, which is ds/dt (3 * `sites` numbers), and its share of the energy (`sites` numbers).
/// Either may be NULL. A bond between free spins is shared equally, so the energies sum to the total.
/// Sites that are not free get zeros. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_torques_and_energies(
    system: *const ll_system,
    torques: *mut f64,
    energies: *mut f64,
    sites: usize,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let torques = optional(per_site_mut(system, torques.cast(), sites))?;
            system.torques_and_energies(torques, optional(per_site_mut(system, energies, sites))?)
        })
    }
}

/// For each pinned site: the torque dH/ds x s of its bonds to free spins (3 * `sites` numbers), and their
/// whole energy (`sites` numbers). Either may be NULL. Other sites get zeros. It needs `confined`. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_wall_reactions(
    system: *const ll_system,
    torques: *mut f64,
    energies: *mut f64,
    sites: usize,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let torques = optional(per_site_mut(system, torques.cast(), sites))?;
            system.wall_reactions(torques, optional(per_site_mut(system, energies, sites))?)
        })
    }
}

/// ll_torques_and_energies, rounded to floats. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_torques_and_energies_f32(
    system: *const ll_system,
    torques: *mut f32,
    energies: *mut f32,
    sites: usize,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let torques = optional(per_site_mut(system, torques.cast(), sites))?;
            system.torques_and_energies_f32(torques, optional(per_site_mut(system, energies, sites))?)
        })
    }
}

/// The order parameter (`sites` numbers) and the director (3 * `sites` numbers) of the free spins among each
/// site and its neighbours. Either may be NULL. Sites that are not free get zeros. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_local_order(
    system: *const ll_system,
    orders: *mut f64,
    directors: *mut f64,
    sites: usize,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let orders = optional(per_site_mut(system, orders, sites))?;
            system.local_order(orders, optional(per_site_mut(system, directors.cast(), sites))?)
        })
    }
}

/// The mean of P4(s.axis) over the free spins. `axis` is 3 numbers, and is normalized. NULL stands for the director.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_order_p4(system: *const ll_system, axis: *const f64, p4: *mut f64) -> ll_status {
    unsafe {
        reading(system, |system| {
            system.admit(present(p4))?;
            give(p4, system.order_p4(triple(axis).ok())?)
        })
    }
}

/// The sums for the helicity modulus, over the bonds along x, y and z that have a free spin. A bond from s to k,
/// which lies ahead, has the energy U(b) with b = s.k. curvature[axis] gets A, the sum of U''(1 - b^2) - 2 b U', and
/// torque[3 * axis + i] gets B, the sum of U' k x s. The modulus is <A - |B|^2 / T> / 2V, for V sites in all.
/// For rotors, both factors of 2 are 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_stiffness_sums(
    system: *const ll_system,
    curvature: *mut f64,
    torque: *mut f64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            system.admit(present(curvature).and(present(torque)))?;
            let sums = system.stiffness_sums()?;
            give(curvature.cast(), sums.curvature).and(give(torque.cast(), sums.torque))
        })
    }
}

/// Adds each free spin's (3 s s - 1) / 2 to its 9 numbers in `sums`, from which time averages follow. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_add_order_tensors(
    system: *const ll_system,
    sums: *mut f64,
    sites: usize,
) -> ll_status {
    unsafe { reading(system, |system| system.add_order_tensors(per_site_mut(system, sums.cast(), sites)?)) }
}

/// Finds disclinations. One pierces a face of the lattice if the four corners are free, with strengths of one
/// sign, and the product of the four s.k around them is negative.
/// `count` gets the number of such faces in the whole lattice.
/// pierced[3 * site + i] gets 1 or 0, for the face across axis i whose lowest corner is the site. It may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_defects(
    system: *const ll_system,
    pierced: *mut i8,
    sites: usize,
    count: *mut i64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            let pierced =
                system.admit(present(count).and(optional(per_site_mut(system, pierced.cast(), sites))))?;
            give(count, system.defects(pierced)? as i64)
        })
    }
}
