//! Released names whose design has moved on. Each is a thin wrapper, or reads an older output. No live code uses them.

#[cfg(feature = "files")]
pub mod pictures;
#[cfg(feature = "files")]
pub mod sheets;
pub mod study;
#[cfg(feature = "files")]
pub mod tables;
