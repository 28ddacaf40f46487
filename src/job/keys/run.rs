//! The settings of a run.

use super::common::{DAMPING, DT, REALIZATIONS, TOLERANCE, WITH_AVERAGES, relaxes, takes_averages};
use super::lattice::{FIELD, FLEXO, INPUT, P1, POLAR_FIELD, precesses};
use super::pictures;
use crate::study::probes::coarsening::COARSENING;
use crate::study::run::{Level, Ramp};
use crate::study::settings::Group::Files;
use crate::study::settings::{Keys, Setting, Settings};
use crate::study::{Motion, Sampler};
use std::path::PathBuf;

pub const STEADY_TEMPERATURE: Setting<f64> = Setting::new("temperature", "The temperature").default(|| 1.0);
pub const TEMPERATURE: Setting<Level> = Setting::new(
    "temperature",
    "The temperature of the equilibration, and of a sampler that has one; or a protocol, as points of a step and a \
     temperature, such as 0:1.3,20000:0.6",
)
.default(|| Level::Fixed(1.0))
.only("with a bath, or with some `equilibrate` and no `energy`", has_temperature);
pub const ENERGY: Setting<f64> = Setting::new(
    "energy",
    "The energy per spin at which to equilibrate and run dynamics, in place of a temperature",
);
pub const EQUILIBRATE: Setting<u64> = Setting::new(
    "equilibrate",
    "Metropolis sweeps before the run [default: 5000, or 0 with `input`, `coarsening` or relax]",
)
.default_from(|settings| {
    Some(if settings.is_given(&INPUT) || settings.is_on(&COARSENING) || relaxes(settings) { 0 } else { 5000 })
})
.shown_as("SWEEPS");
pub const SAMPLER: Setting<Sampler> =
    Setting::new("sampler", "What a step is; overrelax gives each spin a half turn and a Metropolis trial, and relax slides to a minimum of the energy [default: dynamics, or metropolis under a protocol]")
        .default_from(|settings| Some(last_step(settings).map_or(Sampler::Dynamics, |_| Sampler::Metropolis)));
pub const STEPS: Setting<u64> =
    Setting::new("steps", "The length of the run, or the most sweeps of relax [default: 20000, that of a protocol, or 1000000 for relax]")
        .default_from(|settings| {let usual = if relaxes(settings) { Motion::MOST_SWEEPS } else { 20_000 }; Some(last_step(settings).filter(|&step| step > 0).unwrap_or(usual))});
pub const EVERY: Setting<u64> = Setting::new("every", "Steps between rows of the time series")
    .default(|| 10)
    .at_least(1)
    .shown_as("STEPS")
    .only(WITH_AVERAGES, takes_averages);
pub const KEEP_MAGNETIZATION: Setting<bool> = Setting::switch(
    "keep_magnetization",
    "Flip no spins before dynamics or langevin, and let the director precess",
)
.only("for a nematic with no polar terms, with a sampler that precesses", |settings| {
    let is_apolar =
        settings.has_default(&P1) && settings.has_default(&FLEXO) && settings.has_default(&POLAR_FIELD);
    precesses(settings) && is_apolar && settings.is_among("model", &["heisenberg"]) != Some(true)
});
pub const SAVE_SPINS: Setting<PathBuf> = Setting::new(
    "save_spins",
    "Write the last spins: as .csv, .npy or .dump by the ending, and else as a text table; add .gz for gzip",
)
.shown_as("FILE")
.group(Files);
pub const VTK: Setting<PathBuf> =
    Setting::new("vtk", "Write the last state for ParaView; end the name in .vtk")
        .shown_as("FILE")
        .group(Files);

pub const FRAMES: Setting<PathBuf> = Setting::new(
    "frames",
    "Write frames: for NAME.vtk, numbered files and NAME.vtk.series, which ParaView plays; for NAME.dump, a dump for OVITO; for NAME.npy, one array of all",
)
.shown_as("FILE")
.group(Files);
pub const FRAME_EVERY: Setting<u64> = Setting::new("frame_every", "Steps between `frames`")
    .default(|| 1000)
    .at_least(1)
    .quiet()
    .shown_as("STEPS")
    .needs("frames");

/// The Frank constants need a longer run than most averages.
pub const STEPS_FOR_CONSTANTS: Setting<u64> =
    Setting::new("steps", "The length of the run").default(|| 50_000);

fn has_temperature(settings: &Settings) -> bool {
    let is_undamped =
        settings.get(&SAMPLER) == Some(Sampler::Langevin) && settings.get(&DAMPING) == Some(0.0);
    let has_bath = match settings.get(&SAMPLER) {
        Some(Sampler::Dynamics) => false,
        Some(Sampler::Relax) => settings.is_among("temperature", &["0"]) == Some(true),
        _ => !is_undamped,
    };
    has_bath || !settings.is_given(&ENERGY) && settings.get(&EQUILIBRATE) != Some(0)
}

pub fn keys() -> Keys {
    let own: Keys = vec![
        &TEMPERATURE,
        &ENERGY,
        &EQUILIBRATE,
        &SAMPLER,
        &STEPS,
        &DT,
        &DAMPING,
        &TOLERANCE,
        &EVERY,
        &KEEP_MAGNETIZATION,
        &REALIZATIONS,
        &SAVE_SPINS,
        &VTK,
        &FRAME_EVERY,
        &FRAMES,
    ];
    [own, pictures::KEYS.into()].concat()
}

pub fn keys_for_constants() -> Keys {
    vec![&STEADY_TEMPERATURE, &STEPS_FOR_CONSTANTS]
}

/// Those of the temperature and of the two fields.
pub fn ramps(settings: &Settings) -> [Option<Ramp>; 3] {
    [&TEMPERATURE, &FIELD, &POLAR_FIELD].map(|setting| settings.get(setting).and_then(|level| level.ramp()))
}

/// The step of the last point. None if there is no protocol.
pub fn last_step(settings: &Settings) -> Option<u64> {
    ramps(settings).iter().flatten().map(Ramp::last_step).max()
}
