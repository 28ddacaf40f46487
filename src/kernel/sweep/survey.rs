//! The sweep that only reads.

use super::tile::{Gatherer, SweepContext, Tile, Tiling, Weighting, add_external, spin_at};
use crate::lattice::{Lattice, SPIN_ROWS, Sublattice};
use crate::math::Vec3;
use crate::model::{Interaction, Summand};
use crate::simd::{Lanes, Rows};
use core::ops::Range;

/// One sublattice's part of a survey. The tiles of both sublattices have their blocks at the same places.
pub struct Survey<'a, V: Lanes, M: Summand> {
    pub context: &'a SweepContext<'a>,
    own: &'a [V::Real],
    spins: Rows<&'a [V::Real], SPIN_ROWS>,
    gatherer: Gatherer<'a, V>,
    pub acting: &'a mut Tile<V, M>,
    /// Made when it is first needed.
    shared: &'a mut Option<Tile<V, M>>,
    has_shared: bool,
}

/// Room for a survey's tiles, which are too large to be moved about.
pub struct Tiles<V: Lanes, M: Summand> {
    acting: Tile<V, M>,
    shared: Option<Tile<V, M>>,
}

impl<V: Lanes, M: Summand> Tiles<V, M> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { acting: Tile::new(), shared: None }
    }
}

impl<'a, V: Lanes, M: Summand> Survey<'a, V, M> {
    #[inline(always)]
    pub fn new(
        lattice: &'a Lattice,
        context: &'a SweepContext<'a>,
        sublattice: Sublattice,
        planes: Range<usize>,
        tiling: Tiling,
        tiles: &'a mut Tiles<V, M>,
    ) -> Self {
        let [own, other] = lattice.sublattices(sublattice);
        Self {
            context,
            own,
            spins: Rows::new(own, lattice.grid.row_stride),
            gatherer: Gatherer::new(context, sublattice, planes, tiling, other, [0; 2]),
            acting: &mut tiles.acting,
            shared: &mut tiles.shared,
            has_shared: false,
        }
    }

    #[inline(always)]
    pub fn spin(&self, slot: usize) -> Vec3<V> {
        let parts = Tile::<V, M>::PARTS;
        spin_at(&self.spins, self.acting.offset(slot / parts), slot % parts)
    }

    /// The acting fields as they count towards the energy. None where that is just half of them.
    #[inline(always)]
    pub fn shared(&self) -> Option<&Tile<V, M>> {
        self.shared.as_ref().filter(|_| self.has_shared)
    }

    /// Leaves out the next `blocks`, which are in one plane.
    #[inline(always)]
    pub fn skip(&mut self, blocks: usize) {
        self.gatherer.skip(blocks);
    }

    /// Fills the acting tile with the next sites, and sums their neighbours alone. False if there are none.
    #[inline(always)]
    pub fn advance_bonds(&mut self) -> bool {
        self.gatherer.fill(self.acting, self.own)
    }
}

impl<V: Lanes, M: Interaction> Survey<'_, V, M> {
    /// Fills the acting tile alone with the next sites. False if there are none.
    #[inline(always)]
    pub fn advance_acting(&mut self) -> bool {
        let has_sites = self.advance_bonds();
        if has_sites {
            add_external(self.context, self.acting, self.own, 1.0);
        }
        has_sites
    }

    /// Fills the tiles with the next sites. False if there are none.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        let mut again = self.gatherer;
        if !self.advance_bonds() {
            return false;
        }
        self.has_shared = self.acting.meets_walls || !self.context.mix.has_bonds_alone;
        if self.has_shared {
            let shared = self.shared.get_or_insert_with(Tile::new);
            if self.acting.meets_walls {
                // A bond to a wall counts whole, so these sites need a sum with other weights.
                again.weighting = Weighting::Shared;
                again.fill(shared, self.own);
                add_external(self.context, shared, self.own, 1.0);
            } else {
                shared.copy_from(self.acting);
                add_external(self.context, shared, self.own, 0.5);
            }
        }
        add_external(self.context, self.acting, self.own, 1.0);
        true
    }
}
