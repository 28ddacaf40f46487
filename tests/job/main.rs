//! Jobs from Rust: their settings, their checkpoints, their descriptions, and their tables read back.

mod pairs;
mod reading;
mod resuming;
mod symmetries;
