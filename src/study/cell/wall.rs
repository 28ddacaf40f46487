//! A wall: a region of sites, and what holds the spins beside it.

use super::{X, Y, Z, or_along};
use crate::SiteKind;
use crate::study::vector::{cross, dot, norm, plus, scaled};
use core::array::from_fn;
use core::ops::Range;

/// The region of a [`Wall`]. It ends at the faces of the lattice, and does not wrap around.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// The sites between two corners, which are both included.
    Box {
        /// The lowest corner.
        from: [usize; 3],
        /// The highest, which is by default that of the cell.
        to: Option<[usize; 3]>,
    },
    /// With these radii along x, y and z.
    Ellipsoid([f64; 3]),
    /// With this radius, and no ends.
    Cylinder(f64),
}

/// How a [`Wall`] holds the spins beside it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Easy {
    /// Along one direction.
    Along([f64; 3]),
    /// Across its surface.
    Normal,
    /// In any direction along its surface.
    Planar,
    /// Each site has a random direction.
    Random,
    /// Each site has a random direction along the surface.
    RandomPlanar,
    /// Along the surface, from pole to pole of the axis.
    Bipolar,
    /// Along the surface, around the axis.
    Toroidal,
}

impl Easy {
    pub(super) fn is_random(self) -> bool {
        matches!(self, Self::Random | Self::RandomPlanar)
    }
}

/// A region of pinned or empty sites.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// The region.
    pub shape: Shape,
    /// The centre of an ellipsoid, or a point on the axis of a cylinder. By default it is the middle of the cell.
    pub centre: Option<[f64; 3]>,
    /// That of a cylinder, or the line through the poles of an ellipsoid. By default it is z, or fits a flat cell.
    pub axis: Option<[f64; 3]>,
    /// Whether the wall is all that lies outside the shape.
    pub is_outside: bool,
    /// The direction that it prefers.
    pub easy: Easy,
    /// The strength of the bonds to it. With 0 its sites are empty.
    pub anchoring: f64,
}

impl Wall {
    /// The inside of `shape`, with an anchoring of 1.
    pub fn new(shape: Shape, easy: Easy) -> Self {
        Self { shape, centre: None, axis: None, is_outside: false, easy, anchoring: 1.0 }
    }

    /// What is wrong with its numbers.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        let is_direction = |vector: [f64; 3]| norm(vector).is_normal();
        let has_poles = matches!(self.easy, Easy::Bipolar | Easy::Toroidal);
        let (is_box, is_ellipsoid) = (self.is_box(), matches!(self.shape, Shape::Ellipsoid(_)));
        let faults = [
            (
                !is_box && !self.radii().iter().all(|radius| (1e-3..1e9).contains(radius)),
                "has a radius that is not positive, or out of range; give one in sites",
            ),
            (
                self.centre.is_some_and(|centre| !norm(centre).is_finite()),
                "has a centre that is not finite; give three numbers",
            ),
            (
                self.axis.is_some_and(|axis| !is_direction(axis)),
                "has an axis with no direction; give x, y, z or a finite vector",
            ),
            (
                matches!(self.easy, Easy::Along(vector) if !is_direction(vector)),
                "has an easy vector with no direction; give a finite one that is not zero",
            ),
            (
                !(0.0..=1e6).contains(&self.anchoring.abs()),
                "has an anchoring out of range; keep it within -1e6 to 1e6",
            ),
            (
                self.easy == Easy::Planar && self.anchoring < 0.0,
                "is planar with a negative anchoring; give a positive one, or make it normal",
            ),
            (
                is_box && (has_poles || self.axis.is_some() || self.centre.is_some()),
                "is a box, which has no centre, axis or poles; leave those out, or give a round shape",
            ),
            (
                is_ellipsoid && self.axis.is_some() && !has_poles,
                "is an ellipsoid, whose axis serves bipolar and toroidal alone; leave the axis out",
            ),
        ];
        faults.into_iter().find(|&(is_found, _)| is_found).map(|(_, cause)| cause)
    }

    pub(super) fn is_box(&self) -> bool {
        matches!(self.shape, Shape::Box { .. })
    }

    fn radii(&self) -> [f64; 3] {
        match self.shape {
            Shape::Box { .. } => [1.0; 3],
            Shape::Ellipsoid(radii) => radii,
            Shape::Cylinder(radius) => [radius; 3],
        }
    }

    /// A planar wall has its spins along its normal, and repels its neighbours from that.
    pub(super) fn weight(&self) -> f64 {
        if self.easy == Easy::Planar { -self.anchoring } else { self.anchoring }
    }

    pub(super) fn kind(&self) -> SiteKind {
        SiteKind::Pinned(self.weight())
    }

    /// Its place in a cell of `size`.
    pub(super) fn placed(self, size: [usize; 3]) -> Placed {
        let last_axis = |holds: fn(&usize) -> bool| [X, Y, Z][size.iter().rposition(holds).unwrap_or(2)];
        let usual_axis = match (self.shape, self.easy) {
            (Shape::Cylinder(_), _) | (_, Easy::Toroidal) => last_axis(|&side| side == 1),
            _ => last_axis(|&side| side > 1),
        };
        let last = size.map(|side| side.saturating_sub(1));
        let corners = match self.shape {
            Shape::Box { from, to } => [from, from_fn(|axis| to.unwrap_or(last)[axis].min(last[axis]))],
            _ => [[0; 3], last],
        };
        let radius = self.radii().into_iter().fold(0.0, f64::max);
        Placed {
            wall: self,
            corners,
            has_faces: from_fn(|axis| corners[0][axis] > 0 || corners[1][axis] < last[axis]),
            centre: self.centre.unwrap_or(last.map(|last| last as f64 / 2.0)),
            axis: self.axis.map_or(usual_axis, |axis| scaled(1.0 / norm(axis), axis)),
            radius,
            stretch: self.radii().map(|own| if own == radius { 1.0 } else { (radius / own).powi(2) }),
        }
    }
}

