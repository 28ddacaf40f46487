//! Zeroed, aligned buffers, cut from the caller's workspace or taken from the heap.

use crate::error::{Error, Result};
use bytemuck::Pod;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

/// A cache line, which is also the widest vector.
const ALIGNMENT: usize = 64;

/// Where memory comes from.
pub enum Arena<'a> {
    Workspace(&'a mut [u8]),
    #[cfg(feature = "std")]
    Heap,
}

enum Bytes<'a> {
    Borrowed(&'a mut [u8]),
    #[cfg(feature = "std")]
    Owned {
        bytes: std::vec::Vec<u8>,
        skipped: usize,
    },
}

/// A slice that starts on a cache line.
pub struct Buffer<'a, T> {
    bytes: Bytes<'a>,
    element: PhantomData<T>,
}

impl<'a> Arena<'a> {
    /// The workspace that [`take`](Self::take) needs at most, whatever its alignment.
    pub fn bytes_for<T>(count: usize) -> usize {
        count * size_of::<T>() + ALIGNMENT
    }

    pub fn holds(&self, bytes: usize) -> bool {
        match self {
            Self::Workspace(free) => bytes <= free.len(),
            #[cfg(feature = "std")]
            Self::Heap => true,
        }
    }

    pub fn take<T: Pod>(&mut self, count: usize) -> Result<Buffer<'a, T>> {
        let length = count * size_of::<T>();
        let misalignment = |start: *const u8| start.addr().wrapping_neg() % ALIGNMENT;
        let bytes = match self {
            Self::Workspace(free) => {
                let skipped = misalignment(free.as_ptr());
                let taken =
                    &mut free.split_off_mut(..skipped + length).ok_or(Error::WorkspaceTooSmall)?[skipped..];
                taken.fill(0);
                Bytes::Borrowed(taken)
            }
            #[cfg(feature = "std")]
            Self::Heap => {
                let mut bytes = std::vec::Vec::new();
                bytes.try_reserve_exact(length + ALIGNMENT).map_err(|_| Error::OutOfMemory)?;
                let skipped = misalignment(bytes.as_ptr());
                bytes.resize(skipped + length, 0);
                Bytes::Owned { bytes, skipped }
            }
        };
        Ok(Buffer { bytes, element: PhantomData })
    }
}

impl Buffer<'_, u8> {
    /// One that takes no memory.
    pub fn empty() -> Self {
        Self { bytes: Bytes::Borrowed(&mut []), element: PhantomData }
    }
}

impl<T: Pod> Deref for Buffer<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(match &self.bytes {
            Bytes::Borrowed(bytes) => bytes,
            #[cfg(feature = "std")]
            Bytes::Owned { bytes, skipped } => &bytes[*skipped..],
        })
    }
}

impl<T: Pod> DerefMut for Buffer<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(match &mut self.bytes {
            Bytes::Borrowed(bytes) => bytes,
            #[cfg(feature = "std")]
            Bytes::Owned { bytes, skipped } => &mut bytes[*skipped..],
        })
    }
}

/// Cuts the first `count` elements off `rest`.
pub fn cut<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (front, back) = core::mem::take(rest).split_at_mut(count);
    *rest = back;
    front
}
