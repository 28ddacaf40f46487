//! The settings of a transition.

use super::common::plot;
use crate::study::Schedule;
use crate::study::settings::{Group, Keys, Kind, Setting, Value};
use std::ffi::OsStr;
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
pub const PART: Setting<Part> =
    Setting::new("part", "Run only part I of N, counted from 1, and leave it in `checkpoint`")
        .shown_as("I/N")
        .group(Group::Files)
        .needs("checkpoint");
pub const TABLES: Setting<PathBuf> = Setting::new(
    "tables",
    "Write each energy's temperature and order to NAME-shells.csv, and ln Omega and the distribution to NAME-states.csv",
)
.shown_as("NAME")
.group(Group::Files).only("without `part`", |settings| !settings.is_given(&PART));
pub const PLOT: Setting<PathBuf> =
    plot(|| "transition.svg".into()).only("without `part`", |settings| !settings.is_given(&PART));
pub const THREADS: Setting<u64> = Setting::new(
    "threads",
    "The energies that run side by side, which changes no result [default: one for each core]",
)
.within(1, MOST_THREADS as i128)
.free_on_resume()
.group(Group::Kernel);

pub const MOST_THREADS: usize = 1024;

pub fn keys() -> Keys {
    vec![&SHELLS, &SWEEPS, &EQUILIBRATE, &FROM, &TO, &PART, &TABLES, &PLOT]
}

#[derive(Clone, Copy)]
pub struct Part {
    /// From 1.
    pub number: usize,
    pub count: usize,
}

impl Kind for Part {
    fn form() -> String {
        "a part and their number, such as 1/8".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let (number, count) = text.to_str()?.split_once('/')?;
        Some(Self { number: number.parse().ok().filter(|&number| number > 0)?, count: count.parse().ok()? })
    }

    fn value(&self) -> Value {
        Value::Text(format!("{}/{}", self.number, self.count).into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}
