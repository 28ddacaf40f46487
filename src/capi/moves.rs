//! Dynamics, Monte Carlo and heat baths.

use super::{changing, give, guard, guard_on, ll_status, ll_system, present, reading};
use crate::{Error, Relaxation, Result, System};
use core::ffi::c_void;

fn counted(system: &System, count: i64) -> Result<u64> {
    system.admit(u64::try_from(count).map_err(|_| Error::NegativeCount))
}

/// Takes `steps` steps of ds/dt = dH/ds x s. A negative `dt` runs backwards. The result does not depend
/// on how a run is cut into calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_step(system: *mut ll_system, dt: f64, steps: i64) -> ll_status {
    unsafe { changing(system, |system| system.step(dt, counted(system, steps)?)) }
}

/// The largest |dt| that is accepted with the walls and fields now in force. In the bulk it is 0.125/|J|
/// for the plain bond, or 0.25/|J| for the Heisenberg model. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_max_time_step(system: *const ll_system, dt: *mut f64) -> ll_status {
    unsafe { reading(system, |system| give(dt, system.max_time_step())) }
}

/// Gives every free spin `sweeps` Metropolis trials at `temperature`, which may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_metropolis(system: *mut ll_system, temperature: f64, sweeps: i64) -> ll_status {
    unsafe {
        guard_on(system, || {
            let ll_system { system, acceptance, .. } = &mut *system;
            *acceptance = system.metropolis(temperature, counted(system, sweeps)?)?;
            Ok(())
        })
    }
}

/// The fraction of its trials that the last ll_metropolis call accepted, or 0 if there were none. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_acceptance(system: *const ll_system, rate: *mut f64) -> ll_status {
    guard(|| unsafe { give(rate, system.as_ref().ok_or(Error::NullPointer)?.acceptance) })
}

/// Samples the canonical ensemble at `temperature`, for any bond. In each of `sweeps` sweeps every free spin takes a
/// half turn about an axis of its field, and then a Metropolis trial. With quartic bonds the half turn is a trial too.
/// It does not change ll_acceptance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_sample(system: *mut ll_system, temperature: f64, sweeps: i64) -> ll_status {
    unsafe { changing(system, |system| system.sample(temperature, counted(system, sweeps)?)) }
}

/// Sets the largest angle, up to pi/2, of a Metropolis trial's turn about each axis. 0 restores the
/// automatic one, which depends on T/J and accepts about half of the trials.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_trial_angle(system: *mut ll_system, radians: f64) -> ll_status {
    unsafe { changing(system, |system| system.set_trial_angle(radians)) }
}

/// Turns every free spin by pi about an axis of its field, `sweeps` times. The energy does not
/// change, and quartic bonds refuse it. For a temperature, use ll_sample.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_overrelax(system: *mut ll_system, sweeps: i64) -> ll_status {
    unsafe { changing(system, |system| system.overrelax(counted(system, sweeps)?)) }
}

/// How ll_relax has ended.
#[repr(C)]
pub struct ll_relaxation {
    /// The largest torque on a free spin of the last state, in units of energy.
    pub largest_torque: f64,
    /// The sweeps that it took.
    pub sweeps: i64,
    /// 1 if that torque is within the tolerance, and else 0.
    pub has_converged: i32,
}

/// Slides to the nearest minimum of the energy, until no torque exceeds `tolerance` times |J|. It also ends after
/// `most_sweeps`, or where rounding keeps the torque from falling. Neither is an error: `out` tells.
/// A symmetric state may have no torque and still be a saddle, so turn its spins a little first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_relax(
    system: *mut ll_system,
    tolerance: f64,
    most_sweeps: i64,
    out: *mut ll_relaxation,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            system.admit(present(out))?;
            let Relaxation { largest_torque, sweeps, has_converged, .. } =
                system.relax(tolerance, counted(system, most_sweeps)?)?;
            give(
                out,
                ll_relaxation { largest_torque, sweeps: sweeps as i64, has_converged: has_converged.into() },
            )
        })
    }
}

/// Takes `steps` steps of overdamped motion with unit mobility, in which a lone spin's rotational
/// diffusion constant is `temperature`. temperature * dt may be at most 0.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_brownian(
    system: *mut ll_system,
    temperature: f64,
    dt: f64,
    steps: i64,
) -> ll_status {
    unsafe { changing(system, |system| system.brownian(temperature, dt, counted(system, steps)?)) }
}

/// Takes `steps` steps that are each an ll_step of `dt`, and then an ll_brownian step of damping * dt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_langevin(
    system: *mut ll_system,
    temperature: f64,
    damping: f64,
    dt: f64,
    steps: i64,
) -> ll_status {
    unsafe { changing(system, |system| system.langevin(temperature, damping, dt, counted(system, steps)?)) }
}

/// Heats or cools to within 1e-4 |J| of `energy` per free spin. The state is then no equilibrium one: go on with
/// ll_overrelax or ll_step. Where the spins get stuck, it tries again from aligned ones, and then from random ones.
/// It gives up after 6000 sweeps at most. It allocates a checkpoint for the time of the call, so that a refusal
/// changes nothing. The bare-metal library lacks it.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_energy(system: *mut ll_system, energy: f64) -> ll_status {
    unsafe { changing(system, |system| system.set_energy(energy)) }
}

/// ll_set_energy without allocating. `scratch` has the `bytes` of ll_checkpoint_size at least.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_energy_with(
    system: *mut ll_system,
    energy: f64,
    scratch: *mut c_void,
    bytes: usize,
) -> ll_status {
    unsafe {
        changing(system, |system| {
            system.admit(present(scratch))?;
            let scratch =
                core::slice::from_raw_parts_mut(scratch.cast(), bytes.min(system.checkpoint_size()));
            system.set_energy_with(energy, scratch)
        })
    }
}
