//! Settings as flags: their help, their values, and their spelling in messages.

use crate::job::is_known_name;
use crate::study::settings::{Checked, Group, Key, Settings, Value};
use crate::study::{Named, Remedy};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::ffi::OsString;

pub const FILES: &str = "Files";

fn flag_of(name: &str) -> String {
    name.replace('_', "-")
}

/// A subcommand with a flag for each of `settings`.
pub fn command(name: &'static str, settings: &Settings) -> Command {
    Command::new(name)
        .allow_negative_numbers(true)
        .args(settings.keys().iter().map(|&key| flag(key, settings)))
}

fn flag(key: &dyn Key, settings: &Settings) -> Arg {
    let about = key.about();
    let is_switch = key.text_of(&Value::Switch(true)).is_some_and(|text| text == "true");
    let mut help = worded(about.help);
    if let Some(default) = key.default_in(settings).filter(|_| !is_switch && !help.contains("[default")) {
        help += &format!(" [default: {}]", default.text.display());
    }
    if !key.choices().is_empty() {
        help += &format!(" [possible values: {}]", key.choices().join(", "));
    }
    let heading = match about.group {
        Group::Study => None,
        Group::Lattice => Some("Lattice"),
        Group::Kernel => Some("Kernel"),
        Group::Microscope => Some("The microscope of --texture"),
        Group::Files => Some(FILES),
    };
    let letter = match about.name {
        "temperature" => Some('T'),
        "output" => Some('o'),
        _ => None,
    };
    let flag = Arg::new(about.name)
        .long(flag_of(about.name))
        .short(letter)
        .visible_aliases(about.alias)
        .value_parser(value_parser!(OsString))
        .value_name(about.placeholder.map_or_else(|| about.name.to_uppercase(), String::from))
        .help(help)
        .help_heading(heading);
    if is_switch {
        // `--name=false` overrides a job file.
        return flag.num_args(0..=1).require_equals(true).default_missing_value("true").value_name("false");
    }
    if about.placeholder == Some("TOML") {
        return flag.action(ArgAction::Append);
    }
    // A list may start with a minus sign.
    flag.allow_hyphen_values(about.placeholder.is_some_and(|placeholder| placeholder.contains(',')))
}

/// The name and the text of each of `settings` that was typed.
pub fn given(settings: &Settings, matches: &ArgMatches) -> Vec<(&'static str, OsString)> {
    let names = settings.keys().iter().map(|key| key.about().name);
    names.filter_map(|name| Some((name, joined(&Vec::from_iter(matches.get_many(name)?))))).collect()
}

/// Only `--walls` and `--particles` keep several texts. Each is a table or a list, and together they make one list.
fn joined(texts: &[&OsString]) -> OsString {
    if let [text] = texts {
        return (*text).clone();
    }
    let entries = texts.iter().map(|text| {
        let text = text.to_string_lossy();
        let inside = text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        inside.unwrap_or(&text).trim().trim_end_matches(',').to_owned()
    });
    format!("[{}]", Vec::from_iter(entries.filter(|entry| !entry.is_empty())).join(", ")).into()
}

/// `settings`, with all that was typed.
pub fn filled(mut settings: Settings, matches: &ArgMatches) -> Result<Settings, super::Misuse> {
    for (name, text) in given(&settings, matches) {
        settings.set_text(name, &text).map_err(|fault| super::Misuse(fault.into()))?;
    }
    Ok(settings)
}

/// The command that has these values, whatever the defaults.
pub fn line(command: &str, values: impl Iterator<Item = (&'static dyn Key, Checked)>) -> String {
    let word = |(key, checked): (&dyn Key, Checked)| {
        let flag = flag_of(key.about().name);
        let word = match checked.value {
            Value::Switch(true) => format!("--{flag}"),
            _ => format!("--{flag}={}", checked.text.display()),
        };
        if matches!(checked.value, Value::Text(_)) || word.contains('[') { quoted(&word) } else { word }
    };
    format!("lebwohl {command} {}", Vec::from_iter(values.map(word)).join(" "))
}

/// As a shell reads it, and so that no part of it is a formula to a spreadsheet.
fn quoted(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "-+=._/".contains(letter)) {
        return word.into();
    }
    let letter = |letter: char| match letter {
        '\'' => r"'\''".into(),
        // Two quotation marks are nothing to a shell, and start the next cell.
        ',' | ';' => format!("{letter}''"),
        _ if letter.is_control() => letter.escape_default().to_string(),
        _ => letter.to_string(),
    };
    format!("'{}'", String::from_iter(word.chars().map(letter)))
}

/// The same, as the line at the top of a file.
pub fn description(command: &str, settings: &Settings) -> String {
    format!("lebwohl {}: {}", crate::VERSION, line(command, settings.described()))
}

pub fn spell(Remedy { setting, value }: Remedy) -> Option<String> {
    let value = value.map(|value| value.trim_matches('"'));
    let is_command = setting == "draw" || crate::job::Study::named("", setting).is_ok();
    let is_own = super::draw::KEYS.iter().any(|key| key.about().name == setting);
    Some(match (setting, value) {
        ("resume", Some(study)) => format!("`lebwohl {study} --resume`"),
        ("merge", _) => "--merge".into(),
        ("temperature", None) => "-T".into(),
        _ if is_command => format!("`lebwohl {setting}`"),
        _ if !is_known_name(setting) && !is_own => return None,
        (_, Some(value)) => format!("--{} {value}", flag_of(setting)),
        (_, None) => format!("--{}", flag_of(setting)),
    })
}

/// `message`, with flags for its remedies.
pub fn worded(message: &str) -> String {
    Remedy::reword(message, spell)
}
