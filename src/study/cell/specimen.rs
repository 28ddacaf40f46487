//! A cell with any walls and disorder, and the systems that it makes.

use super::disorder::Stream;
use super::wall::Placed;
use super::{Cell, Disorder, Easy, Geometry, Particles, Start, Wall, X, Z, flattened};
use crate::study::Refusal;
use crate::study::memory::has_room;
use crate::study::refusal::require;
use crate::study::vector::{place, position, size_name};
use crate::{Config, SiteKind, System};
use core::array::from_fn;
use core::cell::OnceCell;

/// All that shapes a system: the walls of a [`Cell`], any more, and disorder among the sites that those leave free.
///
/// ```
/// use lebwohl::Config;
/// use lebwohl::study::{Cell, Easy, Geometry, Shape, Specimen, Start, Wall};
///
/// // A droplet with a core that holds the spins along its surface.
/// let mut hollow = Specimen::from(Cell::new(Geometry::Droplet, [16; 3]));
/// hollow.walls.push(Wall::new(Shape::Ellipsoid([3.0; 3]), Easy::Planar));
/// hollow.disorder.vacancies = 0.05;
/// let system = hollow.system(Config::default(), Start::Auto)?;
/// assert_eq!(system.free_sites(), 1269);
/// # Ok::<(), lebwohl::study::Refusal>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Specimen {
    /// Its size, and the walls that come first.
    pub cell: Cell,
    /// Further walls. Each overrides those before it.
    pub walls: Vec<Wall>,
    /// The disorder.
    pub disorder: Disorder,
    /// Smooth particles, which take the place of any solute or random anisotropy.
    pub particles: Particles,
}

impl From<Cell> for Specimen {
    fn from(cell: Cell) -> Self {
        Self { cell, walls: Vec::new(), disorder: Disorder::default(), particles: Particles::default() }
    }
}

/// The walls of a specimen, on its lattice.
pub(super) struct PlacedWalls {
    pub walls: Vec<Placed>,
    size: [usize; 3],
    pub lattice: [usize; 3],
    /// For an odd side: the layer that the added one repeats. Otherwise that one is empty.
    repeated: [Option<usize>; 3],
    /// For each site of the cell, the last wall that holds it, counted from 1. They are found when first needed.
    owners: OnceCell<Vec<u32>>,
}

impl PlacedWalls {
    fn new(specimen: &Specimen) -> Self {
        let (cell, size) = (&specimen.cell, specimen.cell.size);
        let walls = cell.walls().into_iter().chain(specimen.walls.iter().copied());
        let walls = walls.map(|wall| wall.placed(size)).collect();
        let mut layout = Self { walls, size, lattice: size, repeated: [None; 3], owners: OnceCell::new() };
        // A lattice without room is refused later, and would take long to search.
        let is_searched = !specimen.walls.is_empty()
            && has_room(4.0 * size.map(|side| side as f64).iter().product::<f64>());
        for axis in (0..3).filter(|&axis| size[axis] > 1 && size[axis] % 2 == 1) {
            let ends = [0, size[axis] - 1];
            let is_walled =
                |level| cell.geometry.is_closed(axis) || is_searched && layout.fills_layer(axis, level);
            let walled = Vec::from_iter(ends.into_iter().filter(|&level| is_walled(level)));
            layout.lattice[axis] = size[axis].saturating_add(usize::from(!walled.is_empty()));
            // Through the periodic faces, the free end must still touch the wall at the other.
            layout.repeated[axis] = walled.first().copied().filter(|_| walled.len() == 1);
        }
        layout
    }

    fn fills_layer(&self, axis: usize, level: usize) -> bool {
        let layer: [usize; 3] = from_fn(|other| if other == axis { 1 } else { self.size[other] });
        (0..layer.iter().product()).all(|index| {
            let mut site = position(layer, index);
            site[axis] = level;
            self.owner(site).is_some()
        })
    }

    /// The number of the last wall that holds a site of the cell.
    fn owner(&self, site: [usize; 3]) -> Option<usize> {
        let owners = self.owners.get_or_init(|| {
            let mut owners = vec![0; self.size.iter().product()];
            for (number, wall) in (1..).zip(&self.walls) {
                wall.sites(self.size).for_each(|site| owners[place(self.size, site)] = number);
            }
            owners
        });
        (owners[place(self.size, site)] as usize).checked_sub(1)
    }

