//! Pinned and empty sites, stored as two weights for each site.

use super::{Lattice, Plane, Site, Sublattice, WEIGHT_ROW};
use crate::model::Role;
use crate::simd::{Precision, Real, inlined};

impl Lattice<'_> {
    pub fn role(&self, site: Site) -> Role {
        if self.forces.walls.is_none() {
            return Role::PLAIN;
        }
        Role::of(self.get(site, WEIGHT_ROW))
    }

    pub fn is_free(&self, site: Site) -> bool {
        self.role(site).is_free()
    }

    /// Takes effect when the walls are put in force.
    pub fn set_role(&mut self, site: Site, role: Role) {
        self.set(site, WEIGHT_ROW, role.weight_and_share());
    }
}

impl Plane<'_, &mut [u8]> {
    /// Gives each free site the strength 1. `R` is the lattice's precision.
    pub(super) fn clear_strengths<R: Real>(&mut self) {
        if !self.has_walls {
            return self.set_roles(&|_, _| Role::PLAIN);
        }
        let (stride, plain) = (self.grid.row_stride, Role::PLAIN.weight_and_share().map(R::round_from));
        for bytes in &mut self.sublattices {
            let rows = &mut bytemuck::cast_slice_mut::<_, R>(bytes)[WEIGHT_ROW * stride..];
            let (weights, shares) = rows.split_at_mut(stride);
            for (weight, share) in weights.iter_mut().zip(shares) {
                [*weight, *share] =
                    if weight.magnitude() == share.magnitude() { [*weight, *share] } else { plain };
            }
        }
    }

    /// The same for all its sites. `role_at` is given a site's place among this rank's, and its present role.
    pub fn set_roles(&mut self, role_at: &impl Fn(usize, Role) -> Role) {
        fn set<R: Real>(plane: &mut Plane<&mut [u8]>, role_at: &impl Fn(usize, Role) -> Role) {
            let (grid, mut place) = (plane.grid, plane.places().start);
            let has_walls = plane.has_walls;
            let [a, b] = plane.sublattices.each_mut().map(|bytes| bytemuck::cast_slice_mut::<_, R>(bytes));
            for y in 0..grid.extent[1] {
                let first = grid.site_within([0, y, plane.index]);
                let (even, odd) =
                    if first.sublattice == Sublattice::A { (&mut *a, &mut *b) } else { (&mut *b, &mut *a) };
                let [even, odd] = [even, odd].map(|numbers| {
                    let rows = &mut numbers[WEIGHT_ROW * grid.row_stride + first.offset..];
                    let (weights, shares) = rows.split_at_mut(grid.row_stride);
                    weights[..grid.columns].iter_mut().zip(shares)
                });
                let mut put = inlined!(|(weight, share): (&mut R, &mut R)| {
                    let present =
                        if has_walls { Role::of([weight.widen(), share.widen()]) } else { Role::PLAIN };
                    [*weight, *share] = role_at(place, present).weight_and_share().map(R::round_from);
                    place += 1;
                });
                for (even, odd) in even.zip(odd) {
                    put(even);
                    if grid.extent[0] > 1 {
                        put(odd);
                    }
                }
            }
        }
        match self.engine.precision() {
            Precision::F32 => set::<f32>(self, role_at),
            Precision::F64 => set::<f64>(self, role_at),
        }
    }
}
