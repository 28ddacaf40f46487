//! The sweep that only reads.

use super::tile::spin_at;
use super::{Gatherer, Setting, Tile, Weighting};
use crate::lattice::{Lattice, SPIN_ROWS, Sublattice};
use crate::math::Vec3;
use crate::model::{Interaction, Mix, Summand};
use crate::simd::{Lanes, Rows, Table};
use core::ops::Range;

/// One sublattice's part of a survey.
pub struct Survey<'a, V: Lanes, M: Summand> {
    own: &'a [V::Real],
    spins: Rows<&'a [V::Real], SPIN_ROWS>,
    gatherers: [Gatherer<'a, V>; 2],
    pub mix: &'a Mix,
    pub acting: Tile<V, M>,
    /// The same fields as they count towards the energy. In the bulk those are half the acting ones.
    pub shared: Option<Tile<V, M>>,
}

impl<'a, V: Lanes, M: Summand> Survey<'a, V, M> {
    #[inline(always)]
    pub fn new(lattice: &'a Lattice, mix: &'a Mix, sublattice: Sublattice, planes: Range<usize>) -> Self {
        let numbers: &[V::Real] = bytemuck::cast_slice(&lattice.storage);
        let (a, b) = numbers.split_at(numbers.len() / 2);
        let (own, other) = if sublattice == Sublattice::A { (a, b) } else { (b, a) };
        let setting = Setting { geometry: &lattice.geometry, stencils: Table::new(&lattice.stencils), mix };
        let gatherer =
            |weighting| Gatherer::new(setting, sublattice, planes.clone(), weighting, other, [0; 2]);
        Self {
            own,
            spins: Rows::new(own, lattice.geometry.row_stride),
            gatherers: [gatherer(Weighting::Acting), gatherer(Weighting::Shared)],
            mix,
            acting: Tile::new(),
            shared: if mix.is_bulk { None } else { Some(Tile::new()) },
        }
    }

    /// Keeps each tile within a plane.
    #[inline(always)]
    pub fn keep_planes_apart(&mut self) {
        self.gatherers.iter_mut().for_each(|gatherer| gatherer.is_in_one_plane = true);
    }

    #[inline(always)]
    pub fn spin(&self, slot: usize) -> Vec3<V> {
        let parts = Tile::<V, M>::PARTS;
        spin_at(&self.spins, self.acting.offset(slot / parts), slot % parts)
    }

    /// Fills the acting tile with the next sites, and sums their neighbours alone. False if there are none.
    #[inline(always)]
    pub fn advance_bonds(&mut self) -> bool {
        self.gatherers[0].fill_bonds(&mut self.acting, self.own)
    }
}

impl<V: Lanes, M: Interaction> Survey<'_, V, M> {
    /// Fills the tiles with the next sites. False if there are none.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        if let Some(shared) = &mut self.shared {
            self.gatherers[1].fill(shared, self.own);
        }
        self.gatherers[0].fill(&mut self.acting, self.own)
    }
}