    /// The site of the cell that a place in the lattice stands for. None in a layer of empty sites.
    pub fn site(&self, place: usize) -> Option<[usize; 3]> {
        let mut site = position(self.lattice, place);
        for (axis, at) in site.iter_mut().enumerate() {
            if *at == self.size[axis] {
                *at = self.repeated[axis]?;
            }
        }
        Some(site)
    }

    pub fn places(&self) -> core::ops::Range<usize> {
        0..self.lattice.iter().product()
    }

    pub fn wall_at(&self, place: usize) -> Option<&Placed> {
        Some(&self.walls[self.owner(self.site(place)?)?])
    }

    pub fn kinds(&self) -> Vec<SiteKind> {
        let kind = |site| self.owner(site).map_or(SiteKind::Free, |number| self.walls[number].wall.kind());
        self.places().map(|place| self.site(place).map_or(SiteKind::Empty, kind)).collect()
    }

    /// The normal of a box lies along the line to its free neighbours, so that boxes side by side make one surface.
    /// Its last component that is not 0 is positive.
    fn normal(&self, wall: &Placed, site: [usize; 3], kinds: &[SiteKind]) -> [f64; 3] {
        let towards_free = self.towards_free(site, kinds);
        match towards_free.into_iter().rfind(|&part| part != 0.0).filter(|_| wall.wall.is_box()) {
            Some(sign) => towards_free.map(|part| sign * part + 0.0),
            None => wall.normal(site),
        }
    }

    /// Zeros for a site that no free spin feels.
    fn towards_free(&self, site: [usize; 3], kinds: &[SiteKind]) -> [f64; 3] {
        from_fn(|axis| {
            let [behind, ahead] = [self.lattice[axis] - 1, 1].map(|shift| {
                let mut moved = site;
                moved[axis] = (site[axis] + shift) % self.lattice[axis];
                kinds[place(self.lattice, moved)] == SiteKind::Free
            });
            if ahead { 1.0 } else { -f64::from(behind) }
        })
    }

    /// Puts the walls into a system of the lattice's size. Free spins stay as they are.
    pub fn build(&self, system: &mut System, disorder: &Disorder) -> crate::Result<()> {
        if self.walls.is_empty() {
            return Ok(());
        }
        let (mut spins, kinds) = (system.spins(), self.kinds());
        system.set_sites(&kinds)?;
        let mut draws = disorder.draws(system, Stream::Walls);
        for (place, spin) in spins.iter_mut().enumerate() {
            let Some((wall, site)) = self.wall_at(place).zip(self.site(place)) else { continue };
            let normal = || self.normal(wall, position(self.lattice, place), &kinds);
            *spin = match wall.wall.easy {
                Easy::Random => draws.direction(),
                Easy::RandomPlanar => draws.direction_across(normal()),
                Easy::Normal | Easy::Planar if wall.wall.is_box() => normal(),
                _ => wall.direction(site),
            };
            let is_felt = || {
                wall.wall.anchoring != 0.0
                    && self.towards_free(position(self.lattice, place), &kinds) != [0.0; 3]
            };
            if system.config().is_planar() && !is_felt() {
                *spin = flattened(*spin);
            }
        }
        system.set_spins(&spins)
    }

    /// Whether each wall from number `first` on holds some site, and all together leave a free one.
    fn check_regions(&self, first: usize) -> Result<(), Refusal> {
        if first == self.walls.len() {
            return Ok(());
        }
        let mut is_free = vec![true; self.size.iter().product()];
        let mut free_sites = is_free.len();
        for (index, wall) in self.walls.iter().enumerate() {
            let mut holds_some = false;
            for site in wall.sites(self.size) {
                holds_some = true;
                free_sites -= usize::from(core::mem::take(&mut is_free[place(self.size, site)]));
            }
            let Some(number) = (index + 1).checked_sub(first).filter(|&number| number > 0) else { continue };
            let size = size_name(self.size);
            require(
                holds_some,
                &format!("wall {number} of `walls` holds no site of {size}; move it, or make it larger"),
            )?;
            require(
                free_sites > 0,
                &format!("wall {number} of `walls` leaves no free site in {size}; make it smaller"),
            )?;
        }
        Ok(())
    }
}

