//! The random streams. They belong to the lattice's planes and not to the hardware, so every back
//! end, thread count and rank count draws the same numbers for the same sites.

use crate::simd::{BLOCK, Lanes};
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

/// The sites in the largest tile.
const TILE_SITES: usize = 256;

/// Room for two words for each site of a tile.
#[repr(align(64))]
pub struct Words([[[u32; BLOCK]; TILE_SITES / BLOCK]; 2]);

impl Words {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[[0; BLOCK]; TILE_SITES / BLOCK]; 2])
    }
}

/// The random words of a tile's sites.
#[derive(Clone, Copy)]
pub struct RandomWords<'a>(&'a Words);

/// Deals the numbers of some planes' streams to their blocks of sites, in turn.
pub struct Dealer<'a> {
    streams: &'a mut [StreamState],
    plane_blocks: usize,
    plane: usize,
    block: usize,
}

impl<'a> Dealer<'a> {
    #[inline(always)]
    pub fn new(streams: &'a mut [StreamState], plane_blocks: usize) -> Self {
        Self { streams, plane_blocks, plane: 0, block: 0 }
    }

    /// Gives `draws` words to each site of the next `blocks` blocks.
    #[inline(always)]
    pub fn deal<'r, V: Lanes>(
        &mut self,
        words: &'r mut Words,
        blocks: usize,
        draws: usize,
    ) -> RandomWords<'r> {
        const { assert!(V::TILE * V::WIDTH <= TILE_SITES) };
        let mut dealt = 0;
        while draws > 0 && dealt < blocks {
            if self.block == self.plane_blocks {
                (self.plane, self.block) = (self.plane + 1, 0);
            }
            // The state stays in registers for as long as the plane lasts.
            let (mut state, count) =
                (self.streams[self.plane], (blocks - dealt).min(self.plane_blocks - self.block));
            let [firsts, seconds] = &mut words.0;
            for (first, second) in firsts[dealt..dealt + count].iter_mut().zip(&mut seconds[dealt..]) {
                *first = draw(&mut state);
                if draws > 1 {
                    *second = draw(&mut state);
                }
            }
            (self.streams[self.plane], self.block, dealt) = (state, self.block + count, dealt + count);
        }
        RandomWords(words)
    }
}

impl RandomWords<'_> {
    /// `count` bits, from bit `lowest` up, of word number `draw` of each site in vector `vector`.
    #[inline(always)]
    pub fn bits<V: Lanes>(self, vector: usize, draw: usize, lowest: u32, count: u32) -> V {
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
