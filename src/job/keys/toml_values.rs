//! A setting's value from TOML, and as TOML.

use crate::study::settings::Value;
use toml::de::DeValue;

pub fn value_of(value: &DeValue) -> Option<Value> {
    Some(match value {
        DeValue::Boolean(is_on) => Value::Switch(*is_on),
        DeValue::Integer(number) => Value::Whole(i128::from_str_radix(number.as_str(), number.radix()).ok()?),
        DeValue::Float(number) => Value::Number(number.as_str().parse().ok()?),
        DeValue::String(text) => Value::Text(text.as_ref().into()),
        DeValue::Array(parts) => {
            Value::List(parts.iter().map(|part| value_of(part.get_ref())).collect::<Option<_>>()?)
        }
        DeValue::Table(entries) => {
            let entries = entries
                .iter()
                .map(|(key, part)| Some((key.get_ref().to_string(), value_of(part.get_ref())?)));
            Value::Table(entries.collect::<Option<_>>()?)
        }
        DeValue::Datetime(_) => return None,
    })
}

pub fn toml_of(value: &Value) -> toml::Value {
    match value {
        Value::Switch(is_on) => (*is_on).into(),
        Value::Whole(number) => i64::try_from(*number).map_or_else(|_| number.to_string().into(), Into::into),
        Value::Number(number) => (*number).into(),
        Value::Text(text) => text.to_string_lossy().as_ref().into(),
        Value::List(parts) => toml::Value::Array(parts.iter().map(toml_of).collect()),
        Value::Table(entries) => {
            toml::Value::Table(entries.iter().map(|(key, part)| (key.clone(), toml_of(part))).collect())
        }
    }
}
