//! The setting `particles`, which is a list of tables in TOML.

use super::tables::{Entries, Record, vector};
use crate::Particle;
use crate::study::settings::{Kind, Value};

impl Record for Particle {
    const NOUN: &str = "particle";
    const EXAMPLE: &str = "{centre = [8, 8, 8], radius = 4, anchoring = 1}";
    const KEYS: &[&str] = &["centre", "radius", "anchoring"];

    fn read(entries: &mut Entries) -> Result<Self, String> {
        Ok(Self {
            centre: entries.need("centre", vector, "three numbers")?,
            radius: entries.need("radius", Value::number, "a number")?,
            anchoring: entries.take("anchoring", Value::number, "a number")?.unwrap_or(1.0),
        })
    }

    fn table(&self) -> Value {
        let values = [self.centre.value(), self.radius.value(), self.anchoring.value()];
        Value::Table(Self::KEYS.iter().map(|&key| key.into()).zip(values).collect())
    }
}
