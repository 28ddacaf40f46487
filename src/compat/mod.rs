//! Released names whose design has moved on. Each is a thin wrapper, and nothing new is added here.

#[cfg(feature = "files")]
pub mod pictures;
#[cfg(feature = "files")]
pub mod sheets;
pub mod study;
