//! The kernel of `lebwohl`: the lattice, its sweeps and its sums, with no need of `std`.
//!
//! It is a crate of its own so that an edit above it compiles none of its rules. Depend on `lebwohl`, which has
//! all these names and keeps them from release to release.

#![no_std]
#![warn(missing_docs)]
#![deny(unsafe_code)]

#[cfg(any(feature = "std", test))]
extern crate std;

mod checkpoint;
mod config;
mod dynamics;
mod error;
mod lattice;
mod math;
mod model;
mod observables;
mod sampling;
#[allow(unsafe_code)]
mod simd;
mod sweep;
mod system;

pub use checkpoint::CheckpointSpan;
pub use config::{Config, Integrator, Model};
pub use dynamics::Order;
pub use error::{Error, Result};
pub use lattice::{Number, View};
pub use model::Particle;
pub use observables::Observables;
pub use observables::correlation::{Correlation, OrderMode};
pub use observables::stiffness::StiffnessSums;
pub use simd::{Backend, Precision, in_standard_mode};
pub use sweep::{Link, Slab};
pub use system::{Relaxation, SiteKind, System};

/// What the layers above need beside the public names. It may change in any release, as may each hidden method.
#[doc(hidden)]
pub mod internal {
    pub use crate::config::numbered;
    pub use crate::error::require;
    pub use crate::lattice::HostArray;
    pub use crate::math::scalar::{cross, dot, is_finite, plus};
    pub use crate::model::INSIDE;
    pub use crate::sampling::Descent;
    pub use crate::simd::{Mode, without_exceptions};
    pub use crate::sweep::{accumulate, admit};
}