impl Specimen {
    pub(super) fn layout(&self) -> PlacedWalls {
        PlacedWalls::new(self)
    }

    /// Whether it is a [`Cell`] and no more.
    pub fn is_stock(&self) -> bool {
        self.walls.is_empty() && !self.disorder.is_present() && !self.has_particles()
    }

    pub(crate) fn has_particles(&self) -> bool {
        !self.particles.list.is_empty()
    }

    /// Whether it has any wall.
    pub fn has_walls(&self) -> bool {
        self.cell.geometry != Geometry::Bulk || !self.walls.is_empty()
    }

    /// Whether it has disorder or a random wall, so that each seed makes another realization.
    pub fn is_disordered(&self) -> bool {
        self.disorder.is_present() || self.walls.iter().any(|wall| wall.easy.is_random())
    }

    /// Whether its numbers are in range.
    pub fn check(&self) -> Result<(), Refusal> {
        self.cell.check()?;
        for (number, wall) in (1..).zip(&self.walls) {
            wall.fault()
                .map_or(Ok(()), |cause| require(false, &format!("wall {number} of `walls` {cause}")))?;
        }
        require(
            !self.has_particles() || self.disorder.solute == 0.0 && self.disorder.random_anisotropy == 0.0,
            "`particles` take all strengths and site fields for themselves; leave out `solute` and `random_anisotropy`",
        )?;
        self.disorder.check()
    }

    /// The size of its lattice. An odd side gets one more layer if a wall fills one of its ends.
    pub fn lattice_size(&self) -> [usize; 3] {
        self.layout().lattice
    }

    /// What each site of that lattice holds, before any disorder.
    pub fn kinds(&self) -> Vec<SiteKind> {
        self.layout().kinds()
    }

    /// `config` with the size, and the memory for the walls and the disorder.
    pub fn configure(&self, mut config: Config) -> Config {
        config.size = self.lattice_size();
        config.confined |= self.has_walls() || self.disorder.takes_sites() || self.disorder.solute != 0.0;
        config.confined |= self.has_particles();
        config.site_fields |= self.disorder.random_anisotropy != 0.0 || self.has_particles();
        config
    }

    /// A new system, with the other settings of `config`.
    pub fn system(&self, config: Config, start: Start) -> Result<System<'static>, Refusal> {
        self.check()?;
        let mut system = System::new(&self.configure(config))?;
        self.prepare(&mut system, start).map(|()| system)
    }

    /// Puts the walls and the disorder into a system of [`configure`](Self::configure)'s making, and turns the free
    /// spins as `start` says.
    pub fn prepare(&self, system: &mut System, start: Start) -> Result<(), Refusal> {
        let (layout, config) = (self.layout(), *system.config());
        let planar = self.walls.iter().position(|wall| wall.easy == Easy::Planar);
        if let Some(index) = planar.filter(|_| system.is_polar() || config.coupling < 0.0) {
            let number = index + 1;
            let cause = format!(
                "wall {number} of `walls` is planar, which needs a nematic with J > 0 and no polar bonds; give it a vector"
            );
            return Err(Refusal::Study(cause));
        }
        let is_negative = |placed: &Placed| placed.wall.anchoring < 0.0;
        require(
            !(config.has_polar_bonds() && layout.walls.iter().any(is_negative)),
            "with polar bonds a negative `anchoring` favours one sign of the spins, and is not degenerate; give a positive one",
        )?;
        layout.check_regions(layout.walls.len() - self.walls.len())?;
        let start = self.settled(start, config.coupling);
        if start == Start::Aligned {
            system.align(if config.is_planar() { X } else { Z })?;
        }
        layout.build(system, &self.disorder).map_err(|error| match error {
            crate::Error::OutOfPlane => Refusal::Study(
                "a wall points out of the plane of the rotors; use a `geometry` that does not, such as planar, twisted, pore or a disc, or give `walls` in that plane".into(),
            ),
            _ => Refusal::Study(format!("walls on {}: {error}", size_name(self.cell.size))),
        })?;
        if start == Start::Fitted {
            self.fit(system)?;
        }
        self.disorder.scatter(system)?;
        self.particles.place(system)
    }
}
