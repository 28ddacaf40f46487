//! Vectors that lie scattered in three rows of numbers. Their offsets are checked once, so that the many loads and
//! stores of a tile need no check of their own.

use super::Lanes;

pub struct Scattered<'a, V: Lanes> {
    numbers: &'a mut [V::Real],
    stride: usize,
    /// Each leaves room for a vector in the last row.
    offsets: &'a [usize],
}

impl<'a, V: Lanes> Scattered<'a, V> {
    /// The rows are `stride` apart in `numbers`.
    #[inline(always)]
    pub fn new(numbers: &'a mut [V::Real], stride: usize, offsets: &'a [usize]) -> Self {
        let extent = stride.saturating_mul(2).saturating_add(V::WIDTH);
        let last = numbers.len().checked_sub(extent).expect("room for a vector in each row");
        // Without a branch, so that it runs on vectors. A slice is too short for `last` to have its sign bit set.
        let signs = offsets.iter().fold(0, |signs, &offset| signs | offset | last.wrapping_sub(offset));
        assert!(signs.cast_signed() >= 0);
        Self { numbers, stride, offsets }
    }

    #[inline(always)]
    pub fn vectors(&self) -> usize {
        self.offsets.len()
    }

    /// The `len` vectors from `first` on.
    #[inline(always)]
    pub fn narrowed(&mut self, first: usize, len: usize) -> Scattered<'_, V> {
        Scattered { numbers: self.numbers, stride: self.stride, offsets: &self.offsets[first..][..len] }
    }

    #[inline(always)]
    pub fn load(&self, vector: usize, row: usize) -> V {
        assert!(row < 3);
        let offset = self.offsets[vector];
        // SAFETY: `new` saw that each offset leaves room for a vector in all three rows.
        V::load(unsafe {
            self.numbers.get_unchecked(row * self.stride..).get_unchecked(offset..offset + V::WIDTH)
        })
    }

    #[inline(always)]
    pub fn store(&mut self, vector: usize, values: [V; 3]) {
        let offset = self.offsets[vector];
        for (row, value) in values.into_iter().enumerate() {
            // SAFETY: as for `load`.
            let row = unsafe { self.numbers.get_unchecked_mut(row * self.stride..) };
            value.store(unsafe { row.get_unchecked_mut(offset..offset + V::WIDTH) });
        }
    }
}

/// Two such sets of vectors at the same offsets, the second a `gap` behind the first. Their rows may interleave.
pub struct ScatteredPair<'a, V: Lanes> {
    first: Scattered<'a, V>,
    gap: usize,
}

impl<'a, V: Lanes> ScatteredPair<'a, V> {
    #[inline(always)]
    pub fn new(numbers: &'a mut [V::Real], stride: usize, offsets: &'a [usize], gap: usize) -> Self {
        // Where the second set has room, so has the first.
        Scattered::<V>::new(&mut numbers[gap..], stride, offsets);
        Self { first: Scattered { numbers, stride, offsets }, gap }
    }

    #[inline(always)]
    pub fn first(&mut self) -> &mut Scattered<'a, V> {
        &mut self.first
    }

    #[inline(always)]
    pub fn second(&mut self) -> Scattered<'_, V> {
        let Scattered { numbers, stride, offsets } = &mut self.first;
        Scattered { numbers: &mut numbers[self.gap..], stride: *stride, offsets }
    }
}
