//! Over-relaxation: a half turn about an axis of the field. It keeps the energy, is its own inverse, and
//! takes the spin to the far side of its well.
//!
//! Any axis that depends on the field alone would do. That of the eigenvalue furthest from the other two is
//! the cheapest, and in a nematic it is the axis of lowest energy.

use crate::math::Vec3;
use crate::math::eigen::isolated_axes;
use crate::model::{Heisenberg, LebwohlLasher};
use crate::simd::{Lanes, Real, Scratch};
use crate::sweep::{Rule, Sites, Spins};

pub struct Overrelaxation<M>(pub M);

/// `inverse_square` is 1 / |axis|².
#[inline(always)]
pub(super) fn half_turn<V: Lanes>(axis: Vec3<V>, inverse_square: V, spin: Vec3<V>) -> Vec3<V> {
    axis * (axis.dot(spin) * (inverse_square + inverse_square)) - spin
}

impl Rule for Overrelaxation<LebwohlLasher> {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn apply<V: Lanes>(
        &self,
        _: u64,
        spins: &mut impl Spins<V>,
        Sites { fields, .. }: Sites<V, LebwohlLasher>,
    ) -> u32 {
        for (i, &axis) in isolated_axes(fields, &mut Scratch::new()).iter().enumerate() {
            spins.set(i, half_turn(axis, V::splat(1.0) / axis.dot(axis), spins.get(i)).renormalized());
        }
        0
    }
}

impl Rule for Overrelaxation<Heisenberg> {
    type Model = Heisenberg;

    #[inline(always)]
    fn apply<V: Lanes>(
        &self,
        _: u64,
        spins: &mut impl Spins<V>,
        Sites { fields, .. }: Sites<V, Heisenberg>,
    ) -> u32 {
        let floor = V::splat(V::Real::TINY);
        for (i, &field) in fields.iter().enumerate() {
            let squared = field.dot(field);
            spins.set(
                i,
                Vec3::select(
                    floor.less_than(squared),
                    half_turn(field, V::splat(1.0) / squared.max(floor), spins.get(i)).renormalized(),
                    spins.get(i).opaque(),
                ),
            );
        }
        0
    }
}
