//! What the walls leave of each block, which tells the sweep how much work the block needs.
//!
//! The two sublattices' blocks at one place cover the same stretch of the lattice, and share one note.

use crate::lattice::{Around, Lattice, Sublattice, WEIGHT_ROW};
use crate::model::{WallSummary, are_free};
use crate::simd::{Kernel, Lanes, inlined};

/// A set of the three flags below.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct BlockContents(pub u8);

/// Some site is free.
const FREE: u8 = 1;
/// Some site, or a neighbour of a free one, is pinned or empty.
const WALL: u8 = 2;
/// Some free site, or a neighbour of one, has a weight other than 1.
const WEIGHT: u8 = 4;

impl BlockContents {
    /// Nothing in it moves, so a sweep passes over it.
    #[inline(always)]
    pub fn is_dead(self) -> bool {
        self.0 & FREE == 0
    }

    /// Otherwise it is like a block of the bulk.
    #[inline(always)]
    pub fn meets_walls(self) -> bool {
        self.0 & WALL != 0
    }

    /// Otherwise all neighbours act alike, and their weights need not be read.
    #[inline(always)]
    pub fn has_weights(self) -> bool {
        self.0 & WEIGHT != 0
    }
}

/// Blocks that lie side by side, and are gathered in one way.
pub struct LiveBlocks {
    /// The dead blocks before them.
    pub skipped: usize,
    pub blocks: usize,
    /// What any of them has.
    pub contents: BlockContents,
}

impl LiveBlocks {
    #[inline(always)]
    pub fn of_bulk(blocks: usize) -> Self {
        Self { skipped: 0, blocks, contents: BlockContents(FREE) }
    }

    /// The first one in `notes`, of `most` blocks at most. It may have none.
    #[inline(always)]
    pub fn next(notes: &[u8], most: usize, skips_dead: bool) -> Self {
        let is_skipped = |note: u8| skips_dead && BlockContents(note).is_dead();
        let skipped = notes.iter().take_while(|&&note| is_skipped(note)).count();
        let (mut blocks, mut contents) = (0, 0);
        for &note in notes[skipped..].iter().take(most).take_while(|&&note| !is_skipped(note)) {
            blocks += 1;
            contents |= note;
        }
        Self { skipped, blocks, contents: BlockContents(contents) }
    }
}

/// Notes the [`BlockContents`] of each block of one plane, and returns that plane's part of the [`WallSummary`].
/// The halos must be up to date.
pub fn classify(lattice: &Lattice, plane: usize, notes: &mut [u8]) -> WallSummary {
    lattice.engine.run(Classify { lattice, plane, notes })
}

struct Classify<'a> {
    lattice: &'a Lattice<'a>,
    plane: usize,
    notes: &'a mut [u8],
}

impl Kernel for Classify<'_> {
    type Output = WallSummary;

    #[inline(always)]
    fn run<V: Lanes>(self) -> WallSummary {
        let Self { lattice, plane, notes } = self;
        let rows = lattice.rows::<V::Real, 2>(WEIGHT_ROW);
        let (zero, one) = (V::Double::splat(0.0), V::Double::splat(1.0));
        let is_free = inlined!(|rows: [V::Double; 2]| V::Double::mask_bits(are_free(rows)));
        let is_uneven =
            inlined!(|weight: V::Double| V::Double::mask_bits(zero.less_than((weight - one).abs())));
        let (mut largest_weight, mut free_sites, mut has_strengths) = (zero, 0_u64, false);
        notes.fill(0);
        for sublattice in [Sublattice::A, Sublattice::B] {
            lattice.for_vectors::<V::Double>(
                plane,
                sublattice,
                inlined!(|around: &Around| {
                    let sites = around.sites::<V::Double>();
                    let own @ [strength, _] = around.own(&rows);
                    let free = sites & is_free(own);
                    has_strengths |= is_uneven(strength) & free != 0;
                    let (mut among_free, mut uneven, mut total) = (free, is_uneven(strength), zero);
                    for axis in (0..3).filter(|&axis| lattice.grid.extent[axis] > 1) {
                        for neighbour @ [weight, _] in around.pair(&rows, axis) {
                            among_free &= is_free(neighbour);
                            uneven |= is_uneven(weight);
                            total = total + weight.abs();
                        }
                    }
                    if lattice.grid.short_row() > 0 {
                        // A wall weighs less among the short axes.
                        uneven |= !among_free;
                    }
                    notes[around.block] |= (FREE * u8::from(free != 0))
                        | (WALL * u8::from(among_free != sites))
                        | (WEIGHT * u8::from(uneven & free != 0));
                    free_sites += u64::from(free.count_ones());
                    largest_weight = largest_weight.max(V::Double::select(
                        V::Double::mask_from_bits(free),
                        total * strength.abs(),
                        zero,
                    ));
                }),
            );
        }
        WallSummary { largest_weight: largest_weight.largest(), free_sites: free_sites as f64, has_strengths }
    }
}
