//! Pinned and empty sites, stored as two weights for each site.

use super::{Lattice, Site, WEIGHT_ROW};
use crate::model::Role;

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

    /// Takes effect when the walls are put in force.
    pub fn set_role(&mut self, site: Site, role: Role) {
        let weight_and_share = match role {
            Role::Free => [1.0, 0.5],
            Role::Fixed(weight) => [weight, weight],
        };
        self.set(site, WEIGHT_ROW, weight_and_share);
    }
}
