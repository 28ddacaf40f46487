//! Three-vectors, one in each lane.

use crate::simd::{Doubles, Lanes};
use core::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Vec3<V> {
    pub x: V,
    pub y: V,
    pub z: V,
}

impl<V: Lanes> Vec3<V> {
    #[inline(always)]
    pub fn splat([x, y, z]: [f64; 3]) -> Self {
        Self { x: V::splat(x), y: V::splat(y), z: V::splat(z) }
    }

    /// The vector in the first lane.
    #[inline(always)]
    pub fn first(self) -> [f64; 3] {
        [self.x.first(), self.y.first(), self.z.first()]
    }

    /// The components in cyclic order, from that along `axis` on.
    #[inline(always)]
    pub fn cycled(self, axis: usize) -> Self {
        let Self { x, y, z } = self;
        match axis % 3 {
            0 => self,
            1 => Self { x: y, y: z, z: x },
            _ => Self { x: z, y: x, z: y },
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> V {
        self.z.mul_add(other.z, self.y.mul_add(other.y, self.x * other.x))
    }

    /// `self · other + addend`.
    #[inline(always)]
    pub fn dot_add(self, other: Self, addend: V) -> V {
        self.z.mul_add(other.z, self.y.mul_add(other.y, self.x.mul_add(other.x, addend)))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.z.neg_mul_add(other.y, self.y * other.z),
            y: self.x.neg_mul_add(other.z, self.z * other.x),
            z: self.y.neg_mul_add(other.x, self.x * other.y),
        }
    }

    /// `self × other + addend`.
    #[inline(always)]
    pub fn cross_add(self, other: Self, addend: Self) -> Self {
        Self {
            x: self.z.neg_mul_add(other.y, self.y.mul_add(other.z, addend.x)),
            y: self.x.neg_mul_add(other.z, self.z.mul_add(other.x, addend.y)),
            z: self.y.neg_mul_add(other.x, self.x.mul_add(other.y, addend.z)),
        }
    }

    /// `self * other + addend`, component by component.
    #[inline(always)]
    pub fn each_times_add(self, other: Self, addend: Self) -> Self {
        Self {
            x: self.x.mul_add(other.x, addend.x),
            y: self.y.mul_add(other.y, addend.y),
            z: self.z.mul_add(other.z, addend.z),
        }
    }

    /// Component by component.
    #[inline(always)]
    pub fn each_times(self, other: Self) -> Self {
        Self { x: self.x * other.x, y: self.y * other.y, z: self.z * other.z }
    }

    /// `self + factor * other`.
    #[inline(always)]
    pub fn plus(self, factor: V, other: Self) -> Self {
        Self {
            x: factor.mul_add(other.x, self.x),
            y: factor.mul_add(other.y, self.y),
            z: factor.mul_add(other.z, self.z),
        }
    }

    /// `self - factor * other`.
    #[inline(always)]
    pub fn minus(self, factor: V, other: Self) -> Self {
        Self {
            x: factor.neg_mul_add(other.x, self.x),
            y: factor.neg_mul_add(other.y, self.y),
            z: factor.neg_mul_add(other.z, self.z),
        }
    }

    /// The part of `self` that is perpendicular to the unit vector `axis`.
    #[inline(always)]
    pub fn across(self, axis: Self) -> Self {
        self.minus(self.dot(axis), axis)
    }

    /// The unit vector along `self`, which must not be zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * (V::splat(1.0) / self.dot(self).sqrt())
    }

    /// Removes the round-off from the length of a unit vector, by one step of Newton's method.
    #[inline(always)]
    pub fn renormalized(self) -> Self {
        self.plus(self.dot_add(self, V::splat(-1.0)) * V::splat(-0.5), self)
    }

    /// Zeroes the components that are no larger than `tiny`.
    #[inline(always)]
    pub fn without_parts_below(self, tiny: f64) -> Self {
        let (Self { x, y, z }, tiny) = (self, V::splat(tiny));
        Self {
            x: x.zero_unless_less(tiny, x.abs()),
            y: y.zero_unless_less(tiny, y.abs()),
            z: z.zero_unless_less(tiny, z.abs()),
        }
    }

    /// `self` or its opposite: the one whose first component of the largest size is positive.
    #[inline(always)]
    pub fn with_longest_part_positive(self) -> Self {
        let longest = V::select(self.x.abs().less_than(self.y.abs()), self.y, self.x);
        let longest = V::select(longest.abs().less_than(self.z.abs()), self.z, longest);
        Self {
            x: self.x.times_sign_of(longest),
            y: self.y.times_sign_of(longest),
            z: self.z.times_sign_of(longest),
        }
    }

    /// See [`Lanes::opaque`].
    #[inline(always)]
    pub fn opaque(self) -> Self {
        Self { x: self.x.opaque(), y: self.y.opaque(), z: self.z.opaque() }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, if_true: Self, if_false: Self) -> Self {
        Self {
            x: V::select(mask, if_true.x, if_false.x),
            y: V::select(mask, if_true.y, if_false.y),
            z: V::select(mask, if_true.z, if_false.z),
        }
    }
}

impl<D: Doubles> Vec3<D> {
    /// A finite vector, scaled by a power of two if its square would overflow or vanish.
    #[inline(always)]
    pub fn within_range(self) -> Self {
        const LARGE: f64 = f64::from_bits((1023 + 600) << 52);
        let largest = self.x.abs().max(self.y.abs()).max(self.z.abs());
        let factor = D::select(largest.less_than(D::splat(1e-100)), D::splat(LARGE), D::splat(1.0));
        self * D::select(D::splat(1e100).less_than(largest), D::splat(1.0 / LARGE), factor)
    }
}

impl<V> From<[V; 3]> for Vec3<V> {
    #[inline(always)]
    fn from([x, y, z]: [V; 3]) -> Self {
        Self { x, y, z }
    }
}

impl<V> From<Vec3<V>> for [V; 3] {
    #[inline(always)]
    fn from(Vec3 { x, y, z }: Vec3<V>) -> Self {
        [x, y, z]
    }
}

impl<V: Lanes> Add for Vec3<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<V: Lanes> Sub for Vec3<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<V: Lanes> Mul<V> for Vec3<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: V) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}
