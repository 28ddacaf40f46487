//! The random streams. They belong to the lattice's planes and not to the hardware, so every back
//! end, thread count and rank count draws the same numbers for the same sites.

use crate::simd::{BLOCK, IS_SMALL_BUILD, Lanes};
use core::ops::Range;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Sixteen xoshiro128++ generators side by side: word `w` of generator `l` is `state[w][l]`.
pub type StreamState = [[u32; BLOCK]; 4];

/// The next number of each generator.
#[inline(always)]
pub fn draw(state: &mut StreamState) -> [u32; BLOCK] {
    let [a, b, c, d] = state;
    let mut numbers = [0; BLOCK];
    for lane in 0..BLOCK {
        numbers[lane] = a[lane].wrapping_add(d[lane]).rotate_left(7).wrapping_add(a[lane]);
        let carried = b[lane] << 9;
        c[lane] ^= a[lane];
        d[lane] ^= b[lane];
        b[lane] ^= c[lane];
        a[lane] ^= d[lane];
        c[lane] ^= carried;
        d[lane] = d[lane].rotate_left(11);
    }
    numbers
}

/// The blocks in the largest tile.
const TILE_BLOCKS: usize = 16;

/// The most words that a rule takes for a site. The small build lacks those that take more than two.
const MAX_DRAWS: usize = if IS_SMALL_BUILD { 2 } else { 4 };

/// Room for the words of each site of a tile.
#[repr(align(64))]
pub struct Words([[[u32; BLOCK]; TILE_BLOCKS]; MAX_DRAWS]);

impl Words {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[[0; BLOCK]; TILE_BLOCKS]; MAX_DRAWS])
    }

    #[inline(always)]
    pub fn of_tile(&self) -> RandomWords<'_> {
        RandomWords(self)
    }
}

/// The random words of a tile's sites.
#[derive(Clone, Copy)]
pub struct RandomWords<'a>(&'a Words);

/// Deals the numbers of some planes' streams to their blocks of sites, in turn.
pub struct Dealer<'a> {
    /// Those of the present plane and the later ones.
    streams: &'a mut [StreamState],
    plane_blocks: usize,
    /// The numbers of the next block, and of the first in the next plane.
    block: usize,
    plane_end: usize,
}

impl<'a> Dealer<'a> {
    /// `first_block` is the number of the first plane's first block.
    #[inline(always)]
    pub fn new(streams: &'a mut [StreamState], plane_blocks: usize, first_block: usize) -> Self {
        Self { streams, plane_blocks, block: first_block, plane_end: first_block + plane_blocks }
    }

    /// Draws `draws` words for each site of the blocks before number `end`, and keeps those of the blocks that are in
    /// the tile. The others draw too, so that walls do not change which numbers a site gets.
    ///
    /// For some blocks, `next_run` says how many at their start are left out, and how many then follow that are not.
    #[inline(always)]
    pub fn deal(
        &mut self,
        words: &mut Words,
        end: usize,
        draws: usize,
        next_run: impl Fn(Range<usize>) -> (usize, usize),
    ) {
        let mut dealt = 0;
        while self.block < end {
            if self.block == self.plane_end {
                self.streams.split_off_first_mut();
                self.plane_end += self.plane_blocks;
            }
            let (left_out, kept) = next_run(self.block..end.min(self.plane_end));
            // The state stays in registers for as long as the run lasts.
            let mut state = self.streams[0];
            for _ in 0..left_out * draws {
                draw(&mut state);
            }
            assert!(dealt <= TILE_BLOCKS && kept <= TILE_BLOCKS - dealt);
            for place in dealt..dealt + kept {
                for row in &mut words.0[..draws] {
                    row[place] = draw(&mut state);
                }
            }
            self.streams[0] = state;
            self.block += left_out + kept;
            dealt += kept;
        }
    }
}

impl RandomWords<'_> {
    /// `count` bits, from bit `lowest` up, of word number `draw` of each site in vector `vector`.
    #[inline(always)]
    pub fn bits<V: Lanes>(self, vector: usize, draw: usize, lowest: u32, count: u32) -> V {
        const { assert!(V::TILE * V::WIDTH <= TILE_BLOCKS * BLOCK) };
        let words = self.0.0[draw].as_flattened().chunks_exact(V::WIDTH).nth(vector);
        V::from_bit_field(words.expect("a vector of the tile"), lowest, count)
    }
}

/// Starts the streams of the planes from `first_plane` on.
///
/// The seed is hashed into a 256-bit generator, which jumps 2^128 numbers ahead for each plane.
pub fn seed(streams: &mut [StreamState], seed: u64, first_plane: usize) {
    let mut source = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..first_plane).for_each(|_| source.jump());
    for state in streams {
        let mut plane_source = source.clone();
        state.as_flattened_mut().fill_with(|| plane_source.next_u32());
        source.jump();
    }
}

/// A scalar generator, seeded by one draw, for work that takes an unknown count of numbers.
pub fn fork(state: &mut StreamState) -> Xoshiro256PlusPlus {
    let mut seed = [0; 32];
    for (bytes, number) in seed.chunks_exact_mut(4).zip(draw(state)) {
        bytes.copy_from_slice(&number.to_le_bytes());
    }
    Xoshiro256PlusPlus::from_seed(seed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro128PlusPlus;
    use std::collections::HashSet;
    use std::vec::Vec;

    #[test]
    fn each_lane_is_the_published_generator() {
        let mut streams = [[[0; BLOCK]; 4]];
        seed(&mut streams, 7, 3);
        let mut scalars: Vec<_> = (0..BLOCK)
            .map(|lane| {
                Xoshiro128PlusPlus::from_seed(bytemuck::cast(streams[0].map(|word| word[lane].to_le())))
            })
            .collect();
        for _ in 0..1000 {
            let expected: Vec<_> = scalars.iter_mut().map(|scalar| scalar.next_u32()).collect();
            assert_eq!(draw(&mut streams[0]).to_vec(), expected);
        }
    }

    #[test]
    fn neighbouring_seeds_share_no_stream() {
        let mut seen = HashSet::new();
        for value in 0..64 {
            let mut streams = [[[0; BLOCK]; 4]; 32];
            seed(&mut streams, value, 0);
            for (state, lane) in streams.iter().flat_map(|state| (0..BLOCK).map(move |lane| (state, lane))) {
                assert!(seen.insert([state[0][lane], state[1][lane]]));
            }
        }
    }
}
