//! Stages: short loops over a tile of vectors.
//!
//! One update is a long chain of dependent operations. Cut into stages that each run over the whole
//! tile, the chains of different vectors overlap in the processor.

use core::mem::MaybeUninit;

/// The most vectors in a tile. At 8 or fewer the compiler unrolls the stages, which then merge and spill.
pub const TILE: usize = 16;

/// Room for the results of one stage, which costs nothing to set up.
pub struct Scratch<T>([MaybeUninit<T>; TILE]);

impl<T: Copy> Scratch<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; TILE])
    }

    /// `element(i)` for each of the first `count` vectors.
    #[inline(always)]
    pub fn fill(&mut self, count: usize, mut element: impl FnMut(usize) -> T) -> &mut [T] {
        let elements = &mut self.0[..count];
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
/// expression's value for each vector `i`.
macro_rules! stages {
    ($index:ident in 0..$count:expr; $(let $name:ident = $element:expr;)+) => {
        $(
            let mut scratch = $crate::simd::Scratch::new();
            let $name = scratch.fill($count, #[inline(always)] |$index| $element);
        )+
    };
}
pub(crate) use stages;
