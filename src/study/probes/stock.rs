//! How a probe is asked for by name.

use super::LAGS;
use crate::System;
use crate::study::memory::Need;
use crate::study::quantities::Definition;
use crate::study::refusal::require;
use crate::study::run::AnyProbe;
use crate::study::settings::{Group, Key, Setting, Settings, Wanted};
use crate::study::{Plan, Refusal, Run};

type Made = Result<Box<dyn AnyProbe>, Refusal>;

/// A probe that comes with the library.
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) struct Stock {
    /// The setting that asks for it, which has the probe's name.
    pub request: &'static dyn Key,
    /// The further settings that it reads.
    pub options: &'static [&'static dyn Key],
    /// The averages that it reports, whose names no other measurement may have beside it.
    pub estimates: &'static [Definition],
    pub make: fn(&Settings, &System, &Plan) -> Made,
    /// The memory that it takes in one replica, if that is more than a few series.
    pub need: fn(&Settings, &System, &Plan) -> Need,
    /// A run needs so many samples for each of its [`LAGS`], and two at least.
    pub samples_per_lag: u64,
    /// Whether its result is a tensor at each site, of the first replica alone.
    pub is_field: bool,
    /// Whether it makes sense at each point of a scan.
    pub suits_scan: bool,
    /// Whether one state gives it a result. Under a protocol it then measures the last.
    pub suits_one_state: bool,
}

impl Stock {
    /// One with no options, that suits a scan.
    pub const fn new(request: &'static dyn Key, make: fn(&Settings, &System, &Plan) -> Made) -> Self {
        Self {
            request,
            options: &[],
            estimates: &[],
            make,
            need: |_, _, _| Need::default(),
            samples_per_lag: 0,
            is_field: false,
            suits_scan: true,
            suits_one_state: false,
        }
    }

    /// The setting that asks for a table, and may say where it goes.
    pub const fn table(name: &'static str, help: &'static str) -> Setting<Wanted> {
        Setting::new(name, help).shown_as("NAME").group(Group::Files)
    }

    pub fn name(&self) -> &'static str {
        self.request.about().name
    }

    /// The probe for each of `runs`.
    pub fn make_for(
        &self,
        settings: &Settings,
        runs: &[Run],
        plan: &Plan,
    ) -> Result<Vec<Box<dyn AnyProbe>>, Refusal> {
        require(
            !plan.relaxes() || self.suits_one_state,
            &format!(
                "`{}` needs a time average, and `sampler = \"relax\"` has one state; leave it out",
                self.name()
            ),
        )?;
        let least = match self.samples_per_lag {
            0 => "2".into(),
            factor => format!("{factor} * `lags`"),
        };
        require(
            plan.relaxes() || plan.samples() >= (self.samples_per_lag * settings.need(&LAGS)?).max(2),
            &format!(
                "the run is too short for `{}`; give `steps` of at least {least} * `every`",
                self.name()
            ),
        )?;
        runs.iter().map(|run| (self.make)(settings, &run.system, plan)).collect()
    }
}
