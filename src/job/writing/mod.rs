//! The files that a job writes: its CSV, its tables, its frames and its pictures.

pub mod frames;
pub mod journal;
pub mod lock;
pub mod output;
pub mod pictures;
