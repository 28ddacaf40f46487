//! The back end for every target: `wide`, with whatever instructions the build allows.

use super::doubles::EXTRA_DIGITS;
use super::{Doubles, Lanes, Real, inlined};
pub use wide::f64x4 as PortableF64;

#[cfg(not(lebwohl_cortex_m))]
pub type PortableF32 = wide::f32x8;
#[cfg(lebwohl_cortex_m)]
pub type PortableF32 = f32;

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
    ($vector:ty, $real:ty, $width:literal, $unit:ident) => {
        // Kernels are compiled with the module of this function, so each vector's get a core of their own.
        mod $unit {
            #[inline(never)]
            pub fn apart<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
        }

        impl Lanes for $vector {
            type Real = $real;
            type Mask = Self;
            type Double = PortableF64;
            const WIDTH: usize = $width;
            const TILE: usize = 32;
            type Tile<T> = [T; <$vector>::TILE];
            type ShortTile<T> = [T; <$vector>::TILE / 4];
            const ROTATES_QUICKLY: bool = false;

            #[inline(always)]
            fn enter<T>(work: impl FnOnce() -> T) -> T {
                $unit::apart(work)
            }
            #[inline(always)]
            fn tile_of<T: Copy>(element: T) -> Self::Tile<T> {
                [element; Self::TILE]
            }
            #[inline(always)]
            fn short_tile_of<T: Copy>(element: T) -> Self::ShortTile<T> {
                [element; Self::TILE / 4]
            }
            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self::splat(<$real>::round_from(value))
            }
            #[inline(always)]
            fn load(values: &[$real]) -> Self {
                Self::from_array(*values.first_chunk().expect("a whole vector"))
            }
            #[inline(always)]
            fn store(self, values: &mut [$real]) {
                *values.first_chunk_mut().expect("a whole vector") = self.to_array();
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

portable_lanes!(wide::f32x8, f32, 8, portable_f32);
portable_lanes!(PortableF64, f64, 4, portable_f64);

impl Doubles for PortableF64 {
    #[inline(always)]
    fn widen<R: Real>(values: &[R]) -> Self {
        let values = &values[..4];
        Self::from_array(lanes(inlined!(|lane: usize| values[lane].widen())))
    }
    #[inline(always)]
    fn round_into<R: Real>(self, values: &mut [R]) {
        for (value, lane) in values[..4].iter_mut().zip(self.to_array()) {
            *value = R::round_from(lane);
        }
    }
    #[inline(always)]
    fn from_pairs<R: Real>(pair: impl Fn(usize) -> [R; 2]) -> [Self; 2] {
        let [a, b, c, d] = [pair(0), pair(1), pair(2), pair(3)];
        [Self::widen(&[a[0], b[0], c[0], d[0]]), Self::widen(&[a[1], b[1], c[1], d[1]])]
    }
    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [f32; 4]) -> [Self; 4] {
        Self::transpose([
            Self::widen(&quad(0)),
            Self::widen(&quad(1)),
            Self::widen(&quad(2)),
            Self::widen(&quad(3)),
        ])
    }
    #[inline(always)]
    fn extra_digits([x, y, z]: [Self; 3]) -> Self {
        (x | y | z) & Self::splat(EXTRA_DIGITS) | Self::splat(1.0)
    }
    #[inline(always)]
    fn into_pairs<R: Real>([firsts, seconds]: [Self; 2], mut put: impl FnMut(usize, [R; 2])) {
        for lane in (0..4).rev() {
            put(lane, [R::round_from(firsts.as_array()[lane]), R::round_from(seconds.as_array()[lane])]);
        }
    }
}
