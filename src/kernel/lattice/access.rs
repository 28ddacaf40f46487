//! Reading and writing single sites, in `f64` whatever the precision.

use super::{Lattice, Site, Sublattice};
use crate::simd::{Precision, Real};
use core::ops::Range;

impl Lattice<'_> {
    /// The numbers of `site` in `N` rows, from `first_row` on.
    #[inline]
    pub fn get<const N: usize>(&self, site: Site, first_row: usize) -> [f64; N] {
        fn get<R: Real, const N: usize>(storage: &[u8], first: usize, stride: usize) -> [f64; N] {
            let numbers: &[R] = bytemuck::cast_slice(storage);
            core::array::from_fn(|row| numbers[first + row * stride].widen())
        }
        let (first, stride) = (self.index(site, first_row), self.grid.row_stride);
        match self.engine.precision() {
            Precision::F32 => get::<f32, N>(&self.storage, first, stride),
            Precision::F64 => get::<f64, N>(&self.storage, first, stride),
        }
    }

    #[inline]
    pub(super) fn set<const N: usize>(&mut self, site: Site, first_row: usize, values: [f64; N]) {
        fn set<R: Real, const N: usize>(storage: &mut [u8], first: usize, stride: usize, values: [f64; N]) {
            let numbers: &mut [R] = bytemuck::cast_slice_mut(storage);
            for (row, value) in values.into_iter().enumerate() {
                numbers[first + row * stride] = R::round_from(value);
            }
        }
        let (first, stride) = (self.index(site, first_row), self.grid.row_stride);
        match self.engine.precision() {
            Precision::F32 => set::<f32, N>(&mut self.storage, first, stride, values),
            Precision::F64 => set::<f64, N>(&mut self.storage, first, stride, values),
        }
    }

    #[inline]
    fn index(&self, site: Site, row: usize) -> usize {
        site.sublattice as usize * self.grid.stored_len() + site.offset + row * self.grid.row_stride
    }

    /// Calls `edit` with each site of `planes`, and its place among them in the callers' order.
    pub fn edit_sites(&mut self, planes: Range<usize>, mut edit: impl FnMut(&mut Self, usize, Site)) {
        let grid = self.grid.clone();
        grid.sites_in(planes).enumerate().for_each(|(index, site)| edit(self, index, site));
    }

    /// Rules run on the padding too, so it needs unit vectors as much as the sites do.
    pub(super) fn point_along_z(&mut self) {
        for plane in 0..self.grid.planes {
            let start = self.grid.plane_start(plane);
            for within in self.grid.half_start(0)..self.grid.half_start(self.grid.halves) {
                for sublattice in [Sublattice::A, Sublattice::B] {
                    let site = Site { sublattice, offset: start + within };
                    self.set(site, 2, [1.0]);
                    if self.grid.short_row() > 0 {
                        self.set(site, self.grid.short_row(), [1.0]);
                    }
                }
            }
        }
    }
}
