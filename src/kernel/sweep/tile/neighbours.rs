//! The sum of a vector's neighbours into its field. `ROWS` says whether there are walls, and `IS_WEIGHTED` whether
//! the weights are read, or all count as 1.
//!
//! A condition in a `const` block keeps the branch that is not taken from being compiled at all.

use crate::lattice::stencil::{ODD, OWN, Shift, X_SHIFT, Y_SAME, Y_SHIFT};
use crate::lattice::{Grid, SHARE_ROW, WALL_ROWS, WEIGHT_ROW};
use crate::math::Vec3;
use crate::model::{Bond, Neighbour, Pair, Summand, are_free};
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

/// That of any, where the bonds depend on their direction.
pub const DIRECTED: u8 = 3;
/// The same, with three dimensions.
pub const DIRECTED_SOLID: u8 = 4;

/// How neighbours are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighting {
    /// The field that moves the spin.
    Acting,
    /// The field that gives the spin's share of the energy: a bond between free spins counts half.
    Shared,
}

/// What is the same for all blocks.
pub struct Neighbourhood<V: Lanes, const ROWS: usize, const SHAPE: u8, const IS_WEIGHTED: bool> {
    weighting: Weighting,
    /// The length of a lattice row, if a vector holds whole ones.
    whole_rows: Option<usize>,
    has_x: bool,
    has_z: bool,
    /// For each of the caller's axes that has bonds, the axis of the storage.
    directions: [Option<usize>; 3],
    bond: Bond<V>,
    neighbours: V,
}

#[inline(always)]
fn rotated<V: Lanes>(neighbour: Neighbour<V>, group: usize, step: usize) -> Neighbour<V> {
    let (Vec3 { x, y, z }, rotated) = (neighbour.spin, inlined!(|row: V| row.rotate_groups(group, step)));
    Neighbour {
        spin: Vec3 { x: rotated(x), y: rotated(y), z: rotated(z) },
        weight: rotated(neighbour.weight),
    }
}