/// A wall with all its defaults filled in.
pub(super) struct Placed {
    pub wall: Wall,
    corners: [[usize; 3]; 2],
    /// Whether a box ends along each axis, and does not span the cell.
    has_faces: [bool; 3],
    centre: [f64; 3],
    axis: [f64; 3],
    /// The longest.
    radius: f64,
    /// The square of that over each radius. A sphere's are exactly 1, so that no rounding decides which sites it has.
    stretch: [f64; 3],
}

impl Placed {
    pub fn holds(&self, site: [usize; 3]) -> bool {
        let is_inside = if self.wall.is_box() {
            (0..3).all(|axis| (self.corners[0][axis]..=self.corners[1][axis]).contains(&site[axis]))
        } else {
            self.square(site) <= self.radius * self.radius
        };
        is_inside != self.wall.is_outside
    }

    /// All sites that it holds. They are looked for near it, so that a small wall costs little in a large cell.
    pub fn sites(&self, size: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
        let along = (0..3).max_by(|&a, &b| self.axis[a].abs().total_cmp(&self.axis[b].abs())).unwrap_or(2);
        let levels = match self.wall.shape {
            Shape::Cylinder(_) => 0..size[along],
            _ => self.span(size, along, self.centre[along], self.radius),
        };
        let layer = move |level: usize| {
            // A cylinder cuts each layer in an ellipse.
            let (shift, reach) = match self.wall.shape {
                Shape::Cylinder(radius) => {
                    ((level as f64 - self.centre[along]) / self.axis[along], radius / self.axis[along].abs())
                }
                _ => (0.0, self.radius),
            };
            let centre = plus(self.centre, shift, self.axis);
            let [xs, ys, zs] = from_fn(|axis| {
                if axis == along { level..level + 1 } else { self.span(size, axis, centre[axis], reach) }
            });
            let rows = zs.flat_map(move |z| ys.clone().map(move |y| [y, z]));
            rows.flat_map(move |[y, z]| xs.clone().map(move |x| [x, y, z]))
        };
        levels.flat_map(layer).filter(|&site| self.holds(site))
    }

