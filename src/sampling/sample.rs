//! A half turn and then a Metropolis trial, both in one gathered field. Each keeps the canonical distribution.
//!
//! With a quadratic bond the half turn is [over-relaxation](super::overrelaxation), and keeps the energy. With a quartic
//! one it does so only nearly, and the Metropolis rule decides on it too. That is exact: the turn's axis depends on
//! the neighbours alone, so the turn is its own inverse, and keeps areas on the sphere.

use super::overrelaxation::half_turn;
use super::{Metropolis, Overrelaxation};
use crate::math::eigen::isolated_axes;
use crate::model::{FullBond, Heisenberg, Interaction, LebwohlLasher};
use crate::simd::{Lanes, Scratch, stages};
use crate::sweep::{Rule, Sites, Spins};

pub struct Sample<M>(pub Metropolis<M>);

/// How a model takes its half turns.
pub trait HalfTurns: Interaction + Sized {
    /// The random words that each site gets for it, after those of the trial.
    const DRAWS: usize = 0;

    fn turn<V: Lanes>(metropolis: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>);
}

impl<M: HalfTurns> Rule for Sample<M> {
    type Model = M;
    const DRAWS: usize = Metropolis::<M>::DRAWS + M::DRAWS;

    #[inline(always)]
    fn apply<V: Lanes>(&self, sweep: u64, spins: &mut impl Spins<V>, sites: Sites<V, M>) -> u32 {
        M::turn(&self.0, spins, Sites { ..sites });
        self.0.apply(sweep, spins, sites)
    }
}

impl HalfTurns for LebwohlLasher {
    #[inline(always)]
    fn turn<V: Lanes>(_: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        Overrelaxation(Self).apply(0, spins, sites);
    }
}

impl HalfTurns for Heisenberg {
    #[inline(always)]
    fn turn<V: Lanes>(_: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        Overrelaxation(Self).apply(0, spins, sites);
    }
}

impl HalfTurns for FullBond {
    const DRAWS: usize = 1;

    #[inline(always)]
    fn turn<V: Lanes>(metropolis: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        stages! { i in 0..spins.len();
            let tensors = sites.fields[i].nearest_tensor(sites.law);
        }
        let mut axes = Scratch::new();
        let axes = isolated_axes(tensors, &mut axes);
        stages! { i in 0..spins.len();
            let turned = half_turn(axes[i], V::splat(1.0) / axes[i].dot(axes[i]), spins.get(i));
        }
        metropolis.decide(spins, sites, turned, Metropolis::<Self>::DRAWS);
    }
}
