//! The sum of a vector's neighbours into its field. `ROWS` says whether there are walls.

use crate::lattice::stencil::{OWN, Shift, X_SHIFT, Y_SAME, Y_SHIFT};
use crate::lattice::{Geometry, SHARE_ROW, WALL_ROWS, WEIGHT_ROW};
use crate::math::Vec3;
use crate::model::Summand;
use crate::simd::{Block, Lanes, inlined};

/// The planes of the other sublattice that a block sees.
const BELOW: usize = 0;
const LEVEL: usize = 1;
const ABOVE: usize = 2;

/// The `SHAPE` of a lattice with fewer than three dimensions.
pub const FLAT: u8 = 0;
/// That of any with three.
pub const SOLID: u8 = 1;
/// That of one whose rows are whole blocks, so that a block wraps along y as one.
pub const ALIGNED: u8 = 2;

/// How neighbours are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighting {
    /// The field that moves the spin.
    Acting,
    /// The field that gives the spin's share of the energy: a bond between free spins counts half.
    Shared,
}

/// What is the same for all blocks.
pub struct Neighbourhood<V: Lanes, const ROWS: usize, const SHAPE: u8> {
    weighting: Weighting,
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

impl<V: Lanes, const ROWS: usize, const SHAPE: u8> Neighbourhood<V, ROWS, SHAPE> {
    #[inline(always)]
    pub fn new(geometry: &Geometry, weighting: Weighting) -> Self {
        Self {
            weighting,
            whole_rows: (V::ROTATES_QUICKLY
                && geometry.columns.is_power_of_two()
                && geometry.columns <= V::WIDTH)
                .then_some(geometry.columns),
            has_x: geometry.extent[0] > 1,
            has_z: geometry.extent[2] > 1,
            neighbours: V::splat(if SHAPE != FLAT { 6.0 } else { geometry.neighbours() as f64 }),
        }
    }

    /// The field of vector `part` of a block.
    #[inline(always)]
    pub fn field<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> M::Field<V> {
        let mut sum = Sum::<V, M, ROWS>::new(self.neighbours);
        if SHAPE != FLAT || self.has_x {
            let (first, offsets) = (self.load::<M>(block, LEVEL, OWN, part), &block.entry().offsets);
            sum.add(first);
            sum.add(match self.whole_rows {
                Some(length) => first.rotated(length, offsets[X_SHIFT.near].wrapping_sub(offsets[OWN])),
                None => self.load_shifted::<M>(block, X_SHIFT, part),
            });
        }
        if SHAPE != FLAT {
            sum.add(self.load::<M>(block, LEVEL, Y_SAME, part));
            sum.add(if SHAPE == ALIGNED {
                self.load::<M>(block, LEVEL, Y_SHIFT.near, part)
            } else {
                self.load_shifted::<M>(block, Y_SHIFT, part)
            });
        }
        if SHAPE != FLAT || self.has_z {
            sum.add(self.load::<M>(block, BELOW, OWN, part));
            sum.add(self.load::<M>(block, ABOVE, OWN, part));
        }
        sum.field()
    }

    #[inline(always)]
    fn load<M: Summand>(
        &self,
        block: &Block<V, ROWS>,
        plane: usize,
        which: usize,
        part: usize,
    ) -> Neighbour<V> {
        let row = inlined!(|row| block.load(plane, which, row, part));
        let weight = if ROWS < WALL_ROWS {
            V::splat(1.0)
        } else if M::COUNTS_FREE_SPINS_ONLY {
            V::select(row(SHARE_ROW).less_than(row(WEIGHT_ROW)), V::splat(1.0), V::splat(0.0))
        } else {
            row(if self.weighting == Weighting::Acting { WEIGHT_ROW } else { SHARE_ROW })
        };
        Neighbour { spin: Vec3 { x: row(0), y: row(1), z: row(2) }, weight }
    }

    #[inline(always)]
    fn load_shifted<M: Summand>(&self, block: &Block<V, ROWS>, shift: Shift, part: usize) -> Neighbour<V> {
        let near = self.load::<M>(block, LEVEL, shift.near, part);
        let wrapping = block.entry().lanes[shift.wrapping] >> (part * V::WIDTH);
        if wrapping & ((1 << V::WIDTH) - 1) == 0 {
            return near;
        }
        let (wraps, far) = (V::mask_from_bits(wrapping), self.load::<M>(block, LEVEL, shift.far, part));
        Neighbour {
            spin: Vec3::select(wraps, far.spin, near.spin),
            weight: V::select(wraps, far.weight, near.weight),
        }
    }
}

/// A field being summed. Without walls every weight is 1, and none is multiplied or added.
struct Sum<V: Lanes, M: Summand, const ROWS: usize> {
    field: M::Field<V>,
    weight: V,
}

impl<V: Lanes, M: Summand, const ROWS: usize> Sum<V, M, ROWS> {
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
