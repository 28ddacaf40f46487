//! What made an output: the version, and every option with its value.

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

/// The options under this heading say where results go, and do not change them.
pub const FILES: &str = "Files";

struct Setting {
    name: String,
    /// `--name=value`, or `--name` for a switch.
    word: String,
    is_destination: bool,
    is_given: bool,
}

pub struct Invocation {
    subcommand: String,
    settings: Vec<Setting>,
}

impl Invocation {
    pub fn new(definition: &Command, matches: &ArgMatches) -> Self {
        let (subcommand, matches) = matches.subcommand().unwrap_or(("", matches));
        let arguments = definition.find_subcommand(subcommand).into_iter().flat_map(Command::get_arguments);
        let settings = arguments.filter_map(|argument| {
            let (name, id) = (argument.get_long()?, argument.get_id().as_str());
            let value = matches.try_get_raw(id).ok()??.next()?.to_string_lossy();
            let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
            let word = if argument.get_action().takes_values() {
                format!("--{name}={value}")
            } else {
                is_given.then(|| format!("--{name}"))?
            };
            Some(Setting {
                name: name.into(),
                word,
                is_destination: argument.get_help_heading() == Some(FILES),
                is_given,
            })
        });
        Self { subcommand: subcommand.into(), settings: settings.collect() }
    }

    /// Records the value that an automatic option came to.
    pub fn settle(&mut self, name: &str, value: impl std::fmt::Display) {
        for setting in self.settings.iter_mut().filter(|setting| setting.name == name) {
            setting.word = format!("--{name}={value}");
        }
    }

    /// A command line that means the same, whatever the defaults.
    pub fn words(&self) -> Vec<String> {
        ["lebwohl", &self.subcommand]
            .into_iter()
            .chain(self.settings.iter().map(|setting| &*setting.word))
            .map(String::from)
            .collect()
    }

    /// The name and the word of each option that the user typed.
    pub fn given(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings
            .iter()
            .filter(|setting| setting.is_given)
            .map(|setting| (&*setting.name, &*setting.word))
    }

    /// One line, to be put in every output.
    pub fn line(&self) -> String {
        let options = self
            .settings
            .iter()
            .filter(|setting| !setting.is_destination)
            .map(|setting| quoted(&setting.word));
        format!(
            "lebwohl {}: lebwohl {} {}",
            crate::VERSION,
            self.subcommand,
            options.collect::<Vec<_>>().join(" ")
        )
    }
}

fn quoted(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "-+=.,_/".contains(letter)) {
        word.into()
    } else {
        format!("{word:?}")
    }
}
