//! Sums over the lattice, and what is derived from them.

pub mod correlation;
pub mod defects;
pub mod local;
pub mod molecules;
pub mod moments;
pub mod particles;
pub mod reactions;
pub mod stiffness;
mod sums;

use crate::error::{Error, Result, require};
use crate::math::scalar::{matrix, product, quotient};
use crate::math::{Vec3, eigen};
use crate::model::{Interaction, MAX_FIELD};
use crate::simd::{IS_SMALL_BUILD, Lanes, rolled};
use crate::sweep::{Domain, Survey};

/// The state of the whole lattice. Means are over the free spins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Observables {
    /// The energy per spin.
    pub energy: f64,
    /// The largest eigenvalue of the order tensor.
    pub order: f64,
    /// Its eigenvector, signed so that the component of largest size is positive.
    pub director: [f64; 3],
    /// The mean of (3 s ⊗ s − 1) / 2, or for rotors that of 2 s ⊗ s − 1 in their plane.
    pub order_tensor: [[f64; 3]; 3],
    /// The mean spin.
    pub magnetization: [f64; 3],
    /// The mean of |ds/dt|².
    pub torque_squared: f64,
    /// The mean angular Laplacian of the energy.
    pub laplacian: f64,
    /// `torque_squared / laplacian`, or 0 where the Laplacian is 0. A run's configurational
    /// temperature is the ratio of the averages of those two, and not the average of this.
    pub temperature: f64,
    /// For [molecules](crate::Config::biaxial), the mean of b = x⊗x − y⊗y. This and the next three are 0 for spins.
    ///
    /// Below, q is 2/3 of the order tensor, and Z the director. X and Y are the axes of b across Z, with b_XX ≥ b_YY.
    pub biaxial_tensor: [[f64; 3]; 3],
    /// √(3/8) (q_XX − q_YY).
    pub phase_biaxiality: f64,
    /// √(3/8) b_ZZ.
    pub molecular_biaxiality: f64,
    /// (b_XX − b_YY)/4, which is 1/2 at most.
    pub biaxial_order: f64,
}

impl Observables {
    /// With the means of the energy, the work and the squared torque in a unit field, which has this `strength`.
    fn with_response<M: Interaction>(self, strength: f64, [energy, work, torque_squared]: [f64; 3]) -> Self {
        let laplacian = M::LAPLACIAN * work;
        Self {
            energy: strength * energy / M::DEGREE,
            torque_squared: strength * strength * torque_squared,
            laplacian: strength * laplacian,
            temperature: if laplacian == 0.0 {
                0.0
            } else {
                product(strength, quotient(torque_squared, laplacian))
            },
            ..self
        }
    }
}

pub fn observe<M: Interaction>(domain: &Domain) -> Result<Observables> {
    let strength = field_strength::<M>(domain)?;
    let count = domain.free_sites();
    let [energy, work, torque_squared, mx, my, mz, xx, yy, xy, xz, yz] =
        sums::sum::<M>(domain)?.map(|sum| sum / count);
    let mut order_tensor = [1.5 * xx - 0.5, 1.5 * yy - 0.5, 1.5 * xy, 1.5 * xz, 1.5 * yz];
    let (mut order, director) = eigen::largest(domain.engine, order_tensor);
    if domain.forces.is_planar && !IS_SMALL_BUILD {
        order_tensor = [xx - yy, yy - xx, 2.0 * xy, 0.0, 0.0];
        order = libm::sqrt(order_tensor[0] * order_tensor[0] + order_tensor[2] * order_tensor[2]);
    }
    let (order_tensor, magnetization) = (matrix(order_tensor), [mx, my, mz]);
    let state = Observables { order, director, order_tensor, magnetization, ..Observables::default() };
    Ok(state.with_response::<M>(strength, [energy, work, torque_squared]))
}

/// The physical size of a unit field, if its square is sure to be a number.
fn field_strength<M: Interaction>(domain: &Domain) -> Result<f64> {
    let unit = domain.forces.mix().unit;
    require(unit.abs() <= 2.0 * MAX_FIELD, Error::Overflow)?;
    Ok(M::STRENGTH * core::hint::black_box(unit))
}

/// What one vector of sites feels, for a unit field.
#[derive(Clone, Copy)]
struct Response<V> {
    torque: Vec3<V>,
    /// See [`Interaction::energy_and_work`].
    work: V,
    /// The site's share of the energy, in the same measure.
    energy: V,
    /// Its energy with all its bonds.
    whole: V,
}

impl<V: Lanes> Response<V> {
    #[inline(always)]
    fn of<M: Interaction>(survey: &Survey<V, M>, law: &M::Law<V>, slot: usize) -> Self {
        let acting = &survey.acting;
        let spin = survey.spin(slot);
        let [whole, work] = M::energy_and_work(law, acting.field(slot), spin);
        let energy = match survey.shared() {
            Some(shared) => M::energy_and_work(law, shared.field(slot), spin)[0],
            None => whole * V::splat(0.5),
        };
        Self { torque: M::gradient(law, acting.field(slot), spin).cross(spin), work, energy, whole }
    }
}

/// The work and the squared torque of rotors, which turn about z alone.
#[inline(always)]
fn in_plane<V: Lanes, M: Interaction>(law: &M::Law<V>, field: &M::Field<V>, spin: Vec3<V>) -> [V; 2] {
    // The curvature along the straight line that touches the rotor's circle. The gradient is a cubic polynomial,
    // for which this difference is exact.
    let tangent = Vec3 { x: -spin.y, y: spin.x, z: V::splat(0.0) };
    let mut points = [(0.5, 8.0 / 6.0), (-0.5, -8.0 / 6.0), (1.0, -1.0 / 6.0), (-1.0, 1.0 / 6.0), (0.0, 0.0)];
    let (mut curvature, mut gradient) = (V::splat(0.0), spin);
    for &mut (shift, weight) in rolled(&mut points) {
        gradient = M::gradient(law, field, spin.plus(V::splat(shift), tangent));
        curvature = gradient.dot(tangent).mul_add(V::splat(weight), curvature);
    }
    // The last point is the spin itself.
    let torque = gradient.dot(tangent);
    [(curvature - gradient.dot(spin)) * V::splat(1.0 / M::LAPLACIAN), torque * torque]
}
