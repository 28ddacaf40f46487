//! The models with a simple field: what field a spin's neighbours make, and how the spin feels it.
//!
//! Kernels work with a field that has no dimension. The physical one is
//! `STRENGTH * unit * field`, where the [`unit`](super::Mix::unit) is J for the plain bond in the bulk.

use super::{Bond, Mix, Neighbour, Pair};
use crate::math::{Traceless, Vec3};
use crate::simd::{Lanes, Long, TileSize, inlined};

/// Whether a field is a sum over the neighbours, or depends on where each of them lies.
pub enum Gathering {
    Sum,
    Pairs,
    /// A sum for the plain bond.
    ByBond,
}

/// What is summed over a site's neighbours.
pub trait Summand: Sync + 'static {
    type Field<V: Lanes>: Copy;
    type Tile: TileSize;

    const GATHERING: Gathering = Gathering::Sum;
    /// Whether a pinned neighbour counts as nothing, and not by its anchoring.
    const COUNTS_FREE_SPINS_ONLY: bool = false;

    /// The part of the field that depends only on the neighbours' total weight.
    fn isotropic<V: Lanes>(total_weight: V) -> Self::Field<V>;
    /// Adds a neighbour's `spin`. `weighted` is the spin times its weight.
    fn add<V: Lanes>(field: Self::Field<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Self::Field<V>;
    /// `field * factor + addend`.
    fn mul_add<V: Lanes>(field: Self::Field<V>, factor: V, addend: Self::Field<V>) -> Self::Field<V>;

    /// Makes `field` that of the neighbours along x, y and z.
    #[inline(always)]
    fn put_pairs<V: Lanes>(_: &mut Self::Field<V>, _: &Bond<V>, _: [Pair<V>; 3]) {
        unreachable!("the field is gathered as a sum")
    }
}

pub trait Interaction: Summand {
    /// The numbers that it takes, beside the field, to find a spin's energy.
    type Law<V: Lanes>;

    /// The physical field of a unit field, in units of J.
    const STRENGTH: f64;
    /// The energy's degree in the spin, by which `spin · gradient` is divided to give it.
    const DEGREE: f64;
    /// The angular Laplacian of a spin's energy is `LAPLACIAN` times its [work](Self::energy_and_work).
    const LAPLACIAN: f64;
    /// The longest gradient that one bond makes, in units of J.
    const BOND_BOUND: f64;

    /// Whether it can have [polar terms](Mix::polar), for which Monte Carlo must try to flip spins.
    const MAY_BE_POLAR: bool = false;

    fn law<V: Lanes>(mix: &Mix) -> Self::Law<V>;

    /// The uniform field, which acts like one more neighbour.
    #[inline(always)]
    fn uniform<V: Lanes>(weight: V, direction: Vec3<V>) -> Self::Field<V> {
        Self::add(Self::isotropic(weight), direction * weight, direction)
    }

    /// Adds `factor` times a tensor that the host has set.
    fn add_tensor<V: Lanes>(field: Self::Field<V>, factor: V, tensor: Traceless<V>) -> Self::Field<V>;
    /// ∂H/∂s, which is also the spin's angular velocity.
    fn gradient<V: Lanes>(law: &Self::Law<V>, field: &Self::Field<V>, spin: Vec3<V>) -> Vec3<V>;

    /// `DEGREE` times the energy at `to` less that at `from`.
    #[inline(always)]
    fn energy_change<V: Lanes>(law: &Self::Law<V>, field: &Self::Field<V>, from: Vec3<V>, to: Vec3<V>) -> V {
        // Exact, because the gradient is either linear in the spin or free of it.
        Self::gradient(law, field, to + from).dot(to - from)
    }

    /// The same, for a spin that is reversed.
    #[inline(always)]
    fn flip_change<V: Lanes>(law: &Self::Law<V>, field: &Self::Field<V>, spin: Vec3<V>) -> V {
        Self::energy_change(law, field, spin, spin * V::splat(-1.0))
    }

    /// `DEGREE` times the energy, and the angular Laplacian of that energy over `LAPLACIAN`.
    #[inline(always)]
    fn energy_and_work<V: Lanes>(law: &Self::Law<V>, field: &Self::Field<V>, spin: Vec3<V>) -> [V; 2] {
        [Self::gradient(law, field, spin).dot(spin); 2]
    }
}

/// h = −J P₂(s·k). The field is Σ (k ⊗ k − 1/3).
///
/// It also moves spins with any other [`Bond`] that is quadratic in each, though it then lacks a part of the
/// energy that depends on the neighbours alone.
pub struct LebwohlLasher;

impl Summand for LebwohlLasher {
    type Field<V: Lanes> = Traceless<V>;
    type Tile = Long;

    const GATHERING: Gathering = Gathering::ByBond;

    #[inline(always)]
    fn isotropic<V: Lanes>(total_weight: V) -> Traceless<V> {
        let (diagonal, zero) = (total_weight * V::splat(-1.0 / 3.0), V::splat(0.0));
        Traceless { xx: diagonal, yy: diagonal, xy: zero, xz: zero, yz: zero }
    }

