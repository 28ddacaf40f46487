//! The inner loop: gather a tile, hand it to a rule, and see that the new spins are stored.

use super::contents::Contents;
use super::external::add_external;
use super::lookahead::Lookahead;
use super::streams::{Dealer, RandomWords, StreamState, Words};
use super::tile::spin_at;
use super::{Gatherer, Setting, Spins, Tile, Tiling};
use crate::lattice::{SPIN_ROWS, Sublattice, cut};
use crate::model::Interaction;
use crate::simd::{IS_SMALL_BUILD, Kernel, Lanes, Rows, inlined};
use core::ops::Range;

/// A way to move spins in the field of their neighbours.
pub trait Rule: Sync {
    type Model: Interaction;
    /// The random words that each site gets.
    const DRAWS: usize = 0;

    /// Moves some spins in sweep number `sweep` of a call. Returns a count to be summed.
    /// It may move spins that are not free: those are not stored.
    fn apply<V: Lanes>(&self, sweep: u64, sites: Sites<V, Self::Model>) -> u32;
}

/// What a rule works on. The slices have an entry for each vector.
pub struct Sites<'a, 's, V: Lanes, M: Interaction> {
    pub spins: &'a mut Spins<'s, V>,
    pub fields: &'a [M::Field<V>],
    pub law: &'a M::Law<V>,
    /// A bit for each lane that is a free site.
    pub free: &'a [u32],
    pub random: RandomWords<'a>,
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
pub struct Shift<'a, R> {
    pub rule: &'a R,
    pub setting: &'a Setting<'a>,
    pub work: &'a mut dyn FnMut(&mut Worker),
}

impl<R: Rule> Kernel for Shift<'_, R> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> u64 {
        let Self { rule, setting, work } = self;
        let mut tile = Tile::<V, R::Model>::new();
        let mut words = Words::new();
        let zero = V::splat(0.0);
        let mut copy = [V::tile_of(zero), V::tile_of(zero), V::tile_of(zero)];
        let mut count = 0;
        work(&mut |pass| {
            let (tile, words, copy) = (&mut tile, &mut words, &mut copy);
            count += V::enter(
                #[inline(always)]
                move || sweep(rule, setting, pass, tile, words, copy),
            );
        });
        count
    }
}

/// `copy` is room for the x, y and z of a tile's spins.
#[inline(always)]
fn sweep<V: Lanes, R: Rule>(
    rule: &R,
    setting: &Setting,
    pass: Pass,
    tile: &mut Tile<V, R::Model>,
    words: &mut Words,
    copy: &mut [V::Tile<V>; 3],
) -> u64 {
    let Pass { sublattice, sweep, planes, own, streams, other, other_start, mut lookahead } = pass;
    let &Setting { geometry, mix, contents, .. } = setting;
    let own: &mut [V::Real] = bytemuck::cast_slice_mut(own);
    let starts = [geometry.plane_start(planes.start), other_start];
    let mut gatherer =
        Gatherer::new(setting, sublattice, planes, Tiling::InPlace, bytemuck::cast_slice(other), starts);
    let mut dealer = Dealer::new(streams, geometry.plane_blocks(), gatherer.next_block());
    let law = R::Model::law::<V>(mix);
    let [x, y, z] = copy;
    let mut count = 0;
    while gatherer.fill(tile, own) {
        add_external(setting, tile, own, 1.0);
        if const { R::DRAWS > 0 } && mix.has_walls && !IS_SMALL_BUILD {
            let is_dealt = inlined!(|block: usize| !Contents(contents[block]).is_dead());
            dealer.deal(words, gatherer.next_block(), R::DRAWS, is_dealt);
        } else if const { R::DRAWS > 0 } {
            dealer.deal(words, gatherer.next_block(), R::DRAWS, inlined!(|_| true));
        }
        let (len, stride) = (tile.slots().end, geometry.row_stride);
        let is_in_place = !tile.has_fixed && tile.are_adjacent(tile.blocks().end);
        let rows = if is_in_place {
            let rest = &mut bytemuck::cast_slice_mut::<_, V>(own).split_at_mut(tile.offset(0) / V::WIDTH).1;
            [cut(rest, stride / V::WIDTH), cut(rest, stride / V::WIDTH), cut(rest, len)]
        } else {
            copy_in(tile, Rows::new(own, stride), [x.as_mut(), y.as_mut(), z.as_mut()]);
            [x.as_mut(), y.as_mut(), z.as_mut()]
        };
        lookahead.advance::<V>(tile.blocks().end);
        let sites = Sites {
            spins: &mut Spins::new(rows, len),
            fields: &tile.fields.as_ref()[..len],
            law: &law,
            free: &tile.free.as_ref()[..len],
            random: words.of_tile(),
        };
        count += u64::from(rule.apply(sweep, sites));
        if !is_in_place {
            copy_out(tile, [x.as_ref(), y.as_ref(), z.as_ref()], Rows::new_mut(own, stride));
        }
    }
    count
}

#[inline(always)]
fn copy_in<V: Lanes, M: Interaction>(
    tile: &Tile<V, M>,
    own: Rows<&[V::Real], SPIN_ROWS>,
    copy: [&mut [V]; 3],
) {
    V::enter(
        #[inline(always)]
        move || {
            let [x, y, z] = copy;
            let mut copy = Spins::new([x, y, z], V::TILE);
            for block in tile.blocks() {
                let offset = tile.offset(block);
                for part in 0..Tile::<V, M>::PARTS {
                    copy.set(block * Tile::<V, M>::PARTS + part, spin_at(&own, offset, part));
                }
            }
        },
    );
}

/// Sites that are not free keep their spins.
#[inline(always)]
fn copy_out<V: Lanes, M: Interaction>(
    tile: &Tile<V, M>,
    copy: [&[V]; 3],
    mut own: Rows<&mut [V::Real], SPIN_ROWS>,
) {
    V::enter(
        #[inline(always)]
        move || {
            let has_fixed = tile.has_fixed;
            let copy = [&copy[0][..V::TILE], &copy[1][..V::TILE], &copy[2][..V::TILE]];
            for block in tile.blocks() {
                let offset = tile.offset(block);
                for part in 0..Tile::<V, M>::PARTS {
                    let slot = block * Tile::<V, M>::PARTS + part;
                    let is_free = tile.is_free(slot);
                    for (row, copy) in copy.into_iter().enumerate() {
                        let stored = &mut own.block_mut(row, offset)[part * V::WIDTH..];
                        if has_fixed {
                            V::select(is_free, copy[slot], V::load(stored).opaque())
                        } else {
                            copy[slot]
                        }
                        .store(stored);
                    }
                }
            }
        },
    );
}
