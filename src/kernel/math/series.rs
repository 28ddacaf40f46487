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

/// A power series, cut where its terms fall below round-off.
struct Polynomial {
    coefficients: [f64; 16],
    terms: usize,
}

impl Polynomial {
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

    /// The series in θ² whose first term is `1 / first!`, for angles up to `microradians`.
    const fn trigonometric<R: Real>(first: usize, microradians: u32) -> Self {
        let bound = microradians as f64 / 1e6;
        let taylor = Self::new(first, 2, -1.0, bound, R::EPSILON / 4.0);
        // Economizing biases the rate of slow turns: by up to 2e-14 in `f64`, but by a visible 6e-7 in `f32`.
        if R::IS_DOUBLE { taylor.economized(first, bound, R::EPSILON / 2.0) } else { taylor }
    }

    /// Trades the last term, of θⁿ, for changes to the others, if the error stays below `tolerance`. That takes
    /// away a multiple of the Chebyshev polynomial Tₙ(θ / `bound`), but for its constant, so that θ = 0 stays exact.
    const fn economized(self, first: usize, bound: f64, tolerance: f64) -> Self {
        let mut shorter = Self { coefficients: self.coefficients, terms: self.terms - 1 };
        let degree = first + 2 * shorter.terms;
        let mut share = self.coefficients[shorter.terms];
        let error =
            share.abs() * power(bound / 2.0, degree) * if degree.is_multiple_of(2) { 4.0 } else { 2.0 };
        let mut power = degree;
        while power > 2 {
            share *= -bound * bound * (power * (power - 1)) as f64
                / ((degree - power + 2) * (degree + power - 2)) as f64;
            power -= 2;
            shorter.coefficients[(power - first) / 2] -= share;
        }
        if error < tolerance { shorter } else { self }
    }

