//! A temperature and a field that change in the course of a run.

use super::Motion;
use crate::System;
use crate::study::settings::slips::shortened;
use crate::study::settings::{Kind, Value};
use std::ffi::{OsStr, OsString};

/// Values at some measured steps. It is linear between them, and constant beyond. Two at one step make a jump.
#[derive(Clone, Debug)]
pub struct Ramp(Vec<(u64, f64)>);

impl Ramp {
    /// The points before and after `time`. At a jump they are the earlier pair.
    fn around(&self, time: f64) -> [(u64, f64); 2] {
        let next = self.0.partition_point(|&(step, _)| (step as f64) < time);
        let before = self.0[next.saturating_sub(1)];
        [before, self.0.get(next).copied().unwrap_or((u64::MAX, before.1))]
    }

    pub fn at(&self, time: f64) -> f64 {
        let [(start, from), (end, to)] = self.around(time);
        if from == to || time == end as f64 {
            return to;
        }
        from + (to - from) * ((time - start as f64) / (end - start) as f64)
    }

    /// How far the value of the step that starts at `step` holds.
    fn steady_until(&self, step: u64) -> u64 {
        let [(_, from), (end, to)] = self.around(step as f64 + 0.5);
        if from == to { end } else { step + 1 }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&(_, value)| value)
    }

    /// The value of the largest size.
    pub fn extreme(&self) -> f64 {
        self.values().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    pub fn last_step(&self) -> u64 {
        self.0.last().map_or(0, |&(step, _)| step)
    }
}

/// The value of a setting that may follow a ramp.
#[derive(Clone, Debug)]
pub enum Level {
    Fixed(f64),
    Changing(Ramp),
}

impl Level {
    /// That of the equilibration.
    pub fn first(&self) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Changing(ramp) => ramp.at(0.0),
        }
    }

    pub fn ramp(self) -> Option<Ramp> {
        if let Self::Changing(ramp) = self { Some(ramp) } else { None }
    }
}

/// The points in `text`, or the place and the fault of the first bad one.
fn points_in(text: &str) -> Result<Vec<(u64, f64)>, (usize, &'static str)> {
    let mut points: Vec<(u64, f64)> = Vec::new();
    for (index, point) in text.split(',').enumerate() {
        let numbers = |(step, value): (&str, &str)| f64::parse(step.as_ref()).zip(f64::parse(value.as_ref()));
        let (step, value) = point.split_once(':').and_then(numbers).ok_or((index, "is not two numbers"))?;
        let is_whole = (0.0..1e15).contains(&step) && step.fract() == 0.0;
        let step = step as u64;
        let cause = match points[..] {
            _ if !is_whole => "has no whole step from 0 to 1e15",
            _ if !value.is_finite() => "has no finite value",
            [.., (last, _)] if step < last => "lies before the one that it follows",
            [.., (earlier, _), _] if step == earlier => "is the third at its step",
            _ => {
                points.push((step, value));
                continue;
            }
        };
        return Err((index, cause));
    }
    Ok(points)
}

impl Kind for Level {
    fn form() -> String {
        "a number, or finite points of a step and a value in the order of their steps, such as [[0, 1.3], [20000, 0.6]] or \
         as a flag 0:1.3,20000:0.6"
            .into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        if let Some(value) = f64::parse(text) {
            return Some(Self::Fixed(value));
        }
        points_in(text.to_str()?).ok().map(|points| Self::Changing(Ramp(points)))
    }

    fn fault(text: &OsStr, name: &str) -> Option<String> {
        let text = text.to_str().filter(|text| text.contains(':'))?;
        let (index, cause) = points_in(text).err()?;
        let point = shortened(text.split(',').nth(index)?);
        Some(format!("point {} of `{name}`, {point}, {cause}; give {}", index + 1, Self::form()))
    }

    fn value(&self) -> Value {
        match self {
            Self::Fixed(value) => value.value(),
            Self::Changing(Ramp(points)) => Value::List(
                points.iter().map(|(step, value)| Value::List(vec![step.value(), value.value()])).collect(),
            ),
        }
    }

    fn text(&self) -> OsString {
        Self::text_of(&self.value())
    }

    fn fits(value: &Value) -> bool {
        match value {
            Value::List(points) => points.iter().all(Value::is_numbers),
            Value::Text(text) => text.to_string_lossy().contains(':'),
            _ => value.is_number(),
        }
    }

    fn text_of(value: &Value) -> OsString {
        let Value::List(points) = value else { return value.text() };
        Vec::from_iter(points.iter().map(|point| point.text().to_string_lossy().replace(',', ":")))
            .join(",")
            .into()
    }
}

/// What changes. The rest stays as the plan and the system have it.
#[derive(Clone, Debug)]
pub struct Protocol {
    pub temperature: Option<Ramp>,
    /// With its direction.
    pub field: Option<([f64; 3], Ramp)>,
    /// Whether that is the polar field.
    pub is_polar: bool,
}

impl Protocol {
    /// The name of the field that its rows show.
    pub fn field_name(&self) -> &'static str {
        if self.is_polar { "polar_field" } else { "field" }
    }

    pub(super) fn strength_in(&self, system: &System) -> f64 {
        if self.is_polar { system.polar_field().1 } else { system.field().1 }
    }

    /// Gives the field that changes, if one does, some `strength` of its ramp.
    pub fn set_field(&self, system: &mut System, strength: impl Fn(&Ramp) -> f64) -> crate::Result<()> {
        let set = if self.is_polar { System::set_polar_field } else { System::set_field };
        self.field.iter().try_for_each(|(direction, ramp)| set(system, *direction, strength(ramp)))
    }

    /// Puts the field of `time` on `system`, and returns `motion` with the temperature of then.
    pub fn impose(&self, time: f64, motion: Motion, system: &mut System) -> crate::Result<Motion> {
        self.set_field(system, |ramp| ramp.at(time))?;
        Ok(Motion {
            temperature: self.temperature.as_ref().map_or(motion.temperature, |ramp| ramp.at(time)),
            ..motion
        })
    }

    /// Takes some measured `steps`, each with the values of its middle, and leaves the field of their end.
    pub(super) fn advance(
        &self,
        motion: Motion,
        system: &mut System,
        steps: core::ops::Range<u64>,
    ) -> crate::Result<()> {
        let mut step = steps.start;
        while step < steps.end {
            let ramps = self.temperature.iter().chain(self.field.iter().map(|(_, ramp)| ramp));
            let until = ramps.map(|ramp| ramp.steady_until(step)).fold(steps.end, u64::min);
            self.impose(step as f64 + 0.5, motion, system)?.advance(system, until - step)?;
            step = until;
        }
        self.impose(steps.end as f64, motion, system).map(drop)
    }
}
