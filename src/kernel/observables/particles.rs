//! The forces on particles: minus the derivative of the energy with each centre, at fixed spins.

use super::field_strength;
use crate::error::Result;
use crate::lattice::{Around, Lattice, Site, WEIGHT_ROW};
use crate::model::{
    Forces, FullBond, FullLaw, Interaction, Mix, Neighbour, Pair, Particle, Role, Summand, Touch,
};
use crate::simd::{Doubles, Kernel, Lanes, Real, Rows, WAYS, inlined};
use crate::sweep::{Domain, accumulate};

/// Collective. Each particle's planes are summed alone and then taken in order, whoever holds them.
pub fn forces(domain: &Domain, particles: &[Particle], edge: f64, forces: &mut [[f64; 3]]) -> Result<()> {
    field_strength::<FullBond>(domain)?;
    let grid = &domain.grid;
    // The bonds alone depend on a site's strength.
    let mix = &Forces { polar_strength: 0.0, ..domain.forces }.mix();
    let planes_of = |particle: &Particle| grid.span(particle, edge, 2);
    let stride = particles.iter().map(|particle| planes_of(particle).count).fold(1, usize::max);
    let in_a_round = domain.vector_room() / stride;
    for (particles, forces) in particles.chunks(in_a_round).zip(forces.chunks_mut(in_a_round)) {
        let part = |number: usize| {
            let (particle, level) = (&particles[number / stride], number % stride);
            let planes = planes_of(particle);
            let plane = planes.at(level).0.checked_sub(grid.first_plane);
            let plane = plane.filter(|&plane| level < planes.count && plane < grid.planes)?;
            Some(domain.engine.run(PlaneForce { lattice: domain, mix, particle, edge, plane }))
        };
        domain.gather_vectors(particles.len() * stride, &part, |parts| {
            for (force, parts) in forces.iter_mut().zip(parts.chunks(stride)) {
                *force = [0.0; 3];
                parts.iter().for_each(|&part| accumulate(force, part));
                // Along an axis of length 1 the centre does not count.
                (0..3).filter(|&axis| grid.extent[axis] == 1).for_each(|axis| force[grid.axes[axis]] = 0.0);
            }
        })?;
    }
    Ok(())
}

struct PlaneForce<'a> {
    lattice: &'a Lattice<'a>,
    mix: &'a Mix,
    particle: &'a Particle,
    edge: f64,
    plane: usize,
}

impl Kernel for PlaneForce<'_> {
    type Output = [f64; 3];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 3] {
        let Self { lattice, mix, particle, edge, plane } = self;
        let (grid, numbers) = (&lattice.grid, lattice.plane(plane));
        let (numbers, rows) = (numbers.numbers::<V::Real>(), lattice.rows::<V::Real, 4>(0));
        let law = FullBond::law::<V::Double>(mix);
        let unit = FullBond::STRENGTH / FullBond::DEGREE * core::hint::black_box(lattice.forces.coupling);
        // For each sublattice, the last vector of sites that was needed, and the energies of its bonds.
        let mut known = [(usize::MAX, [0.0; WAYS]); 2];
        let mut force = [0.0; 3];
        grid.for_touches(
            particle,
            edge,
            plane,
            inlined!(|site: Site, touch: Touch| {
                let Role::Free(strength) = Role::of(numbers.get_rows(site, WEIGHT_ROW)) else { return };
                if touch.slope == 0.0 {
                    return;
                }
                let lane = site.offset - grid.half_start(0);
                let (first, energies) = &mut known[site.sublattice as usize];
                if *first != lane - lane % V::Double::WIDTH {
                    *first = lane - lane % V::Double::WIDTH;
                    let around = lattice.around(plane, site.sublattice, *first);
                    bond_energies(lattice, &around, &rows, &law).store(energies);
                }
                let bonds = unit * strength * energies[lane - *first];
                accumulate(&mut force, touch.force(particle.anchoring, numbers.get_rows(site, 0), bonds));
            }),
        );
        force
    }
}

/// The whole energy of each site's bonds, for a unit field, if its own strength were 1. `rows` has the spins and the weights.
#[inline(always)]
fn bond_energies<D: Doubles, R: Real>(
    lattice: &Lattice,
    around: &Around,
    rows: &Rows<&[R], 4>,
    law: &FullLaw<D>,
) -> D {
    let neighbour = inlined!(|[x, y, z, weight]: [D; 4]| Neighbour { spin: [x, y, z].into(), weight });
    let mut pairs = [Pair::absent(); 3];
    for axis in (0..3).filter(|&axis| lattice.grid.extent[axis] > 1) {
        let [first, second] = around.pair(rows, axis);
        let ahead = usize::from(around.is_second_ahead(axis));
        pairs[lattice.grid.axes[axis]] = Pair { neighbours: [neighbour(first), neighbour(second)], ahead };
    }
    let mut field = FullBond::isotropic(D::splat(0.0));
    FullBond::put_pairs(&mut field, &law.bond, pairs);
    FullBond::energy_and_work(law, &field, neighbour(around.own(rows)).spin)[0]
}
