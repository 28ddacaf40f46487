//! The inner loop: gather a tile, hand it to a rule, and store the new spins.

use super::streams::{Dealer, RandomWords, StreamState};
use super::{Gatherer, Setting, Tile, Weighting};
use crate::lattice::{SPIN_ROWS, Sublattice};
use crate::math::Vec3;
use crate::model::Interaction;
use crate::simd::{BLOCK, Kernel, Lanes, RowsMut, Scratch};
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
pub struct Sites<'a, V: Lanes, M: Interaction> {
    pub spins: &'a mut [Vec3<V>],
    pub fields: &'a [M::Field<V>],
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
        let mut gatherer = Gatherer::new(setting, sublattice, planes, Weighting::Acting, other, starts);
        let mut dealer = Dealer::new(streams, geometry.plane_blocks());
        let (mut tile, mut words, mut count) = (Tile::<V, R::Model>::new(), Scratch::new(), 0);
        while gatherer.fill(&mut tile, own) {
            let len = tile.slots().end;
            let random = dealer.deal(&mut words, len * V::WIDTH / BLOCK, R::DRAWS);
            let sites = Sites {
                spins: &mut tile.spins[..len],
                fields: &tile.fields[..len],
                free: &tile.free[..len],
                random,
            };
            count += u64::from(self.rule.apply(sweep, sites));
            scatter(&tile, RowsMut::new(own, geometry.row_stride), mix.has_walls);
        }
        count
    }
}

#[inline(always)]
fn scatter<V: Lanes, M: Interaction>(tile: &Tile<V, M>, mut own: RowsMut<V, SPIN_ROWS>, has_walls: bool) {
    for slot in tile.slots() {
        let (Vec3 { x, y, z }, offset) = (tile.spins[slot], tile.offsets[slot]);
        for (row, part) in [x, y, z].into_iter().enumerate() {
            let stored = own.at(row, offset);
            if has_walls { V::select(tile.is_free(slot), part, V::load(stored)) } else { part }.store(stored);
        }
    }
}
