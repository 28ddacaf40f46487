//! The unit tests of the private modules that have any. Built as part of the library, they would compile
//! every kernel a second time.

#![allow(dead_code, unused_imports, unused_macros)]

#[path = "../math/mod.rs"]
mod math;
#[path = "../simd/mod.rs"]
mod simd;
#[path = "../sweep/streams.rs"]
mod streams;
