//! Jobs from Rust: their settings, their checkpoints, their descriptions, and their tables read back.

mod disorder;
mod ground_states;
mod models;
mod molecules;
mod pairs;
mod particles;
mod protocols;
mod published;
mod reading;
mod resuming;
mod settings_page;
mod stuck;
mod support;
mod symmetries;
mod tempering;
mod walls;
mod zeros;
