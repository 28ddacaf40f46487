//! A host's array behind a [`View`], which is read and written a row at a time.
//!
//! It is a pointer and no slice. The host's other data may lie between its numbers, and each thread writes its own
//! planes, which strides can interleave.

use super::spaced::Spaced;
use crate::error::{Error, Result, require};
use crate::lattice::{Grid, Number, Readable, Stretch, View, Writable};
use crate::simd::Real;
use core::marker::PhantomData;
use core::ops::Range;

/// `K` numbers for each site of a box. All of them can be read for `'a`. If it `IS_OUTPUT`, each has a place of its
/// own, which nothing else touches.
pub struct HostArray<'a, const K: usize, const IS_OUTPUT: bool> {
    /// The box, along the lattice's rows, across them, and through this rank's planes.
    ranges: [Range<usize>; 3],
    /// The first number of its lowest corner.
    corner: *mut u8,
    is_single: bool,
    stride: [isize; 3],
    component_stride: isize,
    borrow: PhantomData<&'a mut ()>,
}

/// The pairs of sites of a plane, with their places.
type InPlace<H, const K: usize, B> = (Stretch, Spaced<[[H; K]; 2], B>);

pub type HostInput<'a, const K: usize> = HostArray<'a, K, false>;
pub type HostOutput<'a, const K: usize> = HostArray<'a, K, true>;

// SAFETY: an input is a shared borrow of numbers, and an output a unique one that only `&mut self` writes through.
unsafe impl<const K: usize, const IS_OUTPUT: bool> Send for HostArray<'_, K, IS_OUTPUT> {}
unsafe impl<const K: usize, const IS_OUTPUT: bool> Sync for HostArray<'_, K, IS_OUTPUT> {}

impl<const K: usize, const IS_OUTPUT: bool> HostArray<'_, K, IS_OUTPUT> {
    /// Refuses a view with a place outside `places`.
    ///
    /// # Safety
    /// The view's places within `places`, counted from `data`, must hold numbers as the type's description says.
    pub unsafe fn from_raw(
        grid: &Grid,
        view: &View,
        (data, is_single): (*mut u8, bool),
        places: Range<i128>,
    ) -> Result<Self> {
        let sides = [grid.extent[0], grid.extent[1], grid.planes];
        let mut ranges = [0..0, 0..0, 0..0];
        for ((range, axis), side) in ranges.iter_mut().zip(grid.axes).zip(sides) {
            let (first, count) = (view.first[axis], view.count[axis]);
            require(first <= side && count <= side - first, Error::View)?;
            if !view.is_empty() {
                *range = first..first + count;
            }
        }
        if !view.is_empty() {
            require(!data.is_null(), Error::NullPointer)?;
            require(view.reach(K).iter().all(|place| places.contains(place)), Error::View)?;
            require(!IS_OUTPUT || view.is_nested(K), Error::View)?;
        }
        Ok(Self {
            ranges,
            corner: data.wrapping_add(view.start.wrapping_mul(if is_single { 4 } else { 8 })),
            is_single,
            stride: grid.axes.map(|axis| view.stride[axis]),
            component_stride: view.component_stride,
            borrow: PhantomData,
        })
    }

    pub fn ranges(&self) -> &[Range<usize>; 3] {
        &self.ranges
    }

    /// The largest number that it can hold.
    pub fn largest(&self) -> f64 {
        if self.is_single { f32::MAX.into() } else { f64::MAX }
    }

    pub fn covers_planes(&self, grid: &Grid) -> bool {
        self.ranges[0].len() * self.ranges[1].len() == grid.plane_sites()
    }

    pub fn covers_all(&self, grid: &Grid) -> bool {
        self.covers_planes(grid) && self.ranges[2].len() == grid.planes
    }

    /// The first number of `count` sites of a row.
    #[inline(always)]
    fn row<H>(&self, position: [usize; 3], count: usize) -> *mut H {
        assert!(position[0] + count <= self.ranges[0].end);
        let mut place = 0;
        for ((at, range), stride) in position.into_iter().zip(&self.ranges).zip(self.stride) {
            assert!(range.contains(&at));
            place += (at - range.start) as isize * stride;
        }
        self.corner.cast::<H>().wrapping_offset(place)
    }

    fn has_packed_rows(&self) -> bool {
        self.component_stride == 1 && self.stride[0] == K as isize
    }

    /// One of its planes, if that is whole, has numbers of the type `H`, and has rows that are whole pairs apart.
    ///
    /// # Safety
    /// The plane is borrowed as `B` says.
    unsafe fn spaced<H, B>(&self, grid: &Grid, plane: usize) -> Option<InPlace<H, K, B>> {
        let [width, rows, _] = grid.extent;
        let numbers = if rows > 1 { usize::try_from(self.stride[1]).ok()? } else { K * width };
        let fits = self.covers_planes(grid)
            && self.ranges[2].contains(&plane)
            && self.is_single == (size_of::<H>() == 4)
            && self.has_packed_rows()
            && width > 1
            && numbers >= K * width
            && numbers.is_multiple_of(2 * K);
        fits.then(|| {
            let first = self.row::<H>([0, 0, plane], width).cast();
            // SAFETY: these are the box's rows, and the stretch marks no place between them.
            let pairs = unsafe { Spaced::new(first, grid.columns, rows, numbers / (2 * K)) };
            (grid.in_rows(pairs.pitch()), pairs)
        })
    }

    /// Where it starts, if it is all of this rank as a plain array of `H`.
    fn packed<H>(&self, grid: &Grid) -> Option<*mut [H; K]> {
        let plain = [K, K * grid.extent[0], K * grid.plane_sites()];
        let is_plain =
            |axis: usize| self.ranges[axis].len() == 1 || self.stride[axis] == plain[axis] as isize;
        let is_packed = self.covers_all(grid) && self.component_stride == 1 && (0..3).all(is_plain);
        (is_packed && self.is_single == (size_of::<H>() == 4)).then_some(self.corner.cast())
    }
}

