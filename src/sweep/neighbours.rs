//! The sum of a vector's neighbours into its field. `ROWS` says whether there are walls.

use crate::lattice::stencil::{Shift, Stencil};
use crate::lattice::{Geometry, WALL_ROWS};
use crate::math::Vec3;
use crate::model::Interaction;
use crate::simd::{Lanes, Rows};

#[inline(always)]
pub fn spin_at<V: Lanes, const ROWS: usize>(rows: &Rows<V, ROWS>, offset: usize) -> Vec3<V> {
    Vec3 { x: rows.get(0, offset), y: rows.get(1, offset), z: rows.get(2, offset) }
}

/// The other sublattice. `SOLID` says that the lattice has three dimensions.
pub struct Neighbourhood<'a, V: Lanes, const ROWS: usize, const SOLID: bool> {
    rows: Rows<'a, V, ROWS>,
    weight_row: usize,
    /// The length of a lattice row, if a vector holds whole ones.
    whole_rows: Option<usize>,
    has_x: bool,
    has_z: bool,
    neighbours: V,
}

#[derive(Clone, Copy)]
struct Neighbour<V> {
    spin: Vec3<V>,
    weight: V,
}

impl<V: Lanes> Neighbour<V> {
    #[inline(always)]
    fn rotated(self, group: usize, step: usize) -> Self {
        let Vec3 { x, y, z } = self.spin;
        let spin = Vec3 {
            x: x.rotate_groups(group, step),
            y: y.rotate_groups(group, step),
            z: z.rotate_groups(group, step),
        };
        Self { spin, weight: self.weight.rotate_groups(group, step) }
    }
}

impl<'a, V: Lanes, const ROWS: usize, const SOLID: bool> Neighbourhood<'a, V, ROWS, SOLID> {
    #[inline(always)]
    pub fn new(numbers: &'a [V::Real], geometry: &Geometry, weight_row: usize) -> Self {
        Self {
            rows: Rows::new(numbers, geometry.row_stride),
            weight_row,
            whole_rows: (V::ROTATES_QUICKLY && V::WIDTH.is_multiple_of(geometry.columns))
                .then_some(geometry.columns),
            has_x: geometry.extent[0] > 1,
            has_z: geometry.extent[2] > 1,
            neighbours: V::splat(if SOLID { 6.0 } else { geometry.neighbours() as f64 }),
        }
    }

    /// The field of a vector in the plane that starts at `plane`, between those at `below` and `above`.
    #[inline(always)]
    pub fn field<M: Interaction>(&self, stencil: &Stencil, [below, plane, above]: [usize; 3]) -> M::Field<V> {
        let mut sum = Sum::<V, M, ROWS>::new(self.neighbours);
        if SOLID || self.has_x {
            let first = self.load(plane, stencil.own);
            sum.add(first);
            sum.add(match self.whole_rows {
                Some(length) => first.rotated(length, stencil.x.near.wrapping_sub(stencil.own)),
                None => self.load_shifted(plane, stencil.x),
            });
        }
        if SOLID {
            sum.add(self.load(plane, stencil.y_same));
            sum.add(self.load_shifted(plane, stencil.y));
        }
        if SOLID || self.has_z {
            sum.add(self.load(below, stencil.own));
            sum.add(self.load(above, stencil.own));
        }
        sum.field()
    }

    #[inline(always)]
    fn load(&self, plane: usize, within: usize) -> Neighbour<V> {
        let offset = plane.wrapping_add(within);
        let weight = if ROWS == WALL_ROWS { self.rows.get(self.weight_row, offset) } else { V::splat(1.0) };
        Neighbour { spin: spin_at(&self.rows, offset), weight }
    }

    #[inline(always)]
    fn load_shifted(&self, plane: usize, shift: Shift) -> Neighbour<V> {
        let near = self.load(plane, shift.near);
        if shift.wrapping_lanes & ((1 << V::WIDTH) - 1) == 0 {
            return near;
        }
        let (wraps, far) = (V::mask_from_bits(shift.wrapping_lanes), self.load(plane, shift.far));
        Neighbour {
            spin: Vec3::select(wraps, far.spin, near.spin),
            weight: V::select(wraps, far.weight, near.weight),
        }
    }
}

/// A field being summed. Without walls every weight is 1, and none is multiplied or added.
struct Sum<V: Lanes, M: Interaction, const ROWS: usize> {
    field: M::Field<V>,
    weight: V,
}

impl<V: Lanes, M: Interaction, const ROWS: usize> Sum<V, M, ROWS> {
    #[inline(always)]
    fn new(neighbours: V) -> Self {
        Self {
            field: M::isotropic(if ROWS == WALL_ROWS { V::splat(0.0) } else { neighbours }),
            weight: V::splat(-0.0),
        }
    }

    #[inline(always)]
    fn add(&mut self, Neighbour { spin, weight }: Neighbour<V>) {
        self.field = M::add(self.field, if ROWS == WALL_ROWS { spin * weight } else { spin }, spin);
        self.weight = self.weight + weight;
    }

    #[inline(always)]
    fn field(self) -> M::Field<V> {
        if ROWS == WALL_ROWS {
            M::mul_add(M::isotropic(self.weight), V::splat(1.0), self.field)
        } else {
            self.field
        }
    }
}
