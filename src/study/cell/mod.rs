//! The shapes of confinement.

pub(crate) mod recognize;
mod start;
mod twist;

pub use start::Start;

use crate::study::Refusal;
use crate::study::refusal::require;
use crate::study::vector::{cross, dot, plus, position, scaled};
use crate::{Config, Result, SiteKind, System};
use core::f64::consts::FRAC_PI_2;

const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

/// Which spins are pinned, and how they point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Periodic, with no walls.
    Bulk,
    /// The lowest and the highest z plane point along z.
    Film,
    /// The lowest plane points along x, and the highest is turned from that about z.
    Twisted,
    /// The lowest plane points along z, and the highest along x.
    Hybrid,
    /// All outside the largest sphere, or disc, that leaves a layer of wall points away from the centre.
    Droplet,
    /// The lowest and the highest z plane point along x.
    Planar,
    /// A droplet whose wall runs from pole to pole along z, or along the last axis of a disc.
    Bipolar,
    /// A droplet whose wall runs around z, or around a disc.
    Toroidal,
    /// All outside the largest cylinder along z that leaves a layer of wall points away from its axis.
    Pore,
    /// A sphere, or disc, in the middle of the bulk points away from its centre.
    Colloid,
}

impl Geometry {
    fn is_film(self) -> bool {
        matches!(self, Self::Film | Self::Twisted | Self::Hybrid | Self::Planar)
    }

    /// Whether a wall spans the box across `axis`.
    fn is_closed(self, axis: usize) -> bool {
        match self {
            Self::Bulk | Self::Colloid => false,
            Self::Pore => axis < 2,
            _ => axis == 2 || !self.is_film(),
        }
    }
}

/// A geometry of some size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The shape.
    pub geometry: Geometry,
    /// The sites along each axis, walls included. Across walls the number may be odd.
    pub size: [usize; 3],
    /// The strength of the bonds to the walls. A negative one holds spins across the wall's own.
    pub anchoring: f64,
    /// The angle in degrees through which a twisted cell turns, anticlockwise as z rises.
    pub twist: f64,
    /// That of a colloid, in sites.
    pub radius: f64,
}

impl Cell {
    /// With an anchoring of 1, a twist of 90 degrees, and a radius of a sixth of the shortest side.
    pub fn new(geometry: Geometry, size: [usize; 3]) -> Self {
        let shortest = size.into_iter().filter(|&side| side > 1).min().unwrap_or(1);
        Self { geometry, size, anchoring: 1.0, twist: 90.0, radius: shortest as f64 / 6.0 }
    }

    /// Whether its colloid fits, and its twist can hold.
    pub fn check(&self) -> core::result::Result<(), Refusal> {
        require(self.twist.is_finite(), "`twist` is not finite; give an angle in degrees")?;
        let room = self.size.into_iter().filter(|&side| side > 1).min().unwrap_or(0) as f64 / 2.0 - 1.0;
        require(
            self.geometry != Geometry::Colloid || (1.0..=room).contains(&self.radius),
            "the colloid does not fit; give a `radius` from 1 to half the shortest side less 1, or a larger `size`",
        )?;
        let bonds = self.size[2].saturating_sub(1).max(1) as f64;
        require(
            self.geometry != Geometry::Twisted || self.twist.abs() <= 90.0_f64.max(45.0 * bonds),
            "`twist` turns by more than 45 degrees from one layer to the next, which no cell holds; give a thicker `size`",
        )
    }

