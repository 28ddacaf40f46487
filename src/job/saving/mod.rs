//! A job's checkpoint: its format, its older versions, and going on from it.

pub mod checkpoint;
pub mod folders;
pub mod journal;
pub mod lock;
pub mod resume;
mod versions;
