//! Puts walls and the host's fields in force, which takes a look at the whole lattice.

use super::Domain;
use crate::error::{Error, Result, require};
use crate::lattice::tensors::eigenvalue_bound;
use crate::lattice::{SPIN_ROWS, WALL_ROWS, WEIGHT_ROW};
use crate::model::{Interaction, LebwohlLasher, Walls};
use crate::simd::Real;

/// Tensors that are all weaker than this count as none, since their unit would have no inverse.
const MIN_HOST_STRENGTH: f64 = 1e-305;

impl Domain<'_> {
    /// Collective. It changes nothing unless the tensors of all ranks are in range.
    pub fn set_host_field<H: Real>(&mut self, tensors: &[[H; 9]]) -> Result<()> {
        let (mut strength, mut are_in_range) = (0.0_f64, true);
        self.fold_planes(
            &|index| {
                let plane = self.plane(index);
                [eigenvalue_bound(plane.engine, &tensors[plane.places()]).unwrap_or(-1.0)]
            },
            |_, [bound]| {
                are_in_range &= bound >= 0.0;
                strength = strength.max(bound / LebwohlLasher::BOND_BOUND);
            },
        )?;
        require(are_in_range, Error::FieldStrength)?;
        if strength < MIN_HOST_STRENGTH {
            self.remove_host_field();
        } else {
            let factor = 1.0 / (LebwohlLasher::STRENGTH * strength.max(MIN_HOST_STRENGTH));
            self.forces.host_strength = strength;
            self.edit_planes(&|plane, _| plane.set_tensors(&tensors[plane.places()], factor));
        }
        Ok(())
    }

    pub fn remove_host_field(&mut self) {
        self.forces.host_strength = 0.0;
        self.edit_planes(&|plane, _| plane.clear_tensors());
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
