//! The inner loop: gather a tile, and hand it to a rule.

use super::lookahead::Lookahead;
use super::streams::{Dealer, RandomWords, StreamState, Words};
use super::tile::contents::LiveBlocks;
use super::tile::{Adjacent, Gatherer, Spins, SweepContext, Tile, Tiling, add_external};
use crate::lattice::Sublattice;
use crate::math::Vec3;
use crate::model::{Gathering, Interaction, Mix, Summand};
use crate::simd::{IS_SMALL_BUILD, Kernel, Lanes, Scattered, inlined, stages};
use core::ops::Range;

/// A way to move spins in the field of their neighbours.
pub trait Rule: Sync {
    type Model: Interaction;
    /// The random words that each site gets at least.
    const DRAWS: usize = 0;
    /// Whether the few instructions that [`Adjacent`] vectors save are worth compiling the rule a second time.
    const IS_SHORT: bool = !matches!(<Self::Model as Summand>::GATHERING, Gathering::Pairs);

    /// Those that it gets in this call.
    #[inline(always)]
    fn draws(&self) -> usize {
        Self::DRAWS
    }

    /// Moves some spins in sweep number `sweep` of a call. Returns a count to be summed.
    /// It may move spins that are not free: those are not stored.
    fn apply<V: Lanes>(&self, sweep: u64, spins: &mut impl Spins<V>, sites: Sites<V, Self::Model>) -> u32;
}

/// What a rule knows of the sites whose spins it moves. The slices have an entry for each vector.
pub struct Sites<'a, V: Lanes, M: Interaction> {
    pub fields: &'a [M::Field<V>],
    pub law: &'a M::Law<V>,
    /// A bit for each lane that is a free site.
    pub free: &'a [u32],
    pub random: RandomWords<'a>,
    /// Whether they are rotors, which turn about z alone.
    pub is_planar: bool,
    /// Where each vector is stored, from the start of the plane `first_plane`.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub offsets: &'a [usize],
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub first_plane: usize,
}

/// One sweep over some planes of one sublattice.
pub struct Pass<'a> {
    pub sublattice: Sublattice,
    pub sweep: u64,
    pub planes: Range<usize>,
    /// The storage and the streams of exactly those planes.
    pub own: &'a mut [u8],
    pub streams: &'a mut [StreamState],
    /// Storage of the other sublattice that has their neighbours, and the offset where it starts.
    pub other: &'a [u8],
    pub other_start: usize,
    pub lookahead: Lookahead,
}

/// Carries out passes, one after the other.
pub type Worker<'a> = dyn FnMut(Pass) + 'a;

/// One thread's work with a rule. It makes a [`Worker`], hands that to `work`, and returns the sum of the rule's counts.
/// So the tile is set up once for many passes, which on a small lattice take hardly longer than that.
pub struct ThreadWork<'a, R> {
    pub rule: &'a R,
    pub context: &'a SweepContext<'a>,
    pub work: &'a mut dyn FnMut(&mut Worker),
}

impl<R: Rule> Kernel for ThreadWork<'_, R> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> u64 {
        let Self { rule, context, work } = self;
        let mut tile = Tile::<V, R::Model>::new();
        let mut words = Words::new();
        let mut count = 0;
        work(&mut |pass| {
            let (tile, words) = (&mut tile, &mut words);
            count += V::enter(
                #[inline(always)]
                move || sweep(rule, context, pass, tile, words),
            );
        });
        count
    }
}

/// How many at the start of some `blocks` a sweep leaves out, and how many then follow that it does not.
#[inline(always)]
pub(super) fn next_run(mix: &Mix, contents: &[u8], blocks: Range<usize>) -> (usize, usize) {
    let run = if mix.has_walls && !IS_SMALL_BUILD {
        LiveBlocks::next(&contents[blocks], usize::MAX, true)
    } else {
        LiveBlocks::of_bulk(blocks.len())
    };
    (run.skipped, run.blocks)
}

#[inline(always)]
fn sweep<V: Lanes, R: Rule>(
    rule: &R,
    context: &SweepContext,
    pass: Pass,
    tile: &mut Tile<V, R::Model>,
    words: &mut Words,
) -> u64 {
    let Pass { sublattice, sweep, planes, own, streams, other, other_start, mut lookahead } = pass;
    let &SweepContext { grid, mix, contents, .. } = context;
    let own: &mut [V::Real] = bytemuck::cast_slice_mut(own);
    let other = bytemuck::cast_slice(other);
    let starts = [grid.plane_start(planes.start), other_start];
    let mut gatherer = Gatherer::new(context, sublattice, planes.clone(), Tiling::Full, other, starts);
    let mut dealer = Dealer::new(streams, grid.plane_blocks(), gatherer.next_block());
    let next_run = inlined!(|blocks| next_run(mix, contents, blocks));
    let law = R::Model::law::<V>(mix);
    let mut count = 0;
    while gatherer.fill(tile, own) {
        add_external(context, tile, own, 1.0);
        if const { R::DRAWS > 0 } {
            dealer.deal(words, gatherer.next_block(), rule.draws(), next_run);
        }
        lookahead.advance::<V>(tile.blocks().end);

        let len = tile.slots().end;
        let sites = Sites {
            fields: &tile.fields.as_ref()[..len],
            law: &law,
            free: &tile.free.as_ref()[..len],
            random: words.of_tile(),
            is_planar: mix.is_planar,
            offsets: &tile.offsets.as_ref()[..len],
            first_plane: planes.start,
        };
        // The portable back end gains too little from a second copy of the rule.
        if const { R::IS_SHORT && !V::IS_PORTABLE } && !tile.has_fixed && tile.is_one_stretch() {
            let mut spins = Adjacent::new(own, grid.row_stride, tile.offset(0), len);
            count += u64::from(rule.apply(sweep, &mut spins, sites));
            continue;
        }
        let mut spins = Scattered::new(own, grid.row_stride, &tile.offsets.as_ref()[..len]);
        // Rules move every lane, so pinned and empty sites get their spins back.
        let guarded = if tile.has_fixed && !IS_SMALL_BUILD { len } else { 0 };
        stages! { i in 0..guarded;
            let before = spins.get(i);
        }
        count += u64::from(rule.apply(sweep, &mut spins, sites));
        for (i, &before) in before.iter().enumerate() {
            spins.set(i, Vec3::select(tile.is_free(i), spins.get(i).opaque(), before));
        }
    }
    count
}
