//! The inner loop: gather a tile, hand it to a rule, and see that the new spins are stored.

use super::streams::{Dealer, RandomWords, StreamState, Words};
use super::tile::spin_at;
use super::{Gatherer, Setting, Spins, Tile, Weighting};
use crate::lattice::{SPIN_ROWS, Sublattice, cut};
use crate::model::Interaction;
use crate::simd::{Kernel, Lanes, Rows};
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
    pub setting: Setting<'a>,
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
        let Pass { setting, sublattice, sweep, planes, own, streams, other, other_start } = self.pass;
        let Setting { geometry, mix, .. } = setting;
        let (own, other): (&mut [V::Real], _) = (bytemuck::cast_slice_mut(own), bytemuck::cast_slice(other));
        let starts = [geometry.plane_start(planes.start), other_start];
        let mut gatherer =
            Gatherer::new(setting, sublattice, planes, Weighting::Acting, other, starts).in_single_planes();
        let mut dealer = Dealer::new(streams, geometry.plane_blocks());
        let (mut tile, mut words, mut count) = (Tile::<V, R::Model>::new(), Words::new(), 0);
        let (zero, law) = (V::splat(0.0), R::Model::law::<V>(mix));
        let (mut x, mut y, mut z) = (V::tile_of(zero), V::tile_of(zero), V::tile_of(zero));
        while gatherer.fill(&mut tile, own) {
            let (len, stride) = (tile.slots().end, geometry.row_stride);
            // Rules move every lane, so walls need a copy.
            let is_in_place = gatherer.is_in_one_plane && (!mix.has_walls || tile.is_all_free());
            let rows = if is_in_place {
                let rest =
                    &mut bytemuck::cast_slice_mut::<_, V>(own).split_at_mut(tile.offset(0) / V::WIDTH).1;
                [cut(rest, stride / V::WIDTH), cut(rest, stride / V::WIDTH), cut(rest, len)]
            } else {
                copy_in(&tile, Rows::new(own, stride), [x.as_mut(), y.as_mut(), z.as_mut()]);
                [x.as_mut(), y.as_mut(), z.as_mut()]
            };
            let sites = Sites {
                spins: &mut Spins::new(rows, len),
                fields: &tile.fields.as_ref()[..len],
                law: &law,
                free: &tile.free.as_ref()[..len],
                random: dealer.deal::<V>(&mut words, tile.blocks().end, R::DRAWS),
            };
            count += u64::from(self.rule.apply(sweep, sites));
            if !is_in_place {
                copy_out(
                    &tile,
                    [x.as_ref(), y.as_ref(), z.as_ref()],
                    Rows::new_mut(own, stride),
                    mix.has_walls,
                );
            }
        }
        count
    }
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
    has_walls: bool,
) {
    V::enter(
        #[inline(always)]
        move || {
            let copy = [&copy[0][..V::TILE], &copy[1][..V::TILE], &copy[2][..V::TILE]];
            for block in tile.blocks() {
                let offset = tile.offset(block);
                for part in 0..Tile::<V, M>::PARTS {
                    let slot = block * Tile::<V, M>::PARTS + part;
                    let is_free = tile.is_free(slot);
                    for (row, copy) in copy.into_iter().enumerate() {
                        let stored = &mut own.block_mut(row, offset)[part * V::WIDTH..];
                        if has_walls {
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
