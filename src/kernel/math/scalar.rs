//! Arithmetic on single `f64` values and vectors that never overflows or divides by zero.
//!
//! The guards clamp and do not branch, because a compiler may compute both sides of a branch, and a
//! host that traps floating-point exceptions would stop on the side that was not taken.

use crate::simd::Real;

const HUGE: f64 = f64::MAX / 4.0;

/// Whether `value` is neither infinite nor NaN, decided without a floating-point comparison.
pub fn is_finite(value: f64) -> bool {
    is_within(value, f64::MAX)
}

/// Whether `value` is a number in ±`limit`, decided in the same way.
pub fn is_within(value: f64, limit: f64) -> bool {
    core::hint::black_box(value.to_bits() << 1) <= limit.to_bits() << 1
}

/// `value`, if it is finite. What is computed from the result cannot be moved ahead of the check.
pub fn finite(value: f64) -> Option<f64> {
    is_finite(value).then(|| core::hint::black_box(value))
}

/// `a * b` for finite factors, saturating near the largest number.
pub fn product(a: f64, b: f64) -> f64 {
    let limit = HUGE / b.abs().max(1.0);
    a.max(-limit).min(limit) * b
}

/// `a / b` for finite values, saturating near the largest number. 0 / 0 is 0.
pub fn quotient(a: f64, b: f64) -> f64 {
    a / b.abs().max(a.abs() / HUGE).max(f64::from_bits(1)).copysign(b)
}

/// The scalar product.
pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The vector product.
pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// `a + factor * b`.
pub fn plus(a: [f64; 3], factor: f64, b: [f64; 3]) -> [f64; 3] {
    [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]]
}

/// Whether `vector` is finite and not zero.
#[inline(always)]
pub fn has_direction<R: Real>([x, y, z]: [R; 3]) -> bool {
    let largest = x.magnitude().max(y.magnitude()).max(z.magnitude());
    (largest > R::Magnitude::default()) & (largest <= R::round_from(R::MAX).magnitude())
}

/// Whether `vector`, which may hold anything, has unit length to well within single precision's reach.
pub fn is_near_unit(vector: [f64; 3]) -> bool {
    vector.iter().all(|&part| is_within(part, 2.0)) && {
        let vector = core::hint::black_box(vector);
        (dot(vector, vector) - 1.0).abs() < 1e-5
    }
}

/// The unit vector along a `vector` of any size that [`has_direction`].
pub fn unit(vector: [f64; 3]) -> [f64; 3] {
    let largest = vector[0].abs().max(vector[1].abs()).max(vector[2].abs());
    let scaled = vector.map(|part| part / largest);
    let length = libm::sqrt(dot(scaled, scaled));
    scaled.map(|part| part / length)
}

/// The rows of the traceless tensor with the parts (xx, yy, xy, xz, yz).
pub fn matrix([xx, yy, xy, xz, yz]: [f64; 5]) -> [[f64; 3]; 3] {
    [[xx, xy, xz], [xy, yy, yz], [xz, yz, -(xx + yy)]]
}
