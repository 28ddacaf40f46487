//! What the free spins do to the pinned ones. Few sites touch a wall, so they are taken one at a time.

use super::field_strength;
use super::local::Outputs;
use crate::error::Result;
use crate::lattice::{Lattice, Site};
use crate::math::Vec3;
use crate::model::{Forces, Gathering, Interaction, Neighbour, Pair, Role};
use crate::simd::{Kernel, Lanes, WAYS};
use crate::sweep::Domain;
use core::marker::PhantomData;

/// For each pinned site: the torque and the whole energy of its bonds to free spins. Others get zeros.
pub fn find<M: Interaction>(domain: &Domain, mut outputs: Outputs<f64>) -> Result<()> {
    field_strength::<M>(domain)?;
    let (grid, strength) = (&domain.grid, M::STRENGTH * core::hint::black_box(domain.forces.coupling));
    domain.fill_shares(
        |planes| outputs.cut(planes * grid.plane_sites()),
        |planes, Outputs { mut vectors, mut numbers }| {
            for (place, position) in grid.positions(planes).enumerate() {
                let mut found = [0.0; 4];
                if let Role::Fixed(anchoring) = domain.role(grid.site(position))
                    && anchoring != 0.0
                    && grid.neighbours_of(position).any(|site| domain.is_free(site))
                {
                    let reaction = Reaction::<M> { lattice: domain, position, model: PhantomData };
                    found =
                        domain.engine.run_on_doubles(reaction).map(|part| strength * anchoring * part + 0.0);
                }
                let [torque @ .., energy] = found;
                vectors.iter_mut().for_each(|vectors| vectors[place] = torque);
                numbers.iter_mut().for_each(|numbers| numbers[place] = energy / M::DEGREE);
            }
        },
    );
    Ok(())
}

/// The torque on one site and its energy, for a unit field of its free neighbours.
struct Reaction<'a, M> {
    lattice: &'a Lattice<'a>,
    position: [usize; 3],
    model: PhantomData<M>,
}

impl<M: Interaction> Kernel for Reaction<'_, M> {
    type Output = [f64; 4];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 4] {
        let Self { lattice, position, .. } = self;
        // No field acts on a wall.
        let (grid, mix) = (&lattice.grid, Forces { polar_strength: 0.0, ..lattice.forces }.mix());
        let mut sites = grid.neighbours_of(position);
        let mut pairs = [Pair::<V>::absent(); 3];
        for axis in (0..3).filter(|&axis| grid.extent[axis] > 1) {
            let pair = &mut pairs[grid.axes[axis]];
            pair.ahead = 1;
            for (neighbour, site) in pair.neighbours.iter_mut().zip(&mut sites) {
                *neighbour = Neighbour {
                    spin: spin_of(lattice, site),
                    weight: V::splat(if let Role::Free(strength) = lattice.role(site) {
                        strength
                    } else {
                        0.0
                    }),
                };
            }
        }
        let mut field = M::isotropic(V::splat(0.0));
        if matches!(M::GATHERING, Gathering::Sum) {
            for Neighbour { spin, weight } in pairs.into_iter().flat_map(|pair| pair.neighbours) {
                field = M::add(field, spin * weight, spin);
            }
        } else {
            M::put_pairs(&mut field, &mix.shape.splat(), pairs);
        }
        let (law, spin) = (M::law::<V>(&mix), spin_of(lattice, grid.site(position)));
        let Vec3 { x, y, z } = M::gradient(&law, &field, spin).cross(spin);
        let [x, y] = if mix.is_planar { [V::splat(0.0); 2] } else { [x, y] };
        let mut lanes = [[0.0; WAYS]; 4];
        for (lanes, value) in lanes.iter_mut().zip([x, y, z, M::energy_and_work(&law, &field, spin)[0]]) {
            value.store(bytemuck::cast_slice_mut(lanes));
        }
        lanes.map(|lanes| lanes[0])
    }
}

#[inline(always)]
fn spin_of<V: Lanes>(lattice: &Lattice, site: Site) -> Vec3<V> {
    Vec3::splat(lattice.get(site, 0))
}
