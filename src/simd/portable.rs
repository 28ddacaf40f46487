//! The back end for every target: `wide`, with whatever instructions the build allows.

use super::{Lanes, Real, inlined};
pub use wide::{f32x8 as PortableF32, f64x4 as PortableF64};

/// Unlike `core::array::from_fn`, this is sure to be inlined.
#[inline(always)]
fn lanes<R: Real, const WIDTH: usize>(value: impl Fn(usize) -> R) -> [R; WIDTH] {
    let mut lanes = [R::zeroed(); WIDTH];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

macro_rules! portable_lanes {
    ($vector:ty, $real:ty, $width:literal) => {
        impl Lanes for $vector {
            type Real = $real;
            type Mask = Self;
            type Double = PortableF64;
            const WIDTH: usize = $width;
            const TILE: usize = 32;
            type Tile<T> = [T; <$vector>::TILE];
            const ROTATES_QUICKLY: bool = false;

            #[inline(never)]
            fn enter<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[inline(always)]
            fn tile_of<T: Copy>(element: T) -> Self::Tile<T> {
                [element; Self::TILE]
            }
            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self::splat(<$real>::round_from(value))
            }
            #[inline(always)]
            fn load(values: &[$real]) -> Self {
                let values = &values[..$width];
                Self::from_array(lanes(inlined!(|lane: usize| values[lane])))
            }
            #[inline(always)]
            fn load_double(values: &[$real]) -> PortableF64 {
                let values = &values[..4];
                PortableF64::from_array(lanes(inlined!(|lane: usize| values[lane].widen())))
            }
            #[inline(always)]
            fn store(self, values: &mut [$real]) {
                values[..$width].copy_from_slice(self.as_array());
            }
            #[inline(always)]
            fn from_bit_field(words: &[u32], lowest: u32, count: u32) -> Self {
                let words = &words[..$width];
                Self::from_array(lanes(inlined!(|lane: usize| {
                    (words[lane] >> lowest & ((1 << count) - 1)) as i32 as $real
                })))
            }
            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                self.mul_add(factor, addend)
            }
            #[inline(always)]
            fn neg_mul_add(self, factor: Self, minuend: Self) -> Self {
                self.mul_neg_add(factor, minuend)
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }
            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                self.fast_min(other)
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                self.fast_max(other)
            }
            #[inline(always)]
            fn times_sign_of(self, sign: Self) -> Self {
                self.flipsign(sign)
            }
            #[inline(always)]
            fn shift_into_exponent(self) -> Self {
                Self::from_bits(self.to_bits() << <$real>::MANTISSA_BITS)
            }
            #[inline(always)]
            fn rotate_groups(self, group: usize, step: usize) -> Self {
                Self::from_array(lanes(inlined!(|lane: usize| {
                    self.as_array()[lane - lane % group + lane.wrapping_add(step) % group]
                })))
            }
            #[inline(always)]
            fn less_than(self, other: Self) -> Self {
                self.simd_lt(other)
            }
            #[inline(always)]
            fn zero_unless_less(self, low: Self, high: Self) -> Self {
                self & low.simd_lt(high)
            }
            #[inline(always)]
            fn is_negative(self) -> Self {
                self.is_sign_negative()
            }
            #[inline(always)]
            fn select(mask: Self, if_true: Self, if_false: Self) -> Self {
                mask.select(if_true, if_false)
            }
            #[inline(always)]
            fn mask_bits(mask: Self) -> u32 {
                mask.to_bitmask()
            }
            #[inline(always)]
            fn mask_from_bits(bits: u32) -> Self {
                Self::from_array(lanes(inlined!(|lane: usize| {
                    <$real>::from_bits(if bits & 1 << lane == 0 { 0 } else { !0 })
                })))
            }
        }
    };
}

portable_lanes!(PortableF32, f32, 8);
portable_lanes!(PortableF64, f64, 4);
