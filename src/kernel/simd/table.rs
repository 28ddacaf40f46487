//! A table of offsets that is checked once, so that the loads through it need no check of their own.

use super::{BLOCK, Lanes};
use core::ops::Range;

/// Where a block of sites finds six other blocks, with some sets of its lanes as bits.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Entry {
    pub offsets: [usize; 6],
    pub lanes: [u32; 4],
}

// SAFETY: two arrays of integers, and no padding for any width of `usize`.
unsafe impl bytemuck::Zeroable for Entry {}
unsafe impl bytemuck::Pod for Entry {}

#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [Entry],
    /// The largest offset.
    bound: usize,
}

impl<'a> Table<'a> {
    pub fn new(entries: &'a [Entry]) -> Self {
        Self { entries, bound: entries.iter().flat_map(|entry| entry.offsets).max().unwrap_or(0) }
    }

    /// Readies the table for planes in `numbers`. A plane has `ROWS` rows, `stride` apart.
    #[inline(always)]
    pub fn over<V: Lanes, const ROWS: usize>(
        self,
        numbers: &'a [V::Real],
        stride: usize,
    ) -> Planes<'a, V, ROWS> {
        let extent = stride.saturating_mul(ROWS - 1).saturating_add(self.bound).saturating_add(BLOCK);
        let last = numbers.len().checked_sub(extent).expect("room for a plane");
        Planes { entries: self.entries, numbers, stride, last }
    }
}

pub struct Planes<'a, V: Lanes, const ROWS: usize> {
    entries: &'a [Entry],
    numbers: &'a [V::Real],
    stride: usize,
    /// The last start of a plane at which a block at the largest offset fits in the last row.
    last: usize,
}

impl<'a, V: Lanes, const ROWS: usize> Planes<'a, V, ROWS> {
    /// The blocks of the entries in `range`, each with a view of the planes at `starts`.
    #[inline(always)]
    pub fn blocks(
        &self,
        range: Range<usize>,
        starts: [usize; 3],
    ) -> impl Iterator<Item = Block<'a, V, ROWS>> + Clone {
        assert!(starts[0] <= self.last && starts[1] <= self.last && starts[2] <= self.last);
        let (numbers, stride) = (self.numbers, self.stride);
        self.entries[range].iter().map(move |entry| Block { entry, numbers, starts, stride })
    }
}

pub struct Block<'a, V: Lanes, const ROWS: usize> {
    entry: &'a Entry,
    numbers: &'a [V::Real],
    starts: [usize; 3],
    stride: usize,
}

impl<V: Lanes, const ROWS: usize> Block<'_, V, ROWS> {
    #[inline(always)]
    pub fn entry(&self) -> &Entry {
        self.entry
    }

    /// Vector `part` of the block at the entry's offset number `which`, in one row of one plane.
    #[inline(always)]
    pub fn load(&self, plane: usize, which: usize, row: usize, part: usize) -> V {
        assert!(row < ROWS && part < BLOCK / V::WIDTH);
        let mut rest = self.numbers;
        for skipped in [self.starts[plane], row * self.stride, self.entry.offsets[which], part * V::WIDTH] {
            // SAFETY, here and below: `Planes::blocks` saw that each plane has room for every block in every row.
            rest = unsafe { rest.get_unchecked(skipped..) };
        }
        V::load(unsafe { rest.get_unchecked(..V::WIDTH) })
    }
}
