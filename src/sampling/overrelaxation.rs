//! Over-relaxation: a half turn about the axis of lowest energy. It keeps the energy, is its own
//! inverse, and takes the spin to the far side of its well.

use crate::math::Vec3;
use crate::math::eigen::{Sort, eigenframes};
use crate::model::{Heisenberg, Interaction, LebwohlLasher};
use crate::simd::{Lanes, Real, Scratch};
use crate::sweep::{Rule, Sites};
use core::marker::PhantomData;

pub struct Overrelaxation<M> {
    lowest_first: Sort,
    model: PhantomData<M>,
}

impl<M: Interaction> Overrelaxation<M> {
    pub fn new(unit: f64) -> Self {
        Self {
            lowest_first: if unit < 0.0 { Sort::SmallestFirst } else { Sort::LargestFirst },
            model: PhantomData,
        }
    }
}

/// `inverse_square` is 1 / |axis|².
#[inline(always)]
fn half_turn<V: Lanes>(axis: Vec3<V>, inverse_square: V, spin: Vec3<V>) -> Vec3<V> {
    (axis * (axis.dot(spin) * (inverse_square + inverse_square)) - spin).renormalized()
}

impl Rule for Overrelaxation<LebwohlLasher> {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, Sites { spins, fields, .. }: Sites<V, LebwohlLasher>) -> u32 {
        for (spin, frame) in spins.iter_mut().zip(eigenframes(fields, self.lowest_first, &mut Scratch::new()))
        {
            *spin = half_turn(frame.axes[0], V::splat(1.0), *spin);
        }
        0
    }
}

impl Rule for Overrelaxation<Heisenberg> {
    type Model = Heisenberg;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, Sites { spins, fields, .. }: Sites<V, Heisenberg>) -> u32 {
        let floor = V::splat(V::Real::TINY);
        for (spin, &field) in spins.iter_mut().zip(fields) {
            let squared = field.dot(field);
            *spin = Vec3::select(
                floor.less_than(squared),
                half_turn(field, V::splat(1.0) / squared.max(floor), *spin),
                *spin,
            );
        }
        0
    }
}
