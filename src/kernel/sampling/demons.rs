//! Monte Carlo at constant energy, for any bond. Demons, each with an energy of 0 or more, pay for the trials.
//!
//! A trial is accepted if its demon can pay, so spins and demons keep their total. Each lane of each plane has one
//! demon, and meets its sites in the same order on every back end. A sweep makes one kind of trial.

use super::sample::HalfTurns;
use super::{Metropolis, random_in_cube};
use crate::error::Result;
use crate::lattice::Sublattice;
use crate::math::Vec3;
use crate::math::rotation::cayley;
use crate::math::scalar::quotient;
use crate::model::Interaction;
use crate::simd::{BLOCK, Lanes, Real, Scratch};
use crate::sweep::{Domain, Rule, Sites, Spins, streams};
use rand_core::Rng;
use std::vec::Vec;

pub struct Demons {
    /// The cost of a unit of energy change, in the demons' measure.
    price: f64,
    plane_stride: usize,
    /// For each plane. Only the thread that sweeps it takes the lock.
    energies: Vec<spin::Mutex<[f64; BLOCK]>>,
}

struct DemonTrial<M> {
    /// It gives the trials their size.
    metropolis: Metropolis<M>,
    /// A half turn, a random turn, and perhaps a flip.
    kinds: u64,
    demons: Demons,
}

pub fn count(domain: &Domain) -> usize {
    BLOCK * domain.grid.planes
}

/// Shares `slack` out among the demons, and gives each spin `rounds` of each kind of trial.
pub fn repeat<M: HalfTurns>(
    domain: &mut Domain,
    metropolis: Metropolis<M>,
    slack: f64,
    rounds: u64,
) -> Result<()> {
    let kinds = if domain.forces.is_polar() { 3 } else { 2 };
    let trial = DemonTrial { metropolis, kinds, demons: Demons::new::<M>(domain, slack) };
    domain.sweep(&trial, Sublattice::A, rounds.saturating_mul(2 * kinds)).map(drop)
}

impl Demons {
    /// With `slack` shared out among them.
    pub fn new<M: Interaction>(domain: &mut Domain, slack: f64) -> Self {
        // Exponential numbers over their sum are even over all ways to share it, so the demons need not be stored.
        let exponential =
            |generator: &mut dyn Rng| -libm::log((f64::from(generator.next_u32()) + 0.5) / 4_294_967_296.0);
        let draws = domain
            .streams
            .iter_mut()
            .map(streams::fork)
            .map(|mut own| [(); BLOCK].map(|()| exponential(&mut own)));
        let (draws, mix) = (Vec::from_iter(draws), domain.forces.mix());
        let factor = quotient(slack, mix.unit.abs()).min(1e30) / draws.as_flattened().iter().sum::<f64>();
        Self {
            price: mix.unit.signum() * M::STRENGTH / M::DEGREE,
            plane_stride: domain.grid.plane_stride,
            energies: draws.into_iter().map(|plane| plane.map(|draw| factor * draw).into()).collect(),
        }
    }

    /// Has the demons of vector `i` pay for a `change` in the energy, and returns the lanes in which they could.
    #[inline(always)]
    pub(super) fn pay<V: Lanes, M: Interaction>(&self, sites: &Sites<V, M>, i: usize, change: V) -> V::Mask {
        let cost = V::splat(self.price) * change;
        let mut plane = self.energies[sites.first_plane + sites.offsets[i] / self.plane_stride].lock();
        let lanes = &mut plane[i * V::WIDTH % BLOCK..][..V::WIDTH];
        let mut numbers = [V::Real::round_from(0.0); BLOCK];
        numbers.iter_mut().zip(&*lanes).for_each(|(number, &energy)| *number = V::Real::round_from(energy));
        let (before, can_pay) = (V::load(&numbers), V::mask_bits(cost.less_than(V::load(&numbers))));
        let accepts = V::mask_from_bits(can_pay & sites.free[i]);
        V::select(accepts, before - cost, before.opaque()).store(&mut numbers);
        lanes.iter_mut().zip(numbers).for_each(|(energy, number)| *energy = number.widen());
        accepts
    }
}

impl<M: HalfTurns> Rule for DemonTrial<M> {
    type Model = M;
    const DRAWS: usize = 1;
    const IS_SHORT: bool = false;

    #[inline(always)]
    fn apply<V: Lanes>(&self, sweep: u64, spins: &mut impl Spins<V>, sites: Sites<V, M>) -> u32 {
        let (mut room, steps) = (Scratch::new(), self.metropolis.steps::<V>());
        let trials: &[Vec3<V>] = match sweep / 2 % self.kinds {
            0 => M::half_turns(spins, &sites, &mut room),
            1 => room.fill(
                spins.len(),
                #[inline(always)]
                |i| cayley(random_in_cube(sites.random, i, steps), spins.get(i)),
            ),
            _ => room.fill(
                spins.len(),
                #[inline(always)]
                |i| {
                    let is_tried = sites.random.bits::<V>(i, 0, 31, 1).less_than(V::splat(0.5));
                    spins.get(i) * V::select(is_tried, V::splat(-1.0), V::splat(1.0))
                },
            ),
        };
        for (i, trial) in trials.iter().enumerate() {
            let trial = trial.renormalized();
            let change = M::energy_change(sites.law, &sites.fields[i], spins.get(i), trial);
            let accepts = self.demons.pay(&sites, i, change);
            spins.set(i, Vec3::select(accepts, trial, spins.get(i).opaque()));
        }
        0
    }
}