impl<V: Lanes, const ROWS: usize, const SHAPE: u8, const IS_WEIGHTED: bool>
    Neighbourhood<V, ROWS, SHAPE, IS_WEIGHTED>
{
    #[inline(always)]
    pub fn new(grid: &Grid, bond: &Bond<f64>, weighting: Weighting) -> Self {
        let mut directions = [None; 3];
        for direction in 0..if SHAPE == DIRECTED { 3 } else { 0 } {
            directions[grid.axes[direction]] = (grid.extent[direction] > 1).then_some(direction);
        }
        Self {
            directions,
            bond: bond.splat(),
            weighting,
            whole_rows: (grid.columns.is_power_of_two() && grid.columns <= V::WIDTH).then_some(grid.columns),
            has_x: grid.extent[0] > 1,
            has_z: grid.extent[2] > 1,
            neighbours: V::splat(if SHAPE != FLAT { 6.0 } else { grid.neighbours() as f64 }),
        }
    }

    /// Makes `field` that of vector `part` of a block.
    #[inline(always)]
    pub fn gather<M: Summand>(&self, field: &mut M::Field<V>, block: &Block<V, ROWS>, part: usize) {
        if const { SHAPE == DIRECTED_SOLID } {
            let pairs =
                [self.pair_x::<M>(block, part), self.pair_y::<M>(block, part), self.pair_z::<M>(block, part)];
            return M::put_pairs(field, &self.bond, pairs);
        }
        if const { SHAPE == DIRECTED } {
            let pairs = [
                self.pair::<M, 0>(block, part),
                self.pair::<M, 1>(block, part),
                self.pair::<M, 2>(block, part),
            ];
            return M::put_pairs(field, &self.bond, pairs);
        }
        let mut sum = Sum::<V, M, ROWS, IS_WEIGHTED>::new(self.neighbours);
        if SHAPE != FLAT || self.has_x {
            sum.add(self.along_x::<M>(block, part));
        }
        if const { SHAPE != FLAT } {
            sum.add(self.along_y::<M>(block, part));
        }
        if SHAPE != FLAT || self.has_z {
            sum.add(self.along_z::<M>(block, part));
        }
        *field = sum.field();
    }

    /// The neighbours along one of the caller's axes.
    #[inline(always)]
    fn pair<M: Summand, const AXIS: usize>(&self, block: &Block<V, ROWS>, part: usize) -> Pair<V> {
        let direction = self.directions[AXIS];
        if direction == Some(0) {
            self.pair_x::<M>(block, part)
        } else if const { AXIS == 1 } && direction == Some(1) {
            self.pair_y::<M>(block, part)
        } else if const { AXIS > 0 } && direction.is_some() {
            self.pair_z::<M>(block, part)
        } else {
            Pair::absent()
        }
    }

    #[inline(always)]
    fn pair_x<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> Pair<V> {
        Pair { neighbours: self.along_x::<M>(block, part), ahead: block.entry().lanes[ODD] as usize & 1 }
    }

    #[inline(always)]
    fn pair_y<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> Pair<V> {
        Pair { neighbours: self.along_y::<M>(block, part), ahead: block.entry().lanes[ODD] as usize >> 1 }
    }

    #[inline(always)]
    fn pair_z<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> Pair<V> {
        Pair { neighbours: self.along_z::<M>(block, part), ahead: 1 }
    }

    #[inline(always)]
    fn along_x<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> [Neighbour<V>; 2] {
        let (first, offsets) = (self.load::<M>(block, LEVEL, OWN, part), &block.entry().offsets);
        let second = if V::ROTATES_QUICKLY
            && let Some(length) = self.whole_rows
        {
            rotated(first, length, offsets[X_SHIFT.near].wrapping_sub(offsets[OWN]))
        } else {
            self.load_shifted::<M>(block, X_SHIFT, part)
        };
        [first, if IS_WEIGHTED { second } else { Neighbour { spin: second.spin, ..first } }]
    }

    #[inline(always)]
    fn along_y<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> [Neighbour<V>; 2] {
        let first = self.load::<M>(block, LEVEL, Y_SAME, part);
        let second = if const { SHAPE == ALIGNED } {
            self.load::<M>(block, LEVEL, Y_SHIFT.near, part)
        } else {
            self.load_shifted::<M>(block, Y_SHIFT, part)
        };
        [first, if IS_WEIGHTED { second } else { Neighbour { spin: second.spin, ..first } }]
    }

    #[inline(always)]
    fn along_z<M: Summand>(&self, block: &Block<V, ROWS>, part: usize) -> [Neighbour<V>; 2] {
        [self.load::<M>(block, BELOW, OWN, part), self.load::<M>(block, ABOVE, OWN, part)]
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
        let weight = if const { !IS_WEIGHTED } {
            V::splat(1.0)
        } else if M::COUNTS_FREE_SPINS_ONLY {
            V::select(are_free([row(WEIGHT_ROW), row(SHARE_ROW)]), V::splat(1.0), V::splat(0.0))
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

/// A field being summed. With walls its isotropic part comes last, so that a site gets the same bits whether or not
/// its weights are read.
struct Sum<V: Lanes, M: Summand, const ROWS: usize, const IS_WEIGHTED: bool> {
    field: M::Field<V>,
    weight: V,
}

impl<V: Lanes, M: Summand, const ROWS: usize, const IS_WEIGHTED: bool> Sum<V, M, ROWS, IS_WEIGHTED> {
    #[inline(always)]
    fn new(neighbours: V) -> Self {
        Self {
            field: M::isotropic(if ROWS == WALL_ROWS { V::splat(0.0) } else { neighbours }),
            weight: if IS_WEIGHTED { V::splat(-0.0) } else { neighbours },
        }
    }

    #[inline(always)]
    fn add(&mut self, [first, second]: [Neighbour<V>; 2]) {
        let mut add = inlined!(|Neighbour { spin, weight }: Neighbour<V>| {
            self.field = M::add(self.field, if IS_WEIGHTED { spin * weight } else { spin }, spin);
            if IS_WEIGHTED {
                self.weight = self.weight + weight;
            }
        });
        add(first);
        add(second);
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
