//! A run whose temperature or field follows a list of points.

use super::setup::{field_direction, motion};
use crate::job::keys::run::{EVERY, STEPS, TEMPERATURE, last_step, ramps};
use crate::job::{Front, Job};
use crate::study::run::{Protocol, Ramp, check_fields, stiffest};
use crate::study::{Motion, Run, Sampler, Warning};
use anyhow::{Result, ensure};

/// Has `runs` follow the protocol of `job`, and returns their steps at its start, with a time step that is safe all
/// through it. None if there is no protocol.
pub fn attach(
    job: &mut Job,
    runs: &mut [Run],
    sampler: Sampler,
    front: &mut dyn Front,
) -> Result<Option<Motion>> {
    let Some(last_step) = last_step(&job.settings) else { return Ok(None) };
    ensure!(
        sampler != Sampler::Relax,
        "`sampler = \"relax\"` follows no protocol; for several fields use `scan`"
    );
    for stock in job.study.probes().filter(|stock| job.settings.is_on(stock.request)) {
        ensure!(
            stock.suits_one_state,
            "`{}` needs steady conditions, which a protocol has not; leave it out, and read the rows",
            stock.name()
        );
    }
    let settings = &mut job.settings;
    let [temperature, field, polar_field] = ramps(settings);
    ensure!(
        field.is_none() || polar_field.is_none(),
        "only one of `field` and `polar_field` may follow points; give the other one number"
    );
    let system = stiffest(runs);
    let is_polar = polar_field.is_some();
    let direction = field_direction(settings, system, is_polar)?;
    let field = field.or(polar_field).map(|ramp| (direction, ramp));
    let protocol = Protocol { temperature: temperature.clone(), field, is_polar };
    protocol.set_field(system, Ramp::extreme)?;
    check_fields(system)?;
    let first = settings.need(&TEMPERATURE)?.first();
    temperature.iter().flat_map(Ramp::values).try_for_each(|value| system.metropolis(value, 0).map(drop))?;
    let motion = motion(settings, sampler, temperature.as_ref().map_or(first, Ramp::extreme), system)?;
    ensure!(
        !motion.keeps_energy(),
        "a protocol needs a heat bath; use a `sampler` other than dynamics, and for langevin some `damping`"
    );
    if let Some(warning) = Warning::about_pace(motion, system) {
        front.note(&warning.to_string());
    }
    if settings.need(&STEPS)? < last_step {
        front.note(&format!("the run ends before its protocol, whose last point is at step {last_step}"));
    }
    let left_over = settings.need(&STEPS)? % settings.need(&EVERY)?;
    if left_over > 0 {
        front.note(&format!("the last {left_over} steps have no row; make `steps` a multiple of `every`"));
    }
    for run in runs {
        protocol.impose(0.0, motion, &mut run.system)?;
        run.protocol = Some(protocol.clone());
    }
    Ok(Some(Motion { temperature: first, ..motion }))
}
