//! The observables of molecules. A turn about any of their three axes counts in the torque and the Laplacian.

use super::sums::{BlockTerms, SUMS, add};
use super::{Observables, field_strength};
use crate::error::Result;
use crate::lattice::{Sublattice, short_axes};
use crate::math::scalar::{cross, dot, matrix, quotient};
use crate::model::LebwohlLasher;
use crate::simd::{BLOCK, Kernel, Lanes, Real, Ways, rolled};
use crate::sweep::{Domain, MoleculeSurvey, MoleculeTile};

pub fn observe(domain: &Domain) -> Result<Observables> {
    let of_long_axes = super::observe::<LebwohlLasher>(domain)?;
    let sums = domain.sum_planes(&|plane| domain.engine.run(PlaneSums(domain, plane)))?;
    let [energy, work, torque_squared, _, _, _, xx, yy, xy, xz, yz] =
        sums.map(|sum| sum / domain.free_sites());
    let strength = field_strength::<LebwohlLasher>(domain)?;
    let state = of_long_axes.with_response::<LebwohlLasher>(strength, [energy, work, torque_squared]);
    Ok(with_short_axes(state, matrix([xx - 1.0 / 3.0, yy - 1.0 / 3.0, xy, xz, yz])))
}

/// `short` is the mean of x⊗x − 1/3.
fn with_short_axes(state: Observables, short: [[f64; 3]; 3]) -> Observables {
    let q = state.order_tensor.map(|row| row.map(|part| part / 1.5));
    let b = [0, 1, 2].map(|row| [0, 1, 2].map(|column| 2.0 * short[row][column] + q[row][column]));
    let between = |left, tensor: [[f64; 3]; 3], right| dot(left, tensor.map(|row| dot(row, right)));
    let z = state.director;
    let u = short_axes::usual(z);
    let v = cross(z, u);
    // Across Z a tensor is a point of a plane, whose angle is twice that of the tensor's axes.
    let across = |tensor| [between(u, tensor, u) - between(v, tensor, v), 2.0 * between(u, tensor, v), 0.0];
    let split = libm::sqrt(dot(across(b), across(b)));
    let root = libm::sqrt(3.0 / 8.0);
    Observables {
        biaxial_tensor: b,
        phase_biaxiality: if split > 0.0 { root * quotient(dot(across(q), across(b)), split) } else { 0.0 },
        molecular_biaxiality: root * between(z, b, z),
        biaxial_order: split / 4.0,
        ..state
    }
}

/// Those of [`sum`](super::sums::sum) for one plane, with the short axes in the place of the spins.
struct PlaneSums<'a, 'w>(&'a Domain<'w>, usize);

impl Kernel for PlaneSums<'_, '_> {
    type Output = [f64; SUMS];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; SUMS] {
        let (Self(domain, plane), parts) = (self, BLOCK / V::WIDTH);
        let mix = domain.forces.mix();
        let context = domain.context(&mix);
        let (mut acting, mut shared) = (MoleculeTile::<V>::new(), MoleculeTile::new());
        let mut sums = Ways::<V::Double, SUMS>::new();
        let mut terms: BlockTerms<V::Real> = [[V::Real::round_from(0.0); BLOCK]; 6];
        for &mut sublattice in rolled(&mut [Sublattice::A, Sublattice::B]) {
            let mut survey = MoleculeSurvey::new(domain, &context, sublattice, plane);
            while survey.advance(&mut acting, &mut shared) {
                for slot in acting.long.slots() {
                    let (molecule, field) = (survey.molecule(&acting, slot), acting.field(slot));
                    let (work, torque, short) =
                        (field.energy(molecule), field.torque(molecule), molecule.short);
                    let energy = if survey.has_shared() {
                        shared.field(slot).energy(molecule)
                    } else {
                        work * V::splat(0.5)
                    };
                    for (row, term) in
                        terms.iter_mut().zip([energy, work, torque.dot(torque), short.x, short.y, short.z])
                    {
                        V::select(acting.long.is_free(slot), term, V::splat(0.0))
                            .store(&mut row[slot % parts * V::WIDTH..]);
                    }
                    if slot % parts == parts - 1 {
                        add(&mut sums, &terms);
                    }
                }
            }
        }
        sums.totals()
    }
}
