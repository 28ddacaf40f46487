//! A half turn and then a Metropolis trial, both in one gathered field. Each keeps the canonical distribution.
//!
//! With a quadratic bond the half turn is [over-relaxation](super::overrelaxation), and keeps the energy. With a quartic
//! or a polar one it does so only nearly, and the Metropolis rule decides on it too. That is exact: the turn's axis depends on
//! the neighbours alone, so the turn is its own inverse, and keeps areas on the sphere.

use super::overrelaxation::{about_vector, axes_of, half_turn};
use super::{Metropolis, Overrelaxation};
use crate::math::{Traceless, Vec3};
use crate::model::{Bilinear, FullBond, Heisenberg, Interaction, LebwohlLasher};
use crate::simd::{Lanes, Scratch, stages};
use crate::sweep::{Rule, Sites, Spins};

pub struct TurnAndTrial<M>(pub Metropolis<M>);

/// How a model takes its half turns.
pub trait HalfTurns: Interaction + Sized {
    /// Whether they keep the energy. Otherwise each is a trial, and takes a random word.
    const ARE_FREE: bool = !Self::MAY_BE_POLAR;

    /// Where they would take the spins.
    fn half_turns<'a, V: Lanes>(
        spins: &impl Spins<V>,
        sites: &Sites<V, Self>,
        room: &'a mut Scratch<V, Vec3<V>>,
    ) -> &'a [Vec3<V>];

    /// Takes them, where the Metropolis rule allows it.
    #[inline(always)]
    fn turn<V: Lanes>(metropolis: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        let mut room = Scratch::new();
        let turned = Self::half_turns(spins, &sites, &mut room);
        metropolis.decide(spins, sites, turned, Metropolis::<Self>::DRAWS);
    }
}

impl<M: HalfTurns> Rule for TurnAndTrial<M> {
    type Model = M;
    const DRAWS: usize = Metropolis::<M>::DRAWS + !M::ARE_FREE as usize;
    const IS_SHORT: bool = M::ARE_FREE;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, spins: &mut impl Spins<V>, sites: Sites<V, M>) -> u32 {
        M::turn(&self.0, spins, Sites { ..sites });
        self.0.try_all(spins, sites, Self::DRAWS)
    }

    #[inline(always)]
    fn draws(&self) -> usize {
        Self::DRAWS + self.0.flip_draws()
    }
}

#[inline(always)]
fn about_tensors<'a, V: Lanes, M: HalfTurns>(
    tensors: &[Traceless<V>],
    spins: &impl Spins<V>,
    sites: &Sites<V, M>,
    room: &'a mut Scratch<V, Vec3<V>>,
) -> &'a [Vec3<V>] {
    let mut axes = Scratch::new();
    let axes = axes_of(tensors, sites.is_planar, &mut axes);
    room.fill(
        spins.len(),
        #[inline(always)]
        |i| half_turn(axes[i], V::splat(1.0) / axes[i].dot(axes[i]), spins.get(i)),
    )
}

impl HalfTurns for LebwohlLasher {
    #[inline(always)]
    fn turn<V: Lanes>(_: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        Overrelaxation(Self).apply(0, spins, sites);
    }

    #[inline(always)]
    fn half_turns<'a, V: Lanes>(
        spins: &impl Spins<V>,
        sites: &Sites<V, Self>,
        room: &'a mut Scratch<V, Vec3<V>>,
    ) -> &'a [Vec3<V>] {
        about_tensors(sites.fields, spins, sites, room)
    }
}

impl HalfTurns for Heisenberg {
    #[inline(always)]
    fn turn<V: Lanes>(_: &Metropolis<Self>, spins: &mut impl Spins<V>, sites: Sites<V, Self>) {
        Overrelaxation(Self).apply(0, spins, sites);
    }

    #[inline(always)]
    fn half_turns<'a, V: Lanes>(
        spins: &impl Spins<V>,
        sites: &Sites<V, Self>,
        room: &'a mut Scratch<V, Vec3<V>>,
    ) -> &'a [Vec3<V>] {
        room.fill(
            spins.len(),
            #[inline(always)]
            |i| about_vector(sites.fields[i], spins.get(i)),
        )
    }
}

impl HalfTurns for Bilinear {
    #[inline(always)]
    fn half_turns<'a, V: Lanes>(
        spins: &impl Spins<V>,
        sites: &Sites<V, Self>,
        room: &'a mut Scratch<V, Vec3<V>>,
    ) -> &'a [Vec3<V>] {
        stages! { i in 0..spins.len();
            let tensors = sites.fields[i].0;
        }
        about_tensors(tensors, spins, sites, room)
    }
}

impl HalfTurns for FullBond {
    #[inline(always)]
    fn half_turns<'a, V: Lanes>(
        spins: &impl Spins<V>,
        sites: &Sites<V, Self>,
        room: &'a mut Scratch<V, Vec3<V>>,
    ) -> &'a [Vec3<V>] {
        stages! { i in 0..spins.len();
            let tensors = sites.fields[i].nearest_tensor(&sites.law.bond);
        }
        about_tensors(tensors, spins, sites, room)
    }
}
