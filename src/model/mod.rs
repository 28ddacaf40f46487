//! What acts on a spin: the bonds, the walls, and the uniform and the host's fields.

mod forces;
mod interaction;
mod walls;

pub use forces::{Forces, MAX_FIELD, Mix};
pub use interaction::{Heisenberg, Interaction, LebwohlLasher, Summand};
pub use walls::{MAX_ANCHORING, Role, Walls};
