//! The setting `walls`, which is a list of tables in TOML.

use super::tables::{Entries, Listed, Record, triple, vector};
use crate::study::settings::{Kind, Value};
use crate::study::vector::AXES;
use crate::study::{Easy, Shape, Wall};

const EASY: [(&str, Easy); 6] = [
    ("normal", Easy::Normal),
    ("planar", Easy::Planar),
    ("random", Easy::Random),
    ("random-planar", Easy::RandomPlanar),
    ("bipolar", Easy::Bipolar),
    ("toroidal", Easy::Toroidal),
];

#[allow(missing_docs)]
pub type Walls = Listed<Wall>;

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

impl Record for Wall {
    const NOUN: &str = "wall";
    const EXAMPLE: &str = "{shape = \"ellipsoid\", radius = 3}";
    const KEYS: &[&str] =
        &["shape", "from", "to", "radius", "centre", "axis", "outside", "easy", "anchoring"];

    fn read(entries: &mut Entries) -> Result<Self, String> {
        wall_of(entries)
    }

    fn table(&self) -> Value {
        table_of(self)
    }
}

fn wall_of(entries: &mut Entries) -> Result<Wall, String> {
    const SITE: &str = "three whole numbers, counted from 0";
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
