//! The copy between a host's array and the checkerboard.
//!
//! Two sites that follow each other along x have the same offset, one in each sublattice. So a vector's
//! worth of such pairs, a strip, is two vectors in the storage, and one record for each lane in the array.

use crate::lattice::{Grid, Sublattice};
use crate::simd::{BLOCK, Doubles, Real, WAYS, inlined};
use core::ops::{Index, IndexMut, Range};

/// `K` numbers for each site of a strip: those at even x, then those at odd x.
pub type StripNumbers<D, const K: usize> = [[D; K]; 2];

pub struct Strip {
    /// The lanes of its plane that come before it, padding included.
    pub lane: usize,
    /// The sublattice of the sites at even x.
    pub even: Sublattice,
    /// How many of its lanes are no padding.
    pub len: usize,
    /// What the [`Scale`] gives for each lane. Padding repeats the last lane before it.
    pub marks: [u64; WAYS],
}

/// Marks the pair of sites in column c of row 2r + h with `first + c * column + r * two_rows + h * half`,
/// in wrapping arithmetic.
#[derive(Clone, Copy)]
pub struct Scale {
    first: u64,
    column: u64,
    two_rows: u64,
    half: u64,
}

impl Scale {
    /// With the same step from each row to the next.
    #[inline(always)]
    pub fn even(first: u64, column: u64, row: u64) -> Self {
        Self { first, column, two_rows: row.wrapping_mul(2), half: row }
    }
}

/// Some blocks of a plane, with the places of their pairs in an array.
#[derive(Clone)]
pub struct Stretch {
    pub blocks: Range<usize>,
    pub scale: Scale,
}

impl Grid {
    /// For an array of the whole plane, in the callers' order.
    #[inline(always)]
    pub fn in_plane(&self, blocks: Range<usize>) -> Stretch {
        Stretch { blocks, scale: Scale::even(0, 1, self.columns as u64) }
    }

    /// For all blocks, and an array whose rows are `pitch` pairs apart.
    pub fn in_rows(&self, pitch: usize) -> Stretch {
        Stretch { blocks: 0..self.plane_blocks(), scale: Scale::even(0, 1, pitch as u64) }
    }

    /// For an array with a pair for each lane of the blocks.
    pub fn by_lanes(&self, blocks: Range<usize>) -> Stretch {
        let first = ((blocks.start * BLOCK) as u64).wrapping_neg();
        let scale = Scale { first, column: 1, two_rows: self.columns as u64, half: self.half_stride as u64 };
        Stretch { blocks, scale }
    }

    /// Visits the strips in some blocks of a plane, each marked with the places of its pairs in that plane.
    #[inline(always)]
    pub fn for_strips<D: Doubles>(&self, plane: usize, blocks: Range<usize>, visit: impl FnMut(&Strip)) {
        let Stretch { blocks, scale } = self.in_plane(blocks);
        self.for_marked_strips::<D>(plane, blocks, scale, visit);
    }

    #[inline(always)]
    pub fn for_marked_strips<D: Doubles>(
        &self,
        plane: usize,
        blocks: Range<usize>,
        scale: Scale,
        mut visit: impl FnMut(&Strip),
    ) {
        let &Self { columns, half_sites, half_stride, .. } = self;
        // From the end of one row to the start of the next in the same half.
        let jump = scale.two_rows.wrapping_sub(scale.column.wrapping_mul(columns as u64));
        for half in 0..self.halves {
            let before = half * half_stride;
            let [mut index, end] = [blocks.start, blocks.end]
                .map(|block| (block * BLOCK).saturating_sub(before).min(half_sites));
            let even = Sublattice::A.after(self.has_odd_x(Sublattice::A, plane, half).into());
            let (mut column, row) = (index % columns, index / columns);
            let mut mark = (scale.first.wrapping_add(scale.column.wrapping_mul(column as u64)))
                .wrapping_add(scale.two_rows.wrapping_mul(row as u64))
                .wrapping_add(scale.half.wrapping_mul(half as u64));
            while index < end {
                let (len, mut marks) = ((end - index).min(D::WIDTH), [0; WAYS]);
                if column + D::WIDTH <= columns {
                    for slot in &mut marks[..D::WIDTH] {
                        (*slot, mark) = (mark, mark.wrapping_add(scale.column));
                    }
                    column += D::WIDTH;
                } else {
                    let mut last = mark;
                    for (lane, slot) in marks[..D::WIDTH].iter_mut().enumerate() {
                        if column == columns {
                            (column, mark) = (0, mark.wrapping_add(jump));
                        }
                        if lane < len {
                            last = mark;
                        }
                        (*slot, mark, column) = (last, mark.wrapping_add(scale.column), column + 1);
                    }
                }
                if column == columns {
                    (column, mark) = (0, mark.wrapping_add(jump));
                }
                visit(&Strip { lane: before + index, even, len, marks });
                index += D::WIDTH;
            }
        }
    }
}

