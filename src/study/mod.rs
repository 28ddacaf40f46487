//! From a question to averages that can be trusted: cells, samplers, runs and their errors.
//!
//! This layer needs the feature `study`, and reaches the kernel through its public interface alone.
//!
//! ```
//! use lebwohl::study::{Cell, Geometry, Motion, Plan, Replicas, Sampler};
//! use lebwohl::{Config, System};
//!
//! let cell = Cell::new(Geometry::Hybrid, [8, 8, 7]);
//! let mut system = System::new(&cell.configure(Config::default()))?;
//! cell.build(&mut system)?;
//! cell.fit(&mut system)?;
//!
//! let plan = Plan::new(Motion::new(Sampler::Overrelax, 0.7, &system), 1000, 20_000, 10);
//! let mut replicas = Replicas::new(vec![system]);
//! replicas.run(&plan)?;
//! let report = replicas.report(&plan);
//! assert!(report.warnings.is_empty() && report.order.is_reliable);
//! println!("order {}", report.order);
//! # Ok::<(), lebwohl::Error>(())
//! ```

mod cell;
mod estimate;
pub(crate) mod field;
mod motion;
mod probes;
mod refusal;
mod replicas;
mod report;
mod run;
mod seeds;
mod series;
mod transition;
pub mod vector;

pub use cell::{Cell, Geometry};
pub use estimate::{Estimate, RELIABLE_LENGTH, fit_line};
pub use field::{Alignment, Disclination, Image, Optics, OrderField, Tensor, disclinations};
pub use motion::{Motion, Sampler};
pub use probes::{
    Average, Coarsening, Correlations, Decay, ElasticConstants, Frank, Lag, Layer, Layers, Profile, Shells,
    Spectrum, Structure, Wave, elastic_constants,
};
pub use refusal::Refusal;
pub use replicas::Replicas;
pub use report::{Report, Warning};
pub use run::{Plan, Run, Sample};
pub use seeds::{replica_seed, seed_for_state};
pub use series::{Series, estimate};
pub use transition::{Canonical, Coexistence, Density, Schedule, Shell, Transition};
