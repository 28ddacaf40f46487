//! Vectors of real numbers, and the choice of instructions at run time.

mod dispatch;
mod lanes;
mod portable;
mod rows;
mod stage;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::{Backend, Engine, Kernel, Precision};
pub use lanes::{Lanes, Real};
pub use portable::PortableF64;
pub use rows::{Rows, RowsMut};
pub(crate) use stage::stages;
pub use stage::{Scratch, TILE};

/// The logical vector width. Padding and random streams follow it on every back end.
pub const BLOCK: usize = 16;
