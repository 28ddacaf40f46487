//! Spin dynamics and Monte Carlo for the Lebwohl-Lasher model of nematic liquid crystals.
//!
//! Unit spins sit on a periodic cubic lattice, and each pair of neighbours has the energy
//! −J P₂(s·k). They move by ds/dt = ∂H/∂s × s. Boltzmann's constant is 1.
//!
//! ```
//! use lebwohl::{Config, System};
//!
//! let config = Config::new([8, 8, 8]).seed(42);
//! let mut workspace = vec![0; System::workspace_size(&config)?];
//! let mut system = System::in_workspace(&config, &mut workspace)?;
//!
//! system.metropolis(0.9, 2000)?;
//! system.minimize_magnetization()?; // or the director precesses
//! let before = system.observe()?;
//! system.step(0.01, 1000)?;
//! assert!((system.observe()?.energy - before.energy).abs() < 1e-3);
//! # Ok::<(), lebwohl::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `std` (default) | the allocating constructors; without it the crate is `no_std` and allocates nothing |
//! | `threads` (default) | more than one thread for a system |
//! | `ffi` | the C functions |
//! | `capi` | those, and their header in `OUT_DIR` |
//! | `panic-handler` | what a C library without `std` must bring along |
//! | `study` | the module `study`: cells, runs and their errors, probes, optics and the density of states |
//! | `files` | that, and the modules `files` and `report`: states in tables, dumps, arrays and VTK files; results as tables and pictures |
//! | `job` | those, and the module `job`: a study from its description, with its files and checkpoints |
//! | `cli` | the command-line tool, and the module `tool` that holds it |

#![cfg_attr(not(feature = "study"), no_std)]
#![warn(missing_docs)]
#![deny(unsafe_code)]

#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "ffi")]
#[allow(unsafe_code)]
mod capi;
#[cfg(feature = "study")]
mod compat;
#[cfg(feature = "files")]
pub mod files;
#[cfg(feature = "job")]
pub mod job;
#[cfg(feature = "files")]
pub mod report;
#[cfg(feature = "study")]
pub mod study;
#[cfg(feature = "cli")]
pub mod tool;

#[doc(inline)]
pub use lebwohl_kernel::{
    Backend, CheckpointSpan, Config, Correlation, Error, Integrator, Link, Model, Number, Observables, Order,
    OrderMode, Particle, Precision, Relaxation, Result, SiteKind, Slab, StiffnessSums, System, View,
    in_standard_mode,
};

/// For the Python package, which lets Ctrl-C end a relaxation.
#[doc(hidden)]
pub use lebwohl_kernel::internal::Descent;

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Runs the manual's Rust samples.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[cfg_attr(feature = "job", doc = include_str!("../docs/jobs.md"))]
mod manual {}
