//! Stages: short loops over a tile of vectors.
//!
//! One update is a long chain of dependent operations. Cut into stages that each run over the whole
//! tile, the chains of different vectors overlap in the processor.

use core::mem::MaybeUninit;

/// The vectors in a tile.
pub const TILE: usize = 8;

/// `core::array::from_fn`, but certain to be inlined and so to use its caller's instruction set.
#[inline(always)]
pub fn stage<T: Copy>(mut element: impl FnMut(usize) -> T) -> [T; TILE] {
    let mut elements = [MaybeUninit::<T>::uninit(); TILE];
    for (index, slot) in elements.iter_mut().enumerate() {
        slot.write(element(index));
    }
    // SAFETY: the loop wrote every element, and `MaybeUninit<T>` has the layout of `T`.
    unsafe { elements.as_ptr().cast::<[T; TILE]>().read() }
}

/// `each!(i => expression)` is the array of `expression` for each vector `i` of a tile.
macro_rules! each {
    ($index:ident => $element:expr) => {
        $crate::simd::stage(
            #[inline(always)]
            |$index| $element,
        )
    };
}
pub(crate) use each;
