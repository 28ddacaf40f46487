//! Quantities for each site. They are zero at the sites that are not free.

use super::{Response, field_strength, order_and_director};
use crate::error::Result;
use crate::lattice::Sublattice;
use crate::math::scalar::quadrupole;
use crate::model::Interaction;
use crate::simd::{BLOCK, Kernel, Lanes, Real};
use crate::sweep::{Domain, Survey};
use core::marker::PhantomData;

/// Calls `report` with each site's place among this rank's, its torque, and its share of the energy.
/// A free site is reported twice, and the second time counts.
pub fn torques_and_energies<M: Interaction>(
    domain: &Domain,
    report: &mut dyn FnMut(usize, [f64; 3], f64),
) -> Result<()> {
    let strength = field_strength::<M>(domain)?;
    (0..domain.geometry.sites()).for_each(|place| report(place, [0.0; 3], 0.0));
    domain.engine.run(Responses::<M> { domain, strength, report, model: PhantomData });
    Ok(())
}

struct Responses<'a, 'w, M> {
    domain: &'a Domain<'w>,
    strength: f64,
    report: &'a mut dyn FnMut(usize, [f64; 3], f64),
    model: PhantomData<M>,
}

impl<M: Interaction> Kernel for Responses<'_, '_, M> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let (geometry, mix) = (&self.domain.geometry, self.domain.forces.mix());
        let mut lanes = [[V::Real::round_from(0.0); BLOCK]; 4];
        for sublattice in [Sublattice::A, Sublattice::B] {
            let mut survey = Survey::<V, M>::new(self.domain, &mix, sublattice, 0..geometry.planes);
            let mut places = (0..geometry.planes).flat_map(|plane| geometry.places(sublattice, plane));
            while survey.advance() {
                for slot in survey.acting.slots() {
                    let Response { torque, shared_work, .. } = Response::of(&survey, slot);
                    for (row, value) in lanes.iter_mut().zip([torque.x, torque.y, torque.z, shared_work]) {
                        value.store(row);
                    }
                    for (lane, place) in (0..V::WIDTH).zip(&mut places) {
                        if V::mask_bits(survey.acting.is_free(slot)) >> lane & 1 == 1 {
                            let value = |row: usize| lanes[row][lane].widen() * self.strength;
                            (self.report)(place, [value(0), value(1), value(2)], value(3) / M::DEGREE);
                        }
                    }
                }
            }
        }
    }
}

/// Calls `report` with each site's place, and the order and director of the free spins among it and its neighbours.
pub fn order(domain: &Domain, mut report: impl FnMut(usize, f64, [f64; 3])) {
    let geometry = &domain.geometry;
    for (place, position) in geometry.positions(0..geometry.planes).enumerate() {
        let site = geometry.site(position);
        if !domain.is_free(site) {
            report(place, 0.0, [0.0; 3]);
            continue;
        }
        let (mut sum, mut count) = (quadrupole(domain.spin(site)), 1.0);
        for neighbour in geometry.neighbours_of(position).filter(|&neighbour| domain.is_free(neighbour)) {
            sum.iter_mut().zip(quadrupole(domain.spin(neighbour))).for_each(|(sum, part)| *sum += part);
            count += 1.0;
        }
        let (order, director) = order_and_director(sum.map(|part| 1.5 * part / count));
        report(place, order, director);
    }
}
