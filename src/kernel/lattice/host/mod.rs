//! The copy between the checkerboard and a host's arrays.

#[allow(unsafe_code, missing_docs)]
pub mod host_array;
pub mod outlet;
mod pieces;
#[allow(unsafe_code)]
pub mod spaced;
pub mod spins;
pub mod strip;
pub mod tensors;
pub mod view;
