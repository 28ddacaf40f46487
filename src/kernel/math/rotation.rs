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

/// Turns `vector` about `turn`, by the length of `turn`, which is at most `MICRORADIANS`.
#[inline(always)]
pub fn about<V: Lanes, const MICRORADIANS: u32>(turn: Vec3<V>, vector: Vec3<V>) -> Vec3<V> {
    let squared = turn.dot(turn);
    let tangent = turn.cross(vector);
    let inward = turn.cross(tangent);
    vector.plus(sinc::<V, MICRORADIANS>(squared), tangent).plus(versinc::<V, MICRORADIANS>(squared), inward)
}

/// Turns `vector` about `gibbs`, by twice the arctangent of its length. `-gibbs` turns it back.
#[inline(always)]
pub fn cayley<V: Lanes>(gibbs: Vec3<V>, vector: Vec3<V>) -> Vec3<V> {
    let tangent = gibbs.cross(vector);
    vector.plus(V::splat(2.0) / gibbs.dot_add(gibbs, V::splat(1.0)), gibbs.cross_add(tangent, tangent))
}
