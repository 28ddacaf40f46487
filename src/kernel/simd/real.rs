//! The two precisions.

/// The precision of the stored spins, or of a host's array: `f32` or `f64`.
pub trait Real: bytemuck::Pod + Send + Sync {
    type Magnitude: Copy + Default + Ord + core::ops::BitOr<Output = Self::Magnitude>;
    /// The largest finite number.
    const MAX: f64;
    /// The distance from 1 to the next number.
    const EPSILON: f64;
    const IS_DOUBLE: bool = Self::EPSILON < f32::EPSILON as f64;
    /// The stored bits of the significand.
    const MANTISSA_BITS: u32;
    /// The exponent field of 1.
    const EXPONENT_BIAS: u32;
    /// A positive number that can be multiplied by 1e-6 and still be normal. It guards divisions.
    const TINY: f64;
    /// A positive number whose square is normal.
    const TINY_ROOT: f64;

    fn round_from(value: f64) -> Self;
    fn widen(self) -> f64;
    /// An integer that grows with the number's size, and is largest for a NaN. Taking it raises no exception.
    fn magnitude(self) -> Self::Magnitude;
    fn from_magnitude(magnitude: Self::Magnitude) -> Self;
    fn little_endian(self) -> Self;
}

impl Real for f32 {
    type Magnitude = i32;
    const MAX: f64 = f32::MAX as f64;
    const EPSILON: f64 = f32::EPSILON as f64;
    const MANTISSA_BITS: u32 = 23;
    const EXPONENT_BIAS: u32 = 127;
    const TINY: f64 = 1e-30;
    const TINY_ROOT: f64 = 1e-18;

    #[inline(always)]
    fn round_from(value: f64) -> Self {
        value as f32
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        f64::from(self)
    }
    #[inline(always)]
    fn magnitude(self) -> i32 {
        self.to_bits() as i32 & i32::MAX
    }
    #[inline(always)]
    fn from_magnitude(magnitude: i32) -> Self {
        Self::from_bits(magnitude as u32)
    }
    #[inline(always)]
    fn little_endian(self) -> Self {
        Self::from_bits(self.to_bits().to_le())
    }
}

impl Real for f64 {
    type Magnitude = i64;
    const MAX: f64 = f64::MAX;
    const EPSILON: f64 = f64::EPSILON;
    const MANTISSA_BITS: u32 = 52;
    const EXPONENT_BIAS: u32 = 1023;
    const TINY: f64 = 1e-290;
    const TINY_ROOT: f64 = 1e-130;

    #[inline(always)]
    fn round_from(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
    #[inline(always)]
    fn magnitude(self) -> i64 {
        self.to_bits() as i64 & i64::MAX
    }
    #[inline(always)]
    fn from_magnitude(magnitude: i64) -> Self {
        Self::from_bits(magnitude as u64)
    }
    #[inline(always)]
    fn little_endian(self) -> Self {
        Self::from_bits(self.to_bits().to_le())
    }
}
