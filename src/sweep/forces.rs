//! Puts walls and the host's fields in force, which takes a look at the whole lattice.

use super::Domain;
use crate::error::Result;
use crate::lattice::{SPIN_ROWS, WALL_ROWS, WEIGHT_ROW};
use crate::math::scalar::quotient;
use crate::model::host::{eigenvalue_bound, traceless};
use crate::model::{Interaction, LebwohlLasher, Walls};

impl Domain<'_> {
    /// `tensor_at` gives the tensor for a site's place among this rank's.
    pub fn set_host_field(&mut self, tensor_at: &(dyn Fn(usize) -> [[f64; 3]; 3] + Sync)) -> Result<()> {
        let (count, mut strength) = (self.geometry.plane_sites(), 0.0_f64);
        self.fold_planes(
            &|plane| {
                [(plane * count..(plane + 1) * count)
                    .map(|place| eigenvalue_bound(traceless(tensor_at(place))))
                    .fold(0.0, f64::max)]
            },
            |_, [bound]| strength = strength.max(bound / LebwohlLasher::BOND_BOUND),
        )?;
        self.forces.host_strength = strength;
        self.edit_all_sites(|lattice, place, site| {
            let parts = traceless(tensor_at(place));
            lattice
                .set_host_tensor(site, parts.map(|part| quotient(part, LebwohlLasher::STRENGTH * strength)));
        });
        Ok(())
    }

    /// Puts in force the roles of all sites, and refreshes the halos. If no rank `has_fixed` sites, the
    /// lattice is bulk again.
    pub fn finish_walls(&mut self, has_fixed: bool) -> Result<()> {
        if !has_fixed {
            self.forces.walls = None;
            return self.refresh_halos(SPIN_ROWS);
        }
        self.refresh_halos(WALL_ROWS)?;
        let mut walls = Walls { largest_weight: 0.0, free_sites: 0.0 };
        self.forces.walls = Some(walls);
        self.fold_planes(
            &|plane| {
                let (mut largest_weight, mut free_sites) = (0.0_f64, 0.0);
                for position in self.geometry.positions(plane..plane + 1) {
                    if self.is_free(self.geometry.site(position)) {
                        let weights =
                            self.geometry.neighbours_of(position).map(|site| self.get::<1>(site, WEIGHT_ROW));
                        largest_weight = largest_weight.max(weights.map(|[weight]| weight.abs()).sum());
                        free_sites += 1.0;
                    }
                }
                [largest_weight, free_sites]
            },
            |_, [largest_weight, free_sites]| {
                walls.largest_weight = walls.largest_weight.max(largest_weight);
                walls.free_sites += free_sites;
            },
        )?;
        self.forces.walls = Some(walls);
        Ok(())
    }
}
