//! The settings of a study, by name. Each is declared once, beside the code that reads it.
//!
//! Flags, Python's keywords, job files and checkpoints are all made from lists of these. This module serves the
//! project's own fronts, and may change between releases.

#![allow(missing_docs)]

mod setting;
pub mod slips;
mod value;

pub use setting::{About, Checked, Group, Key, Setting};
pub use value::{Automatic, Kind, Size, Value, Wanted};

use super::Refusal;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::PathBuf;

pub type Keys = Vec<&'static dyn Key>;

/// Why a value was not taken. Each has the whole message.
#[derive(Debug)]
pub enum Fault {
    UnknownKey(String),
    WrongType(String),
    WrongValue(String),
}

impl From<Fault> for Refusal {
    fn from((Fault::UnknownKey(cause) | Fault::WrongType(cause) | Fault::WrongValue(cause)): Fault) -> Self {
        Self::Study(cause)
    }
}

/// The values that have been given for some keys.
#[derive(Clone)]
pub struct Settings {
    keys: Keys,
    given: BTreeMap<&'static str, Checked>,
}

impl Settings {
    /// With nothing given. A key that is listed twice counts once.
    pub fn new(listed: Keys) -> Self {
        let mut keys = Keys::new();
        for key in listed {
            if keys.iter().all(|earlier| earlier.about().name != key.about().name) {
                keys.push(key);
            }
        }
        Self { keys, given: BTreeMap::new() }
    }

    pub fn keys(&self) -> &[&'static dyn Key] {
        &self.keys
    }

