//! Quenched disorder, and the random numbers that it is drawn from.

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
    /// It chooses the realization, of random walls too. By default it is the system's seed.
    pub seed: Option<u64>,
}

/// Each use has its own random numbers, so that one kind of disorder leaves the others as they were.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Walls = 1,
    Sites,
    Axes,
}

pub(super) struct Draws(Xoshiro256PlusPlus);

impl Draws {
    fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn direction(&mut self) -> [f64; 3] {
        let z = 2.0 * self.uniform() - 1.0;
        let (sin, cos) = libm::sincos(TAU * self.uniform());
        let across = (1.0 - z * z).sqrt();
        [across * cos, across * sin, z]
    }

    pub fn direction_across(&mut self, normal: [f64; 3]) -> [f64; 3] {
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
        let index = (u128::from(self.0.next_u64()) * places.len() as u128) >> 64;
        places.swap_remove(index as usize)
    }
}

impl Disorder {
    pub(crate) fn takes_sites(&self) -> bool {
        self.frozen != 0.0 || self.vacancies != 0.0
    }

    pub(super) fn is_present(&self) -> bool {
        self.takes_sites() || self.random_anisotropy != 0.0
    }

    pub(super) fn check(&self) -> Result<(), Refusal> {
        for (name, fraction) in [("frozen", self.frozen), ("vacancies", self.vacancies)] {
            require(
                (0.0..1.0).contains(&fraction),
                &format!("`{name}` is a fraction of the free sites; give 0 or more, and less than 1"),
            )?;
        }
        require(
            self.random_anisotropy.abs() <= 1e99,
            "`random_anisotropy` is NaN, infinite or too large; keep it within -1e99 to 1e99",
        )
    }

    pub(super) fn draws(&self, system: &System, stream: Stream) -> Draws {
        let seed = self.seed.unwrap_or(system.config().seed);
        Draws(Xoshiro256PlusPlus::seed_from_u64(stir(stir(2, seed), stream as u64)))
    }

    pub(super) fn scatter(&self, system: &mut System) -> Result<(), Refusal> {
        if self.takes_sites() {
            self.take_sites(system)?;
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
        let mut free = Vec::from_iter((0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free));
        let (all, mut draws) = (free.len(), self.draws(system, Stream::Sites));
        let shares =
            [("frozen", self.frozen, SiteKind::Pinned(1.0)), ("vacancies", self.vacancies, SiteKind::Empty)];
        for (name, fraction, kind) in shares {
            let count = (fraction * all as f64).round() as usize;
            require(
                count > 0 || fraction == 0.0,
                &format!("`{name}` comes to none of the {all} free sites; give more, or a larger `size`"),
            )?;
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
}
