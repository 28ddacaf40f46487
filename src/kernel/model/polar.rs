//! The terms that change with the sign of a spin. For the bond from s to k along the axis r, with b = s·k, they are
//!
//! ```text
//! U/J = −p1 b − flexo ((1 + b)/2)² r·(k − s)
//! ```
//!
//! and for each spin the polar field's −strength s·n.

use super::{Heisenberg, Interaction, LebwohlLasher, Mix, Neighbour, Summand};
use crate::math::{Traceless, Vec3};
use crate::simd::{Lanes, Long, inlined};

/// Their factors in the Φ of a [`Bond`](super::Bond), with a = s·r and a′ = k·r:
///
/// ```text
/// Φ = linear b + pear (1 + b)² (a′ − a),  and for each spin  pull·s
/// ```
#[derive(Clone, Copy, Default)]
pub struct PolarTerms<T> {
    pub linear: T,
    pub pear: T,
    pub pull: [T; 3],
}

impl PolarTerms<f64> {
    #[inline(always)]
    pub fn splat<V: Lanes>(&self) -> PolarTerms<V> {
        PolarTerms {
            linear: V::splat(self.linear),
            pear: V::splat(self.pear),
            pull: Vec3::splat(self.pull).into(),
        }
    }
}

/// Along each axis, the neighbour ahead and the one behind.
type Neighbours<V> = [[Neighbour<V>; 2]; 3];

impl<V: Lanes> PolarTerms<V> {
    /// Calls `visit` with each bond's axis, neighbour and `pear`, whose sign follows the bond's direction.
    #[inline(always)]
    fn for_bonds(&self, neighbours: &Neighbours<V>, mut visit: impl FnMut(usize, Neighbour<V>, V)) {
        let mut along = inlined!(|axis: usize| {
            visit(axis, neighbours[axis][0], self.pear);
            visit(axis, neighbours[axis][1], -self.pear);
        });
        along(0);
        along(1);
        along(2);
    }

    /// The weighted sums over the bonds of both `factors`, times `linear` and times `pear`. Those take the axis and the neighbour.
    #[inline(always)]
    fn sum_of(&self, neighbours: &Neighbours<V>, factors: impl Fn(usize, Vec3<V>) -> [V; 2]) -> V {
        let mut sums = [V::splat(0.0); 2];
        let mut along = inlined!(|axis: usize| {
            let [ahead, behind] = neighbours[axis];
            let (first, second) = (factors(axis, ahead.spin), factors(axis, behind.spin));
            sums[0] = second[0].mul_add(behind.weight, first[0].mul_add(ahead.weight, sums[0]));
            sums[1] = second[1].neg_mul_add(behind.weight, first[1].mul_add(ahead.weight, sums[1]));
        });
        along(0);
        along(1);
        along(2);
        sums[0].mul_add(self.linear, sums[1] * self.pear)
    }

    /// Φ at `to`, less that at `from`.
    #[inline(always)]
    pub fn change(&self, neighbours: &Neighbours<V>, from: Vec3<V>, to: Vec3<V>) -> V {
        let factors = inlined!(|axis: usize, k: Vec3<V>| {
            // Written as the other terms write them, these products are found once for all.
            let k = k.cycled(axis);
            let (from, to) = (from.cycled(axis), to.cycled(axis));
            let [before, after] = [from.dot(k) + V::splat(1.0), to.dot(k) + V::splat(1.0)];
            [after - before, (before * before).neg_mul_add(k.x - from.x, after * after * (k.x - to.x))]
        });
        Vec3::from(self.pull).dot_add(to - from, self.sum_of(neighbours, factors))
    }

    /// The same for a spin that is reversed. It is −2 times the part of Φ that is odd in the spin.
    #[inline(always)]
    pub fn flip_change(&self, neighbours: &Neighbours<V>, spin: Vec3<V>) -> V {
        let factors = inlined!(|axis: usize, k: Vec3<V>| {
            let (b, own, other) = (spin.dot(k), spin.cycled(axis).x, k.cycled(axis).x);
            [b, own.neg_mul_add(b, other + other).mul_add(b, -own)]
        });
        Vec3::from(self.pull).dot_add(spin, self.sum_of(neighbours, factors)) * V::splat(-2.0)
    }

