//! What the walls leave of each block, which tells the sweep how much work the block needs.
//!
//! The two sublattices' blocks at one place cover the same stretch of the lattice, and share one note.

use crate::lattice::{Lattice, SHARE_ROW, Site, WEIGHT_ROW};
use crate::model::Walls;
use crate::simd::{BLOCK, Precision, Real};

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
    match lattice.engine.precision() {
        Precision::F32 => classify_in::<f32>(lattice, plane, notes),
        Precision::F64 => classify_in::<f64>(lattice, plane, notes),
    }
}

fn classify_in<R: Real>(lattice: &Lattice, plane: usize, notes: &mut [u8]) -> Walls {
    let geometry = &lattice.geometry;
    let (numbers, columns): (&[R], _) = (bytemuck::cast_slice(&lattice.storage), geometry.columns);
    let weights_and_shares = |Site { sublattice, offset }| {
        let first = sublattice as usize * geometry.stored_len() + offset;
        [WEIGHT_ROW, SHARE_ROW].map(|row| &numbers[first + row * geometry.row_stride..][..columns])
    };
    let (mut largest_weight, mut free_sites) = (0.0, 0_u64);
    notes.fill(0);
    for (y, parity) in
        (0..geometry.extent[1]).flat_map(|y| (0..geometry.extent[0].min(2)).map(move |x| (y, x)))
    {
        let position = [parity, y, plane];
        let first_lane = geometry.site_within(position).offset - geometry.half_start(0);
        let [weights, shares] = weights_and_shares(geometry.site(position));
        // The row that holds both neighbours along x, and those with the neighbours across it.
        let along = weights_and_shares(geometry.site([1 - parity, y, plane]));
        let mut across = [along; 4];
        let count = across
            .iter_mut()
            .zip(geometry.neighbours_across(position))
            .map(|(row, site)| *row = weights_and_shares(site))
            .count();
        for column in 0..columns {
            let note = &mut notes[(first_lane + column) / BLOCK];
            if shares[column].widen() >= weights[column].widen() {
                *note |= WALL;
                continue;
            }
            let (mut flags, mut total_weight) = (FREE, 0.0);
            let mut add = |[weights, shares]: [&[R]; 2], column: usize| {
                let (weight, share) = (weights[column].widen(), shares[column].widen());
                flags |= (WALL * u8::from(share >= weight)) | (WEIGHT * u8::from(weight != 1.0));
                total_weight += weight.abs();
            };
            if geometry.extent[0] > 1 {
                let ahead = column + parity;
                add(along, ahead.checked_sub(1).unwrap_or(columns - 1));
                add(along, if ahead == columns { 0 } else { ahead });
            }
            across[..count].iter().for_each(|&row| add(row, column));
            *note |= flags;
            free_sites += 1;
            if total_weight > largest_weight {
                largest_weight = total_weight;
            }
        }
    }
    Walls { largest_weight, free_sites: free_sites as f64 }
}
