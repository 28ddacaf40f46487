//! The options' numbers. They match the Rust enums, and only the header uses them by name.

#![allow(dead_code)]

/// A bond has the energy -J P2(s.k), and the terms of `p4`, `chirality` and `elastic`.
pub const LL_MODEL_LEBWOHL_LASHER: i32 = 0;
/// A bond has the energy -J s.k.
pub const LL_MODEL_HEISENBERG: i32 = 1;

/// Spins are stored and moved in single precision. Sums are taken in double.
pub const LL_PRECISION_F32: i32 = 0;
/// Double precision throughout.
pub const LL_PRECISION_F64: i32 = 1;

/// 32123; LL_INTEGRATOR_ITERATIVE for quartic bonds; the exact rotation for the Heisenberg model.
pub const LL_INTEGRATOR_DEFAULT: i32 = 0;
/// Allen's five rotations about the field's axes. The energy wanders, and drifts at large steps.
pub const LL_INTEGRATOR_32123: i32 = 1;
/// The same in the other order, with two to three times the energy error.
pub const LL_INTEGRATOR_12321: i32 = 2;
/// A closed form that conserves energy to round-off, at half the cost. Pick it for long runs.
pub const LL_INTEGRATOR_CONIC: i32 = 3;
/// Rotation about the mean field, iterated to round-off. For the Heisenberg model, the exact rotation.
/// It is the only one for quartic and polar bonds.
pub const LL_INTEGRATOR_ITERATIVE: i32 = 4;

/// The fastest back end that this CPU has.
pub const LL_BACKEND_AUTO: i32 = 0;
/// Runs anywhere. Its bits differ from the others' where the build has no fused multiply-add.
pub const LL_BACKEND_PORTABLE: i32 = 1;
/// x86-64 with AVX2 and FMA.
pub const LL_BACKEND_AVX2: i32 = 2;
/// x86-64 with AVX-512F. It gives the same bits as AVX2.
pub const LL_BACKEND_AVX512: i32 = 3;

/// A spin that moves.
pub const LL_SITE_FREE: i32 = 0;
/// A spin that stays as it is, and acts on its free neighbours.
pub const LL_SITE_PINNED: i32 = 1;
/// A site without bonds.
pub const LL_SITE_EMPTY: i32 = 2;
