//! Rows of a host's array that are read or written where they lie.

use core::marker::PhantomData;
use core::ops::{Index, IndexMut};

/// Rows of equal length in one array. What lies between them is not borrowed: a message may be arriving in a ghost
/// layer there. `B` is `&[T]` to read, or `&mut [T]` to write too.
pub struct Spaced<T, B> {
    first: *mut T,
    length: usize,
    /// From the start of one row to that of the next.
    pitch: usize,
    /// From the start of the first row to the end of the last.
    reach: usize,
    borrow: PhantomData<B>,
}

pub type Readable<'a, T> = Spaced<T, &'a [T]>;
pub type Writable<'a, T> = Spaced<T, &'a mut [T]>;

impl<T, B> Spaced<T, B> {
    /// # Safety
    /// There is a row at least. The rows are borrowed as `B` says, do not overlap, and lie in one array. No place
    /// between them may be indexed.
    pub(in crate::lattice) unsafe fn new(first: *mut T, length: usize, rows: usize, pitch: usize) -> Self {
        Self { first, length, pitch, reach: (rows - 1) * pitch + length, borrow: PhantomData }
    }

    /// The division that finds a gap would be too slow for each site, so only `make test-unsafe` looks for those.
    #[inline(always)]
    fn check(&self, place: usize) {
        assert!(place < self.reach);
        debug_assert!(place % self.pitch.max(1) < self.length, "a place between two rows");
    }

    pub fn pitch(&self) -> usize {
        self.pitch
    }

    #[inline(always)]
    pub fn as_ptr(&self) -> *const T {
        self.first
    }

    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        // SAFETY: each is one of the rows.
        let row = |start| unsafe { core::slice::from_raw_parts(self.first.add(start), self.length) };
        (0..self.reach).step_by(self.pitch.max(1)).map(row)
    }
}

impl<'a, T> From<&'a [T]> for Readable<'a, T> {
    fn from(row: &'a [T]) -> Self {
        // SAFETY: the slice is one row, and is never written.
        unsafe { Self::new(row.as_ptr().cast_mut(), row.len(), 1, row.len()) }
    }
}

impl<'a, T> From<&'a mut [T]> for Writable<'a, T> {
    fn from(row: &'a mut [T]) -> Self {
        // SAFETY: the slice is one row.
        unsafe { Self::new(row.as_mut_ptr(), row.len(), 1, row.len()) }
    }
}

impl<T, B> Index<usize> for Spaced<T, B> {
    type Output = T;

    #[inline(always)]
    fn index(&self, place: usize) -> &T {
        self.check(place);
        // SAFETY: the place is in the array, and its maker has promised that it is in a row.
        unsafe { &*self.first.add(place) }
    }
}

impl<T> IndexMut<usize> for Writable<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut T {
        self.check(place);
        // SAFETY: as above.
        unsafe { &mut *self.first.add(place) }
    }
}
