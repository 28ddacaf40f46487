//! Three-vectors and places on the lattice, as plain arrays.

#[doc(inline)]
pub use lebwohl_kernel::internal::{cross, dot, plus};

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// The length.
pub fn norm(vector: [f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}

/// `factor * vector`.
pub fn scaled(factor: f64, vector: [f64; 3]) -> [f64; 3] {
    vector.map(|part| factor * part)
}

/// The axes that run across and up a picture that looks along `axis`.
pub fn other_axes(axis: usize) -> [usize; 2] {
    [usize::from(axis == 0), 2 - usize::from(axis == 2)]
}

/// The place of a site in a system's arrays.
pub fn place([nx, ny, _]: [usize; 3], [x, y, z]: [usize; 3]) -> usize {
    x + nx * (y + ny * z)
}

/// The site with this place in a system's arrays.
pub fn position([nx, ny, _]: [usize; 3], place: usize) -> [usize; 3] {
    [place % nx, place / nx % ny, place / (nx * ny)]
}

/// Such as `8x8x4`.
pub fn size_name([nx, ny, nz]: [usize; 3]) -> String {
    format!("{nx}x{ny}x{nz}")
}
