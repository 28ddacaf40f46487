//! The unit tests of the private modules that have any. Built as part of the library, they would compile
//! every kernel a second time.

#![allow(dead_code, unused_imports, unused_macros)]

#[path = "../src/math/mod.rs"]
mod math;
#[path = "../src/simd/mod.rs"]
mod simd;
#[path = "../src/sweep/streams.rs"]
mod streams;