    /// The coordinates along `axis` that it may hold. A round shape has them within `reach` of `middle`.
    fn span(&self, size: [usize; 3], axis: usize, middle: f64, reach: f64) -> Range<usize> {
        match self.wall {
            Wall { is_outside: true, .. } => 0..size[axis],
            wall if wall.is_box() => self.corners[0][axis]..self.corners[1][axis] + 1,
            _ => (middle - reach) as usize..((middle + reach + 2.0) as usize).min(size[axis]),
        }
    }

    /// From the centre, or from the axis of a cylinder.
    pub fn offset(&self, site: [usize; 3]) -> [f64; 3] {
        let offset = from_fn(|axis| site[axis] as f64 - self.centre[axis]);
        match self.wall.shape {
            Shape::Cylinder(_) => plus(offset, -dot(offset, self.axis), self.axis),
            _ => offset,
        }
    }

    /// The normal of a round shape, with the length of the offset on a sphere.
    fn gradient(&self, site: [usize; 3]) -> [f64; 3] {
        let offset = self.offset(site);
        from_fn(|axis| offset[axis] * self.stretch[axis])
    }

    /// That of the distance from the centre, in a space where the shape is a sphere.
    fn square(&self, site: [usize; 3]) -> f64 {
        dot(self.offset(site), self.gradient(site))
    }

    /// How far a site lies beyond the nearer face of a box along each axis. Inside that is 0 or less.
    fn beyond(&self, site: [usize; 3]) -> [f64; 3] {
        from_fn(|axis| {
            let [at, low, high] = [site, self.corners[0], self.corners[1]].map(|point| point[axis] as f64);
            if self.has_faces[axis] { (low - at).max(at - high) } else { f64::NEG_INFINITY }
        })
    }

    /// About how far it is from a site that it does not hold.
    pub fn distance(&self, site: [usize; 3]) -> f64 {
        match (self.wall.is_box(), self.wall.is_outside) {
            (true, false) => norm(self.beyond(site).map(|part| part.max(0.0))),
            (true, true) => 1.0 - self.beyond(site).into_iter().fold(f64::MIN, f64::max),
            (false, _) => (self.square(site).sqrt() - self.radius).abs() + 0.5,
        }
    }

    /// The normal of its surface near a site. A box has that of a plate, and a box's outside that of the nearest face.
    pub fn normal(&self, site: [usize; 3]) -> [f64; 3] {
        if !self.wall.is_box() {
            return or_along(self.gradient(site), Z);
        }
        let [low, high] = self.corners;
        let thinness =
            |axis: usize| if self.has_faces[axis] { low[axis] as f64 - high[axis] as f64 } else { f64::MIN };
        let ranks = if self.wall.is_outside { self.beyond(site) } else { from_fn(thinness) };
        [X, Y, Z][(0..3).max_by(|&a, &b| ranks[a].total_cmp(&ranks[b])).unwrap_or(2)]
    }

    /// The square of the radius less that of the distance, within a cavity, and else 0.
    fn depth(&self, site: [usize; 3]) -> f64 {
        if self.wall.is_outside { (self.radius.powi(2) - self.square(site)).max(0.0) } else { 0.0 }
    }

    /// Arcs of circles through both poles.
    pub fn meridian(&self, site: [usize; 3]) -> [f64; 3] {
        let normal = self.gradient(site);
        let along_surface = cross(normal, cross(self.axis, normal));
        or_along(plus(scaled(self.depth(site) / 2.0, self.axis), 1.0, along_surface), self.axis)
    }

    /// The direction of its spins, carried evenly through a cavity. Random ones have that of the normal.
    pub fn direction(&self, site: [usize; 3]) -> [f64; 3] {
        let (normal, depth) = (self.gradient(site), self.depth(site));
        match (self.wall.easy, self.wall.shape) {
            (Easy::Along(vector), _) => vector,
            (Easy::Bipolar, _) => self.meridian(site),
            // These two escape along their axis, and so need no line there.
            (Easy::Toroidal, _) => {
                or_along(plus(cross(self.axis, normal), depth.sqrt(), self.axis), self.axis)
            }
            (Easy::Normal, Shape::Cylinder(radius)) => {
                or_along(plus(scaled(2.0 * radius, normal), depth, self.axis), self.axis)
            }
            _ => self.normal(site),
        }
    }
}
