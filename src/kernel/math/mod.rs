//! Vectors, tensors and elementary functions, for any vector type and with no lattice.

pub mod eigen;
pub mod rotation;
pub mod scalar;
pub mod series;
mod tensor;
mod vector;

pub use tensor::Traceless;
pub use vector::Vec3;
