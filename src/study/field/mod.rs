//! An order tensor at each site, and what is seen in it: disclinations, and textures between polarizers.

pub(crate) mod colour;
mod disclinations;
mod optics;
pub(super) mod tensor;

pub use disclinations::{Disclination, disclinations};
pub use optics::{Image, Optics};
pub use tensor::{Alignment, Tensor};

use super::Refusal;
use super::refusal::require;
use super::vector::position;
use crate::{Config, Precision, Result, SiteKind, System};
use lebwohl_kernel::internal::INSIDE;

/// An order tensor for each site, in the order of a system's arrays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderField {
    /// The sites along x, y and z.
    pub size: [usize; 3],
    /// What each site holds. The inside of a particle is empty.
    pub kinds: Vec<SiteKind>,
    /// A site that is not free has that of its spin.
    pub tensors: Vec<Tensor>,
    /// In a time average, the standard error of a component of each tensor.
    pub errors: Option<Vec<f64>>,
    /// Each site's spin, or its time average, where the signs of the spins count. A slice shows these as arrows.
    pub polarization: Option<Vec<[f64; 3]>>,
    /// Those of a mixture's sites, by which [`disclinations`] leaves out the solute that does not follow its neighbours.
    /// An empty site that has 1/2 or less is inside a particle.
    pub strengths: Option<Vec<f64>>,
    /// That of each biaxial molecule, which a slice shows too. A time average has none.
    pub short_axes: Option<Vec<[f64; 3]>>,
}

impl OrderField {
    /// The memory for each site that a field takes, with all that is drawn from it.
    pub(crate) const BYTES: f64 = 244.0;

    /// From tensors that were found elsewhere.
    pub fn new(
        size: [usize; 3],
        kinds: Vec<SiteKind>,
        tensors: Vec<Tensor>,
        errors: Option<Vec<f64>>,
    ) -> core::result::Result<Self, Refusal> {
        let sites =
            size.iter().try_fold(1, |sites: usize, &side| sites.checked_mul(side)).filter(|&sites| sites > 0);
        let lengths = [kinds.len(), tensors.len(), errors.as_ref().map_or(kinds.len(), Vec::len)];
        require(lengths.map(Some) == [sites; 3], "there is not one tensor for each site; give nx*ny*nz")?;
        require(
            tensors.as_flattened().as_flattened().iter().all(|part| part.abs() < 1e100),
            "an order tensor is not finite; give a mean of (3 s s - 1)/2 for each site",
        )?;
        Ok(Self { size, kinds, tensors, errors, polarization: None, strengths: None, short_axes: None })
    }

    /// The tensor of each single spin.
    pub fn of_spins(system: &System) -> Self {
        let (spins, config) = (system.spins(), system.config());
        let tensors = spins.iter().map(|&spin| tensor::ordered(config.is_planar(), 1.0, spin)).collect();
        let polarization = system.is_polar().then_some(spins);
        Self {
            size: config.size,
            kinds: system.liquid_kinds(),
            tensors,
            errors: None,
            polarization,
            strengths: system.strengths(),
            short_axes: system.short_axes(),
        }
    }

    /// The [local order](System::local_order) and director of each site.
    pub fn local(system: &System) -> Result<Self> {
        lebwohl_kernel::internal::require(
            super::memory::has_room(Self::BYTES * system.sites() as f64),
            crate::Error::OutOfMemory,
        )?;
        let (mut orders, mut directors) = (vec![0.0; system.sites()], vec![[0.0; 3]; system.sites()]);
        system.local_order(Some(&mut orders), Some(&mut directors))?;
        if let Some(strengths) = system
            .strengths()
            .filter(|all| system.has_particles() || all.iter().any(|&strength| strength <= 0.0))
        {
            // Sites that do not lie along their neighbours would tilt those sites' directors.
            let mut kinds = system.liquid_kinds();
            for (kind, _) in kinds.iter_mut().zip(&strengths).filter(|(_, strength)| **strength <= 0.0) {
                *kind = SiteKind::Empty;
            }
            let mut solvent = System::new(&system.config().threads(1))?;
            solvent.set_sites(&kinds).and_then(|()| solvent.set_spins(&system.spins()))?;
            let (mut own_orders, mut own_directors) = (orders.clone(), directors.clone());
            solvent.local_order(Some(&mut own_orders), Some(&mut own_directors))?;
            for place in (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free) {
                (orders[place], directors[place]) = (own_orders[place], own_directors[place]);
            }
        }
        let local =
            |place: usize| tensor::ordered(system.config().is_planar(), orders[place], directors[place]);
        Ok(Self::of_spins(system).with_free_sites(local))
    }

