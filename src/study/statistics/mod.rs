//! Averages with errors that include the correlations between samples.

mod estimate;
mod series;
mod spread;

pub(crate) use estimate::FEWEST_RUNS;
pub use estimate::{Estimate, RELIABLE_LENGTH, fit_line};
pub(crate) use series::{MAX_BLOCKS, SavedSeries};
pub use series::{Series, checked_estimate, estimate};
