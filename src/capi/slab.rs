//! Slabs of a lattice that several ranks share.

use super::Mode;
use crate::{Config, Error, Link, Result, Slab};
use core::ffi::c_void;
use core::sync::atomic::{AtomicUsize, Ordering};
use lebwohl_kernel::internal::require;

/// Sends `to_below` and `to_above` to the neighbouring ranks, and receives what those send to this one.
/// The ranks form a ring, and each buffer has `bytes` bytes. Returns 0 on success.
pub type ll_exchange_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        to_below: *const c_void,
        to_above: *const c_void,
        from_below: *mut c_void,
        from_above: *mut c_void,
        bytes: usize,
    ) -> i32,
>;

/// Replaces each word by its bitwise or over all ranks. Returns 0 on success.
pub type ll_combine_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, words: *mut u64, count: usize) -> i32>;

/// Frees the context.
pub type ll_release_fn = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// One rank's part of a lattice that is cut along z, and its way to the others. lebwohl_mpi.h fills it in.
/// Only the thread that calls the library calls back.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ll_slab {
    /// This rank, from 0.
    pub rank: i32,
    /// The number of ranks.
    pub ranks: i32,
    /// This rank's lowest z, from 0. It follows on from the planes of the rank before.
    pub first_plane: i32,
    /// This rank's number of z planes. If it and `first_plane` are 0, the planes are shared out evenly.
    pub planes: i32,
    /// Passed to the three calls.
    pub context: *mut c_void,
    /// Needed with more than one rank.
    pub exchange: ll_exchange_fn,
    /// Needed with more than one rank.
    pub combine: ll_combine_fn,
    /// Called by ll_destroy, and not by a create call that fails. May be NULL.
    pub release: ll_release_fn,
}

impl ll_slab {
    pub(super) fn take(&self, config: &Config) -> Result<Slab> {
        let count = |number: i32| usize::try_from(number).map_err(|_| Error::Slab);
        let (rank, ranks, first, planes) =
            (count(self.rank)?, count(self.ranks)?, count(self.first_plane)?, count(self.planes)?);
        require(ranks == 1 || self.exchange.is_some(), Error::NullPointer)?;
        Ok(if first == 0 && planes == 0 {
            Slab::even(config.size[2], rank, ranks)
        } else {
            Slab { rank, ranks, planes: first..first + planes }
        })
    }
}

/// The callbacks, and the floating-point mode that the host had when it last called.
pub(super) struct HostLink(ll_slab, AtomicUsize);

// SAFETY: the library uses a link only on the thread that called it.
unsafe impl Sync for HostLink {}

impl HostLink {
    pub(super) fn new(slab: &ll_slab, mode: Mode) -> Result<Self> {
        require(slab.ranks <= 1 || slab.combine.is_some(), Error::NullPointer)
            .map(|()| Self(*slab, AtomicUsize::new(mode.0)))
    }

    /// The link to the other ranks, if there are any.
    pub(super) fn to_others(&self) -> Option<&dyn Link> {
        (self.0.ranks > 1).then_some(self)
    }

    pub(super) fn expect_mode(&self, mode: Mode) {
        self.1.store(mode.0, Ordering::Relaxed);
    }

    fn call_back(&self, callback: impl FnOnce() -> Option<i32>) -> Result<()> {
        require(Mode(self.1.load(Ordering::Relaxed)).during(|_| callback()) == Some(0), Error::Communication)
    }

    pub(super) fn release(&self, mode: Mode) {
        // SAFETY, here and below: the host gave these calls for this context, and the lengths are the slices'.
        self.0.release.inspect(|release| mode.during(|_| unsafe { release(self.0.context) }));
    }
}

impl Link for HostLink {
    fn exchange(
        &self,
        to_below: &[u8],
        to_above: &[u8],
        from_below: &mut [u8],
        from_above: &mut [u8],
    ) -> Result<()> {
        let (sent, received) =
            ([to_below, to_above].map(<[u8]>::as_ptr), [from_below, from_above].map(<[u8]>::as_mut_ptr));
        self.call_back(|| {
            self.0.exchange.map(|exchange| unsafe {
                exchange(
                    self.0.context,
                    sent[0].cast(),
                    sent[1].cast(),
                    received[0].cast(),
                    received[1].cast(),
                    to_below.len(),
                )
            })
        })
    }

    fn combine(&self, words: &mut [u64]) -> Result<()> {
        self.call_back(|| {
            self.0.combine.map(|combine| unsafe { combine(self.0.context, words.as_mut_ptr(), words.len()) })
        })
    }
}
