//! The settings that several studies have.

use crate::study::Motion;
use crate::study::settings::Group::Files;
use crate::study::settings::{Automatic, Key, Setting, Settings};
use std::path::PathBuf;

pub const DT: Setting<Automatic> = Setting::new(
    "dt",
    "The time step; auto is 0.01, or as much less as the coupling, walls, field and damping need",
)
.default(|| Automatic(None))
.only("with a sampler that has a time step", |settings| {
    settings.is_among("sampler", &["metropolis", "overrelax", "relax"]) == Some(false)
});
pub const DAMPING: Setting<f64> = Setting::new("damping", "The damping of langevin")
    .default(|| Motion::USUAL_DAMPING)
    .only("with `sampler = \"langevin\"`", |settings| {
        settings.is_among("sampler", &["langevin"]) == Some(true)
    });

pub const TOLERANCE: Setting<f64> =
    Setting::new("tolerance", "The largest torque that relax leaves, in units of |J|")
        .default(|| Motion::USUAL_TOLERANCE)
        .quiet()
        .only("with `sampler = \"relax\"`", relaxes);
pub const REALIZATIONS: Setting<bool> = Setting::switch(
    "realizations",
    "Take the systems that a program hands in as realizations of disorder, whose walls and site fields may differ",
);

pub const OUTPUT: Setting<PathBuf> =
    Setting::new("output", "Write the CSV here [default: standard output]").shown_as("FILE").group(Files);
pub const CHECKPOINT: Setting<PathBuf> = Setting::new(
    "checkpoint",
    "Save the job here at intervals and when it is stopped, and go on from here if it is there",
)
.shown_as("FILE")
.group(Files);
pub const CHECKPOINT_EVERY: Setting<f64> = Setting::new("checkpoint_every", "The time between checkpoints")
    .default(|| 300.0)
    .shown_as("SECONDS")
    .free_on_resume()
    .group(Files)
    .only("with a `checkpoint`", |settings| settings.is_given(&CHECKPOINT));

pub const CORES: Setting<u64> = Setting::new(
    "cores",
    "The most cores that replicas, tempering and shells take, which changes no result [default: all]",
)
.at_least(1)
.free_on_resume();

pub const KEYS: [&dyn Key; 4] = [&CORES, &OUTPUT, &CHECKPOINT, &CHECKPOINT_EVERY];

pub const fn plot(default: fn() -> PathBuf) -> Setting<PathBuf> {
    Setting::new("plot", "Write the plot here, as SVG").default(default).shown_as("FILE").group(Files)
}

pub fn relaxes(settings: &Settings) -> bool {
    settings.is_among("sampler", &["relax"]) == Some(true)
}

/// The condition of a setting that counts only for averages.
pub const WITH_AVERAGES: &str = "with a `sampler` other than relax";

pub fn takes_averages(settings: &Settings) -> bool {
    !relaxes(settings)
}
