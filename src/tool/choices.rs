//! The values of options, as they are typed.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::str::FromStr;

pub const AXIS_NAMES: Choices<usize> = &[("x", 0), ("y", 1), ("z", 2)];

type Choices<T> = &'static [(&'static str, T)];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("no such choice")
    })
}

pub fn parse_triple<T: FromStr>(text: &str) -> Result<[T; 3], &'static str> {
    let numbers: Option<Vec<T>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("give three numbers with commas between them")
}

pub fn parse_size(text: &str) -> Result<[usize; 3], &'static str> {
    text.parse()
        .map(|side| [side; 3])
        .or_else(|_| parse_triple(&text.replace(['x', 'X'], ",")))
        .map_err(|_| "give N or NXxNYxNZ, such as 16 or 50x50x1")
}

/// A time step, or none for the safe one.
#[derive(Clone, Copy)]
pub struct TimeStep(pub Option<f64>);

pub fn parse_time_step(text: &str) -> Result<TimeStep, &'static str> {
    if text == "auto" {
        Ok(TimeStep(None))
    } else {
        text.parse().map(|dt| TimeStep(Some(dt))).map_err(|_| "give a number, or auto")
    }
}

/// An axis, and a level along it or the middle.
#[derive(Clone, Copy)]
pub struct Plane(pub usize, pub Option<usize>);

pub fn parse_plane(text: &str) -> Result<Plane, &'static str> {
    const FORM: &str = "give x, y or z, or a plane such as y=3";
    let (axis, level) = text.split_once('=').map_or((text, None), |(axis, level)| (axis, Some(level)));
    let axis = AXIS_NAMES.iter().position(|&(name, _)| name == axis).ok_or(FORM)?;
    Ok(Plane(axis, level.map(str::parse).transpose().map_err(|_| FORM)?))
}

/// A wavelength, or none for white light.
#[derive(Clone, Copy)]
pub struct Light(pub Option<f64>);

pub fn parse_light(text: &str) -> Result<Light, &'static str> {
    let wavelength = text.parse().ok().filter(|wavelength| (1.0..1e9).contains(wavelength));
    (text == "white" || wavelength.is_some())
        .then_some(Light(wavelength))
        .ok_or("give a wavelength in nm, or white")
}
