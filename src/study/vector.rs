//! Three-vectors and places on the lattice, as plain arrays.

/// The scalar product.
pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The length.
pub fn norm(vector: [f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The site with this place in a system's arrays.
pub fn position([nx, ny, _]: [usize; 3], place: usize) -> [usize; 3] {
    [place % nx, place / nx % ny, place / (nx * ny)]
}

/// Such as `8x8x4`.
pub fn size_name([nx, ny, nz]: [usize; 3]) -> std::string::String {
    std::format!("{nx}x{ny}x{nz}")
}