impl Strip {
    /// Where its block starts in its plane, and its first lane in that block.
    #[inline(always)]
    pub fn place<D: Doubles>(&self) -> (usize, usize) {
        (BLOCK + self.lane / BLOCK * BLOCK, self.lane % BLOCK / D::WIDTH * D::WIDTH)
    }

    /// `numbers(place, k)` gives the numbers 2k and 2k + 1 of the 2K that a pair of sites has.
    #[inline(always)]
    pub fn read_with<D: Doubles, H: Real, const K: usize>(
        &self,
        numbers: impl Fn(usize, usize) -> [H; 2],
    ) -> StripNumbers<D, K> {
        let mut columns = [[D::splat(0.0); K]; 2];
        for k in 0..K {
            let pair = D::from_pairs(inlined!(|lane: usize| numbers(self.marks[lane] as usize, k)));
            columns.as_flattened_mut()[2 * k..][..2].copy_from_slice(&pair);
        }
        columns
    }

    /// The inverse of [`read_with`](Self::read_with). What padding puts is overwritten by the lane that it repeats.
    #[inline(always)]
    pub fn write_with<D: Doubles, H: Real, const K: usize>(
        &self,
        columns: StripNumbers<D, K>,
        mut put: impl FnMut(usize, usize, [H; 2]),
    ) {
        for k in 0..K {
            let pair = [columns.as_flattened()[2 * k], columns.as_flattened()[2 * k + 1]];
            D::into_pairs(pair, inlined!(|lane: usize, numbers| put(self.marks[lane] as usize, k, numbers)));
        }
    }

    /// Asks for the records of a later strip. Strips skip every second row, which the processor does not foresee.
    #[inline(always)]
    pub fn look_ahead<D: Doubles, T>(&self, grid: &Grid, pairs: *const T) {
        let first = pairs.wrapping_add(self.marks[0] as usize + 4 * grid.columns).cast::<u8>();
        for line in 0..(D::WIDTH * size_of::<T>()).div_ceil(64) {
            D::prefetch(first.wrapping_add(64 * line));
        }
    }

    /// `pairs` is a plane of the host's array.
    #[inline(always)]
    pub fn read<D: Doubles, H: Real, const K: usize>(
        &self,
        pairs: &(impl Index<usize, Output = [[H; K]; 2]> + ?Sized),
    ) -> StripNumbers<D, K> {
        let mut columns =
            self.read_with(inlined!(|place: usize, k: usize| pairs[place].as_flattened().as_chunks().0[k]));
        // Floats come quicker by fours, and the compiler drops the pairs that those replace.
        for k in 0..if size_of::<H>() == 4 { K / 2 } else { 0 } {
            let quad = inlined!(|lane: usize| bytemuck::cast(
                pairs[self.marks[lane] as usize].as_flattened().as_chunks::<4>().0[k]
            ));
            columns.as_flattened_mut()[4 * k..][..4].copy_from_slice(&D::from_quads(quad));
        }
        columns
    }

    #[inline(always)]
    pub fn write<D: Doubles, H: Real, const K: usize>(
        &self,
        columns: StripNumbers<D, K>,
        pairs: &mut (impl IndexMut<usize, Output = [[H; K]; 2]> + ?Sized),
    ) {
        self.write_with(
            columns,
            inlined!(|place: usize, k: usize, numbers| pairs[place].as_flattened_mut().as_chunks_mut().0
                [k] = numbers),
        );
    }
}

/// Visits all `pairs` of a host's array, some perhaps twice. Where their places do not matter, that is quicker than strips.
#[inline(always)]
pub fn for_records<D: Doubles, H: Real, const K: usize>(
    pairs: &[[[H; K]; 2]],
    mut visit: impl FnMut(StripNumbers<D, K>),
) {
    let repeated: [_; WAYS];
    let pairs = if pairs.len() < D::WIDTH {
        repeated = core::array::from_fn(|lane| pairs[lane % pairs.len()]);
        &repeated
    } else {
        pairs
    };
    let marks = core::array::from_fn(|lane| lane as u64);
    let in_order = Strip { lane: 0, even: Sublattice::A, len: D::WIDTH, marks };
    for group in 0..pairs.len().div_ceil(D::WIDTH) {
        let first = (group * D::WIDTH).min(pairs.len() - D::WIDTH);
        visit(in_order.read(&pairs[first..][..D::WIDTH]));
    }
}

/// Hands `work` the sites of one plane as pairs. A lone site is its own partner.
pub fn in_pairs<T: Copy, R>(sites: &[T], work: impl FnOnce(&[[T; 2]]) -> R) -> R {
    let lone = [[sites[0]; 2]];
    work(if sites.len() == 1 { &lone } else { sites.as_chunks().0 })
}

pub fn in_pairs_mut<T: Copy>(sites: &mut [T], work: impl FnOnce(&mut [[T; 2]])) {
    let mut lone = [[sites[0]; 2]];
    work(if sites.len() == 1 { &mut lone } else { sites.as_chunks_mut().0 });
    if let [site] = sites {
        *site = lone[0][0];
    }
}
