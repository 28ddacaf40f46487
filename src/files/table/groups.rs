//! The columns that a header names together: the parts of a vector or of a tensor, and two angles.

use super::columns::Direction;
use super::names::{Component, Meaning, is_meaningful, plain};
use anyhow::{Result, bail, ensure};
use std::collections::BTreeSet;

/// The parts of a vector that a header names.
pub struct Vector {
    pub stem: String,
    pub columns: [Option<usize>; 3],
}

impl Vector {
    pub fn whole(&self) -> Option<[usize; 3]> {
        let [x, y, z] = self.columns;
        Some([x?, y?, z?])
    }

    pub fn parts(&self) -> usize {
        self.columns.iter().flatten().count()
    }
}

/// The order tensor that a header names, if it names one.
pub fn tensor(names: &[String], meanings: &[Meaning]) -> Result<Option<Direction>> {
    let stems = BTreeSet::from_iter(
        meanings
            .iter()
            .filter_map(|meaning| if let Meaning::Entry(stem, _) = meaning { Some(stem) } else { None }),
    );
    let Some(&stem) = stems.iter().find(|&&stem| stem == "q").or(stems.first()) else { return Ok(None) };
    ensure!(
        stems.len() == 1 || stem == "q",
        "several tensors could be meant; name the order tensor's columns Qxx, Qxy and so on"
    );
    let find = |place| meanings.iter().position(|meaning| *meaning == Meaning::Entry(stem.clone(), place));
    let [Some(xx), Some(xy), Some(xz), Some(yy), Some(yz)] =
        [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2]].map(find)
    else {
        bail!("the tensor in {} lacks one of xx, xy, xz, yy and yz", names.join(" "))
    };
    Ok(Some(Direction::Tensor([xx, xy, xz, yy, yz], find([2, 2]))))
}

pub fn vectors(names: &[String], meanings: &[Meaning]) -> Result<Vec<Vector>> {
    let mut vectors: Vec<Vector> = Vec::new();
    for (column, meaning) in meanings.iter().enumerate() {
        let Meaning::Part(stem, component) = meaning else { continue };
        let find =
            |component| meanings.iter().position(|other| *other == Meaning::Part(stem.clone(), component));
        ensure!(
            find(*component) == Some(column) || !is_meaningful(&names[column]),
            "two columns are named {}",
            names[column]
        );
        let columns = match *component {
            Component::Axis(_) => [0, 1, 2].map(|axis| find(Component::Axis(axis))),
            // Any three in a row may be the vector: LAMMPS writes a spin's length beside it.
            Component::Numbered(first) => {
                [0, 1, 2].map(|later| find(Component::Numbered(first.saturating_add(later))))
            }
        };
        let is_new = !vectors.iter().any(|vector| vector.columns == columns);
        if is_new && (matches!(component, Component::Axis(_)) || !columns.contains(&None)) {
            vectors.push(Vector { stem: stem.clone(), columns });
        }
    }
    Ok(vectors)
}

pub fn are_degrees(names: [&String; 2]) -> Result<Option<bool>> {
    let [polar, azimuth] = names.map(|name| match &*plain(name).1 {
        "" => Ok(None),
        "deg" | "degree" | "degrees" | "°" | "\u{fffd}" => Ok(Some(true)),
        "rad" | "radian" | "radians" => Ok(Some(false)),
        _ => bail!("the unit of {name} is not known; give (deg) or (rad)"),
    });
    let (polar, azimuth) = (polar?, azimuth?);
    ensure!(
        polar.zip(azimuth).is_none_or(|(polar, azimuth)| polar == azimuth),
        "theta and phi have different units; give them one"
    );
    Ok(polar.or(azimuth))
}
