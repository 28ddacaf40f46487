//! Settings that are a list of tables in TOML.

use super::toml_values::{toml_of, value_of};
use crate::study::settings::slips::{overlong, shortened};
use crate::study::settings::{Kind, Value};
use std::ffi::{OsStr, OsString};
use toml::de::DeValue;

/// What one such table describes.
pub trait Record: Sized + 'static {
    const NOUN: &str;
    const EXAMPLE: &str;
    const KEYS: &[&str];

    /// The error follows the table's number in a message.
    fn read(entries: &mut Entries) -> Result<Self, String>;

    /// The inverse.
    fn table(&self) -> Value;
}

#[allow(missing_docs)]
pub struct Listed<T>(pub Vec<T>);

impl<T: Record> Kind for Listed<T> {
    fn form() -> String {
        format!("a list of tables, such as [{}]", T::EXAMPLE)
    }

    fn parse(text: &OsStr) -> Option<Self> {
        tables_in(text)?.into_iter().map(|table| record_of(table).ok()).collect::<Option<_>>().map(Self)
    }

    fn fault(text: &OsStr, name: &str) -> Option<String> {
        let faults = tables_in(text)?.into_iter().map(|table| record_of::<T>(table).err());
        (1..)
            .zip(faults)
            .find_map(|(number, cause)| Some(format!("{} {number} of `{name}` {}", T::NOUN, cause?)))
    }

    fn value(&self) -> Value {
        Value::List(self.0.iter().map(T::table).collect())
    }

    fn text(&self) -> OsString {
        Self::text_of(&self.value())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::List(_) | Value::Table(_))
    }

    fn text_of(value: &Value) -> OsString {
        toml_of(value).to_string().into()
    }
}

fn record_of<T: Record>(table: Keys) -> Result<T, String> {
    let Some((key, _)) = table.iter().find(|(key, _)| !T::KEYS.contains(&key.as_str())) else {
        return T::read(&mut Entries(table));
    };
    if let Some(key) = overlong(key) {
        return Err(format!("has {key}"));
    }
    let nearest = T::KEYS.iter().min_by_key(|known| strsim::osa_distance(known, key)).unwrap_or(&"");
    Err(format!(
        "has no key {key:?}; the nearest is {nearest}, and in a job file all other settings stand above the {}s",
        T::NOUN
    ))
}

type Keys = Vec<(String, Value)>;

/// One table alone will do.
fn tables_in(text: &OsStr) -> Option<Vec<Keys>> {
    let whole = value_of(DeValue::parse(text.to_str()?.trim()).ok()?.get_ref())?;
    let parts = if let Value::List(parts) = whole { parts } else { vec![whole] };
    parts.into_iter().map(|part| if let Value::Table(table) = part { Some(table) } else { None }).collect()
}

pub fn triple<T>(value: &Value, part: fn(&Value) -> Option<T>) -> Option<[T; 3]> {
    let Value::List(parts) = value else { return None };
    parts.iter().map(part).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub fn vector(value: &Value) -> Option<[f64; 3]> {
    triple(value, Value::number)
}

/// The entries of a table that have not been read yet.
pub struct Entries(pub(super) Keys);

impl Entries {
    pub(super) fn take<T>(
        &mut self,
        key: &str,
        read: impl Fn(&Value) -> Option<T>,
        form: &str,
    ) -> Result<Option<T>, String> {
        let Some(index) = self.0.iter().position(|(own, _)| own == key) else { return Ok(None) };
        let (_, value) = self.0.remove(index);
        read(&value).map(Some).ok_or_else(|| {
            format!("cannot have {key} = {}; give {form}", shortened(&toml_of(&value).to_string()))
        })
    }

    pub(super) fn need<T>(
        &mut self,
        key: &str,
        read: impl Fn(&Value) -> Option<T>,
        form: &str,
    ) -> Result<T, String> {
        self.take(key, read, form)?.ok_or_else(|| format!("has no {key}; give {form}"))
    }
}
