//! The two models: what field a spin's neighbours make, and how the spin feels it.
//!
//! Kernels work with a field that has no dimension. The physical one is
//! `STRENGTH * unit * field`, where the [`unit`](super::Mix::unit) is J in the bulk.

use crate::math::{Traceless, Vec3};
use crate::simd::Lanes;

/// What is summed over a site's neighbours.
pub trait Summand: Sync + 'static {
    type Field<V: Lanes>: Copy;

    /// Whether a pinned neighbour counts as nothing, and not by its anchoring.
    const COUNTS_FREE_SPINS_ONLY: bool = false;

    /// The part of the field that depends only on the neighbours' total weight.
    fn isotropic<V: Lanes>(total_weight: V) -> Self::Field<V>;
    /// Adds a neighbour's `spin`. `weighted` is the spin times its weight.
    fn add<V: Lanes>(field: Self::Field<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Self::Field<V>;
    /// `field * factor + addend`.
    fn mul_add<V: Lanes>(field: Self::Field<V>, factor: V, addend: Self::Field<V>) -> Self::Field<V>;
}

pub trait Interaction: Summand {
    /// The physical field of a unit field, in units of J.
    const STRENGTH: f64;
    /// The energy is `spin · gradient / DEGREE`.
    const DEGREE: f64;
    /// The angular Laplacian of a spin's energy is `LAPLACIAN * spin · gradient`.
    const LAPLACIAN: f64;
    /// The longest gradient that one bond makes, in units of J.
    const BOND_BOUND: f64;

    /// Adds `factor` times a tensor that the host has set.
    fn add_tensor<V: Lanes>(field: Self::Field<V>, factor: V, tensor: Traceless<V>) -> Self::Field<V>;
    /// ∂H/∂s, which is also the spin's angular velocity.
    fn gradient<V: Lanes>(field: Self::Field<V>, spin: Vec3<V>) -> Vec3<V>;

    /// `DEGREE` times the energy at `to` less that at `from`, without the cancellation of taking each alone.
    #[inline(always)]
    fn energy_change<V: Lanes>(field: Self::Field<V>, from: Vec3<V>, to: Vec3<V>) -> V {
        // Exact, because the gradient is either linear in the spin or free of it.
        Self::gradient(field, to + from).dot(to - from)
    }
}

/// h = −J P₂(s·k). The field is Σ (k ⊗ k − 1/3).
pub struct LebwohlLasher;

impl Summand for LebwohlLasher {
    type Field<V: Lanes> = Traceless<V>;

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
}

impl Interaction for LebwohlLasher {
    const STRENGTH: f64 = -3.0;
    const DEGREE: f64 = 2.0;
    const LAPLACIAN: f64 = -3.0;
    const BOND_BOUND: f64 = 2.0;

    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Traceless<V>, factor: V, tensor: Traceless<V>) -> Traceless<V> {
        tensor.mul_add(factor, field)
    }

    #[inline(always)]
    fn gradient<V: Lanes>(field: Traceless<V>, spin: Vec3<V>) -> Vec3<V> {
        field.times(spin)
    }
}

/// h = −J s·k. The field is Σ k.
pub struct Heisenberg;

impl Summand for Heisenberg {
    type Field<V: Lanes> = Vec3<V>;

    #[inline(always)]
    fn isotropic<V: Lanes>(_: V) -> Vec3<V> {
        Vec3::splat([0.0; 3])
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
    const STRENGTH: f64 = -1.0;
    const DEGREE: f64 = 1.0;
    const LAPLACIAN: f64 = -2.0;
    const BOND_BOUND: f64 = 1.0;

    /// A Heisenberg system is refused the memory for tensors, so there is never one to add.
    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Vec3<V>, _: V, _: Traceless<V>) -> Vec3<V> {
        field
    }

    #[inline(always)]
    fn gradient<V: Lanes>(field: Vec3<V>, _: Vec3<V>) -> Vec3<V> {
        field
    }
}
