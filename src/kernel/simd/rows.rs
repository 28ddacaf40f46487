//! Views of a few equally spaced rows of numbers, with a block of vectors at the same offset in each.
//!
//! One check of the offset then serves all rows.

use super::{BLOCK, Lanes};

/// `ROWS` rows in `numbers`, which is a slice to read or to write.
pub struct Rows<N, const ROWS: usize> {
    numbers: N,
    stride: usize,
    /// The last offset that leaves room for a block in the last row.
    last: usize,
}

impl<N, const ROWS: usize> Rows<N, ROWS> {
    #[inline(always)]
    fn over(length: usize, numbers: N, stride: usize) -> Self {
        let extent = stride.saturating_mul(ROWS - 1).saturating_add(BLOCK);
        Self { numbers, stride, last: length.checked_sub(extent).expect("room for a block in each row") }
    }

    /// Where the block at `offset` starts in a row. It ends within the numbers.
    #[inline(always)]
    fn locate(&self, row: usize, offset: usize) -> usize {
        assert!(row < ROWS && offset <= self.last);
        offset + row * self.stride
    }
}

impl<'a, R, const ROWS: usize> Rows<&'a [R], ROWS> {
    #[inline(always)]
    pub fn new(numbers: &'a [R], stride: usize) -> Self {
        Self::over(numbers.len(), numbers, stride)
    }

    #[inline(always)]
    pub fn block(&self, row: usize, offset: usize) -> &'a [R] {
        let start = self.locate(row, offset);
        // SAFETY: `last` was found for this slice, and `locate` stays within it.
        unsafe { self.numbers.get_unchecked(start..start + BLOCK) }
    }

    /// Vector `part` of a block.
    #[inline(always)]
    pub fn get<V: Lanes<Real = R>>(&self, row: usize, offset: usize, part: usize) -> V {
        V::load(&self.block(row, offset)[part * V::WIDTH..])
    }
}

impl<'a, R, const ROWS: usize> Rows<&'a mut [R], ROWS> {
    #[inline(always)]
    pub fn new_mut(numbers: &'a mut [R], stride: usize) -> Self {
        Self::over(numbers.len(), numbers, stride)
    }

    #[inline(always)]
    pub fn block_mut(&mut self, row: usize, offset: usize) -> &mut [R] {
        let start = self.locate(row, offset);
        // SAFETY: as for `block`.
        unsafe { self.numbers.get_unchecked_mut(start..start + BLOCK) }
    }
}
