//! The order that walls and fields give a system even where it is isotropic.

use super::field::tensor::{components, uniaxial};
use super::vector::{dot, place, position};
use super::{Alignment, Tensor};
use crate::{SiteKind, System};

/// Two directions count as one axis if the square of their cosine is above this.
const PARALLEL: f64 = 1.0 - 1e-6;
/// Neighbouring sites of a wall or of a smooth field are alike by more than this, and those of disorder by less.
const SMOOTH: f64 = 0.3;

/// Which part of the mean order tensor is imposed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Imposed {
    /// Also with disorder, which favours no direction on the whole.
    Nothing,
    /// The part along one axis. The spins may still choose a direction about it.
    Along {
        axis: [f64; 3],
        favours_plane: bool,
    },
    Everything,
}

impl Imposed {
    pub fn on(system: &System) -> Self {
        Self::by_sites(system).with_fields_of(system)
    }

    /// By walls and site fields.
    pub fn by_sites(system: &System) -> Self {
        let size = system.config().size;
        let mut imposed = Self::Nothing;
        if system.free_sites() < system.sites() as u64 {
            let pull = |(kind, spin)| match kind {
                SiteKind::Pinned(anchoring) => uniaxial(anchoring.signum(), spin),
                _ => [[0.0; 3]; 3],
            };
            let pulls = Vec::from_iter(system.site_kinds().into_iter().zip(system.spins()).map(pull));
            imposed = Self::by_pulls(size, &pulls);
        }
        if let Some(mut tensors) = system.site_fields() {
            // A spin is pulled to where its energy is lowest.
            tensors.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|part| *part = -*part);
            imposed = imposed.and(Self::by_pulls(size, &tensors));
        }
        imposed.for_spins_of(system)
    }

    /// This, and the uniform fields that `system` has now.
    pub fn with_fields_of(self, system: &System) -> Self {
        let is_heisenberg = system.config().model == crate::Model::Heisenberg;
        let mut imposed = self;
        for ((axis, strength), is_polar) in [(system.field(), is_heisenberg), (system.polar_field(), true)] {
            if strength != 0.0 {
                imposed = imposed.and(Self::Along { axis, favours_plane: strength < 0.0 && !is_polar });
            }
        }
        imposed.for_spins_of(system)
    }

    /// The part of some [`components`] that is imposed.
    pub fn part_of(self, parts: [f64; 5]) -> [f64; 5] {
        match self {
            Self::Nothing => [0.0; 5],
            Self::Along { axis, .. } => {
                let unit = components(uniaxial(1.0, axis));
                let along = overlap(unit, parts);
                unit.map(|part| along * part)
            }
            Self::Everything => parts,
        }
    }

    /// Each site has the tensor of the order that it favours, or zeros.
    fn by_pulls(size: [usize; 3], pulls: &[Tensor]) -> Self {
        if !is_smooth(size, pulls) {
            return Self::Nothing;
        }
        let mut imposed = Self::Nothing;
        for &pull in pulls.iter().filter(|&&pull| pull != [[0.0; 3]; 3]) {
            imposed = imposed.and(Self::by_pull(pull));
            if imposed == Self::Everything {
                break;
            }
        }
        imposed
    }

    fn by_pull(pull: Tensor) -> Self {
        for (sign, favours_plane) in [(1.0, false), (-1.0, true)] {
            let Alignment { order, biaxiality, director } =
                Alignment::of(pull.map(|row| row.map(|part| sign * part)));
            if biaxiality < 1e-4 * order {
                return Self::Along { axis: director, favours_plane };
            }
        }
        Self::Everything
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, either) | (either, Self::Nothing) => either,
            (Self::Along { axis, favours_plane }, Self::Along { axis: other, favours_plane: does_too })
                if dot(axis, other).powi(2) > PARALLEL =>
            {
                Self::Along { axis, favours_plane: favours_plane || does_too }
            }
            _ => Self::Everything,
        }
    }

    /// Rotors have no freedom about an axis.
    fn for_spins_of(self, system: &System) -> Self {
        if system.config().is_planar() && self != Self::Nothing { Self::Everything } else { self }
    }
}

fn overlap(one: [f64; 5], other: [f64; 5]) -> f64 {
    one.into_iter().zip(other).map(|(a, b)| a * b).sum()
}

/// Whether neighbouring pulls are mostly alike.
fn is_smooth(size: [usize; 3], pulls: &[Tensor]) -> bool {
    let mut likeness = 0.0;
    let mut scale = 0.0;
    for (index, &pull) in pulls.iter().enumerate().filter(|&(_, &pull)| pull != [[0.0; 3]; 3]) {
        let own = components(pull);
        for axis in (0..3).filter(|&axis| size[axis] > 1) {
            let mut next = position(size, index);
            next[axis] = (next[axis] + 1) % size[axis];
            likeness += overlap(own, components(pulls[place(size, next)]));
        }
        scale += overlap(own, own);
    }
    likeness > SMOOTH * scale
}
