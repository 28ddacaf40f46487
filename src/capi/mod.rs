//! The C interface. It checks pointers and calls the Rust interface, file for file.
//!
//! All `unsafe` here rests on the rule at the top of the header: a pointer is null, or is aligned and
//! points to as much as its description says. Counts are checked before an array is touched.

// The types bear their C names, and that one rule is the safety section of every function.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod config;
mod constants;
mod create;
mod forces;
mod handle;
mod measure;
mod moves;
#[cfg(all(feature = "panic-handler", not(feature = "std"), not(test)))]
mod panic;
mod particles;
mod restart;
mod slab;
mod spins;
/// cbindgen:ignore
#[cfg(feature = "job")]
mod study;
#[cfg(feature = "std")]
mod tickets;
mod views;

use crate::{Error, Result, System};
use core::ffi::c_char;
use handle::ll_system;
use lebwohl_kernel::internal::{Mode, require};

/// LL_OK, or one of the LL_ERROR_ numbers.
pub type ll_status = i32;

/// The call succeeded.
pub const LL_OK: i32 = 0;

/// The cause of a status, and its remedy. The text is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ll_status_message(status: ll_status) -> *const c_char {
    match Error::from_code(status) {
        Some(error) => error.message(),
        None if status == LL_OK => c"success",
        None => c"unknown status; pass a value that a lebwohl call returned",
    }
    .as_ptr()
}

/// The version of the library, as three numbers with dots. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ll_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Runs a call in the standard floating-point mode, and keeps a panic from unwinding into the host.
/// The call is given the host's mode.
fn guard_with_mode(call: impl FnOnce(Mode) -> Result<()>) -> ll_status {
    let mut call = Some(call);
    run_guarded(&mut |host| call.take().map_or(Err(Error::Internal), |call| call(host)))
}

/// Not generic, so that it is compiled once.
fn run_guarded(call: &mut dyn FnMut(Mode) -> Result<()>) -> ll_status {
    let outcome = Mode::standard().during(|host| {
        #[cfg(feature = "std")]
        return std::panic::catch_unwind(core::panic::AssertUnwindSafe(|| call(host)))
            .unwrap_or(Err(Error::Internal));
        #[cfg(not(feature = "std"))]
        call(host)
    });
    outcome.map_or_else(|error| error as ll_status, |()| LL_OK)
}

fn guard(call: impl FnOnce() -> Result<()>) -> ll_status {
    guard_with_mode(|_| call())
}

/// The same for a call on a system, whose callbacks must run in the host's mode.
unsafe fn guard_on(handle: *const ll_system, call: impl FnOnce() -> Result<()>) -> ll_status {
    guard_with_mode(|host| {
        unsafe { handle.as_ref() }.ok_or(Error::NullPointer)?.link.inspect(|link| link.expect_mode(host));
        call()
    })
}

unsafe fn reading(handle: *const ll_system, call: impl FnOnce(&System) -> Result<()>) -> ll_status {
    unsafe { guard_on(handle, || call(&(*handle).system)) }
}

unsafe fn changing(handle: *mut ll_system, call: impl FnOnce(&mut System) -> Result<()>) -> ll_status {
    unsafe { guard_on(handle, || call(&mut (*handle).system)) }
}

fn present<T>(pointer: *const T) -> Result<()> {
    require(!pointer.is_null(), Error::NullPointer)
}

unsafe fn give<T>(out: *mut T, value: T) -> Result<()> {
    present(out).map(|()| unsafe { out.write(value) })
}

unsafe fn triple<T: Copy>(first: *const T) -> Result<[T; 3]> {
    present(first).map(|()| unsafe { first.cast::<[T; 3]>().read() })
}

/// An array with an entry for each site.
unsafe fn per_site<'a, T>(system: &System, first: *const T, sites: usize) -> Result<&'a [T]> {
    present(first)
        .and(system.check_count(sites))
        .map(|()| unsafe { core::slice::from_raw_parts(first, sites) })
}

unsafe fn per_site_mut<'a, T>(system: &System, first: *mut T, sites: usize) -> Result<&'a mut [T]> {
    present(first)
        .and(system.check_count(sites))
        .map(|()| unsafe { core::slice::from_raw_parts_mut(first, sites) })
}

/// Turns the refusal of a null pointer into `None`.
fn optional<T>(array: Result<T>) -> Result<Option<T>> {
    match array {
        Err(Error::NullPointer) => Ok(None),
        other => other.map(Some),
    }
}

/// No buffer is longer than `isize::MAX`, whatever its caller says.
unsafe fn bytes_at<'a>(first: *const core::ffi::c_void, bytes: usize) -> Result<&'a [u8]> {
    present(first)
        .map(|()| unsafe { core::slice::from_raw_parts(first.cast(), bytes.min(isize::MAX as usize)) })
}

/// Writes the first `bytes` bytes of a struct, which are all that an older caller knows.
unsafe fn give_front<T>(out: *mut T, bytes: usize, value: &T) {
    unsafe {
        out.cast::<u8>()
            .copy_from_nonoverlapping(core::ptr::from_ref(value).cast(), bytes.min(size_of::<T>()))
    }
}
