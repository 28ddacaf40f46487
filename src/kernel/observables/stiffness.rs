//! How the energy answers a twist along each axis.

use crate::error::{Error, Result, require};
use crate::lattice::{Around, Lattice, SPIN_ROWS, Sublattice, WEIGHT_ROW};
use crate::math::Vec3;
use crate::model::{MAX_FIELD, are_free};
use crate::simd::{Doubles, Kernel, Lanes, Real, Rows, Ways, inlined};
use crate::sweep::Domain;

/// The sums behind the helicity modulus, over the bonds along x, y and z.
///
/// A bond from s to k, which lies ahead, has the energy U(b) with b = s·k, times its strength. With V sites in all,
/// the modulus along an axis is ⟨A − |B|²/T⟩ / 2V. For rotors, this 2 and that in A are 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StiffnessSums {
    /// A = Σ U″(b)(1 − b²) − 2 b U′(b).
    pub curvature: [f64; 3],
    /// B = Σ U′(b) k × s.
    pub torque: [[f64; 3]; 3],
}

/// `slope` has the factors of 1, b and b³ in U′(b) / J.
pub fn sum(domain: &Domain, coupling: f64, slope: [f64; 3]) -> Result<StiffnessSums> {
    require(coupling.abs() <= MAX_FIELD, Error::Overflow)?;
    let coupling = core::hint::black_box(coupling);
    let totals = domain.sum_planes(&|plane| domain.engine.run(BondSums { lattice: domain, plane, slope }))?;
    let mut sums = StiffnessSums::default();
    for (&[curvature, x, y, z], axis) in totals.as_chunks().0.iter().zip(domain.grid.axes) {
        sums.curvature[axis] = coupling * curvature + 0.0;
        sums.torque[axis] = [x, y, z].map(|part| coupling * part + 0.0);
    }
    Ok(sums)
}

/// Each bond has one end in sublattice A, so those sites have them all.
struct BondSums<'a> {
    lattice: &'a Lattice<'a>,
    plane: usize,
    slope: [f64; 3],
}

impl Kernel for BondSums<'_> {
    type Output = [f64; 12];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 12] {
        let Self { lattice, plane, slope } = self;
        let spins = lattice.rows::<V::Real, SPIN_ROWS>(0);
        let walls = lattice.forces.walls.map(|_| lattice.rows::<V::Real, 2>(WEIGHT_ROW));
        let splat = V::Double::splat;
        let (constant, linear, cubic) = (splat(slope[0]), splat(slope[1]), splat(slope[2]));
        let turns = splat(if lattice.forces.is_planar { 1.0 } else { 2.0 });
        let mut ways = Ways::<V::Double, 12>::new();
        lattice.for_vectors::<V::Double>(
            plane,
            Sublattice::A,
            inlined!(|around: &Around| {
                let spin: Vec3<V::Double> = around.own(&spins).into();
                let sums = ways.at(around.lane);
                let mut along = inlined!(|axis: usize| if lattice.grid.extent[axis] > 1 {
                    let (pair, weights) = (around.pair(&spins, axis), weights(around, walls.as_ref(), axis));
                    let (mut curvature, mut pulls) = (sums[4 * axis], [spin; 2]);
                    for side in 0..2 {
                        let neighbour: Vec3<V::Double> = pair[side].into();
                        let b = spin.dot(neighbour);
                        let quartic = cubic * b * b;
                        let first = (quartic + linear).mul_add(b, constant) * weights[side];
                        let second = quartic.mul_add(splat(3.0), linear) * weights[side];
                        curvature = (b * turns)
                            .neg_mul_add(first, b.neg_mul_add(b, splat(1.0)).mul_add(second, curvature));
                        pulls[side] = neighbour * first;
                    }
                    let sign = splat(if around.is_second_ahead(axis) { 1.0 } else { -1.0 });
                    let Vec3 { x, y, z } = (pulls[1] - pulls[0]).cross(spin);
                    sums[4 * axis] = curvature;
                    for (sum, part) in sums[4 * axis + 1..].iter_mut().zip([x, y, z]) {
                        *sum = part.mul_add(sign, *sum);
                    }
                });
                along(0);
                along(1);
                along(2);
            }),
        );
        ways.totals()
    }
}

/// The strengths of the two bonds along an axis. Padding has none, and nor have two sites that are both fixed.
#[inline(always)]
fn weights<D: Doubles, R: Real>(around: &Around, walls: Option<&Rows<&[R], 2>>, axis: usize) -> [D; 2] {
    let (sites, zero) = (around.sites::<D>(), D::splat(0.0));
    let Some(walls) = walls else { return [D::select(D::mask_from_bits(sites), D::splat(1.0), zero); 2] };
    let own: [D; 2] = around.own(walls);
    let [first, second] = around.pair(walls, axis);
    let bond = inlined!(|other: [D; 2]| {
        let has_free_end = D::mask_bits(are_free(own)) | D::mask_bits(are_free(other));
        D::select(D::mask_from_bits(sites & has_free_end), own[0] * other[0], zero)
    });
    [bond(first), bond(second)]
}
