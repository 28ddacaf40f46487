//! The kinds of value that a setting may have, each with its one spelling as text.

use crate::study::Named;
use crate::study::vector::size_name;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

/// A value as a job file or Python has it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Switch(bool),
    Whole(i128),
    Number(f64),
    Text(OsString),
    List(Vec<Value>),
    Table(Vec<(String, Value)>),
}

impl Value {
    /// As it is typed on a command line.
    pub fn text(&self) -> OsString {
        match self {
            Self::Switch(is_on) => is_on.to_string().into(),
            Self::Whole(number) => number.to_string().into(),
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.clone(),
            Self::List(parts) => Vec::from_iter(parts.iter().map(Self::text)).join(OsStr::new(",")),
            // Only the settings that take tables know how to spell them.
            Self::Table(_) => "{...}".into(),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(number) => Some(number as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        self.number().is_some()
    }

    pub(crate) fn is_numbers(&self) -> bool {
        matches!(self, Self::List(parts) if parts.iter().all(Self::is_number))
    }
}

/// The type of a setting.
pub trait Kind: Sized + 'static {
    /// What to give, for a message.
    fn form() -> String;
    /// From the text of a command line.
    fn parse(text: &OsStr) -> Option<Self>;
    fn value(&self) -> Value;

    /// The text that [`parse`](Self::parse) takes back.
    fn text(&self) -> OsString {
        self.value().text()
    }

    /// Whether `value` is of the right type. It may still be refused by [`parse`](Self::parse).
    fn fits(value: &Value) -> bool {
        value.is_number()
    }

    /// The text for a `value` that fits.
    fn text_of(value: &Value) -> OsString {
        value.text()
    }

    /// Why [`parse`](Self::parse) has refused `text`, where [`form`](Self::form) does not say enough.
    /// A part of a list is named as in "wall 2 of `name`", by which a job file finds its line.
    fn fault(_text: &OsStr, _name: &str) -> Option<String> {
        None
    }

    /// The names to choose from, if it is a choice.
    fn choices() -> Vec<&'static str> {
        Vec::new()
    }
}

fn parsed<T: core::str::FromStr>(text: &OsStr) -> Option<T> {
    text.to_str()?.trim().parse().ok()
}

impl Kind for f64 {
    fn form() -> String {
        "a number".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        parsed(text)
    }

    fn value(&self) -> Value {
        Value::Number(*self)
    }
}

impl Kind for u64 {
    fn form() -> String {
        "a whole number that is neither negative nor too large".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        parsed(text)
    }

    fn value(&self) -> Value {
        Value::Whole((*self).into())
    }

    /// TOML has no integers from 2⁶³ on, so such a seed is written as text.
    fn fits(value: &Value) -> bool {
        let is_huge = |text: &OsStr| Self::parse(text).is_some_and(|number| i64::try_from(number).is_err());
        value.is_number() || matches!(value, Value::Text(text) if is_huge(text))
    }
}

impl Kind for i32 {
    fn form() -> String {
        "a whole number".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        parsed(text)
    }

    fn value(&self) -> Value {
        Value::Whole((*self).into())
    }
}

impl Kind for bool {
    fn form() -> String {
        "true or false".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        parsed(text)
    }

    fn value(&self) -> Value {
        Value::Switch(*self)
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Switch(_))
    }
}

impl Kind for PathBuf {
    fn form() -> String {
        "the name of a file".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        (!text.is_empty()).then(|| text.into())
    }

    fn value(&self) -> Value {
        Value::Text(self.into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}

impl<T: Named> Kind for T {
    fn form() -> String {
        format!("one of {}", Self::choices().join(", "))
    }

    fn parse(text: &OsStr) -> Option<Self> {
        Self::NAMES.iter().find(|&&(name, _)| name == text).map(|&(_, value)| value)
    }

    /// Some names are numbers, such as 32123.
    fn value(&self) -> Value {
        self.name().parse().map_or_else(|_| Value::Text(self.name().into()), Value::Whole)
    }

    fn fits(value: &Value) -> bool {
        !matches!(value, Value::Switch(_))
    }

    fn choices() -> Vec<&'static str> {
        Self::NAMES.iter().map(|&(name, _)| name).collect()
    }
}

impl<T: Kind> Kind for Vec<T> {
    fn form() -> String {
        "a list of numbers, with commas between them".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let parts = text.to_str()?.split(',').filter(|_| !text.is_empty());
        parts.map(|part| T::parse(part.as_ref())).collect()
    }

