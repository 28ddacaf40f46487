//! A job's checkpoint: its format, its older versions, and where it finds its files.

pub mod checkpoint;
pub mod folders;
pub mod name;
mod parts;
mod versions;
