//! The settings of a run whose temperature or field follows a list of points.

use super::run::{STEPS, TEMPERATURE};
use crate::job::lattice::{FIELD, FIELD_DIRECTION};
use crate::job::{Front, Job};
use crate::study::run::{Protocol, Ramp, stiffest};
use crate::study::settings::Settings;
use crate::study::{Motion, Run, Sampler};
use anyhow::{Result, ensure};

/// Those of the temperature and of the field.
fn ramps(settings: &Settings) -> [Option<Ramp>; 2] {
    [&TEMPERATURE, &FIELD].map(|setting| settings.get(setting).and_then(|level| level.ramp()))
}

/// The step of the last point. None if there is no protocol.
pub fn last_step(settings: &Settings) -> Option<u64> {
    ramps(settings).iter().flatten().map(Ramp::last_step).max()
}

/// Has `runs` follow the protocol of `job`, and returns their steps at its start, with a time step that is safe all
/// through it. None if there is no protocol.
pub fn attach(
    job: &mut Job,
    runs: &mut [Run],
    sampler: Sampler,
    front: &mut dyn Front,
) -> Result<Option<Motion>> {
    let Some(last_step) = last_step(&job.settings) else { return Ok(None) };
    for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
        ensure!(
            stock.suits_one_state,
            "`{}` needs steady conditions, which a protocol has not; leave it out, and read the rows",
            stock.name()
        );
    }
    let settings = &mut job.settings;
    let [temperature, field] = ramps(settings);
    let system = stiffest(runs);
    let direction =
        if settings.is_given(&FIELD_DIRECTION) { settings.need(&FIELD_DIRECTION)? } else { system.field().0 };
    field.iter().try_for_each(|ramp| system.set_field(direction, ramp.extreme()))?;
    let first = settings.need(&TEMPERATURE)?.first();
    temperature.iter().flat_map(Ramp::values).try_for_each(|value| system.metropolis(value, 0).map(drop))?;
    let motion = super::motion(settings, sampler, temperature.as_ref().map_or(first, Ramp::extreme), system)?;
    ensure!(
        !motion.keeps_energy(),
        "a protocol needs a heat bath; use a `sampler` other than dynamics, and for langevin some `damping`"
    );
    if settings.need(&STEPS)? < last_step {
        front.note(&format!("the run ends before its protocol, whose last point is at step {last_step}"));
    }
    let protocol = Protocol { temperature, field: field.map(|ramp| (direction, ramp)) };
    for run in runs {
        protocol.impose(0.0, motion, &mut run.system)?;
        run.protocol = Some(protocol.clone());
    }
    Ok(Some(Motion { temperature: first, ..motion }))
}