    /// The same function of x = `scale` θ, for a series in θ² whose first power is `first`.
    const fn rescaled(mut self, first: usize, scale: f64) -> Self {
        let mut term = 0;
        while term < self.terms {
            self.coefficients[term] /= power(scale, first + 2 * term);
            term += 1;
        }
        self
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

const fn power(base: f64, exponent: usize) -> f64 {
    if exponent == 0 { 1.0 } else { base * power(base, exponent - 1) }
}

/// The factor on θ that [`cos_and_sin`] expects. In `f64` it makes the sine's last coefficient ±1, which turns a
/// multiply-add into an addition. In `f32` it is 1, since any other would add to the rounding of every angle.
pub const fn angle_scale<R: Real>(microradians: u32) -> f64 {
    if !R::IS_DOUBLE {
        return 1.0;
    }
    let sine = Polynomial::trigonometric::<R>(1, microradians);
    let (last, degree) = (sine.coefficients[sine.terms - 1].abs(), 2 * sine.terms - 1);
    // Newton's method comes down to that root from above.
    let mut root = 1.0;
    loop {
        let next = root - (root - last / power(root, degree - 1)) / degree as f64;
        if next >= root {
            return root;
        }
        root = next;
    }
}

/// cos θ and sin θ from θ times [`angle_scale`], for |θ| up to `MICRORADIANS`.
#[inline(always)]
pub fn cos_and_sin<V: Lanes, const MICRORADIANS: u32>(scaled_angle: V) -> [V; 2] {
    let [cosine, sine] = const {
        let scale = angle_scale::<V::Real>(MICRORADIANS);
        let mut sine = Polynomial::trigonometric::<V::Real>(1, MICRORADIANS).rescaled(1, scale);
        if V::Real::IS_DOUBLE {
            sine.coefficients[sine.terms - 1] = sine.coefficients[sine.terms - 1].signum();
        }
        [Polynomial::trigonometric::<V::Real>(0, MICRORADIANS).rescaled(0, scale), sine]
    };
    let squared = scaled_angle * scaled_angle;
    let sin = scaled_angle * sine.at(squared);
    [cosine.at(squared), sin]
}

/// cos θ from θ², for |θ| up to `MICRORADIANS`.
#[inline(always)]
pub fn cosine<V: Lanes, const MICRORADIANS: u32>(angle_squared: V) -> V {
    const { Polynomial::trigonometric::<V::Real>(0, MICRORADIANS) }.at(angle_squared)
}

/// sin θ / θ from θ², for |θ| up to `MICRORADIANS`.
#[inline(always)]
pub fn sinc<V: Lanes, const MICRORADIANS: u32>(angle_squared: V) -> V {
    const { Polynomial::trigonometric::<V::Real>(1, MICRORADIANS) }.at(angle_squared)
}

/// (1 − cos θ) / θ² from θ², for |θ| up to `MICRORADIANS`.
#[inline(always)]
pub fn versinc<V: Lanes, const MICRORADIANS: u32>(angle_squared: V) -> V {
    const { Polynomial::trigonometric::<V::Real>(2, MICRORADIANS) }.at(angle_squared)
}

/// 2 to the power `x`, for |x| up to 100. It is exactly 1 at 0.
#[inline(always)]
pub fn exp2<V: Lanes>(x: V) -> V {
    // The sum has no room for a fraction, so its lowest bits are the biased exponent of 2^round(x).
    let rounder = V::splat(((1_u64 << V::Real::MANTISSA_BITS) + u64::from(V::Real::EXPONENT_BIAS)) as f64);
    let shifted = x + rounder;
    let fraction = x - (shifted - rounder);
    const { Polynomial::new(0, 1, core::f64::consts::LN_2, 0.5, 2.0 * V::Real::EPSILON) }
        .at_by_halves(fraction)
        * shifted.shift_into_exponent()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Engine, Kernel, Precision};

    const PRECISIONS: [(Precision, f64); 2] =
        [(Precision::F32, f32::EPSILON as f64), (Precision::F64, f64::EPSILON)];

    struct Exp2(f64);

    impl Kernel for Exp2 {
        type Output = f64;

        #[inline(always)]
        fn run<V: Lanes>(self) -> f64 {
            exp2(V::splat(self.0)).first()
        }
    }

    /// Gives cos θ and sin θ in both ways, and 1 − cos θ.
    struct Trigonometry<const MICRORADIANS: u32>(f64);

    impl<const MICRORADIANS: u32> Kernel for Trigonometry<MICRORADIANS> {
        type Output = [f64; 5];

        #[inline(always)]
        fn run<V: Lanes>(self) -> [f64; 5] {
            let (angle, squared) = (V::splat(self.0), V::splat(self.0 * self.0));
            let [cos, sin] =
                cos_and_sin::<V, MICRORADIANS>(angle * V::splat(angle_scale::<V::Real>(MICRORADIANS)));
            [
                cos.first(),
                sin.first(),
                cosine::<V, MICRORADIANS>(squared).first(),
                (angle * sinc::<V, MICRORADIANS>(squared)).first(),
                (squared * versinc::<V, MICRORADIANS>(squared)).first(),
            ]
        }
    }

    fn check_trigonometry<const MICRORADIANS: u32>() {
        for (precision, epsilon) in PRECISIONS {
            for engine in Engine::available(precision) {
                assert_eq!(engine.run(Trigonometry::<MICRORADIANS>(0.0)), [1.0, 0.0, 1.0, 0.0, 0.0]);
                for step in 1..=1000 {
                    let angle = f64::from((f64::from(MICRORADIANS * step) / 1e9) as f32);
                    let (sin, cos) = libm::sincos(angle);
                    let exact = [cos, sin, cos, sin, 2.0 * libm::sin(angle / 2.0).powi(2)];
                    for (found, exact) in
                        engine.run(Trigonometry::<MICRORADIANS>(angle)).into_iter().zip(exact)
                    {
                        // Half an epsilon for the cut, and the rest for rounding here and in libm.
                        let allowed = epsilon * (0.5 + 2.0 * exact.max(angle * angle / 2.0));
                        assert!(
                            (found - exact).abs() <= allowed,
                            "{precision:?}: {found} for {exact} at {angle}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn trigonometric_series_are_right_to_round_off_up_to_their_bounds() {
        check_trigonometry::<15_625>();
        check_trigonometry::<31_250>();
        check_trigonometry::<62_500>();
        check_trigonometry::<125_000>();
        check_trigonometry::<375_000>();
        check_trigonometry::<750_000>();
        check_trigonometry::<812_500>();
        check_trigonometry::<1_500_000>();
    }

    #[test]
    fn exp2_is_right_to_round_off() {
        for (precision, epsilon) in PRECISIONS {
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
