//! Elementary functions as polynomials, which give the same bits on every back end.

use crate::simd::{Lanes, Real};

/// The polynomial with `coefficients`, lowest power first.
#[inline(always)]
pub fn polynomial<V: Lanes>(x: V, coefficients: &[f64]) -> V {
    let last = coefficients.len() - 1;
    let mut sum = V::splat(coefficients[last]);
    for &coefficient in coefficients[..last].iter().rev() {
        sum = sum.mul_add(x, V::splat(coefficient));
    }
    sum
}

/// A Taylor series, cut where its terms fall below round-off.
struct Series {
    coefficients: [f64; 16],
    terms: usize,
}

impl Series {
    /// The coefficients `ratio^k / (first + stride * k)!`, while `bound^(first + stride * k)` times
    /// them exceeds `tolerance`.
    const fn new(first: usize, stride: usize, ratio: f64, bound: f64, tolerance: f64) -> Self {
        let mut series = Self { coefficients: [0.0; 16], terms: 0 };
        let (mut power, mut coefficient, mut bound_power) = (0, 1.0, 1.0_f64);
        loop {
            if power == first + stride * series.terms {
                if series.terms > 0 && (coefficient * bound_power).abs() < tolerance {
                    return series;
                }
                series.coefficients[series.terms] = coefficient;
                series.terms += 1;
                coefficient *= ratio;
            }
            power += 1;
            coefficient /= power as f64;
            bound_power *= bound;
        }
    }

    /// The series in θ² whose first term is `1 / first!`, for angles up to `sixteenths / 16`.
    const fn trigonometric<R: Real>(first: usize, sixteenths: u32) -> Self {
        Self::new(first, 2, -1.0, sixteenths as f64 / 16.0, R::EPSILON / 4.0)
    }

    #[inline(always)]
    fn at<V: Lanes>(&self, x: V) -> V {
        polynomial(x, &self.coefficients[..self.terms])
    }

    /// The same. A long series sums its even and odd powers apart, which halves its chain of dependent operations.
    #[inline(always)]
    fn at_by_halves<V: Lanes>(&self, x: V) -> V {
        if self.terms <= 8 {
            return self.at(x);
        }
        let half = |first: usize| -> [f64; 8] { core::array::from_fn(|k| self.coefficients[first + 2 * k]) };
        let even = polynomial(x * x, &half(0)[..self.terms.div_ceil(2)]);
        polynomial(x * x, &half(1)[..self.terms / 2]).mul_add(x, even)
    }
}

/// cos θ from θ², for |θ| up to `SIXTEENTHS / 16`.
#[inline(always)]
pub fn cosine<V: Lanes, const SIXTEENTHS: u32>(angle_squared: V) -> V {
    const { Series::trigonometric::<V::Real>(0, SIXTEENTHS) }.at(angle_squared)
}

/// sin θ / θ from θ², for |θ| up to `SIXTEENTHS / 16`.
#[inline(always)]
pub fn sinc<V: Lanes, const SIXTEENTHS: u32>(angle_squared: V) -> V {
    const { Series::trigonometric::<V::Real>(1, SIXTEENTHS) }.at(angle_squared)
}

/// (1 − cos θ) / θ² from θ², for |θ| up to `SIXTEENTHS / 16`.
#[inline(always)]
pub fn versinc<V: Lanes, const SIXTEENTHS: u32>(angle_squared: V) -> V {
    const { Series::trigonometric::<V::Real>(2, SIXTEENTHS) }.at(angle_squared)
}

/// 2 to the power `x`, for |x| up to 100. It is exactly 1 at 0.
#[inline(always)]
pub fn exp2<V: Lanes>(x: V) -> V {
    // The sum has no room for a fraction, so its lowest bits are the biased exponent of 2^round(x).
    let rounder = V::splat(((1_u64 << V::Real::MANTISSA_BITS) + u64::from(V::Real::EXPONENT_BIAS)) as f64);
    let shifted = x + rounder;
    let fraction = x - (shifted - rounder);
    const { Series::new(0, 1, core::f64::consts::LN_2, 0.5, 2.0 * V::Real::EPSILON) }.at_by_halves(fraction)
        * shifted.shift_into_exponent()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Engine, Kernel, Precision};

    struct Exp2(f64);

    impl Kernel for Exp2 {
        type Output = f64;

        #[inline(always)]
        fn run<V: Lanes>(self) -> f64 {
            exp2(V::splat(self.0)).first()
        }
    }

    #[test]
    fn exp2_is_right_to_round_off() {
        for (precision, epsilon) in [(Precision::F32, f32::EPSILON.into()), (Precision::F64, f64::EPSILON)] {
            for engine in Engine::available(precision) {
                assert_eq!(engine.run(Exp2(0.0)), 1.0);
                for x in (-64 * 256..=256).map(|step| f64::from(step) / 256.0) {
                    // The cut series may be 2√2 epsilons off, and rounding adds up to two.
                    let error = engine.run(Exp2(x)) / libm::exp2(x) - 1.0;
                    assert!(error.abs() <= 5.0 * epsilon, "{precision:?}: {error:e} at {x}");
                }
            }
        }
    }
}
