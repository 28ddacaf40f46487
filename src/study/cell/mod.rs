//! The shapes of confinement: the stock cells here, and the walls that they and all others are made of.

mod disorder;
mod particles;
pub(crate) mod recognize;
mod specimen;
mod start;
mod twist;
mod wall;

pub use disorder::Disorder;
pub use particles::Particles;
pub use specimen::Specimen;
pub use start::Start;
pub use wall::{Easy, Shape, Wall};

use crate::study::Refusal;
use crate::study::refusal::require;
use crate::{Config, Result, SiteKind, System};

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
    /// Whether a wall spans the box across `axis`.
    fn is_closed(self, axis: usize) -> bool {
        match self {
            Self::Bulk | Self::Colloid => false,
            Self::Pore => axis < 2,
            Self::Film | Self::Twisted | Self::Hybrid | Self::Planar => axis == 2,
            Self::Droplet | Self::Bipolar | Self::Toroidal => true,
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

    /// The walls of its geometry.
    pub fn walls(&self) -> Vec<Wall> {
        let [nx, ny, top] = self.size.map(|side| side.saturating_sub(1));
        let plate = |z: usize, easy| {
            Wall::new(Shape::Box { from: [0, 0, z], to: Some([nx, ny, z]) }, Easy::Along(easy))
        };
        // The largest that leaves a layer of wall.
        let closed = (0..3).filter(|&axis| self.geometry.is_closed(axis)).map(|axis| self.size[axis]);
        let radius = closed.filter(|&side| side > 1).min().map_or(1.0, |side| side as f64 / 2.0 - 1.0);
        let cavity = |shape, easy| vec![Wall { is_outside: true, ..Wall::new(shape, easy) }];
        let sphere = Shape::Ellipsoid([radius; 3]);
        let walls = match self.geometry {
            Geometry::Bulk => Vec::new(),
            Geometry::Film => vec![plate(0, Z), plate(top, Z)],
            Geometry::Planar => vec![plate(0, X), plate(top, X)],
            Geometry::Twisted => vec![plate(0, self.turned(0.0)), plate(top, self.turned(1.0))],
            Geometry::Hybrid => vec![plate(0, Z), plate(top, X)],
            Geometry::Droplet => cavity(sphere, Easy::Normal),
            Geometry::Bipolar => cavity(sphere, Easy::Bipolar),
            Geometry::Toroidal => cavity(sphere, Easy::Toroidal),
            Geometry::Pore => {
                vec![Wall { axis: Some(Z), ..cavity(Shape::Cylinder(radius), Easy::Normal)[0] }]
            }
            Geometry::Colloid => vec![Wall::new(Shape::Ellipsoid([self.radius; 3]), Easy::Normal)],
        };
        walls.into_iter().map(|wall| Wall { anchoring: self.anchoring, ..wall }).collect()
    }

    /// The direction of a twisted cell, at a `height` from 0 to 1.
    fn turned(&self, height: f64) -> [f64; 3] {
        let (sin, cos) = libm::sincos(self.twist.to_radians() * height);
        [cos, sin, 0.0]
    }

    /// The size of its lattice. An odd side between walls gets one more layer, of empty sites.
    pub fn lattice_size(&self) -> [usize; 3] {
        Specimen::from(*self).lattice_size()
    }

    /// `config` with the size, and the memory for the walls.
    pub fn configure(&self, config: Config) -> Config {
        Specimen::from(*self).configure(config)
    }

    /// What each site of its lattice holds.
    pub fn kinds(&self) -> Vec<SiteKind> {
        Specimen::from(*self).kinds()
    }

    /// Puts the walls into a system of [`configure`](Self::configure)'s making. Free spins stay as they are.
    pub fn build(&self, system: &mut System) -> Result<()> {
        Specimen::from(*self).layout().build(system, &Disorder::default())
    }

    /// A new system with its size and walls, and the other settings of `config`.
    pub fn system(&self, config: Config, start: Start) -> core::result::Result<System<'static>, Refusal> {
        Specimen::from(*self).system(config, start)
    }

    /// [Builds](Self::build) the walls, and turns the free spins as `start` says.
    pub fn prepare(&self, system: &mut System, start: Start) -> core::result::Result<(), Refusal> {
        Specimen::from(*self).prepare(system, start)
    }

    /// See [`Specimen::fit`].
    pub fn fit(&self, system: &mut System) -> Result<()> {
        Specimen::from(*self).fit(system)
    }
}

fn or_along(vector: [f64; 3], otherwise: [f64; 3]) -> [f64; 3] {
    if vector == [0.0; 3] { otherwise } else { vector }
}

/// The nearest direction that a rotor can have.
fn flattened([x, y, _]: [f64; 3]) -> [f64; 3] {
    or_along([x, y, 0.0], X)
}

/// Whether some layer across each axis has no free site.
pub(crate) fn closed_axes(size: [usize; 3], kinds: &[SiteKind]) -> [bool; 3] {
    open_layers(size, kinds).map(|layers| layers.contains(&false))
}

/// For each layer along each axis, whether it has a free site.
fn open_layers(size: [usize; 3], kinds: &[SiteKind]) -> [Vec<bool>; 3] {
    let mut is_open = size.map(|side| vec![false; side]);
    for place in (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free) {
        is_open
            .iter_mut()
            .zip(super::vector::position(size, place))
            .for_each(|(layers, level)| layers[level] = true);
    }
    is_open
}