impl<'a, const K: usize> HostInput<'a, K> {
    pub fn new<N: Number>(grid: &Grid, view: &View, data: &'a [N]) -> Result<Self> {
        let numbers = (data.as_ptr().cast_mut().cast(), size_of::<N>() == 4);
        // SAFETY: those are the places of the slice, and an input is never written.
        unsafe { Self::from_raw(grid, view, numbers, 0..data.len() as i128) }
    }

    /// All of it as a plain array, if it is one.
    pub fn as_packed<H: Real>(&self, grid: &Grid) -> Option<&[[H; K]]> {
        // SAFETY: each number of the slice is one of the box.
        self.packed(grid).map(|first| unsafe { core::slice::from_raw_parts(first, grid.sites()) })
    }

    /// A plane with its stretch, if it can be read where it lies.
    pub fn in_place<H>(&self, grid: &Grid, plane: usize) -> Option<(Stretch, Readable<'_, [[H; K]; 2]>)> {
        // SAFETY: an input can be read.
        unsafe { self.spaced(grid, plane) }
    }

    /// Fills `sites` from the row that starts at `position`.
    pub fn read_row(&self, position: [usize; 3], sites: &mut [[f64; K]]) {
        if self.is_single { self.read::<f32>(position, sites) } else { self.read::<f64>(position, sites) }
    }

    fn read<H: Real>(&self, position: [usize; 3], sites: &mut [[f64; K]]) {
        let first = self.row::<H>(position, sites.len());
        if self.has_packed_rows() {
            // SAFETY: `row` has checked that these sites are in the box.
            let row = unsafe { core::slice::from_raw_parts(first, K * sites.len()) };
            return sites.as_flattened_mut().iter_mut().zip(row).for_each(|(to, from)| *to = from.widen());
        }
        for (x, site) in (0..).zip(sites) {
            for (component, number) in (0..).zip(site) {
                // SAFETY: as above.
                *number =
                    unsafe { *first.wrapping_offset(x * self.stride[0] + component * self.component_stride) }
                        .widen();
            }
        }
    }
}

impl<'a, const K: usize> HostOutput<'a, K> {
    pub fn new<N: Number>(grid: &Grid, view: &View, data: &'a mut [N]) -> Result<Self> {
        let numbers = (data.as_mut_ptr().cast(), size_of::<N>() == 4);
        // SAFETY: those are the places of the slice.
        unsafe { Self::from_raw(grid, view, numbers, 0..data.len() as i128) }
    }

    /// All of it as a plain array, if it is one.
    pub fn as_packed<H: Real>(&mut self, grid: &Grid) -> Option<&mut [[H; K]]> {
        // SAFETY: each number of the slice is one of the box.
        self.packed(grid).map(|first| unsafe { core::slice::from_raw_parts_mut(first, grid.sites()) })
    }

    /// A plane with its stretch, if it can be written where it lies.
    pub fn in_place<H>(&mut self, grid: &Grid, plane: usize) -> Option<(Stretch, Writable<'_, [[H; K]; 2]>)> {
        // SAFETY: `self` is borrowed uniquely.
        unsafe { self.spaced(grid, plane) }
    }

    /// Takes away its planes below `end`, and returns those.
    pub fn cut_below(&mut self, end: usize) -> Self {
        let [rows, across, planes] = self.ranges.clone();
        let end = end.clamp(planes.start, planes.end);
        let lower = Self { ranges: [rows, across, planes.start..end], ..*self };
        let bytes = if self.is_single { 4 } else { 8 };
        let step = ((end - planes.start) as isize * bytes).wrapping_mul(self.stride[2]);
        (self.ranges[2].start, self.corner) = (end, self.corner.wrapping_offset(step));
        lower
    }

    /// Writes `sites` to the row that starts at `position`.
    pub fn write_row(&mut self, position: [usize; 3], sites: &[[f64; K]]) {
        if self.is_single { self.write::<f32>(position, sites) } else { self.write::<f64>(position, sites) }
    }

    fn write<H: Real>(&mut self, position: [usize; 3], sites: &[[f64; K]]) {
        let first = self.row::<H>(position, sites.len());
        if self.has_packed_rows() {
            // SAFETY: `row` has checked that these sites are in the box.
            let row = unsafe { core::slice::from_raw_parts_mut(first, K * sites.len()) };
            return row
                .iter_mut()
                .zip(sites.as_flattened())
                .for_each(|(to, from)| *to = H::round_from(*from));
        }
        for (x, site) in (0..).zip(sites) {
            for (component, &number) in (0..).zip(site) {
                // SAFETY: as above.
                unsafe {
                    *first.wrapping_offset(x * self.stride[0] + component * self.component_stride) =
                        H::round_from(number)
                };
            }
        }
    }
}
