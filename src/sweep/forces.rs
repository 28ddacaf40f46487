//! Puts walls and the host's fields in force, which takes a look at the whole lattice.

use super::Domain;
use super::contents::classify;
use crate::error::{Error, Result, require};
use crate::lattice::tensors::eigenvalue_bound;
use crate::lattice::{SPIN_ROWS, WALL_ROWS, cut};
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
        self.forces.walls = Some(Walls::default());
        let own = self.classify_blocks();
        let mut walls = Walls::default();
        self.fold_planes(
            &|plane| if plane == 0 { [own.largest_weight, own.free_sites] } else { [0.0; 2] },
            |_, [largest_weight, free_sites]| walls.join(Walls { largest_weight, free_sites }),
        )?;
        self.forces.walls = Some(walls);
        Ok(())
    }

    /// Notes the contents of this rank's blocks, and returns its part of the walls.
    fn classify_blocks(&mut self) -> Walls {
        let Self { lattice, team, contents, .. } = self;
        let blocks = lattice.geometry.plane_blocks();
        let walls = spin::Mutex::new(Walls::default());
        let mut rest = &mut **contents;
        let parts = team
            .shares(lattice.geometry.planes)
            .map(|planes| (cut(&mut rest, planes.len() * blocks), planes));
        team.each(parts, |(notes, planes)| {
            for (plane, notes) in planes.zip(notes.chunks_exact_mut(blocks)) {
                let found = classify(lattice, plane, notes);
                walls.lock().join(found);
            }
        });
        walls.into_inner()
    }
}
