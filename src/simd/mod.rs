//! Vectors of real numbers, and the choice of instructions at run time.

mod dispatch;
mod doubles;
mod lanes;
mod portable;
mod real;
mod rows;
mod stage;
mod table;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::{Backend, Engine, Kernel, Precision};
pub use doubles::{Doubles, WAYS, Ways};
pub use lanes::Lanes;
pub use portable::PortableF64;
pub use real::Real;
pub use rows::Rows;
pub use stage::Scratch;
pub(crate) use stage::{inlined, stages};
pub use table::{Block, Entry, Table};

/// The logical vector width. Padding and random streams follow it on every back end.
pub const BLOCK: usize = 16;
