//! Stages: short loops over a tile of vectors.
//!
//! One update is a long chain of dependent operations. Cut into stages that each run over the whole
//! tile, the chains of different vectors overlap in the processor.

use super::{Lanes, Real};
use core::mem::MaybeUninit;

/// How many vectors a tile has, which depends on how much is held for each.
pub trait TileSize {
    type Of<V: Lanes, T>: AsMut<[T]> + AsRef<[T]>;
    fn filled<V: Lanes, T: Copy>(element: T) -> Self::Of<V, T>;
}

pub struct Long;
pub struct Short;

impl TileSize for Long {
    type Of<V: Lanes, T> = V::Tile<T>;
    #[inline(always)]
    fn filled<V: Lanes, T: Copy>(element: T) -> V::Tile<T> {
        V::tile_of(element)
    }
}

impl TileSize for Short {
    type Of<V: Lanes, T> = V::ShortTile<T>;
    #[inline(always)]
    fn filled<V: Lanes, T: Copy>(element: T) -> V::ShortTile<T> {
        V::short_tile_of(element)
    }
}

/// Room for the results of one stage, which costs nothing to set up.
pub struct Scratch<V: Lanes, T>(MaybeUninit<V::Tile<T>>);

impl<V: Lanes, T: Copy> Scratch<V, T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    fn room(&mut self) -> &mut [MaybeUninit<T>] {
        const {
            assert!(
                size_of::<V::Tile<T>>() == V::TILE * size_of::<T>()
                    && align_of::<V::Tile<T>>() == align_of::<T>()
            )
        };
        // SAFETY: the room has the layout of that many elements, and any bytes make a `MaybeUninit`.
        unsafe { core::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), V::TILE) }
    }

    /// `element(i)` for each of the first `count` vectors.
    #[inline(always)]
    pub fn fill(&mut self, count: usize, mut element: impl FnMut(usize) -> T) -> &mut [T] {
        let elements = &mut self.room()[..count];
        #[allow(
            clippy::needless_range_loop,
            reason = "the compiler needs the index to drop the callers' bounds checks"
        )]
        for index in 0..count {
            elements[index].write(element(index));
        }
        // SAFETY: the loop wrote every element, and `MaybeUninit<T>` has the layout of `T`.
        unsafe { core::slice::from_raw_parts_mut(elements.as_mut_ptr().cast(), count) }
    }
}

/// `stages!(i in 0..count; let a = ...; let b = ... a[i] ...;)` makes each name a slice, with its
/// expression's value for each vector `i` of the type `V`.
macro_rules! stages {
    ($index:ident in 0..$count:expr; $(let $name:ident = $element:expr;)+) => {
        $(
            let mut scratch = $crate::simd::Scratch::<V, _>::new();
            let $name = scratch.fill($count, #[inline(always)] |$index| $element);
        )+
    };
}
pub(crate) use stages;

/// The division or root that opens a stage, started one vector early so that the rest of the stage hides its wait.
/// That is only worth its instructions in `f64`, where the wait is longest. The values are the same either way.
pub struct Ahead<V, F> {
    next: V,
    count: usize,
    element: F,
}

impl<V: Lanes, F: Fn(usize) -> V> Ahead<V, F> {
    #[inline(always)]
    pub fn new(count: usize, element: F) -> Self {
        let next = if V::Real::IS_DOUBLE && count > 0 { element(0) } else { V::splat(0.0) };
        Self { next, count, element }
    }

    /// `element(index)`. Each index must be taken once, in order.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> V {
        if !V::Real::IS_DOUBLE {
            return (self.element)(index);
        }
        let current = self.next;
        if index + 1 < self.count {
            self.next = (self.element)(index + 1);
        }
        current
    }
}

/// A closure that is always inlined, as any that handles vectors must be. It does not serve as an `FnOnce`,
/// which would be called through a shim.
macro_rules! inlined {
    ($closure:expr) => {
        core::convert::identity(
            #[inline(always)]
            $closure,
        )
    };
}
pub(crate) use inlined;

/// Goes through `items` in a loop that the compiler cannot unroll, which keeps a long body from being compiled twice.
#[inline(always)]
pub fn rolled<T>(items: &mut [T]) -> core::slice::IterMut<'_, T> {
    let count = core::hint::black_box(items.len());
    items[..count].iter_mut()
}
