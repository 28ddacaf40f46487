//! Over-relaxation: a half turn about an axis of the field. It keeps the energy, is its own inverse, and
//! takes the spin to the far side of its well.
//!
//! Any axis that depends on the field alone would do. That of the eigenvalue furthest from the other two is
//! the cheapest, and in a nematic it is the axis of lowest energy. A rotor takes the major axis in its plane.

use crate::math::eigen::isolated_axes;
use crate::math::{Traceless, Vec3};
use crate::model::{Heisenberg, LebwohlLasher};
use crate::simd::{Lanes, Real, Scratch};
use crate::sweep::{Rule, Sites, Spins};

pub struct Overrelaxation<M>(pub M);

/// `inverse_square` is 1 / |axis|².
#[inline(always)]
pub(super) fn half_turn<V: Lanes>(axis: Vec3<V>, inverse_square: V, spin: Vec3<V>) -> Vec3<V> {
    axis * (axis.dot(spin) * (inverse_square + inverse_square)) - spin
}

/// The axes to turn about, of any length. All rules share this code.
#[inline(always)]
pub(super) fn axes_of<'a, V: Lanes>(
    tensors: &[Traceless<V>],
    is_planar: bool,
    room: &'a mut Scratch<V, Vec3<V>>,
) -> &'a [Vec3<V>] {
    V::enter(
        #[inline(always)]
        move || {
            if !is_planar {
                return isolated_axes(tensors, room);
            }
            room.fill(
                tensors.len(),
                #[inline(always)]
                |i| {
                    let (split, xy) = ((tensors[i].xx - tensors[i].yy) * V::splat(0.5), tensors[i].xy);
                    // Where the field is zero any axis will do.
                    let long =
                        split.mul_add(split, xy * xy).sqrt() + split.abs() + V::splat(V::Real::TINY_ROOT);
                    let is_near_y = split.is_negative();
                    Vec3 {
                        x: V::select(is_near_y, xy, long),
                        y: V::select(is_near_y, long, xy),
                        z: V::splat(0.0),
                    }
                },
            )
        },
    )
}

impl Rule for Overrelaxation<LebwohlLasher> {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn apply<V: Lanes>(
        &self,
        _: u64,
        spins: &mut impl Spins<V>,
        Sites { fields, is_planar, .. }: Sites<V, LebwohlLasher>,
    ) -> u32 {
        for (i, &axis) in axes_of(fields, is_planar, &mut Scratch::new()).iter().enumerate() {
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
        for (i, &field) in fields.iter().enumerate() {
            spins.set(i, about_vector(field, spins.get(i)));
        }
        0
    }
}

/// A spin that feels no `field` stays.
#[inline(always)]
pub(super) fn about_vector<V: Lanes>(field: Vec3<V>, spin: Vec3<V>) -> Vec3<V> {
    let (squared, floor) = (field.dot(field), V::splat(V::Real::TINY));
    let turned = half_turn(field, V::splat(1.0) / squared.max(floor), spin).renormalized();
    Vec3::select(floor.less_than(squared), turned, spin.opaque())
}
