//! What the walls leave of each block, which tells the sweep how much work the block needs.
//!
//! The two sublattices' blocks at one place cover the same stretch of the lattice, and share one note.

use crate::lattice::Lattice;
use crate::model::{Role, Walls};
use crate::simd::BLOCK;

/// A set of the three flags below.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Contents(pub u8);

/// Some site is free.
const FREE: u8 = 1;
/// Some site, or a neighbour of a free one, is pinned or empty.
const WALL: u8 = 2;
/// Some neighbour of a free site has a weight other than 1.
const WEIGHT: u8 = 4;

impl Contents {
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
pub struct Run {
    /// The dead blocks before them.
    pub skipped: usize,
    pub blocks: usize,
    /// What any of them has.
    pub contents: Contents,
}

impl Run {
    #[inline(always)]
    pub fn of_bulk(blocks: usize) -> Self {
        Self { skipped: 0, blocks, contents: Contents(FREE) }
    }

    /// The first one in `notes`, of `most` blocks at most. It may have none.
    #[inline(always)]
    pub fn next(notes: &[u8], most: usize, skips_dead: bool) -> Self {
        let is_skipped = |note: u8| skips_dead && Contents(note).is_dead();
        let skipped = notes.iter().take_while(|&&note| is_skipped(note)).count();
        let (mut blocks, mut contents) = (0, 0);
        for &note in notes[skipped..].iter().take(most).take_while(|&&note| !is_skipped(note)) {
            blocks += 1;
            contents |= note;
        }
        Self { skipped, blocks, contents: Contents(contents) }
    }
}

/// Notes the [`Contents`] of each block of one plane, and returns that plane's part of the [`Walls`].
/// The halos must be up to date.
pub fn classify(lattice: &Lattice, plane: usize, notes: &mut [u8]) -> Walls {
    let geometry = &lattice.geometry;
    let mut walls = Walls::default();
    notes.fill(0);
    for position in geometry.positions(plane..plane + 1) {
        let note = &mut notes[(geometry.site_within(position).offset - geometry.half_start(0)) / BLOCK];
        if !lattice.is_free(geometry.site(position)) {
            *note |= WALL;
            continue;
        }
        *note |= FREE;
        let mut total_weight = 0.0;
        for neighbour in geometry.neighbours_of(position) {
            let (flags, weight) = match lattice.role(neighbour) {
                Role::Free => (0, 1.0),
                Role::Fixed(1.0) => (WALL, 1.0),
                Role::Fixed(weight) => (WALL | WEIGHT, weight),
            };
            *note |= flags;
            total_weight += weight.abs();
        }
        walls.join(Walls { largest_weight: total_weight, free_sites: 1.0 });
    }
    walls
}
