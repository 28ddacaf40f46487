//! Averages with errors that include the correlations between samples.

mod estimate;
mod series;

pub use estimate::{Estimate, RELIABLE_LENGTH, fit_line};
pub(crate) use series::SavedSeries;
pub use series::{Series, estimate};
