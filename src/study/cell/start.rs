//! The state in which a cell starts.

use super::wall::Placed;
use super::{Cell, Easy, Geometry, Specimen, Wall, X, Y, Z, flattened, or_along};
use crate::study::vector::{dot, norm, plus, position, scaled};
use crate::{Error, SiteKind, System};
use core::f64::consts::FRAC_PI_2;

/// The first spins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Fitted in a cell or beside particles with J > 0, and else random.
    Auto,
    /// Those of a new system.
    Random,
    /// All along z, or rotors along x.
    Aligned,
    /// See [`Specimen::fit`].
    Fitted,
}

impl Start {
    /// What [`Auto`](Self::Auto) comes to. The others stay.
    #[must_use]
    pub fn settled(self, geometry: Geometry, coupling: f64) -> Self {
        self.settled_by(geometry != Geometry::Bulk, coupling)
    }

    fn settled_by(self, has_walls: bool, coupling: f64) -> Self {
        match self {
            Self::Auto if has_walls && coupling > 0.0 => Self::Fitted,
            Self::Auto => Self::Random,
            chosen => chosen,
        }
    }
}

impl Specimen {
    /// What [`Start::Auto`] comes to. The others stay.
    pub fn settled(&self, start: Start, coupling: f64) -> Start {
        start.settled_by(self.has_walls() || self.has_particles(), coupling)
    }

    /// Turns the free spins to a state that fits the walls, with few defects that those do not force. From random
    /// spins a cold cell traps defects, or takes another twist than its own.
    pub fn fit(&self, system: &mut System) -> Result<(), Error> {
        let (config, mut spins, walls) = (*system.config(), system.spins(), self.layout().walls);
        let is_nematic = !system.is_polar();
        let is_stock =
            self.walls.is_empty() || self.cell.geometry.is_closed(2) || self.cell.geometry.is_closed(0);
        let uniform = [X, Y, Z][self.cell.size.iter().rposition(|&side| side > 1).unwrap_or(2)];
        let guides = Vec::from_iter(walls.iter().filter(|placed| is_guide(&placed.wall)));
        for (place, (spin, kind)) in spins.iter_mut().zip(system.site_kinds()).enumerate() {
            let site = position(config.size, place);
            if kind == SiteKind::Free && self.has_particles() && walls.is_empty() {
                *spin = uniform;
            } else if kind == SiteKind::Free && is_stock {
                *spin = self.cell.filling(&walls, site, uniform, is_nematic);
            } else if kind == SiteKind::Free {
                *spin = blend(&guides, site, uniform, is_nematic);
            }
            if config.is_planar() {
                *spin = flattened(*spin);
            }
        }
        system.set_spins(&spins)?;
        crate::study::molecules::comb(system)
    }
}

impl Cell {
    /// The state of a stock geometry is known, where a blend of its `walls` could not tell a twist of 270 degrees.
    fn filling(&self, walls: &[Placed], site: [usize; 3], uniform: [f64; 3], is_nematic: bool) -> [f64; 3] {
        let height = site[2] as f64 / (self.size[2] - 1).max(1) as f64;
        let along = match self.geometry {
            Geometry::Bulk => Z,
            Geometry::Colloid => uniform,
            Geometry::Twisted => self.turned(height),
            Geometry::Hybrid => [libm::sin(FRAC_PI_2 * height), 0.0, libm::cos(FRAC_PI_2 * height)],
            _ => walls[0].direction(site),
        };
        match self.geometry {
            _ if self.anchoring >= 0.0 => along,
            _ if !is_nematic => along.map(|part| -part),
            Geometry::Film => X,
            Geometry::Hybrid => Y,
            Geometry::Bipolar | Geometry::Toroidal => walls[0].normal(site),
            _ => Z,
        }
    }
}

/// A particle's hedgehog must end in a defect nearby, which forms by itself. Far from it the state is the others'.
fn is_guide(wall: &Wall) -> bool {
    let is_particle = !wall.is_box() && !wall.is_outside && !matches!(wall.easy, Easy::Along(_));
    wall.anchoring != 0.0 && !wall.easy.is_random() && !is_particle
}

/// The mean of the directions that `guides` prefer, in which the nearer count more. It is `uniform` if none has any.
fn blend(guides: &[&Placed], site: [usize; 3], uniform: [f64; 3], is_nematic: bool) -> [f64; 3] {
    let unit = |vector: [f64; 3]| scaled(1.0 / norm(vector), vector);
    let guides = guides.iter().copied();
    let is_degenerate = |placed: &&Placed| is_nematic && placed.wall.weight() < 0.0;
    // A weak wall acts like a strong one that is further off.
    let weight =
        |placed: &Placed| 1.0 / (placed.distance(site) + (1.0 / placed.wall.anchoring.abs() - 1.0).max(0.0));

    let (mut sum, mut first) = ([0.0; 3], None);
    for placed in guides.clone().filter(|placed| !is_degenerate(placed)) {
        let direction = scaled(placed.wall.anchoring.signum(), unit(placed.direction(site)));
        // A nematic turns from one plate to another by the smaller angle.
        let is_flipped =
            is_nematic && placed.wall.is_box() && dot(*first.get_or_insert(direction), direction) < -1e-9;
        sum = plus(sum, if is_flipped { -weight(placed) } else { weight(placed) }, direction);
    }
    for placed in guides.filter(is_degenerate) {
        let shunned = unit(placed.direction(site));
        let across = |vector: [f64; 3]| plus(vector, -dot(vector, shunned), shunned);
        let direction = if !placed.wall.is_box() && matches!(placed.wall.easy, Easy::Planar | Easy::Normal) {
            placed.meridian(site)
        } else {
            let candidates = [or_along(sum, X), X, Y].map(|vector| across(unit(vector)));
            candidates.into_iter().find(|&vector| norm(vector) > 0.1).unwrap_or(Z)
        };
        sum = plus(sum, weight(placed), unit(direction));
    }
    if norm(sum) > 1e-12 { sum } else { uniform }
}
