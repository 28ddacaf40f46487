//! What a C program holds.

use super::slab::HostLink;
use crate::System;

/// A lattice of spins, with its random streams and all that acts on it.
pub struct ll_system {
    pub(super) system: System<'static>,
    /// Of the last call of `ll_metropolis`.
    pub(super) acceptance: f64,
    pub(super) link: Option<&'static HostLink>,
    /// The workspace, if the library allocated it.
    #[cfg(feature = "std")]
    pub(super) owned: Option<(*mut u8, std::alloc::Layout)>,
    /// If `ll_build` made it.
    #[cfg(feature = "job")]
    pub(super) origin: Option<Box<crate::job::Origin>>,
}
