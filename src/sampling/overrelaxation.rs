//! Over-relaxation: a half turn about the axis of lowest energy. It keeps the energy, is its own
//! inverse, and takes the spin to the far side of its well.

use crate::lattice::{Heisenberg, Interaction, LebwohlLasher, Rule, Tile};
use crate::math::Vec3;
use crate::math::eigen::{Sort, eigenframes};
use crate::simd::{Lanes, Real, each};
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
    fn apply<V: Lanes>(&self, _: u64, tile: &mut Tile<V, LebwohlLasher>) -> u32 {
        let frames = eigenframes(&tile.fields, self.lowest_first);
        tile.spins = each!(i => half_turn(frames[i].axes[0], V::splat(1.0), tile.spins[i]));
        0
    }
}

impl Rule for Overrelaxation<Heisenberg> {
    type Model = Heisenberg;

    #[inline(always)]
    fn apply<V: Lanes>(&self, _: u64, tile: &mut Tile<V, Heisenberg>) -> u32 {
        let floor = V::splat(V::Real::TINY);
        tile.spins = each!(i => {
            let (field, spin) = (tile.fields[i], tile.spins[i]);
            let squared = field.dot(field);
            Vec3::select(floor.less_than(squared), half_turn(field, V::splat(1.0) / squared.max(floor), spin), spin)
        });
        0
    }
}
