//! What a run can measure beside its plain averages. Each probe holds sums of bounded size, and starts afresh with the run.

mod average;
mod coarsening;
mod correlations;
mod fourier;
mod frank;
mod profile;
mod request;
mod spectrum;
mod structure;

pub use average::Average;
pub use coarsening::{Coarsening, Decay};
pub use correlations::{Correlations, Lag};
pub use frank::{ElasticConstants, Frank, elastic_constants};
pub use profile::{Layer, Layers, Profile};
pub use request::Probes;
pub use spectrum::{Spectrum, Wave};
pub use structure::{Shells, Structure};

use super::Sample;
use crate::{Result, System};

pub(super) trait Probe {
    /// Takes in sample `number`. Number 0 ends the equilibration, and is in no average.
    fn add(&mut self, number: u64, system: &System, sample: &Sample) -> Result<()>;
    /// Forgets all samples.
    fn clear(&mut self);
    /// Appends all that [`take_up`](Self::take_up) needs.
    fn put(&self, numbers: &mut Vec<f64>);
    /// None if there are too few numbers.
    fn take_up(&mut self, numbers: &mut &[f64]) -> Option<()>;
}

/// Fills each of `parts` from the front of `numbers`.
fn take_parts<'a>(numbers: &mut &[f64], parts: impl IntoIterator<Item = &'a mut [f64]>) -> Option<()> {
    parts
        .into_iter()
        .try_for_each(|part| numbers.split_off(..part.len()).map(|front| part.copy_from_slice(front)))
}

/// The methods of a [`Probe`] whose sums are all in some [`Series`](super::Series).
macro_rules! sums_in_series {
    ($($field:ident),+) => {
        fn clear(&mut self) {
            $(self.$field.fill(Series::default());)+
        }

        fn put(&self, numbers: &mut Vec<f64>) {
            $(self.$field.iter().for_each(|series| series.put(numbers));)+
        }

        fn take_up(&mut self, numbers: &mut &[f64]) -> Option<()> {
            $(for series in &mut self.$field {
                *series = Series::take_up(numbers)?;
            })+
            Some(())
        }
    };
}
use sums_in_series;
