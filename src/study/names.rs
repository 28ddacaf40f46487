//! The names by which users choose, which are the same in every front.

use super::{Geometry, Layers, Refusal, Sampler, Start};
use crate::{Backend, Integrator, Model, Order, Precision};
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// A choice with a name for each of its values.
pub trait Named: Copy + PartialEq + 'static {
    /// All values.
    const NAMES: &[(&str, Self)];

    /// The name of this one.
    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|&&(_, value)| value == self).map_or("", |&(name, _)| name)
    }

    /// The value of `name`, which was given for `setting`.
    fn named(setting: &str, name: &str) -> Result<Self, Refusal> {
        Self::NAMES.iter().find(|&&(known, _)| known == name).map(|&(_, value)| value).ok_or_else(|| {
            let known = Vec::from_iter(Self::NAMES.iter().map(|&(known, _)| known));
            Refusal::Study(format!("{name:?} is no {setting}; give one of {}", known.join(", ")))
        })
    }
}

/// Whether `name` can be a column's, a key in a job file and an attribute in Python.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

/// A name that is known only at run time, for the places that need a lasting one. Each is stored once, for good.
pub fn lasting(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = names.get(name) {
        return known;
    }
    let stored = String::leak(name.into());
    names.insert(stored);
    stored
}

impl Named for Model {
    const NAMES: &[(&str, Self)] =
        &[("lebwohl-lasher", Self::LebwohlLasher), ("heisenberg", Self::Heisenberg)];
}

impl Named for Start {
    const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("random", Self::Random),
        ("aligned", Self::Aligned),
        ("fitted", Self::Fitted),
    ];
}

impl Named for Geometry {
    const NAMES: &[(&str, Self)] = &[
        ("bulk", Self::Bulk),
        ("film", Self::Film),
        ("twisted", Self::Twisted),
        ("hybrid", Self::Hybrid),
        ("droplet", Self::Droplet),
        ("planar", Self::Planar),
        ("bipolar", Self::Bipolar),
        ("toroidal", Self::Toroidal),
        ("pore", Self::Pore),
        ("colloid", Self::Colloid),
    ];
}

impl Named for Layers {
    const NAMES: &[(&str, Self)] = &[
        ("x", Self::Planes(0)),
        ("y", Self::Planes(1)),
        ("z", Self::Planes(2)),
        ("shells", Self::Shells),
        ("cylinders", Self::Cylinders),
    ];
}

impl Named for Sampler {
    const NAMES: &[(&str, Self)] = &[
        ("dynamics", Self::Dynamics),
        ("metropolis", Self::Metropolis),
        ("overrelax", Self::Overrelax),
        ("brownian", Self::Brownian),
        ("langevin", Self::Langevin),
        ("relax", Self::Relax),
    ];
}

impl Named for Integrator {
    const NAMES: &[(&str, Self)] = &[
        ("default", Self::Default),
        ("32123", Self::Axes32123),
        ("12321", Self::Axes12321),
        ("conic", Self::Conic),
        ("iterative", Self::Iterative),
    ];
}

impl Named for Order {
    const NAMES: &[(&str, Self)] = &[("2", Self::Second), ("4", Self::Fourth)];
}

impl Named for Precision {
    const NAMES: &[(&str, Self)] = &[("f32", Self::F32), ("f64", Self::F64)];
}

impl Named for Backend {
    const NAMES: &[(&str, Self)] =
        &[("auto", Self::Auto), ("portable", Self::Portable), ("avx2", Self::Avx2), ("avx512", Self::Avx512)];
}