    fn value(&self) -> Value {
        Value::List(self.iter().map(T::value).collect())
    }

    fn fits(value: &Value) -> bool {
        value.is_numbers() || matches!(value, Value::Text(_))
    }
}

impl<T: Kind, const N: usize> Kind for [T; N] {
    fn form() -> String {
        let count = if N == 2 { "two" } else { "three" };
        format!("{count} numbers with commas between them, each {}", T::form())
    }

    fn parse(text: &OsStr) -> Option<Self> {
        Vec::parse(text)?.try_into().ok()
    }

    fn value(&self) -> Value {
        Value::List(self.iter().map(T::value).collect())
    }

    fn fits(value: &Value) -> bool {
        Vec::<T>::fits(value)
    }
}

/// The sites along x, y and z.
#[derive(Clone, Copy)]
pub struct Size(pub [usize; 3]);

impl Kind for Size {
    fn form() -> String {
        "N or NXxNYxNZ, such as 16 or 50x50x1, with no side negative or too large".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let sides = text.to_str()?.split([',', 'x', 'X']).map(|side| parsed(side.as_ref()));
        match sides.collect::<Option<Vec<usize>>>()?[..] {
            [side] => Some(Self([side; 3])),
            [nx, ny, nz] => Some(Self([nx, ny, nz])),
            _ => None,
        }
    }

    fn value(&self) -> Value {
        Value::List(self.0.map(|side| Value::Whole(side as i128)).into())
    }

    fn text(&self) -> OsString {
        let Self([nx, ny, nz]) = *self;
        if nx == ny && ny == nz { nx.to_string() } else { size_name(self.0) }.into()
    }

    fn fits(value: &Value) -> bool {
        match value {
            Value::List(sides) => value.is_numbers() && sides.len() != 1,
            _ => !matches!(value, Value::Switch(_)),
        }
    }
}

/// A number, or none for `auto`.
#[derive(Clone, Copy)]
pub struct Automatic(pub Option<f64>);

impl Kind for Automatic {
    fn form() -> String {
        "a number, or auto".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        if text == "auto" { Some(Self(None)) } else { parsed(text).map(|number| Self(Some(number))) }
    }

    fn value(&self) -> Value {
        self.0.map_or(Value::Text("auto".into()), Value::Number)
    }

    fn fits(value: &Value) -> bool {
        value.is_number() || *value == Value::Text("auto".into())
    }
}

/// Whether a probe's table is asked for, and where it goes.
#[derive(Clone)]
pub enum Wanted {
    No,
    /// It goes to the caller alone.
    Yes,
    InFile(PathBuf),
}

impl Wanted {
    /// No file has these names, so a file may be called `true`.
    const TEXTS: [&str; 2] = ["/false/", "/true/"];
}

impl Kind for Wanted {
    fn form() -> String {
        "the name of a file, or true or false".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        match Self::TEXTS.iter().position(|&known| known == text) {
            Some(0) => Some(Self::No),
            Some(_) => Some(Self::Yes),
            None => PathBuf::parse(text).map(Self::InFile),
        }
    }

    fn value(&self) -> Value {
        match self {
            Self::No => Value::Switch(false),
            Self::Yes => Value::Switch(true),
            Self::InFile(path) => path.value(),
        }
    }

    fn text(&self) -> OsString {
        Self::text_of(&self.value())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Switch(_) | Value::Text(_))
    }

    fn text_of(value: &Value) -> OsString {
        match value {
            Value::Switch(is_on) => Self::TEXTS[usize::from(*is_on)].into(),
            other => other.text(),
        }
    }
}
