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
mod correlations;
mod estimate;
mod motion;
mod replicas;
mod report;
mod run;
mod seeds;
mod series;
pub mod vector;

pub use cell::{Cell, Geometry};
pub use correlations::{Correlations, Lag};
pub use estimate::{Estimate, RELIABLE_LENGTH, fit_line};
pub use motion::{Motion, Sampler};
pub use replicas::Replicas;
pub use report::{Report, Warning};
pub use run::{Plan, Run};
pub use seeds::{replica_seed, seed_for_state};
pub use series::{Series, estimate};
