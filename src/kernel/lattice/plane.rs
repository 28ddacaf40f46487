//! One plane of both sublattices, which is what a thread borrows to copy or to edit.

use super::{Grid, Lattice, SHARE_ROW, Site, Stretch, Strip, StripNumbers, Sublattice, WEIGHT_ROW, split};
use crate::model::are_free;
use crate::simd::{Doubles, Engine, IS_SMALL_BUILD, Precision, Real, Rows, inlined};
use core::ops::Range;

/// `B` is a slice of bytes, to read or to write.
pub struct Plane<'a, B> {
    pub grid: &'a Grid,
    pub engine: Engine,
    /// Its place among this rank's planes.
    pub index: usize,
    pub has_walls: bool,
    pub sublattices: [B; 2],
}

impl Lattice<'_> {
    pub fn plane(&self, index: usize) -> Plane<'_, &[u8]> {
        let (Self { grid, engine, .. }, bytes) = (self, self.engine.precision().bytes());
        let sublattices = [0, grid.stored_len()].map(|start| {
            &self.storage[(start + grid.plane_start(index)) * bytes..][..grid.plane_stride * bytes]
        });
        Plane { grid, engine: *engine, index, has_walls: self.forces.walls.is_some(), sublattices }
    }

    pub fn plane_mut(&mut self, index: usize) -> Plane<'_, &mut [u8]> {
        let (bytes, Self { grid, engine, forces, storage, .. }) = (self.engine.precision().bytes(), self);
        let (a, b) = split(storage, Sublattice::A);
        let sublattices =
            [a, b].map(|all| &mut all[grid.plane_start(index) * bytes..][..grid.plane_stride * bytes]);
        Plane { grid, engine: *engine, index, has_walls: forces.walls.is_some(), sublattices }
    }
}

impl<'a, B: AsRef<[u8]>> Plane<'a, B> {
    /// The places of its sites among this rank's.
    pub fn places(&self) -> Range<usize> {
        self.index * self.grid.plane_sites()..(self.index + 1) * self.grid.plane_sites()
    }

    pub fn whole(&self) -> Stretch {
        self.grid.in_plane(0..self.grid.plane_blocks())
    }

    #[inline(always)]
    pub fn for_strips<D: Doubles>(&self, visit: impl FnMut(&Strip)) {
        self.grid.for_strips::<D>(self.index, 0..self.grid.plane_blocks(), visit);
    }

    /// `R` is the lattice's precision.
    #[inline(always)]
    pub fn numbers<R: Real>(&self) -> Numbers<'a, &[R]> {
        let [a, b] = &self.sublattices;
        Numbers {
            grid: self.grid,
            has_walls: self.has_walls,
            sublattices: [bytemuck::cast_slice(a.as_ref()), bytemuck::cast_slice(b.as_ref())],
        }
    }

    /// Calls `visit` with the spin of each free site, in the callers' order.
    #[inline(always)]
    pub fn for_free_spins(&self, visit: impl FnMut(Site, [f64; 3])) {
        #[inline(always)]
        fn run<R: Real>(numbers: Numbers<&[R]>, plane: usize, mut visit: impl FnMut(Site, [f64; 3])) {
            numbers.grid.for_sites(
                plane,
                inlined!(|site| if numbers.is_free(site) {
                    visit(site, numbers.spin(site))
                }),
            );
        }
        match self.engine.precision() {
            Precision::F32 => run(self.numbers::<f32>(), self.index, visit),
            Precision::F64 => run(self.numbers::<f64>(), self.index, visit),
        }
    }

    /// The spin at `site`, if that is free.
    pub fn free_spin(&self, site: Site) -> Option<[f64; 3]> {
        fn get<R: Real>(numbers: Numbers<&[R]>, site: Site) -> Option<[f64; 3]> {
            numbers.is_free(site).then(|| numbers.spin(site))
        }
        match self.engine.precision() {
            Precision::F32 => get(self.numbers::<f32>(), site),
            Precision::F64 => get(self.numbers::<f64>(), site),
        }
    }
}

