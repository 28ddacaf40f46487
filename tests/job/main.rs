//! Jobs from Rust: their settings, their checkpoints, their descriptions, and their tables read back.

mod disorder;
mod pairs;
mod protocols;
mod reading;
mod resuming;
mod support;
mod symmetries;
mod tempering;
mod walls;
