//! Results as tables and pictures, and reading them back. This layer needs the feature `files`.
//!
//! A [`Sheet`](crate::study::Sheet) writes itself as CSV and as SVG. docs/results.md lists the columns.

mod defects;
mod fields;
pub mod pictures;
#[cfg(feature = "job")]
pub(crate) mod protocol;
pub(crate) mod read;
pub(crate) mod record;
pub(crate) mod run;
pub(crate) mod scan;
#[cfg(feature = "job")]
pub(crate) mod stack;
pub(crate) mod transition;
pub(crate) mod write;

pub use defects::defects;
pub use fields::{profile_of, structure_of};
pub use read::Loaded;

// `read` opens today's tables, and this adds the older ones.
pub use crate::compat::tables::load;
