//! One setting: its name, its type, its default, its check and its line of help.

use super::slips::{comma_in, shortened, slip_in};
use super::{Kind, Settings, Value};
use std::ffi::{OsStr, OsString};

/// What a setting is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// What is done, and what is measured.
    Study,
    /// The lattice, its bonds, walls and field, and its first state.
    Lattice,
    /// How the system is computed.
    Kernel,
    /// The microscope that a texture is seen through.
    Microscope,
    /// Where results go. These change no number.
    Files,
}

/// The part of a setting that is the same for all types.
#[derive(Clone, Copy)]
pub struct About {
    /// Its key in a job file.
    pub name: &'static str,
    /// Another key that means the same.
    pub alias: Option<&'static str>,
    pub help: &'static str,
    /// What stands for its value in a help text.
    pub placeholder: Option<&'static str>,
    pub group: Group,
    /// Whether a line that describes a study leaves it out while it has its default.
    pub is_quiet: bool,
    /// Whether it changes no result, and so may change when a job is resumed.
    pub is_free: bool,
    /// Whether it has an effect beside the other settings, and the words for when it has.
    pub condition: Option<Condition>,
    /// The setting that must be given beside it.
    pub needs: Option<&'static str>,
    /// Those whose place it takes.
    pub replaces: &'static [&'static str],
    /// The least and the largest whole number that it takes.
    range: Option<[i128; 2]>,
}

type Condition = (fn(&Settings) -> bool, &'static str);

enum Fallback<T> {
    None,
    Fixed(fn() -> T),
    Following(fn(&Settings) -> Option<T>),
}

/// A setting whose values have the type `T`.
pub struct Setting<T> {
    pub about: About,
    fallback: Fallback<T>,
}

impl<T: Kind> Setting<T> {
    /// With no default.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        let about = About {
            name,
            alias: None,
            help,
            placeholder: None,
            group: Group::Study,
            is_quiet: false,
            is_free: false,
            condition: None,
            needs: None,
            replaces: &[],
            range: None,
        };
        Self { about, fallback: Fallback::None }
    }

    pub const fn default(mut self, value: fn() -> T) -> Self {
        self.fallback = Fallback::Fixed(value);
        self
    }

    /// A default that depends on other settings.
    pub const fn default_from(mut self, value: fn(&Settings) -> Option<T>) -> Self {
        self.fallback = Fallback::Following(value);
        self
    }

    pub const fn within(mut self, least: i128, largest: i128) -> Self {
        self.about.range = Some([least, largest]);
        self
    }

    pub const fn at_least(self, least: i128) -> Self {
        self.within(least, i128::MAX)
    }

    pub const fn alias(mut self, name: &'static str) -> Self {
        self.about.alias = Some(name);
        self
    }

    pub const fn shown_as(mut self, placeholder: &'static str) -> Self {
        self.about.placeholder = Some(placeholder);
        self
    }

    pub const fn group(mut self, group: Group) -> Self {
        self.about.group = group;
        self
    }

    pub const fn quiet(mut self) -> Self {
        self.about.is_quiet = true;
        self
    }

    /// It has an effect only where `holds`, which `words` say.
    pub const fn only(mut self, words: &'static str, holds: fn(&Settings) -> bool) -> Self {
        self.about.condition = Some((holds, words));
        self
    }

    pub const fn needs(mut self, other: &'static str) -> Self {
        self.about.needs = Some(other);
        self
    }

    pub const fn replaces(mut self, others: &'static [&'static str]) -> Self {
        self.about.replaces = others;
        self
    }

    pub const fn free_on_resume(mut self) -> Self {
        self.about.is_free = true;
        self
    }

    pub(super) fn fallback(&self, settings: &Settings) -> Option<T> {
        match self.fallback {
            Fallback::None => None,
            Fallback::Fixed(value) => Some(value()),
            Fallback::Following(value) => value(settings),
        }
    }
}

impl Setting<bool> {
    /// One that is off unless it is given.
    pub const fn switch(name: &'static str, help: &'static str) -> Self {
        Self::new(name, help).default(|| false).quiet()
    }
}

/// A value that has passed its setting's check.
#[derive(Clone, Debug)]
pub struct Checked {
    pub value: Value,
    /// Its one spelling on a command line. Equal values have equal texts.
    pub text: OsString,
}

impl Checked {
    pub(super) fn of(typed: &impl Kind) -> Self {
        Self { value: typed.value(), text: typed.text() }
    }
}

/// A [`Setting`] of any type.
pub trait Key: Sync {
    fn about(&self) -> &About;
    fn default_in(&self, settings: &Settings) -> Option<Checked>;
    /// What to give, for a message.
    fn form(&self) -> String;
    fn choices(&self) -> Vec<&'static str>;
    /// The text for `value`, if it is of the right type.
    fn text_of(&self, value: &Value) -> Option<OsString>;
    fn check(&self, text: &OsStr) -> Option<Checked>;
    /// Why that has refused `text`.
    fn refusal(&self, text: &OsStr) -> String;
}

impl<T: Kind> Key for Setting<T> {
    fn about(&self) -> &About {
        &self.about
    }

    fn default_in(&self, settings: &Settings) -> Option<Checked> {
        self.fallback(settings).map(|typed| Checked::of(&typed))
    }

    fn form(&self) -> String {
        match self.about.range {
            Some([least, i128::MAX]) => format!("a whole number of {least} or more"),
            Some([least, largest]) => format!("a whole number from {least} to {largest}"),
            None => T::form(),
        }
    }

    fn choices(&self) -> Vec<&'static str> {
        T::choices()
    }

    fn text_of(&self, value: &Value) -> Option<OsString> {
        T::fits(value).then(|| T::text_of(value))
    }

    fn refusal(&self, text: &OsStr) -> String {
        let typed = text.to_string_lossy();
        let plain =
            |advice: &str| format!("`{}` cannot be {:?}; {advice}", self.about.name, shortened(&typed));
        let comma = comma_in(&typed).filter(|_| self.check(typed.replace(',', ".").as_ref()).is_some());
        let named = slip_in(&typed).or(comma).map(plain).or_else(|| T::fault(text, self.about.name));
        named.unwrap_or_else(|| plain(&format!("give {}", self.form())))
    }

    fn check(&self, text: &OsStr) -> Option<Checked> {
        let checked = Checked::of(&T::parse(text)?);
        match (self.about.range, &checked.value) {
            (Some([least, largest]), Value::Whole(number)) if !(least..=largest).contains(number) => None,
            _ => Some(checked),
        }
    }
}
