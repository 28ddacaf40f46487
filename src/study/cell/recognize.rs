//! Which cell a system's walls are those of.

use super::{Cell, Geometry, Specimen, Start};
use crate::study::Named;
use crate::study::vector::{norm, position};
use crate::{SiteKind, System};

/// A host that sets all spins again may round those of the walls.
const ROUNDING: f64 = 1e-6;

fn are_near(own: [f64; 3], other: [f64; 3]) -> bool {
    (0..3).all(|axis| (own[axis] - other[axis]).abs() < ROUNDING)
}

impl Cell {
    /// The cell whose walls `system` has, or else the bulk, and [`Start::Auto`] if its spins still fit those.
    #[doc(hidden)]
    pub fn recognized(system: &System) -> crate::Result<(Self, Start)> {
        let bulk = Self::new(Geometry::Bulk, system.config().size);
        let kinds = system.site_kinds();
        let Some(anchoring) =
            kinds.iter().find_map(|kind| if let SiteKind::Pinned(own) = kind { Some(*own) } else { None })
        else {
            return Ok((bulk, Start::Auto));
        };
        // A planar cell is also a twisted one, so that comes last.
        let mut geometries = Vec::from_iter(Geometry::NAMES.iter().map(|&(_, geometry)| geometry));
        geometries.sort_by_key(|&geometry| geometry == Geometry::Twisted);
        for geometry in geometries {
            let mut cell = Self::new(geometry, Self::size_within(geometry, bulk.size, &kinds));
            cell.anchoring = anchoring;
            cell.take_shape(system, &kinds);
            if Specimen::from(cell).has_walls_of(system)? {
                let mut fitted = system.try_clone()?;
                cell.fit(&mut fitted)?;
                let fits = fitted.spins().into_iter().zip(system.spins()).all(|(a, b)| are_near(a, b));
                return Ok((cell, if fits { Start::Auto } else { Start::Random }));
            }
        }
        Ok((bulk, Start::Auto))
    }

    /// The size of a cell on a `lattice`, which ends in a layer of empty sites where that size is odd.
    pub(crate) fn size_within(geometry: Geometry, lattice: [usize; 3], kinds: &[SiteKind]) -> [usize; 3] {
        core::array::from_fn(|axis| {
            let mut last_layer =
                (0..kinds.len()).filter(|&place| position(lattice, place)[axis] + 1 == lattice[axis]);
            let is_padded = geometry.is_closed(axis)
                && lattice[axis] > 2
                && last_layer.all(|place| kinds[place] == SiteKind::Empty);
            lattice[axis] - usize::from(is_padded)
        })
    }

    /// Takes the twist or the radius from the walls of `system`.
    fn take_shape(&mut self, system: &System, kinds: &[SiteKind]) {
        if self.geometry == Geometry::Twisted {
            let [x, y, _] = system.spins()[self.size[0] * self.size[1] * (self.size[2] - 1)];
            let angle = libm::atan2(y, x).to_degrees();
            // The walls cannot tell whole turns, but the layers between them can.
            let turns = self.present_twist(system).map_or(0.0, |present| ((present - angle) / 360.0).round());
            self.twist = ((angle + 360.0 * turns) * 1e4).round() / 1e4;
        }
        if self.geometry == Geometry::Colloid && self.kinds() != kinds {
            let pinned = (0..kinds.len()).filter(|&place| kinds[place] != SiteKind::Free);
            let sphere = self.walls()[0].placed(self.size);
            let distances = pinned.map(|place| norm(sphere.offset(position(self.size, place))));
            self.radius = (distances.fold(0.0, f64::max) * 1e4 + 1e-6).ceil() / 1e4;
        }
    }
}

impl Specimen {
    /// Whether `system` has just the walls that this builds, in any realization of its disorder.
    pub(crate) fn has_walls_of(&self, system: &System) -> crate::Result<bool> {
        let (layout, mut fresh) = (self.layout(), System::new(&system.config().threads(1))?);
        if layout.lattice != system.config().size || layout.build(&mut fresh, &self.disorder).is_err() {
            return Ok(false);
        }
        let is_drawn = |place: usize| match layout.wall_at(place) {
            Some(placed) => placed.wall.easy.is_random(),
            None => self.disorder.takes_sites(),
        };
        Ok(agree_but_for(system, &fresh, &is_drawn))
    }
}

/// Whether the sites of two systems are of the same kinds, and their pinned spins point the same way.
#[cfg(feature = "job")]
pub(crate) fn have_same_walls(one: &System, other: &System) -> bool {
    agree_but_for(one, other, &|_| false)
}

fn agree_but_for(one: &System, other: &System, is_exempt: &dyn Fn(usize) -> bool) -> bool {
    let is_bulk = |system: &System| system.free_sites() == system.sites() as u64;
    if one.sites() != other.sites() || is_bulk(one) && is_bulk(other) {
        return one.sites() == other.sites();
    }
    let is_nematic = !one.is_polar();
    let [ones, others] =
        [one.site_kinds().into_iter().zip(one.spins()), other.site_kinds().into_iter().zip(other.spins())];
    ones.zip(others).enumerate().all(|(place, ((kind, a), (other_kind, b)))| {
        let points_alike = are_near(a, b) || is_nematic && are_near(a, b.map(|part| -part));
        kind == other_kind && (points_alike || !matches!(kind, SiteKind::Pinned(_))) || is_exempt(place)
    })
}
