//! The inner loop: gather a tile, hand it to a rule, and store the new spins.

use super::gather::{Window, spin_at};
use super::streams::{StreamState, draw};
use super::{Gatherer, Geometry, Interaction, Mix, SPIN_ROWS, Sublattice, Tile, Weighting};
use crate::math::Vec3;
use crate::simd::{BLOCK, Kernel, Lanes, Strip, StripMut};
use core::ops::Range;

/// A way to move spins in the field of their neighbours.
pub trait Rule: Sync {
    type Model: Interaction;
    /// The random words that each site gets.
    const DRAWS: usize = 0;
    /// Whether the rule counts free sites, and so reads [`Tile::is_free`].
    const COUNTS: bool = false;

    /// Moves the spins of `tile` in sweep number `sweep` of a call. Returns a count to be summed.
    /// It may move spins that are not free: those are not stored.
    fn apply<V: Lanes>(&self, sweep: u64, tile: &mut Tile<V, Self::Model>) -> u32;
}

/// One sweep over some planes of one sublattice.
pub struct Pass<'a> {
    pub geometry: &'a Geometry,
    pub mix: &'a Mix,
    pub sublattice: Sublattice,
    pub sweep: u64,
    pub planes: Range<usize>,
    /// The storage and the streams of exactly those planes.
    pub own: &'a mut [u8],
    pub streams: &'a mut [StreamState],
    /// Storage of the other sublattice that has their neighbours, and the offset where it starts.
    pub other: &'a [u8],
    pub other_start: usize,
}

pub struct Sweep<'a, R> {
    pub rule: &'a R,
    pub pass: Pass<'a>,
}

impl<R: Rule> Kernel for Sweep<'_, R> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> u64 {
        let Pass { geometry, mix, sublattice, sweep, planes, own, streams, other, other_start } = self.pass;
        let own: &mut [V::Real] = bytemuck::cast_slice_mut(own);
        let start = geometry.plane_start(planes.start);
        let other = Window { numbers: bytemuck::cast_slice(other), start: other_start };
        let mut gatherer =
            Gatherer::new(geometry, mix, sublattice, planes.clone(), other, Weighting::Acting, R::COUNTS);
        let mut tile = Tile::<V, R::Model>::new();
        let mut count = 0;
        while gatherer.fill(&mut tile, Window { numbers: own, start }) {
            if R::DRAWS > 0 {
                deal(&mut tile, R::DRAWS, streams, planes.start);
            }
            count += u64::from(self.rule.apply(sweep, &mut tile));
            scatter(&tile, own, start, geometry, mix.has_walls);
        }
        count
    }
}

/// Gives each site its random words. Every block of sites takes them from its plane's streams in turn.
#[inline(always)]
fn deal<V: Lanes, M: Interaction>(
    tile: &mut Tile<V, M>,
    draws: usize,
    streams: &mut [StreamState],
    first_plane: usize,
) {
    for run in &tile.runs[..tile.run_count] {
        let mut state = streams[run.plane - first_plane];
        for block in run.slot * V::WIDTH / BLOCK..(run.slot + run.vectors) * V::WIDTH / BLOCK {
            for words in &mut tile.words[..draws] {
                words.as_chunks_mut().0[block] = draw(&mut state);
            }
        }
        streams[run.plane - first_plane] = state;
    }
}

#[inline(always)]
fn scatter<V: Lanes, M: Interaction>(
    tile: &Tile<V, M>,
    own: &mut [V::Real],
    start: usize,
    geometry: &Geometry,
    has_walls: bool,
) {
    for run in tile.runs() {
        let first = run.offset(geometry) - start;
        for (vector, slot) in (run.slot..run.slot + run.vectors).enumerate() {
            let mut spin = tile.spins[slot];
            if has_walls {
                let old = Strip::<V, SPIN_ROWS>::new(own, first, geometry.row_stride, run.vectors);
                spin = Vec3::select(tile.is_free(slot), spin, spin_at(&old, vector));
            }
            let mut rows = StripMut::<V, SPIN_ROWS>::new(own, first, geometry.row_stride, run.vectors);
            rows.set(0, vector, spin.x);
            rows.set(1, vector, spin.y);
            rows.set(2, vector, spin.z);
        }
    }
}