    #[inline(always)]
    fn add<V: Lanes>(field: Traceless<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Traceless<V> {
        Traceless {
            xx: weighted.x.mul_add(spin.x, field.xx),
            yy: weighted.y.mul_add(spin.y, field.yy),
            xy: weighted.x.mul_add(spin.y, field.xy),
            xz: weighted.x.mul_add(spin.z, field.xz),
            yz: weighted.y.mul_add(spin.z, field.yz),
        }
    }

    #[inline(always)]
    fn mul_add<V: Lanes>(field: Traceless<V>, factor: V, addend: Traceless<V>) -> Traceless<V> {
        field.mul_add(factor, addend)
    }

    /// A bond along x has Φ = square (s·k)(s·v) + axial a², with v = k + (chiral k × x + mixed a′ x) / square.
    #[inline(always)]
    fn put_pairs<V: Lanes>(field: &mut Traceless<V>, bond: &Bond<V>, pairs: [Pair<V>; 3]) {
        let (stretch, chiral) = (bond.mixed / bond.square + V::splat(1.0), bond.chiral / bond.square);
        let weight =
            inlined!(|axis: usize| pairs[axis].neighbours[0].weight + pairs[axis].neighbours[1].weight);
        // The factors of xx, yy and zz in the sum of (s·k)(s·v), and those of yz, zx and xy.
        let mut squares = Vec3 { x: weight(0), y: weight(1), z: weight(2) } * (bond.axial / bond.square);
        let mut products = Vec3::splat([0.0; 3]);
        let mut add = inlined!(|axis: usize, Neighbour { spin, weight }: Neighbour<V>, chiral: V| {
            let Vec3 { x, y, z } = spin.cycled(axis);
            let v = Vec3 { x: x * stretch, y: chiral.mul_add(z, y), z: chiral.neg_mul_add(y, z) } * weight;
            let (k, v) = (spin, v.cycled(3 - axis));
            squares = k.each_times_add(v, squares);
            products =
                k.cycled(1).each_times_add(v.cycled(2), k.cycled(2).each_times_add(v.cycled(1), products));
        });
        let chirals = [chiral, -chiral];
        let mut along = inlined!(|axis: usize| {
            let Pair { neighbours: [first, second], ahead } = pairs[axis];
            add(axis, first, chirals[ahead % 2]);
            add(axis, second, -chirals[ahead % 2]);
        });
        along(0);
        along(1);
        along(2);
        let (third, half) = (bond.square * V::splat(1.0 / 3.0), bond.square * V::splat(0.5));
        let (x_over_z, y_over_z) = (squares.x - squares.z, squares.y - squares.z);
        *field = Traceless {
            xx: (x_over_z + x_over_z - y_over_z) * third,
            yy: (y_over_z + y_over_z - x_over_z) * third,
            xy: products.z * half,
            xz: products.y * half,
            yz: products.x * half,
        };
    }
}

impl Interaction for LebwohlLasher {
    type Law<V: Lanes> = ();

    const STRENGTH: f64 = -3.0;
    const DEGREE: f64 = 2.0;
    const LAPLACIAN: f64 = -3.0;
    const BOND_BOUND: f64 = 2.0;

    #[inline(always)]
    fn law<V: Lanes>(_: &Mix) {}

    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Traceless<V>, factor: V, tensor: Traceless<V>) -> Traceless<V> {
        tensor.mul_add(factor, field)
    }

    #[inline(always)]
    fn gradient<V: Lanes>((): &(), field: &Traceless<V>, spin: Vec3<V>) -> Vec3<V> {
        field.times(spin)
    }
}

/// h = −J s·k. The field is Σ k.
pub struct Heisenberg;

impl Summand for Heisenberg {
    type Field<V: Lanes> = Vec3<V>;
    type Tile = Long;

    #[inline(always)]
    fn isotropic<V: Lanes>(_: V) -> Vec3<V> {
        // Adding this changes no number, so the compiler leaves that out.
        Vec3::splat([-0.0; 3])
    }

    #[inline(always)]
    fn add<V: Lanes>(field: Vec3<V>, weighted: Vec3<V>, _: Vec3<V>) -> Vec3<V> {
        field + weighted
    }

    #[inline(always)]
    fn mul_add<V: Lanes>(field: Vec3<V>, factor: V, addend: Vec3<V>) -> Vec3<V> {
        addend.plus(factor, field)
    }
}

impl Interaction for Heisenberg {
    type Law<V: Lanes> = ();

    const STRENGTH: f64 = -1.0;
    const DEGREE: f64 = 1.0;
    const LAPLACIAN: f64 = -2.0;
    const BOND_BOUND: f64 = 1.0;

    #[inline(always)]
    fn law<V: Lanes>(_: &Mix) {}

    /// A Heisenberg system is refused the memory for tensors, so there is never one to add.
    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Vec3<V>, _: V, _: Traceless<V>) -> Vec3<V> {
        field
    }

    #[inline(always)]
    fn gradient<V: Lanes>((): &(), field: &Vec3<V>, _: Vec3<V>) -> Vec3<V> {
        *field
    }
}