    pub(crate) fn with_free_sites(mut self, tensor: impl Fn(usize) -> Tensor) -> Self {
        for place in (0..self.kinds.len()).filter(|&place| self.kinds[place] == SiteKind::Free) {
            self.tensors[place] = tensor(place);
        }
        self
    }

    /// Each site's strength, if some are inside particles. Their surface is where that is 1/2.
    pub(crate) fn particle_profile(&self) -> Option<&[f64]> {
        let is_inside = |(&kind, &strength): (&SiteKind, &f64)| kind == SiteKind::Empty && strength <= INSIDE;
        self.strengths
            .as_deref()
            .filter(|all| all.len() == self.kinds.len() && self.kinds.iter().zip(*all).any(is_inside))
    }

    /// The order, biaxiality and director of one site.
    pub fn alignment(&self, place: usize) -> Alignment {
        Alignment::of(self.tensors[place])
    }

    /// The director of each free site, and zeros at the others.
    pub fn directors(&self) -> Vec<[f64; 3]> {
        let director =
            |(place, &kind)| if kind == SiteKind::Free { self.alignment(place).director } else { [0.0; 3] };
        self.kinds.iter().enumerate().map(director).collect()
    }

    /// The axis and the level of a plane to draw. Unless they are given, it is the middle one across y, or across an
    /// axis of length 1. It cuts through plates that lie across y.
    pub fn plane(&self, axis: Option<usize>, level: Option<usize>) -> (usize, usize) {
        let axis = axis.or(self.size.iter().rposition(|&side| side == 1)).unwrap_or_else(|| {
            if super::cell::closed_axes(self.size, &self.kinds) == [false, true, false] { 2 } else { 1 }
        });
        // A cell of odd size ends in a layer of empty sites.
        let filled = (0..self.kinds.len()).filter(|&place| self.kinds[place] != SiteKind::Empty);
        let middle = || filled.map(|place| position(self.size, place)[axis] + 1).max().unwrap_or(0) / 2;
        (axis, level.unwrap_or_else(middle))
    }

    /// Whether the tensors are those of rotors.
    fn is_planar(&self) -> bool {
        let is_flat =
            |(tensor, kind): (&Tensor, &SiteKind)| *kind == SiteKind::Empty || tensor[2] == [0.0; 3];
        self.tensors.iter().zip(&self.kinds).all(is_flat)
    }

    /// A system with these walls, and the directors for its spins. They are rotors if the tensors are those of rotors.
    pub fn as_system(&self) -> Result<System<'static>> {
        let is_planar = self.is_planar();
        let config = Config::new(self.size).components(if is_planar { 2 } else { 3 });
        let mut system = System::new(&config.precision(Precision::F64).confined(true))?;
        let spin = |place: usize| match self.alignment(place).director {
            [.., z] if is_planar && z != 0.0 => [1.0, 0.0, 0.0],
            director => director,
        };
        let spins = Vec::from_iter((0..self.tensors.len()).map(spin));
        system.set_sites(&self.kinds).and_then(|()| system.set_spins(&spins))?;
        self.strengths.iter().try_for_each(|strengths| system.set_strengths(Some(strengths)))?;
        Ok(system)
    }
}
