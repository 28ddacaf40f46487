//! [`report::pictures`](crate::report::pictures) and [`study::plot`](crate::study::plot), under their first names.

pub use crate::report::pictures::{Texture, figure, lines, slice, spectrum};
pub use crate::study::plot::{Axis, Curve as Series, Panel, Style};
pub use crate::study::vector::AXES;
