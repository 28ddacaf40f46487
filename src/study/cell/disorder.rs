//! Quenched disorder, and the random numbers that it is drawn from.

use super::{Z, or_along};
use crate::study::Refusal;
use crate::study::refusal::require;
use crate::study::run::stir;
use crate::study::vector::{dot, norm, plus};
use crate::{SiteKind, System};
use core::f64::consts::TAU;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What is scattered among the free sites. At first there is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Disorder {
    /// The fraction that is pinned, each site in a random direction.
    pub frozen: f64,
    /// The fraction that is empty.
    pub vacancies: f64,
    /// D in the energy −D P₂(s·n), with a random n for each site.
    pub random_anisotropy: f64,
    /// The fraction that is solute. It stays free, and keeps its places.
    pub solute: f64,
    /// The [strength](System::set_strengths) of the solute.
    pub solute_strength: f64,
    /// It chooses the realization, of random walls too. By default it is the system's seed.
    pub seed: Option<u64>,
}

/// Each use has its own random numbers, so that one kind of disorder leaves the others as they were.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Walls = 1,
    Sites,
    Axes,
    Solute,
}

pub(super) struct Draws {
    generator: Xoshiro256PlusPlus,
    /// Whether its directions are those of rotors.
    is_planar: bool,
}

impl Draws {
    fn uniform(&mut self) -> f64 {
        (self.generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn direction(&mut self) -> [f64; 3] {
        let z = if self.is_planar { 0.0 } else { 2.0 * self.uniform() - 1.0 };
        let (sin, cos) = libm::sincos(TAU * self.uniform());
        let across = (1.0 - z * z).sqrt();
        [across * cos, across * sin, z]
    }

    pub fn direction_across(&mut self, normal: [f64; 3]) -> [f64; 3] {
        let normal = if self.is_planar { or_along([normal[0], normal[1], 0.0], Z) } else { normal };
        loop {
            let any = self.direction();
            let across = plus(any, -dot(any, normal) / dot(normal, normal), normal);
            if norm(across) > 0.1 {
                return across;
            }
        }
    }

    /// Takes one of `places` away.
    fn take_from(&mut self, places: &mut Vec<usize>) -> usize {
        let index = (u128::from(self.generator.next_u64()) * places.len() as u128) >> 64;
        places.swap_remove(index as usize)
    }
}

impl Disorder {
    pub(crate) fn takes_sites(&self) -> bool {
        self.frozen != 0.0 || self.vacancies != 0.0
    }

    pub(super) fn is_present(&self) -> bool {
        self.takes_sites() || self.random_anisotropy != 0.0 || self.solute != 0.0
    }

    pub(super) fn check(&self) -> Result<(), Refusal> {
        for (name, fraction) in
            [("frozen", self.frozen), ("vacancies", self.vacancies), ("solute", self.solute)]
        {
            require(
                (0.0..1.0).contains(&fraction),
                &format!("`{name}` is a fraction of the free sites; give 0 or more, and less than 1"),
            )?;
        }
        require(
            self.solute_strength.abs() <= 100.0 && (self.solute_strength != 1.0 || self.solute == 0.0),
            "`solute_strength` is out of range, or is the solvent's own; give one within -100 to 100, other than 1",
        )?;
        require(
            self.random_anisotropy.abs() <= 1e99,
            "`random_anisotropy` is NaN, infinite or too large; keep it within -1e99 to 1e99",
        )
    }

    pub(super) fn draws(&self, system: &System, stream: Stream) -> Draws {
        let seed = self.seed.unwrap_or(system.config().seed);
        let generator = Xoshiro256PlusPlus::seed_from_u64(stir(stir(2, seed), stream as u64));
        Draws { generator, is_planar: system.config().is_planar() }
    }

    pub(super) fn scatter(&self, system: &mut System) -> Result<(), Refusal> {
        if self.takes_sites() {
            self.take_sites(system)?;
        }
        if self.solute != 0.0 {
            self.dissolve(system)?;
        }
        if self.random_anisotropy != 0.0 {
            let mut draws = self.draws(system, Stream::Axes);
            let factor = -3.0 * self.random_anisotropy;
            let tensor = |axis: [f64; 3]| axis.map(|row| axis.map(|column| factor * row * column));
            let tensors = Vec::from_iter((0..system.sites()).map(|_| tensor(draws.direction())));
            system.set_site_fields(Some(&tensors))?;
        }
        Ok(())
    }

    fn take_sites(&self, system: &mut System) -> Result<(), Refusal> {
        let (mut kinds, mut spins) = (system.site_kinds(), system.spins());
        let mut free = free_places(&kinds);
        let (all, mut draws) = (free.len(), self.draws(system, Stream::Sites));
        let shares =
            [("frozen", self.frozen, SiteKind::Pinned(1.0)), ("vacancies", self.vacancies, SiteKind::Empty)];
        for (name, fraction, kind) in shares {
            let count = share_of(name, fraction, all)?;
            require(count < free.len(), &format!("`{name}` leaves no free site; give less"))?;
            for _ in 0..count {
                let place = draws.take_from(&mut free);
                kinds[place] = kind;
                spins[place] = draws.direction();
            }
        }
        system.set_sites(&kinds)?;
        Ok(system.set_spins(&spins)?)
    }

    fn dissolve(&self, system: &mut System) -> Result<(), Refusal> {
        let (mut free, mut draws) = (free_places(&system.site_kinds()), self.draws(system, Stream::Solute));
        let count = share_of("solute", self.solute, free.len())?;
        require(count < free.len(), "`solute` leaves no solvent; give less")?;
        let mut strengths = vec![1.0; system.sites()];
        for _ in 0..count {
            strengths[draws.take_from(&mut free)] = self.solute_strength;
        }
        Ok(system.set_strengths(Some(&strengths))?)
    }
}

fn free_places(kinds: &[SiteKind]) -> Vec<usize> {
    (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free).collect()
}

/// The sites that the setting `name` asks for, as a `fraction` of `all`.
fn share_of(name: &str, fraction: f64, all: usize) -> Result<usize, Refusal> {
    let count = (fraction * all as f64).round() as usize;
    require(
        count > 0 || fraction == 0.0,
        &format!("`{name}` comes to none of the {all} free sites; give more, or a larger `size`"),
    )
    .map(|()| count)
}
