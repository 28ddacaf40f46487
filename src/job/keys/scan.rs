//! The settings of a scan.

use super::common::{DAMPING, DT, REALIZATIONS, TOLERANCE, WITH_AVERAGES, plot, relaxes, takes_averages};
use crate::study::probes::Stock;
use crate::study::settings::{Keys, Setting, Settings, Wanted};
use crate::study::{Motion, Named, Sampler};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq)]
pub enum Through {
    Temperature,
    Field,
    PolarField,
}

impl Named for Through {
    const NAMES: &[(&str, Self)] =
        &[("temperature", Self::Temperature), ("field", Self::Field), ("polar_field", Self::PolarField)];
}

pub const THROUGH: Setting<Through> = Setting::new(
    "through",
    "What the points are: temperatures, or strengths of one of the two fields along `field_direction`",
)
.default(|| Through::Temperature)
.quiet()
.shown_as("QUANTITY");
pub const TEMPERATURE: Setting<f64> =
    Setting::new("temperature", "The temperature of a scan through a field");
pub const FROM: Setting<f64> = Setting::new(
    "from",
    "The first point; each later one starts from the state before it, unless `refit` holds",
)
.default_from(|settings| has_usual_range(settings).then_some(1.5));
pub const TO: Setting<f64> = Setting::new("to", "The last point")
    .default_from(|settings| has_usual_range(settings).then_some(0.5))
    .only("with two `points` or more", |settings| settings.get(&POINTS) != Some(1));
pub const POINTS: Setting<u64> = Setting::new("points", "The number of points")
    .default_from(|settings| (!settings.is_given(&AT)).then_some(21))
    .within(1, u32::MAX as i128);
pub const AT: Setting<Vec<f64>> =
    Setting::new("at", "The points themselves, in place of `from`, `to` and `points`")
        .shown_as("A,B,...")
        .replaces(&["from", "to", "points"]);
pub const REFIT: Setting<bool> = Setting::new(
    "refit",
    "Whether each point starts afresh from the state that fits the walls [default: if the start is fitted]",
)
.only("with two points or more", |settings| {
    settings.get(&POINTS).or(settings.get(&AT).map(|points| points.len() as u64)) != Some(1)
});
pub const EQUILIBRATE: Setting<u64> = Setting::new("equilibrate", "Steps to discard at each point")
    .default(|| 5000)
    .shown_as("STEPS")
    .only(WITH_AVERAGES, takes_averages);
pub const STEPS: Setting<u64> = Setting::new(
    "steps",
    "Steps to average over at each point, or the most sweeps of relax [default: 50000, or 1000000 for relax]",
)
.default_from(|settings| Some(if relaxes(settings) { Motion::MOST_SWEEPS } else { 50_000 }))
.alias("sweeps");
pub const EVERY: Setting<u64> = Setting::new("every", "Steps between measurements")
    .default(|| 5)
    .at_least(1)
    .shown_as("STEPS")
    .only(WITH_AVERAGES, takes_averages);
pub const SAMPLER: Setting<Sampler> =
    Setting::new("sampler", "What a step is; relax gives the cold curve through a field; dynamics holds no temperature, and is refused")
        .default(|| Sampler::Metropolis);
pub const TEMPERING: Setting<bool> = Setting::switch(
    "tempering",
    "Run the temperatures side by side, and let neighbours swap their states after each measurement",
);
pub const REWEIGHT: Setting<Wanted> = Stock::table(
    "reweight",
    "Join the temperatures into smooth curves with their peaks, and write those to NAME.csv and NAME.svg",
);
pub const PLOT: Setting<PathBuf> = plot(|| "scan.svg".into());

pub fn keys() -> Keys {
    vec![
        &THROUGH,
        &TEMPERATURE,
        &FROM,
        &TO,
        &POINTS,
        &AT,
        &REFIT,
        &EQUILIBRATE,
        &STEPS,
        &EVERY,
        &SAMPLER,
        &DT,
        &DAMPING,
        &TOLERANCE,
        &TEMPERING,
        &REALIZATIONS,
        &PLOT,
        &REWEIGHT,
    ]
}

fn has_usual_range(settings: &Settings) -> bool {
    settings.get(&THROUGH) == Some(Through::Temperature) && !settings.is_given(&AT)
}
