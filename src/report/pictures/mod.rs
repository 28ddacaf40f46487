//! Pictures, as SVG with a `description` in its metadata. Lengths are in sites.

mod lines;
mod map;
mod plot;
mod slice;
mod spectrum;
mod texture;

use crate::study::vector::AXES;
pub use lines::lines;
pub use plot::figure;
pub use slice::slice;
pub use spectrum::spectrum;
pub use texture::Texture;
