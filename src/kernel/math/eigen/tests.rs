use super::*;
use crate::math::scalar::{dot, matrix, plus, unit};
use crate::simd::{Engine, Kernel, Precision};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

struct Solve([f64; 5], Sort);

impl Kernel for Solve {
    type Output = ([[f64; 3]; 3], [f64; 3]);

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let Eigenframe { axes: [a, b, c], values: [x, y, z] } =
            eigenframes(&[Traceless::<V>::splat(self.0)], self.1, &mut Scratch::new())[0];
        ([a.first(), b.first(), c.first()], [x.first(), y.first(), z.first()])
    }
}

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn check(tensor: [f64; 5]) {
    let rows = matrix(tensor);
    let scale = rows.iter().map(|&row| dot(row, row)).sum::<f64>().sqrt();
    for (precision, tolerance) in [(Precision::F32, 1e-5), (Precision::F64, 1e-12)] {
        for engine in Engine::available(precision) {
            for (sort, sign) in [(Sort::LargestFirst, 1.0), (Sort::SmallestFirst, -1.0)] {
                let (axes, values) = engine.run(Solve(tensor, sort));
                for i in 0..3 {
                    let residual = plus(rows.map(|row| dot(row, axes[i])), -values[i], axes[i]);
                    assert!(
                        dot(residual, residual).sqrt() <= tolerance * scale,
                        "{precision:?}: residual {residual:?}"
                    );
                    for j in 0..3 {
                        assert!(
                            (dot(axes[i], axes[j]) - f64::from(i == j)).abs() <= tolerance,
                            "{precision:?}: {axes:?}"
                        );
                    }
                }
                assert!(dot(cross(axes[0], axes[1]), axes[2]) > 0.99, "left-handed");
                assert!(
                    values.windows(2).all(|pair| sign * (pair[0] - pair[1]) >= -tolerance * scale),
                    "{values:?}"
                );
            }
        }
    }
}

fn direction() -> impl Strategy<Value = [f64; 3]> {
    let part = || prop_oneof![4 => -1.0..1.0, 1 => Just(0.0), 1 => Just(1.0), 1 => Just(-1.0)];
    [part(), part(), part()].prop_filter("not zero", |&vector| dot(vector, vector) > 1e-6).prop_map(unit)
}

/// The parts (xx, yy, xy, xz, yz) of s ⊗ s − 1/3, for a unit vector s.
fn quadrupole([x, y, z]: [f64; 3]) -> [f64; 5] {
    [x * x - 1.0 / 3.0, y * y - 1.0 / 3.0, x * y, x * z, y * z]
}

fn sum(terms: &[(f64, [f64; 3])]) -> [f64; 5] {
    core::array::from_fn(|part| terms.iter().map(|&(weight, spin)| weight * quadrupole(spin)[part]).sum())
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn solves_any_tensor(parts in prop::array::uniform5(-1.0..1.0), exponent in -6.0..7.0_f64) {
        check(parts.map(|part: f64| part * 10.0_f64.powf(exponent)));
    }

    #[test]
    fn solves_degenerate_tensors(axis in direction(), weight in prop_oneof![-6.0..-0.1, 0.1..6.0]) {
        check(sum(&[(weight, axis)]));
    }

    #[test]
    fn solves_nearly_degenerate_tensors(axis in direction(), other in direction(), exponent in -17.0..-1.0_f64, sign: bool) {
        check(sum(&[(if sign { 6.0 } else { -6.0 }, axis), (10.0_f64.powf(exponent), other)]));
    }

    #[test]
    fn solves_tensors_with_a_zero_eigenvalue(first in direction(), second in direction()) {
        prop_assume!(dot(first, second).abs() < 0.999);
        check(sum(&[(1.0, first), (-1.0, second)]));
    }
}

#[test]
fn solves_the_zero_tensor() {
    check([0.0; 5]);
    check([-0.0; 5]);
}
