//! From a question to averages that can be trusted: cells, samplers, runs and their errors.
//!
//! This layer needs the feature `study`, and reaches the kernel through its public interface alone.
//!
//! ```
//! use lebwohl::Config;
//! use lebwohl::study::{Cell, Geometry, Motion, Plan, Replicas, Sampler, Start};
//!
//! let system = Cell::new(Geometry::Hybrid, [8, 8, 7]).system(Config::default(), Start::Fitted)?;
//! let plan = Plan::new(Motion::new(Sampler::Overrelax, 0.7, &system), 1000, 20_000, 10);
//! let mut replicas = Replicas::new(vec![system]);
//! replicas.proceed(&plan, u64::MAX, &mut |_, _, _| ())?;
//! let report = replicas.report(&plan);
//! assert!(report.warnings.is_empty() && report.order.is_reliable);
//! println!("order {}", report.order);
//! # Ok::<(), lebwohl::study::Refusal>(())
//! ```

pub(crate) mod cell;
pub(crate) mod field;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod imposed;
pub(crate) mod ledger;
pub(crate) mod memory;
pub(crate) mod molecules;
pub(crate) mod names;
#[cfg(feature = "cli")]
pub(crate) mod paper;
pub mod plot;
pub(crate) mod positional;
pub(crate) mod probes;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod quantities;
pub(crate) mod refusal;
mod remedy;
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod reweighting;
pub(crate) mod run;
#[doc(hidden)]
pub mod settings;
mod sheet;
pub(crate) mod statistics;
pub(crate) mod transition;
pub mod vector;
pub(crate) mod workers;

// A released path. Nothing here uses it.
pub use crate::compat::study::Probes;

pub use cell::{Cell, Disorder, Easy, Geometry, Particles, Shape, Specimen, Start, Wall};
pub use field::{Alignment, Disclination, Image, Optics, OrderField, Tensor, disclinations};
pub use ledger::Ledger;
pub use names::{Named, lasting};
pub use probes::{
    Average, Coarsening, Correlations, Decay, ElasticConstants, Frank, Lag, Layer, Layers, Magnetization,
    Profile, Shells, Species, Spectrum, Stiffness, Structure, Wave, elastic_constants,
};
pub use refusal::Refusal;
pub use remedy::Remedy;
pub use reweighting::Reweighting;
pub use run::{
    Batch, Findings, Motion, Plan, Point, Probe, Quantity, Replicas, Report, Row, Run, Sample, Sampler, Scan,
    Warning, relax_past_saddles, replica_seed, seed_for_state,
};
pub use sheet::{Plot, Sheet};
pub use statistics::{Estimate, RELIABLE_LENGTH, Series, checked_estimate, estimate, fit_line};
pub use transition::{Canonical, Coexistence, Density, Schedule, Shell, Transition};
