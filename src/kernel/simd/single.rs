//! One `f32` at a time, for microcontrollers. They have no vectors, and eight lanes would only take flash and stack.

use super::portable::PortableF64;
use super::{Lanes, Real};
use core::arch::asm;

/// `core` has no stable `mul_add`, and `asm!` refuses floating-point operands on these targets. So they go through integer registers.
macro_rules! fused {
    ($instruction:literal, $left:expr, $right:expr, $addend:expr) => {{
        let mut sum: f32 = $addend;
        // SAFETY: the build script names only targets that have the instruction, and the three registers are declared.
        unsafe {
            asm!(
                "vmov s0, s1, {1}, {2}", "vmov s2, {0}", concat!($instruction, " s2, s0, s1"), "vmov {0}, s2",
                inout(reg) sum, in(reg) $left, in(reg) $right, out("s0") _, out("s1") _, out("s2") _,
                options(pure, nomem, nostack)
            )
        };
        sum
    }};
}

impl Lanes for f32 {
    type Real = f32;
    type Mask = bool;
    type Double = PortableF64;
    const WIDTH: usize = 1;
    const TILE: usize = 16;
    type Tile<T> = [T; 16];
    type ShortTile<T> = [T; 16];
    const ROTATES_QUICKLY: bool = false;

    #[inline(always)]
    fn tile_of<T: Copy>(element: T) -> [T; 16] {
        [element; 16]
    }
    #[inline(always)]
    fn short_tile_of<T: Copy>(element: T) -> Self::ShortTile<T> {
        Self::tile_of(element)
    }
    #[inline(never)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn splat(value: f64) -> Self {
        value as f32
    }
    #[inline(always)]
    fn load(values: &[f32]) -> Self {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        values[0] = self;
    }
    #[inline(always)]
    fn from_bit_field(words: &[u32], lowest: u32, count: u32) -> Self {
        (words[0] >> lowest & ((1 << count) - 1)) as f32
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        fused!("vfma.f32", self, factor, addend)
    }
    #[inline(always)]
    fn neg_mul_add(self, factor: Self, minuend: Self) -> Self {
        fused!("vfms.f32", self, factor, minuend)
    }
    #[inline(always)]
    fn sqrt(mut self) -> Self {
        // SAFETY: as for `fused`.
        unsafe {
            asm!("vmov s0, {0}", "vsqrt.f32 s0, s0", "vmov {0}, s0", inout(reg) self, out("s0") _, options(pure, nomem, nostack))
        };
        self
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f32::abs(self)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn times_sign_of(self, sign: Self) -> Self {
        Self::from_bits(self.to_bits() ^ sign.to_bits() & 1 << 31)
    }
    #[inline(always)]
    fn shift_into_exponent(self) -> Self {
        Self::from_bits(self.to_bits() << <f32 as Real>::MANTISSA_BITS)
    }
    #[inline(always)]
    fn rotate_groups(self, _: usize, _: usize) -> Self {
        self
    }
    #[inline(always)]
    fn less_than(self, other: Self) -> bool {
        self < other
    }
    #[inline(always)]
    fn zero_unless_less(self, low: Self, high: Self) -> Self {
        if low < high { self } else { 0.0 }
    }
    #[inline(always)]
    fn is_negative(self) -> bool {
        self.is_sign_negative()
    }
    #[inline(always)]
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        if mask { if_true } else { if_false }
    }
    #[inline(always)]
    fn mask_bits(mask: bool) -> u32 {
        mask.into()
    }
    #[inline(always)]
    fn mask_from_bits(bits: u32) -> bool {
        bits & 1 == 1
    }
}
