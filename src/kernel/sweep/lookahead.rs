//! Fetches storage from memory before a wavefront reaches it.
//!
//! Only the first sweep of a round meets planes that are in no cache, and it would wait for each of them. Asked for a
//! few lines at a time, they arrive while the other sweeps compute.

use crate::simd::Lanes;

const CACHE_LINE: usize = 64;
/// The blocks for which the pace is given. One block may need less than a line.
const PACE_UNIT: usize = 16;

/// The addresses are never read through, so they borrow nothing.
pub struct Lookahead {
    next: *const u8,
    lines: usize,
    /// The lines to ask for with each `PACE_UNIT` blocks of a pass.
    pace: usize,
}

impl Lookahead {
    pub const NONE: Self = Self { next: core::ptr::null(), lines: 0, pace: 0 };

    /// For a pass over `blocks` blocks.
    pub fn new(storage: &[u8], blocks: usize) -> Self {
        let lines = storage.len() / CACHE_LINE;
        Self { next: storage.as_ptr(), lines, pace: (PACE_UNIT * lines).div_ceil(blocks) }
    }

    /// Asks for the lines that go with `blocks` blocks.
    #[inline(always)]
    pub fn advance<V: Lanes>(&mut self, blocks: usize) {
        if self.lines == 0 {
            return;
        }
        let count = self.lines.min((self.pace * blocks).div_ceil(PACE_UNIT));
        for _ in 0..count {
            V::prefetch(self.next);
            self.next = self.next.wrapping_add(CACHE_LINE);
        }
        self.lines -= count;
    }
}
