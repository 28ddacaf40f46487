//! The probes that come with the library. Each is one file, with its settings, sums, pooling and table.

#[cfg(feature = "job")]
pub(crate) mod along_field;
mod average;
#[cfg(feature = "job")]
pub(crate) mod biaxial;
pub(crate) mod coarsening;
mod correlations;
mod fourier;
mod frank;
mod groups;
#[cfg(feature = "job")]
pub(crate) mod in_plane;
mod magnetization;
#[cfg(feature = "job")]
pub(crate) mod off_axes;
#[cfg(feature = "files")]
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) mod particle_force;
mod power;
pub(crate) mod profile;
mod species;
mod spectrum;
mod stiffness;
mod stock;
pub(crate) mod structure;

pub use average::Average;
pub use coarsening::{Coarsening, Decay};
pub use correlations::{Correlations, Lag};
pub use frank::{ElasticConstants, Frank, elastic_constants};
pub use magnetization::Magnetization;
#[cfg(feature = "job")]
pub(crate) use magnetization::PolarOrder;
pub use profile::{Layer, Layers, Profile};
pub use species::Species;
pub use spectrum::{Spectrum, Wave};
pub use stiffness::Stiffness;
pub(crate) use stock::Stock;
pub use structure::{Shells, Structure};

use super::settings::Setting;
use super::{Estimate, Plan, RELIABLE_LENGTH, Warning};

/// A probe in this list has its flag, its key in a job file and its keyword in Python. Add new ones at the end:
/// checkpoints before version 4 have their sums in this order.
pub(crate) const STOCK: &[Stock] = &[
    correlations::STOCK,
    average::STOCK,
    profile::STOCK,
    structure::STOCK,
    frank::STOCK,
    spectrum::STOCK,
    coarsening::STOCK,
    stiffness::STOCK,
];

/// The probes that a job adds by itself. One that began without them goes on without them.
#[cfg(feature = "job")]
pub(crate) const UNASKED: [&str; 4] =
    [Magnetization::NAME, along_field::AlongField::NAME, in_plane::InPlane::NAME, off_axes::OffAxes::NAME];

// What the probes over windows of time share.
pub(crate) const LAGS: Setting<u64> =
    Setting::new("lags", "The longest lag of `correlations` in samples, and the frequencies of `spectrum`")
        .default(|| 100)
        .within(1, 1_000_000)
        .only("with `correlations` or `spectrum`", |settings| {
            settings.asks_for("correlations") || settings.asks_for("spectrum")
        });
pub(crate) const MODE: Setting<[i32; 3]> = Setting::new(
    "mode",
    "The director mode of `correlations` and `spectrum`, as whole waves along x, y and z",
)
.default(|| [1, 0, 0])
.shown_as("X,Y,Z")
.only("with `correlations` or `spectrum`", |settings| {
    settings.asks_for("correlations") || settings.asks_for("spectrum")
});

/// For means over windows of `window` steps.
fn window_warning(subject: &str, means: &[Estimate], window: u64) -> Option<String> {
    let slowest =
        means.iter().filter(|mean| mean.is_too_short()).map(|mean| mean.longest_time()).reduce(f64::max)?;
    let steps = (2.0 * RELIABLE_LENGTH * slowest).ceil() as u64 * window;
    Some(format!(
        "{subject} too few independent windows for their errors to be trusted; use `steps = {steps}` at least, or fewer `lags`"
    ))
}

/// Without a `plan` the averages are those of a single field.
fn doubts(averages: impl Iterator<Item = (&'static str, Estimate)>, plan: Option<&Plan>) -> Vec<String> {
    match plan {
        Some(plan) => {
            Warning::about(&Vec::from_iter(averages), plan).iter().map(ToString::to_string).collect()
        }
        None => vec!["a single field gives no errors; for those, measure it with `run`".into()],
    }
}
