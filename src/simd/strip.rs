//! Views of a few equally spaced rows of vectors, whose bounds are checked once and not at each load.

use super::Lanes;

/// Panics unless `rows` rows of `vectors` vectors, `stride` apart from `start`, lie within `length`.
#[inline(always)]
fn check_extent<V: Lanes>(length: usize, start: usize, stride: usize, rows: usize, vectors: usize) {
    let extent =
        stride.saturating_mul(rows.saturating_sub(1)).saturating_add(vectors.saturating_mul(V::WIDTH));
    assert!(extent <= length && start <= length - extent, "strip out of bounds");
}

/// `ROWS` rows of vectors to read.
#[derive(Clone, Copy)]
pub struct Strip<'a, V: Lanes, const ROWS: usize> {
    from_start: &'a [V::Real],
    stride: usize,
    vectors: usize,
}

impl<'a, V: Lanes, const ROWS: usize> Strip<'a, V, ROWS> {
    #[inline(always)]
    pub fn new(data: &'a [V::Real], start: usize, stride: usize, vectors: usize) -> Self {
        check_extent::<V>(data.len(), start, stride, ROWS, vectors);
        // SAFETY: `check_extent` has shown that `start <= data.len()`.
        Self { from_start: unsafe { data.get_unchecked(start..) }, stride, vectors }
    }

    #[inline(always)]
    pub fn get(&self, row: usize, vector: usize) -> V {
        assert!(row < ROWS && vector < self.vectors);
        let at = row * self.stride + vector * V::WIDTH;
        // SAFETY: `new` checked the end of the last vector of the last row, and this is no later.
        V::load(unsafe { self.from_start.get_unchecked(at..at + V::WIDTH) })
    }
}

/// `ROWS` rows of vectors to write.
pub struct StripMut<'a, V: Lanes, const ROWS: usize> {
    from_start: &'a mut [V::Real],
    stride: usize,
    vectors: usize,
}

impl<'a, V: Lanes, const ROWS: usize> StripMut<'a, V, ROWS> {
    #[inline(always)]
    pub fn new(data: &'a mut [V::Real], start: usize, stride: usize, vectors: usize) -> Self {
        check_extent::<V>(data.len(), start, stride, ROWS, vectors);
        // SAFETY: `check_extent` has shown that `start <= data.len()`.
        Self { from_start: unsafe { data.get_unchecked_mut(start..) }, stride, vectors }
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, vector: usize, value: V) {
        assert!(row < ROWS && vector < self.vectors);
        let at = row * self.stride + vector * V::WIDTH;
        // SAFETY: `new` checked the end of the last vector of the last row, and this is no later.
        value.store(unsafe { self.from_start.get_unchecked_mut(at..at + V::WIDTH) });
    }
}