    /// The size of its lattice. An odd side between walls gets one more layer, of empty sites.
    pub fn lattice_size(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| {
            let side = self.size[axis];
            if self.geometry.is_closed(axis) && side > 1 { side.saturating_add(side % 2) } else { side }
        })
    }

    /// `config` with the size, and the memory for the walls.
    pub fn configure(&self, mut config: Config) -> Config {
        config.size = self.lattice_size();
        config.confined(config.confined || self.geometry != Geometry::Bulk)
    }

    /// What each site of its lattice holds.
    pub fn kinds(&self) -> Vec<SiteKind> {
        let size = self.lattice_size();
        let kind = |site: [usize; 3]| match site {
            _ if (0..3).any(|axis| site[axis] >= self.size[axis]) => SiteKind::Empty,
            _ if self.geometry != Geometry::Bulk && self.is_wall(site) => SiteKind::Pinned(self.anchoring),
            _ => SiteKind::Free,
        };
        (0..size.iter().product()).map(|place| kind(position(size, place))).collect()
    }

    /// Puts the walls into a system of [`configure`](Self::configure)'s making. Free spins stay as they are.
    pub fn build(&self, system: &mut System) -> Result<()> {
        if self.geometry == Geometry::Bulk {
            return Ok(());
        }
        let (size, mut spins, kinds) = (self.lattice_size(), system.spins(), self.kinds());
        for (place, (spin, kind)) in spins.iter_mut().zip(&kinds).enumerate() {
            if let SiteKind::Pinned(_) = kind {
                *spin = self.director(position(size, place));
            }
        }
        system.set_sites(&kinds).and_then(|()| system.set_spins(&spins))
    }

    fn is_wall(&self, site: [usize; 3]) -> bool {
        let square = dot(self.offset(site), self.offset(site));
        match self.geometry {
            _ if self.geometry.is_film() => site[2] == 0 || site[2] + 1 == self.size[2],
            Geometry::Colloid => square <= self.radius * self.radius,
            _ => self.inner_radius().is_some_and(|radius| square > radius * radius),
        }
    }

    /// That of a droplet or a pore.
    fn inner_radius(&self) -> Option<f64> {
        let sides = (0..3).filter(|&axis| self.geometry.is_closed(axis)).map(|axis| self.size[axis]);
        sides.filter(|&side| side > 1).min().map(|side| side as f64 / 2.0 - 1.0)
    }

    /// From the centre, or from the axis of a pore.
    fn offset(&self, site: [usize; 3]) -> [f64; 3] {
        let offset @ [x, y, _] = [0, 1, 2].map(|axis| site[axis] as f64 - (self.size[axis] - 1) as f64 / 2.0);
        if self.geometry == Geometry::Pore { [x, y, 0.0] } else { offset }
    }

    fn outward(&self, site: [usize; 3]) -> [f64; 3] {
        or_along(self.offset(site), Z)
    }

    /// The direction of the walls, carried evenly through the space between them.
    fn director(&self, site: [usize; 3]) -> [f64; 3] {
        let (height, offset) = (site[2] as f64 / (self.size[2] - 1).max(1) as f64, self.offset(site));
        // The square of the radius less that of the distance, and 0 in the wall.
        let depth = (self.inner_radius().unwrap_or(0.0).powi(2) - dot(offset, offset)).max(0.0);
        let last_axis = |holds: fn(&usize) -> bool| [X, Y, Z][self.size.iter().rposition(holds).unwrap_or(2)];
        match self.geometry {
            Geometry::Bulk | Geometry::Film => Z,
            Geometry::Planar => X,
            Geometry::Twisted => {
                let (sin, cos) = libm::sincos(self.twist.to_radians() * height);
                [cos, sin, 0.0]
            }
            Geometry::Hybrid if height == 1.0 => X,
            Geometry::Hybrid => [libm::sin(FRAC_PI_2 * height), 0.0, libm::cos(FRAC_PI_2 * height)],
            Geometry::Droplet | Geometry::Colloid => self.outward(site),
            // Arcs of circles through both poles.
            Geometry::Bipolar => {
                let pole = last_axis(|&side| side > 1);
                or_along(plus(scaled(depth / 2.0, pole), 1.0, cross(offset, cross(pole, offset))), pole)
            }
            // These two escape along their axis, and so need no line there.
            Geometry::Toroidal => {
                let axis = last_axis(|&side| side == 1);
                or_along(plus(cross(axis, offset), depth.sqrt(), axis), axis)
            }
            Geometry::Pore => {
                or_along(plus(scaled(2.0 * self.inner_radius().unwrap_or(1.0), offset), depth, Z), Z)
            }
        }
    }
}

fn or_along(vector: [f64; 3], otherwise: [f64; 3]) -> [f64; 3] {
    if vector == [0.0; 3] { otherwise } else { vector }
}
