//! Vectors of real numbers, and the choice of instructions at run time.

mod dispatch;
mod doubles;
mod lanes;
mod mode;
mod portable;
mod real;
mod rows;
mod scattered;
#[cfg(lebwohl_cortex_m)]
mod single;
mod stage;
mod table;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::{Backend, Engine, Kernel, Precision};
pub use doubles::{Doubles, WAYS, Ways};
pub use lanes::Lanes;
pub use mode::{Mode, in_standard_mode, without_exceptions};
pub use real::Real;
pub use rows::Rows;
pub use scattered::{Scattered, ScatteredPair};
pub use stage::{Ahead, Long, Scratch, Short, TileSize, rolled};
pub(crate) use stage::{inlined, stages};
pub use table::{Block, Entry, Table};

/// Whether this is the small build, which `make bare SMALL=1` asks for. It is no cargo feature, since those only add.
pub const IS_SMALL_BUILD: bool = option_env!("LEBWOHL_SMALL_BUILD").is_some();

/// The logical vector width. Padding and random streams follow it on every back end.
pub const BLOCK: usize = 16;
