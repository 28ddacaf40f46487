//! Pinned and empty sites, stored as two weights for each site.

use super::forces::Walls;
use super::geometry::WEIGHT_ROW;
use super::{Lattice, SPIN_ROWS, Site, WALL_ROWS};
use crate::error::Result;

/// Keeps the fourth power of a field, which the eigensolver forms, within the range of `f32`.
pub const MAX_ANCHORING: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Free,
    /// Never moves, and acts with this weight. An empty site has the weight 0.
    Fixed(f64),
}

impl Lattice<'_> {
    /// The sweep tells a free site by the same sign as this: only its share is below its weight.
    pub fn role(&self, site: Site) -> Role {
        if self.forces.walls.is_none() {
            return Role::Free;
        }
        let [weight, share] = self.get(site, WEIGHT_ROW);
        if share < weight { Role::Free } else { Role::Fixed(weight) }
    }

    pub fn is_free(&self, site: Site) -> bool {
        self.role(site) == Role::Free
    }

    /// Takes effect at [`finish_walls`](Self::finish_walls).
    pub fn set_role(&mut self, site: Site, role: Role) {
        let weight_and_share = match role {
            Role::Free => [1.0, 0.5],
            Role::Fixed(weight) => [weight, weight],
        };
        self.set(site, WEIGHT_ROW, weight_and_share);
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