    pub fn key(&self, name: &str) -> Result<&'static dyn Key, Fault> {
        if let Some(key) = slips::overlong(name) {
            return Err(Fault::UnknownKey(format!("no setting has {key}")));
        }
        let is_meant = |key: &&dyn Key| key.about().name == name || key.about().alias == Some(name);
        self.keys.iter().copied().find(is_meant).ok_or_else(|| {
            let names = self.keys.iter().map(|key| key.about().name);
            let typed = name.to_lowercase();
            // A name that is cut short, such as T, is nearest to the first that starts so.
            let nearest = names.min_by_key(|known| {
                if known.starts_with(&typed) { 0 } else { strsim::osa_distance(known, &typed) }
            });
            Fault::UnknownKey(format!(
                "{name:?} is no setting here; the nearest is {}",
                nearest.unwrap_or("none")
            ))
        })
    }

    /// Gives a setting its value, from the text of a command line.
    pub fn set_text(&mut self, name: &str, text: &OsStr) -> Result<(), Fault> {
        let key = self.key(name)?;
        let checked = key.check(text).ok_or_else(|| Fault::WrongValue(key.refusal(text)))?;
        self.given.insert(key.about().name, checked);
        Ok(())
    }

    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), Fault> {
        let key = self.key(name)?;
        let text = key.text_of(value).ok_or_else(|| {
            let what = match value {
                Value::Switch(_) => "true or false",
                Value::Whole(_) | Value::Number(_) => "a number",
                Value::Text(_) => "text",
                Value::List(_) => "such a list",
                Value::Table(_) => "a table",
            };
            Fault::WrongType(format!("`{}` cannot be {what}; give {}", key.about().name, key.form()))
        })?;
        self.set_text(name, &text)
    }

    /// Records the value that a setting has come to.
    pub fn settle<T: Kind>(&mut self, setting: &Setting<T>, value: T) {
        self.given.insert(setting.about.name, Checked::of(&value));
    }

    /// The names and the values that were given or settled.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &Checked)> {
        self.given.iter().map(|(&name, checked)| (name, checked))
    }

    pub fn is_given<T>(&self, setting: &Setting<T>) -> bool {
        self.given.contains_key(setting.about.name)
    }

    /// The value that was given, or else the default.
    pub fn get<T: Kind>(&self, setting: &Setting<T>) -> Option<T> {
        match self.given.get(setting.about.name) {
            Some(given) => T::parse(&given.text),
            None => setting.fallback(self),
        }
    }

    /// The same, for a setting that must have a value.
    pub fn need<T: Kind>(&self, setting: &Setting<T>) -> Result<T, Refusal> {
        let name = setting.about.name;
        self.get(setting).ok_or_else(|| Refusal::Study(format!("`{name}` is missing; give {}", T::form())))
    }

    /// [`get`](Self::get), for a key of any type.
    pub fn in_force(&self, key: &dyn Key) -> Option<Checked> {
        self.given.get(key.about().name).cloned().or_else(|| key.default_in(self))
    }

    pub fn has_default(&self, key: &dyn Key) -> bool {
        let text = |checked: Checked| checked.text;
        self.in_force(key).map(text) == key.default_in(self).map(text)
    }

    /// Whether it has a value, and that is not false.
    pub fn is_on(&self, key: &dyn Key) -> bool {
        self.in_force(key).is_some_and(|checked| checked.value != Value::Switch(false))
    }

    /// Its value, if that is the name of a file.
    pub fn file(&self, key: &dyn Key) -> Option<PathBuf> {
        match self.in_force(key)?.value {
            Value::Text(name) => Some(name.into()),
            _ => None,
        }
    }

    /// Whether each setting has those that it needs, and none whose place it takes.
    pub fn check(&self) -> Result<(), Refusal> {
        let is_set = |name: &str| self.key(name).is_ok_and(|key| !self.has_default(key));
        for about in self.keys.iter().map(|key| key.about()).filter(|about| is_set(about.name)) {
            let name = about.name;
            if let Some(other) = about.needs.filter(|other| !self.given.contains_key(other)) {
                return Err(Refusal::Study(format!("`{name}` needs `{other}`; give that too")));
            }
            if let Some(other) = about.replaces.iter().find(|other| is_set(other)) {
                return Err(Refusal::Study(format!(
                    "`{name}` takes the place of `{other}`; give one of them"
                )));
            }
        }
        Ok(())
    }

    pub fn forget(&mut self, name: &str) {
        self.given.remove(name);
    }

    /// A note for each setting that has no effect, unless it has its default.
    pub fn idle_notes(&self) -> Vec<String> {
        let note = |&key: &&dyn Key| {
            let (holds, words) = key.about().condition?;
            let is_idle = !self.has_default(key) && !holds(self);
            is_idle.then(|| format!("`{}` has no effect here; it counts only {words}", key.about().name))
        };
        self.keys.iter().filter_map(note).collect()
    }

    /// Whether there is such a setting, and it is on.
    pub fn asks_for(&self, name: &str) -> bool {
        self.key(name).is_ok_and(|key| self.is_on(key))
    }

    /// Whether the setting has one of these values, as text. None if there is no such setting.
    pub fn is_among(&self, name: &str, texts: &[&str]) -> Option<bool> {
        let checked = self.in_force(self.key(name).ok()?)?;
        Some(texts.iter().any(|text| checked.text == *text))
    }

    /// The files without which some other setting would be idle or refused, such as `correlations` for `lags`.
    fn files_that_count(&self) -> Vec<&'static str> {
        let faults = |settings: &Self| settings.idle_notes().len() + usize::from(settings.check().is_err());
        let is_file = |name: &str| self.key(name).is_ok_and(|key| key.about().group == Group::Files);
        let mut reduced = self.clone();
        reduced.given.retain(|name, _| !is_file(name));
        let mut names = Vec::new();
        for (name, checked) in self.given().filter(|(name, _)| is_file(name)) {
            let mut fuller = reduced.clone();
            fuller.given.insert(name, checked.clone());
            if faults(&fuller) < faults(&reduced) {
                reduced = fuller;
                names.push(name);
            }
        }
        names
    }

    /// Those that say what is computed, with their values. Together they make it again.
    pub fn described(&self) -> impl Iterator<Item = (&'static dyn Key, Checked)> {
        let needed = self.files_that_count();
        let is_told = move |key: &&dyn Key| match key.about() {
            About { group: Group::Files, name, .. } => needed.contains(name),
            about => !(about.is_quiet && self.has_default(*key)),
        };
        self.keys.iter().copied().filter(is_told).filter_map(|key| Some((key, self.in_force(key)?)))
    }
}
