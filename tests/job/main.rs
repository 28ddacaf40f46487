//! Jobs from Rust: their checkpoints, their descriptions, and their tables read back.

mod reading;
mod resuming;
