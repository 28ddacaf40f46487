//! The settings of a transition.

use super::common::plot;
use crate::study::Schedule;
use crate::study::settings::{Group, Keys, Setting};
use std::path::PathBuf;

pub const SHELLS: Setting<u64> =
    Setting::new("shells", "The number of energies").default(|| Schedule::default().shells as u64);
pub const SWEEPS: Setting<u64> =
    Setting::new("sweeps", "The mean number of sweeps that are measured at an energy")
        .default(|| Schedule::default().sweeps);
pub const EQUILIBRATE: Setting<u64> =
    Setting::new("equilibrate", "Sweeps to discard at each energy [default: a tenth of `sweeps`]")
        .shown_as("SWEEPS");
pub const FROM: Setting<f64> =
    Setting::new("from", "The lowest energy per spin [default: the range is found by two short surveys]")
        .shown_as("ENERGY")
        .needs("to");
pub const TO: Setting<f64> =
    Setting::new("to", "The highest energy per spin").shown_as("ENERGY").needs("from");
pub const TABLES: Setting<PathBuf> = Setting::new(
    "tables",
    "Write each energy's temperature and order to NAME-shells.csv, and ln Omega and the distribution to NAME-states.csv",
)
.shown_as("NAME")
.group(Group::Files);
pub const PLOT: Setting<PathBuf> = plot(|| "transition.svg".into());
pub const THREADS: Setting<u64> = Setting::new(
    "threads",
    "The energies that run side by side, which changes no result [default: one for each core]",
)
.within(1, 1024)
.free_on_resume()
.group(Group::Kernel);

pub fn keys() -> Keys {
    vec![&SHELLS, &SWEEPS, &EQUILIBRATE, &FROM, &TO, &TABLES, &PLOT]
}
