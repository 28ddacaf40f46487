//! What acts on a spin: the bonds, the walls, and the uniform and the host's fields.

mod bond;
mod forces;
mod full;
mod interaction;
mod molecule;
mod particle;
mod polar;
mod walls;

pub use bond::{Bond, MAX_TERM, Neighbour, Pair, Terms};
pub use forces::{Forces, MAX_FIELD, Mix};
pub use full::{FullBond, FullLaw, Surroundings};
pub use interaction::{Gathering, Heisenberg, Interaction, LebwohlLasher, Summand};
pub use molecule::{Molecule, MoleculeField, Straley};
pub use particle::{INSIDE, MARK_OF_NO_LIST, MIN_EDGE, Particle, Touch, mark_of};
pub use polar::{Bilinear, PolarTerms};
pub use walls::{MAX_ANCHORING, MAX_STRENGTH, Role, WallSummary, are_bonded, are_free};
