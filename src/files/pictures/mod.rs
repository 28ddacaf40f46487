//! Pictures, as SVG with a `description` in its metadata. Lengths are in sites.

mod lines;
mod map;
mod plot;
mod slice;
mod spectrum;
mod texture;

pub use lines::lines;
pub use plot::{Axis, Panel, Series, Style, figure};
pub use slice::slice;
pub use spectrum::spectrum;
pub use texture::Texture;

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];