    /// The discrete gradient of Φ between `middle - half` and `middle + half`.
    #[inline(always)]
    pub fn mean_gradient(&self, neighbours: &Neighbours<V>, middle: Vec3<V>, half: Vec3<V>) -> Vec3<V> {
        V::enter(
            #[inline(always)]
            move || {
                let mut sum = Vec3::from(self.pull);
                self.for_bonds(
                    neighbours,
                    inlined!(|axis: usize, Neighbour { spin: k, weight }: Neighbour<V>, pear: V| {
                        let (mean, shift) = (middle.dot_add(k, V::splat(1.0)), half.dot(k));
                        let gap = k.cycled(axis).x - middle.cycled(axis).x;
                        let along_k = ((mean + mean) * gap).mul_add(pear, self.linear) * weight;
                        let mut part = sum.plus(along_k, k).cycled(axis);
                        part.x = shift.mul_add(shift, mean * mean).neg_mul_add(pear * weight, part.x);
                        sum = part.cycled(3 - axis);
                    }),
                );
                sum
            },
        )
    }

    /// Φ, and its angular Laplacian.
    #[inline(always)]
    pub fn with_laplacian(&self, neighbours: &Neighbours<V>, spin: Vec3<V>) -> [V; 2] {
        V::enter(
            #[inline(always)]
            move || {
                let (mut of_degree_one, mut energy, mut laplacian) =
                    (Vec3::from(self.pull).dot(spin), V::splat(0.0), V::splat(0.0));
                self.for_bonds(
                    neighbours,
                    inlined!(|axis: usize, Neighbour { spin: k, weight }: Neighbour<V>, pear: V| {
                        let (b, own, other) = (spin.dot(k), spin.cycled(axis).x, k.cycled(axis).x);
                        let (sum, factor) = (b + V::splat(1.0), pear * weight);
                        of_degree_one = (b * self.linear).mul_add(weight, of_degree_one);
                        energy = (sum * sum * (other - own)).mul_add(factor, energy);
                        let curvature = b
                            .mul_add(V::splat(6.0), V::splat(2.0))
                            .neg_mul_add(other, V::splat(12.0) * own * b);
                        laplacian = (sum * curvature).mul_add(factor, laplacian);
                    }),
                );
                [energy + of_degree_one, laplacian - of_degree_one - of_degree_one]
            },
        )
    }
}

/// h = −J P₂(s·k) − J p1 s·k, for Monte Carlo. Its field is those of both simple models, side by side.
pub struct Bilinear;

impl Summand for Bilinear {
    type Field<V: Lanes> = (Traceless<V>, Vec3<V>);
    type Tile = Long;

    #[inline(always)]
    fn isotropic<V: Lanes>(total_weight: V) -> Self::Field<V> {
        (LebwohlLasher::isotropic(total_weight), Heisenberg::isotropic(total_weight))
    }

    #[inline(always)]
    fn add<V: Lanes>((tensor, vector): Self::Field<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Self::Field<V> {
        (LebwohlLasher::add(tensor, weighted, spin), vector + weighted)
    }

    #[inline(always)]
    fn mul_add<V: Lanes>(field: Self::Field<V>, factor: V, addend: Self::Field<V>) -> Self::Field<V> {
        (field.0.mul_add(factor, addend.0), addend.1.plus(factor, field.1))
    }
}

impl Interaction for Bilinear {
    type Law<V: Lanes> = PolarTerms<V>;

    const STRENGTH: f64 = LebwohlLasher::STRENGTH;
    const DEGREE: f64 = LebwohlLasher::DEGREE;
    const LAPLACIAN: f64 = LebwohlLasher::LAPLACIAN;
    const BOND_BOUND: f64 = LebwohlLasher::BOND_BOUND;
    const MAY_BE_POLAR: bool = true;

    #[inline(always)]
    fn law<V: Lanes>(mix: &Mix) -> PolarTerms<V> {
        mix.polar.unwrap_or_default().splat()
    }

    #[inline(always)]
    fn uniform<V: Lanes>(weight: V, direction: Vec3<V>) -> Self::Field<V> {
        (LebwohlLasher::uniform(weight, direction), Vec3::splat([0.0; 3]))
    }

    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Self::Field<V>, factor: V, tensor: Traceless<V>) -> Self::Field<V> {
        (tensor.mul_add(factor, field.0), field.1)
    }

    #[inline(always)]
    fn gradient<V: Lanes>(law: &PolarTerms<V>, field: &Self::Field<V>, spin: Vec3<V>) -> Vec3<V> {
        field.0.times(spin).plus(V::splat(0.5), Vec3::from(law.pull).plus(law.linear, field.1))
    }

    #[inline(always)]
    fn energy_change<V: Lanes>(law: &PolarTerms<V>, field: &Self::Field<V>, from: Vec3<V>, to: Vec3<V>) -> V {
        (field.0.times(to + from) + Vec3::from(law.pull).plus(law.linear, field.1)).dot(to - from)
    }

    #[inline(always)]
    fn flip_change<V: Lanes>(law: &PolarTerms<V>, field: &Self::Field<V>, spin: Vec3<V>) -> V {
        Vec3::from(law.pull).plus(law.linear, field.1).dot(spin) * V::splat(-2.0)
    }
}
