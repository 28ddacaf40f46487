//! The eigenvalue that lies furthest from the other two, as a root of the characteristic equation.

use crate::math::Traceless;
use crate::math::series::polynomial;
use crate::simd::{Lanes, Real, Scratch, inlined, stages};

/// The equation x³ − x = shape, for x = eigenvalue / `size`.
#[derive(Clone, Copy)]
pub struct Cubic<V> {
    size: V,
    /// The shape. In `f64`, where the root of the size keeps the divider busy, it is yet to be divided by size³.
    constant: V,
}

/// The largest root for a `shape` without its sign, to the precision of `f32`.
#[derive(Clone, Copy)]
struct RoughRoot<V> {
    root: V,
    shape: V,
}

#[inline(always)]
pub fn isolated_roots<'a, V: Lanes>(cubics: &[Cubic<V>], roots: &'a mut Scratch<V, V>) -> &'a [V] {
    if const { V::Real::IS_DOUBLE } {
        stages! { i in 0..cubics.len();
            let estimates = cubics[i].estimate();
        }
        roots.fill(cubics.len(), inlined!(|i: usize| cubics[i].eigenvalue(estimates[i])))
    } else {
        roots.fill(cubics.len(), inlined!(|i: usize| cubics[i].isolated_root()))
    }
}

impl<V: Lanes> Cubic<V> {
    #[inline(always)]
    pub fn of(tensor: Traceless<V>) -> Self {
        // With this floor the root found for a zero tensor is no eigenvalue, and any axis comes out.
        let size_squared = tensor.half_square_trace().max(V::splat(V::Real::TINY_ROOT));
        let (size, determinant) = (size_squared.sqrt(), tensor.determinant());
        Self {
            size,
            constant: if V::Real::IS_DOUBLE { determinant } else { determinant / (size_squared * size) },
        }
    }

    /// `value`, or 0 for a tensor that counts as zero.
    #[inline(always)]
    pub fn unless_zero(self, value: V) -> V {
        value.zero_unless_less(V::splat(V::Real::TINY_ROOT).sqrt(), self.size)
    }

    #[inline(always)]
    pub fn isolated_root(self) -> V {
        self.eigenvalue(self.estimate())
    }

    #[inline(always)]
    fn estimate(self) -> RoughRoot<V> {
        /// Chebyshev interpolant of the largest root for `shape` in [0, 2/√27], good to 1.5e-8.
        const LARGEST_ROOT: [f64; 8] = [
            1.00000001456,
            0.49999512919,
            -0.374725860708,
            0.493945772584,
            -0.751788913412,
            1.04761424558,
            -1.03796884254,
            0.500631918122,
        ];
        let Self { size, constant } = self;
        let shape = if V::Real::IS_DOUBLE { constant / (size * size * size) } else { constant }.abs();
        RoughRoot { root: polynomial(shape, &LARGEST_ROOT), shape }
    }

    /// In `f64`, a step of Newton's method doubles the digits first.
    #[inline(always)]
    fn eigenvalue(self, RoughRoot { mut root, shape }: RoughRoot<V>) -> V {
        if V::Real::IS_DOUBLE {
            let squared = root * root;
            let residual = root.mul_add(squared - V::splat(1.0), -shape);
            root = root - residual / squared.mul_add(V::splat(3.0), V::splat(-1.0));
        }
        root * self.size.times_sign_of(self.constant)
    }
}
