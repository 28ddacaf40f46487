//! Views of a few equally spaced rows of numbers, with a vector at the same offset in each.
//!
//! Offsets are clamped where a slice would check them, because the branches of checks cost the sweep
//! its registers. No offset is ever out of range, which builds with debug assertions confirm.

use super::Lanes;
use core::ops::Range;

#[derive(Clone, Copy)]
struct Layout<const ROWS: usize> {
    stride: usize,
    /// The last offset that leaves room for a vector in the last row.
    last: usize,
}

impl<const ROWS: usize> Layout<ROWS> {
    #[inline(always)]
    fn new<V: Lanes>(length: usize, stride: usize) -> Self {
        let extent = stride.saturating_mul(ROWS - 1).saturating_add(V::WIDTH);
        Self { stride, last: length.checked_sub(extent).expect("room for a vector in each row") }
    }

    /// Where a row starts, and where a vector lies from there. Both are within the length.
    #[inline(always)]
    fn locate<V: Lanes>(self, row: usize, offset: usize) -> (usize, Range<usize>) {
        assert!(row < ROWS);
        debug_assert!(offset <= self.last);
        let offset = offset.min(self.last);
        (row * self.stride, offset..offset + V::WIDTH)
    }
}

/// `ROWS` rows to read.
pub struct Rows<'a, V: Lanes, const ROWS: usize>(&'a [V::Real], Layout<ROWS>);

impl<'a, V: Lanes, const ROWS: usize> Rows<'a, V, ROWS> {
    #[inline(always)]
    pub fn new(numbers: &'a [V::Real], stride: usize) -> Self {
        Self(numbers, Layout::new::<V>(numbers.len(), stride))
    }

    #[inline(always)]
    pub fn get(&self, row: usize, offset: usize) -> V {
        let (start, vector) = self.1.locate::<V>(row, offset);
        // SAFETY: the layout was made for this slice, and `locate` stays within it.
        V::load(unsafe { self.0.get_unchecked(start..).get_unchecked(vector) })
    }
}

/// `ROWS` rows to write.
pub struct RowsMut<'a, V: Lanes, const ROWS: usize>(&'a mut [V::Real], Layout<ROWS>);

impl<'a, V: Lanes, const ROWS: usize> RowsMut<'a, V, ROWS> {
    #[inline(always)]
    pub fn new(numbers: &'a mut [V::Real], stride: usize) -> Self {
        let layout = Layout::new::<V>(numbers.len(), stride);
        Self(numbers, layout)
    }

    /// The numbers of one vector.
    #[inline(always)]
    pub fn at(&mut self, row: usize, offset: usize) -> &mut [V::Real] {
        let (start, vector) = self.1.locate::<V>(row, offset);
        // SAFETY: as for `Rows::get`.
        unsafe { self.0.get_unchecked_mut(start..).get_unchecked_mut(vector) }
    }
}