impl<'a> Plane<'a, &mut [u8]> {
    #[inline(always)]
    pub fn numbers_mut<R: Real>(&mut self) -> Numbers<'a, &mut [R]> {
        let [a, b] = &mut self.sublattices;
        Numbers {
            grid: self.grid,
            has_walls: self.has_walls,
            sublattices: [bytemuck::cast_slice_mut(a), bytemuck::cast_slice_mut(b)],
        }
    }

    /// Replaces the spin of each free site, in the callers' order.
    #[inline(always)]
    pub fn edit_free_spins(&mut self, edit: impl FnMut([f64; 3]) -> [f64; 3]) {
        #[inline(always)]
        fn run<R: Real>(
            mut numbers: Numbers<&mut [R]>,
            plane: usize,
            mut edit: impl FnMut([f64; 3]) -> [f64; 3],
        ) {
            numbers.grid.for_sites(
                plane,
                inlined!(|site| if numbers.is_free(site) {
                    numbers.set(site, 0, edit(numbers.spin(site)))
                }),
            );
        }
        let plane = self.index;
        match self.engine.precision() {
            Precision::F32 => run(self.numbers_mut::<f32>(), plane, edit),
            Precision::F64 => run(self.numbers_mut::<f64>(), plane, edit),
        }
    }

    /// Takes the z component out of every spin.
    pub fn flatten(&mut self) {
        let grid = self.grid;
        grid.for_sites(self.index, |site| match self.engine.precision() {
            Precision::F32 => self.numbers_mut::<f32>().set(site, 2, [0.0]),
            Precision::F64 => self.numbers_mut::<f64>().set(site, 2, [0.0]),
        });
    }

    pub fn set_spin(&mut self, site: Site, spin: [f64; 3]) {
        match self.engine.precision() {
            Precision::F32 => self.numbers_mut::<f32>().set(site, 0, spin),
            Precision::F64 => self.numbers_mut::<f64>().set(site, 0, spin),
        }
    }
}

/// A plane in its own precision. A [`Site`]'s offset counts from the start of the plane.
pub struct Numbers<'a, N> {
    grid: &'a Grid,
    has_walls: bool,
    sublattices: [N; 2],
}

impl<R: Real, N: core::ops::Deref<Target = [R]>> Numbers<'_, N> {
    /// `K` rows from `first_row` on.
    #[inline(always)]
    pub fn load<D: Doubles, const K: usize>(&self, strip: &Strip, first_row: usize) -> StripNumbers<D, K> {
        let mut columns = [[D::splat(0.0); K]; 2];
        let (stride, (block, lane)) = (self.grid.row_stride, strip.place::<D>());
        for (parity, columns) in columns.iter_mut().enumerate() {
            let numbers = &self.sublattices[strip.even.after(parity as u64) as usize][first_row * stride..];
            let rows = Rows::<_, K>::new(numbers, stride);
            for (row, column) in columns.iter_mut().enumerate() {
                *column = D::widen(&rows.block(row, block)[lane..]);
            }
        }
        columns
    }

    /// The lanes of a strip that are free sites.
    #[inline(always)]
    pub fn free_lanes<D: Doubles>(&self, strip: &Strip) -> [D::Mask; 2] {
        let mut lanes = [(1 << strip.len) - 1; 2];
        if self.has_walls {
            for (lanes, rows) in lanes.iter_mut().zip(self.load::<D, 2>(strip, WEIGHT_ROW)) {
                *lanes &= D::mask_bits(are_free(rows));
            }
        }
        [D::mask_from_bits(lanes[0]), D::mask_from_bits(if self.grid.extent[0] > 1 { lanes[1] } else { 0 })]
    }

    #[inline(always)]
    fn get(&self, site: Site, row: usize) -> f64 {
        self.sublattices[site.sublattice as usize][row * self.grid.row_stride + site.offset].widen()
    }

    /// `K` rows from `first_row` on.
    #[inline(always)]
    pub fn get_rows<const K: usize>(&self, site: Site, first_row: usize) -> [f64; K] {
        core::array::from_fn(|row| self.get(site, first_row + row))
    }

    #[inline(always)]
    fn spin(&self, site: Site) -> [f64; 3] {
        [self.get(site, 0), self.get(site, 1), self.get(site, 2)]
    }

    #[inline(always)]
    pub(super) fn is_free(&self, site: Site) -> bool {
        IS_SMALL_BUILD || !self.has_walls || self.get(site, SHARE_ROW) != self.get(site, WEIGHT_ROW)
    }
}

impl<R: Real> Numbers<'_, &mut [R]> {
    /// The inverse of [`load`](Self::load).
    #[inline(always)]
    pub fn store<D: Doubles, const K: usize>(
        &mut self,
        strip: &Strip,
        first_row: usize,
        columns: StripNumbers<D, K>,
    ) {
        let (stride, (block, lane)) = (self.grid.row_stride, strip.place::<D>());
        for (parity, columns) in columns.iter().enumerate() {
            let numbers =
                &mut self.sublattices[strip.even.after(parity as u64) as usize][first_row * stride..];
            let mut rows = Rows::<_, K>::new_mut(numbers, stride);
            for (row, column) in columns.iter().enumerate() {
                column.round_into(&mut rows.block_mut(row, block)[lane..]);
            }
        }
    }

    #[inline(always)]
    pub fn set<const K: usize>(&mut self, site: Site, first_row: usize, parts: [f64; K]) {
        for (row, part) in (first_row..).zip(parts) {
            self.sublattices[site.sublattice as usize][row * self.grid.row_stride + site.offset] =
                R::round_from(part);
        }
    }
}
