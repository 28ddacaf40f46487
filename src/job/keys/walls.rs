//! The setting `walls`, which is a list of tables in TOML.

use super::toml_values::{toml_of, value_of};
use crate::study::settings::slips::{overlong, shortened};
use crate::study::settings::{Kind, Value};
use crate::study::vector::AXES;
use crate::study::{Easy, Shape, Wall};
use std::ffi::{OsStr, OsString};
use toml::de::DeValue;

const KEYS: [&str; 9] = ["shape", "from", "to", "radius", "centre", "axis", "outside", "easy", "anchoring"];
const EASY: [(&str, Easy); 6] = [
    ("normal", Easy::Normal),
    ("planar", Easy::Planar),
    ("random", Easy::Random),
    ("random-planar", Easy::RandomPlanar),
    ("bipolar", Easy::Bipolar),
    ("toroidal", Easy::Toroidal),
];

#[allow(missing_docs)]
pub struct Walls(pub Vec<Wall>);

impl Kind for Walls {
    fn form() -> String {
        "a list of tables, such as [{shape = \"ellipsoid\", radius = 3}]".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        tables_in(text)?.iter().map(|table| wall_of(table).ok()).collect::<Option<_>>().map(Self)
    }

    fn fault(text: &OsStr, name: &str) -> Option<String> {
        let faults = tables_in(text)?.into_iter().map(|table| wall_of(&table).err());
        (1..).zip(faults).find_map(|(number, cause)| Some(format!("wall {number} of `{name}` {}", cause?)))
    }

    fn value(&self) -> Value {
        Value::List(self.0.iter().map(table_of).collect())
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

type WallKeys = Vec<(String, Value)>;

/// One table alone will do.
fn tables_in(text: &OsStr) -> Option<Vec<WallKeys>> {
    let whole = value_of(DeValue::parse(text.to_str()?.trim()).ok()?.get_ref())?;
    let parts = if let Value::List(parts) = whole { parts } else { vec![whole] };
    parts.into_iter().map(|part| if let Value::Table(table) = part { Some(table) } else { None }).collect()
}

fn triple<T>(value: &Value, part: fn(&Value) -> Option<T>) -> Option<[T; 3]> {
    let Value::List(parts) = value else { return None };
    parts.iter().map(part).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn vector(value: &Value) -> Option<[f64; 3]> {
    triple(value, Value::number)
}

fn site(value: &Value) -> Option<[usize; 3]> {
    triple(value, |part| part.number().filter(|at| *at >= 0.0 && at.fract() == 0.0).map(|at| at as usize))
}

fn word(value: &Value) -> Option<&str> {
    if let Value::Text(text) = value { text.to_str() } else { None }
}

fn axis(value: &Value) -> Option<[f64; 3]> {
    let index = (0..3).find(|&axis| word(value) == Some(AXES[axis]) || *value == Value::Whole(axis as i128));
    index.map(|index| core::array::from_fn(|axis| f64::from(axis == index))).or(vector(value))
}

fn easy(value: &Value) -> Option<Easy> {
    let named = EASY.iter().find(|(name, _)| word(value) == Some(name));
    named.map(|&(_, easy)| easy).or(vector(value).map(Easy::Along))
}

/// The entries of a wall that have not been read yet.
struct Entries(WallKeys);

impl Entries {
    fn take<T>(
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

    fn need<T>(&mut self, key: &str, read: impl Fn(&Value) -> Option<T>, form: &str) -> Result<T, String> {
        self.take(key, read, form)?.ok_or_else(|| format!("has no {key}; give {form}"))
    }
}

/// The error follows the wall's number in a message.
fn wall_of(table: &WallKeys) -> Result<Wall, String> {
    if let Some((key, _)) = table.iter().find(|(key, _)| !KEYS.contains(&key.as_str())) {
        if let Some(key) = overlong(key) {
            return Err(format!("has {key}"));
        }
        let nearest =
            KEYS.into_iter().min_by_key(|known| strsim::osa_distance(known, key)).unwrap_or_default();
        return Err(format!(
            "has no key {key:?}; the nearest is {nearest}, and in a job file all other settings stand above the walls"
        ));
    }
    const SITE: &str = "three whole numbers, counted from 0";
    let mut entries = Entries(table.clone());
    let known =
        |value: &Value| ["box", "ellipsoid", "cylinder"].into_iter().find(|&name| word(value) == Some(name));
    let name = entries.need("shape", known, "box, ellipsoid or cylinder")?;
    let radii = |value: &Value| value.number().map(|radius| [radius; 3]).or(vector(value));
    let shape = match name {
        "box" => Shape::Box {
            from: entries.take("from", site, SITE)?.unwrap_or_default(),
            to: entries.take("to", site, SITE)?,
        },
        "ellipsoid" => Shape::Ellipsoid(entries.need("radius", radii, "one number or three")?),
        _ => Shape::Cylinder(entries.need("radius", Value::number, "a number")?),
    };
    let switch = |value: &Value| if let Value::Switch(is_on) = *value { Some(is_on) } else { None };
    let easy_form = format!("three numbers, or one of {}", EASY.map(|(name, _)| name).join(", "));
    let wall = Wall {
        shape,
        centre: entries.take("centre", vector, "three numbers")?,
        axis: entries.take("axis", axis, "x, y, z or three numbers")?,
        is_outside: entries.take("outside", switch, "true or false")?.unwrap_or(false),
        easy: entries.take("easy", easy, &easy_form)?.unwrap_or(Easy::Normal),
        anchoring: entries.take("anchoring", Value::number, "a number")?.unwrap_or(1.0),
    };
    if let Some((key, _)) = entries.0.first() {
        return Err(format!("has the shape {name}, which takes no {key}; leave that out"));
    }
    wall.fault().map_or(Ok(wall), |cause| Err(cause.into()))
}

/// The inverse of [`wall_of`].
fn table_of(wall: &Wall) -> Value {
    let text = |word: &str| Value::Text(word.into());
    let site = |site: [usize; 3]| site.map(|at| at.min(i32::MAX as usize) as u64).value();
    let (name, mut entries) = match wall.shape {
        Shape::Box { from, to } => ("box", vec![("from", Some(site(from))), ("to", to.map(site))]),
        Shape::Ellipsoid(radii @ [x, y, z]) => {
            ("ellipsoid", vec![("radius", Some(if x == y && y == z { x.value() } else { radii.value() }))])
        }
        Shape::Cylinder(radius) => ("cylinder", vec![("radius", Some(radius.value()))]),
    };
    let easy = match wall.easy {
        Easy::Along(vector) => Some(vector.value()),
        named => EASY.iter().find(|&&(_, easy)| easy == named).map(|(name, _)| text(name)),
    };
    entries.insert(0, ("shape", Some(text(name))));
    entries.extend([
        ("centre", wall.centre.map(|centre| centre.value())),
        ("axis", wall.axis.map(|axis| axis.value())),
        ("outside", wall.is_outside.then_some(Value::Switch(true))),
        ("easy", easy),
        ("anchoring", Some(wall.anchoring.value())),
    ]);
    Value::Table(entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect())
}
