//! Rotations of a vector.

use super::Vec3;
use super::series::{cos_and_sin, sinc, versinc};
use crate::simd::Lanes;

/// Turns the point (`u`, `v`) anticlockwise by an angle of at most `MICRORADIANS`, given times its
/// [`angle_scale`](super::series::angle_scale).
#[inline(always)]
pub fn in_plane<V: Lanes, const MICRORADIANS: u32>(u: V, v: V, scaled_angle: V) -> (V, V) {
    let [cos, sin] = cos_and_sin::<V, MICRORADIANS>(scaled_angle);
    (v.neg_mul_add(sin, u * cos), u.mul_add(sin, v * cos))
}

/// A rotation about a vector, by its length.
#[derive(Clone, Copy)]
pub struct Turn<V> {
    vector: Vec3<V>,
    sinc: V,
    versinc: V,
}

impl<V: Lanes> Turn<V> {
    /// That length is at most `MICRORADIANS`.
    #[inline(always)]
    pub fn new<const MICRORADIANS: u32>(vector: Vec3<V>) -> Self {
        let squared = vector.dot(vector);
        Self { vector, sinc: sinc::<V, MICRORADIANS>(squared), versinc: versinc::<V, MICRORADIANS>(squared) }
    }

    #[inline(always)]
    pub fn of(self, spin: Vec3<V>) -> Vec3<V> {
        let tangent = self.vector.cross(spin);
        spin.plus(self.sinc, tangent).plus(self.versinc, self.vector.cross(tangent))
    }
}

/// Turns `vector` about `gibbs`, by twice the arctangent of its length. `-gibbs` turns it back.
#[inline(always)]
pub fn cayley<V: Lanes>(gibbs: Vec3<V>, vector: Vec3<V>) -> Vec3<V> {
    let tangent = gibbs.cross(vector);
    vector.plus(V::splat(2.0) / gibbs.dot_add(gibbs, V::splat(1.0)), gibbs.cross_add(tangent, tangent))
}
