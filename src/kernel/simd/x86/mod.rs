//! The back ends of x86-64: thin wrappers of `core::arch`.
//!
//! Every `unsafe` block here is sound for one reason. The four vector types are private to this
//! module, and only the methods of [`Avx2`] and [`Avx512`] hand them to other code. Those are tokens that
//! `detect` gives out only on a CPU with the instructions. Loads and stores check the full width first.

mod doubles;

use super::{Kernel, Lanes, Precision};
use core::arch::asm;
use core::arch::x86_64::*;
use core::ops::{Add, Div, Mul, Neg, Sub};

/// Proof that the CPU has a set of instructions.
macro_rules! token {
    ($token:ident, $cpuid:ident, $single:ident, $double:ident, $($feature:tt),+) => {
        cpufeatures::new!($cpuid, $($feature),+);

        #[derive(Clone, Copy)]
        pub struct $token(());

        impl $token {
            pub fn detect() -> Option<Self> {
                $cpuid::get().then_some(Self(()))
            }

            pub fn run_on_doubles<K: Kernel>(self, kernel: K) -> K::Output {
                super::dispatch::run_on::<$double, K>(kernel)
            }

            pub fn run<K: Kernel>(self, precision: Precision, kernel: K) -> K::Output {
                match precision {
                    Precision::F32 => super::dispatch::run_on::<$single, K>(kernel),
                    Precision::F64 => super::dispatch::run_on::<$double, K>(kernel),
                }
            }
        }
    };
}

token!(Avx2, avx2_cpuid, Avx2F32, Avx2F64, "avx2", "fma", "popcnt");
token!(Avx512, avx512_cpuid, Avx512F32, Avx512F64, "avx512f", "avx2", "fma", "popcnt");

macro_rules! operator {
    ($vector:ident, $trait:ident, $method:ident, $intrinsic:ident) => {
        impl $trait for $vector {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: see the top of the file.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    };
}

macro_rules! x86_lanes {
    (
        $vector:ident($register:ty), $real:ty, $width:literal, $mask:ty, $features:literal, $class:ident, $unit:ident,
        [$set1:ident, $load:ident, $store:ident, $add:ident, $sub:ident, $mul:ident, $div:ident,
         $fmadd:ident, $fnmadd:ident, $sqrt:ident, $min:ident, $max:ident, $compare:ident],
        bits: [$to_bits:ident, $from_bits:ident, $and:ident, $andnot:ident, $xor:ident, $shift_left:path, $rotate_words:ident],
        words: [$load_words:ident, $shift_right:ident, $and_words:ident, $set1_words:ident, $convert:ident],
        double: $double:ident,
        is_negative($lanes:ident) = $is_negative:expr,
        select($choice:ident, $if_true:ident, $if_false:ident) = $select:expr,
        keep = $keep:ident,
        mask_bits = $mask_bits:path,
        mask_from_bits($bits:ident) = $mask_from_bits:expr,
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $vector($register);

        // SAFETY: any bits make a register, and it has no padding.
        unsafe impl bytemuck::Zeroable for $vector {}
        unsafe impl bytemuck::Pod for $vector {}

        operator!($vector, Add, add, $add);
        operator!($vector, Sub, sub, $sub);
        operator!($vector, Mul, mul, $mul);
        operator!($vector, Div, div, $div);

        impl Neg for $vector {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                // The compiler knows this for a change of sign, and folds it into a multiply-add.
                Self::splat(-0.0) - self
            }
        }

        // Kernels are compiled with the module of this function, so each vector's get a core of their own.
        mod $unit {
            #[target_feature(enable = $features)]
            #[inline(never)]
            pub fn with_features<T>(work: impl FnOnce() -> T) -> T {
                // Spills alone do not make the compiler align the stack, and one across two pages is very slow.
                core::hint::black_box(&mut core::mem::MaybeUninit::<super::$vector>::uninit());
                work()
            }
        }

        // SAFETY, for each block below: see the top of the file.
        impl Lanes for $vector {
            type Real = $real;
            type Mask = $mask;
            type Double = $double;
            const WIDTH: usize = $width;
            const IS_PORTABLE: bool = false;
            const ROTATES_QUICKLY: bool = size_of::<Self>() == 64;
            const TILE: usize = if size_of::<Self>() == 64 { 16 } else { 32 };
            type Tile<T> = [T; $vector::TILE];
            type ShortTile<T> = [T; $vector::TILE / 4];

            #[inline(always)]
            fn enter<T>(work: impl FnOnce() -> T) -> T {
                unsafe { $unit::with_features(work) }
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
                Self(unsafe { $set1(value as $real) })
            }
            #[inline(always)]
            fn load(values: &[$real]) -> Self {
                assert!(values.len() >= $width);
                Self(unsafe { $load(values.as_ptr()) })
            }
            #[inline(always)]
            fn store(self, values: &mut [$real]) {
                assert!(values.len() >= $width);
                unsafe { $store(values.as_mut_ptr(), self.0) }
            }
            #[inline(always)]
            fn from_bit_field(words: &[u32], lowest: u32, count: u32) -> Self {
                unsafe {
                    let words = $load_words(words[..$width].as_ptr().cast());
                    let shifted = $shift_right(words, _mm_cvtsi32_si128(lowest as i32));
                    Self($convert($and_words(shifted, $set1_words(((1u32 << count) - 1) as i32))))
                }
            }
            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                Self(unsafe { $fmadd(self.0, factor.0, addend.0) })
            }
            #[inline(always)]
            fn neg_mul_add(self, factor: Self, minuend: Self) -> Self {
                Self(unsafe { $fnmadd(self.0, factor.0, minuend.0) })
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(unsafe { $sqrt(self.0) })
            }
            #[inline(always)]
            fn abs(self) -> Self {
                Self(unsafe { $from_bits($andnot($to_bits($set1(-0.0)), $to_bits(self.0))) })
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(unsafe { $min(self.0, other.0) })
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(unsafe { $max(self.0, other.0) })
            }
            #[inline(always)]
            fn times_sign_of(self, sign: Self) -> Self {
                Self(unsafe {
                    $from_bits($xor($to_bits(self.0), $and($to_bits(sign.0), $to_bits($set1(-0.0)))))
                })
            }
            #[inline(always)]
            fn shift_into_exponent(self) -> Self {
                Self(unsafe { $from_bits($shift_left($to_bits(self.0))) })
            }
            #[inline(always)]
            fn rotate_groups(self, group: usize, step: usize) -> Self {
                let words = size_of::<$real>() as i32 / 4;
                Self(unsafe {
                    $from_bits($rotate_words(
                        $to_bits(self.0),
                        group as i32 * words,
                        (step as i32).wrapping_mul(words),
                    ))
                })
            }
            #[inline(always)]
            fn less_than(self, other: Self) -> $mask {
                unsafe { $compare::<_CMP_LT_OQ>(self.0, other.0) }
            }
            #[inline(always)]
            fn zero_unless_less(self, low: Self, high: Self) -> Self {
                Self(unsafe { $keep(low.less_than(high), self.0) })
            }
            #[inline(always)]
            fn is_negative(self) -> $mask {
                let $lanes = self.0;
                #[allow(unused_unsafe)]
                unsafe {
                    $is_negative
                }
            }
            #[inline(always)]
            fn select($choice: $mask, Self($if_true): Self, Self($if_false): Self) -> Self {
                Self(unsafe { $select })
            }
            #[inline(always)]
            fn opaque(self) -> Self {
                #[target_feature(enable = $features)]
                #[inline]
                fn hide(mut value: $register) -> $register {
                    unsafe { asm!("/* {0} */", inout($class) value, options(pure, nomem, nostack, preserves_flags)) };
                    value
                }
                Self(unsafe { hide(self.0) })
            }
            #[inline(always)]
            fn prefetch(line: *const u8) {
                unsafe { _mm_prefetch::<_MM_HINT_T0>(line.cast()) }
            }
            #[inline(always)]
            fn mask_bits(mask: $mask) -> u32 {
                #[allow(unused_unsafe)]
                unsafe {
                    $mask_bits(mask) as u32
                }
            }
            #[inline(always)]
            fn mask_from_bits($bits: u32) -> $mask {
                #[allow(unused_unsafe)]
                unsafe {
                    $mask_from_bits
                }
            }
        }
    };
}

/// `rotate_groups` for 32-bit words.
macro_rules! rotate_words {
    ($name:ident($register:ty), $set1:ident, $add:ident, $and:ident, $xor:ident, $permute:expr) => {
        #[inline(always)]
        unsafe fn $name(words: $register, group: i32, step: i32) -> $register {
            // SAFETY: see the top of the file. Any bits make a register.
            unsafe {
                let places: [i32; size_of::<$register>() / 4] = core::array::from_fn(|place| place as i32);
                let places = core::mem::transmute::<[i32; size_of::<$register>() / 4], $register>(places);
                let changed = $xor(places, $add(places, $set1(step)));
                $permute(words, $xor(places, $and(changed, $set1(group - 1))))
            }
        }
    };
}

#[inline(always)]
unsafe fn permute_512(words: __m512i, places: __m512i) -> __m512i {
    // SAFETY: see the top of the file.
    unsafe { _mm512_permutexvar_epi32(places, words) }
}

rotate_words!(
    rotate_words_256(__m256i),
    _mm256_set1_epi32,
    _mm256_add_epi32,
    _mm256_and_si256,
    _mm256_xor_si256,
    _mm256_permutevar8x32_epi32
);
rotate_words!(
    rotate_words_512(__m512i),
    _mm512_set1_epi32,
    _mm512_add_epi32,
    _mm512_and_si512,
    _mm512_xor_si512,
    permute_512
);

// An AVX2 mask is read by its sign bits alone, so a number is its own `is_negative`.
x86_lanes! {
    Avx2F32(__m256), f32, 8, __m256, "avx2,fma,popcnt", ymm_reg, avx2_f32,
    [_mm256_set1_ps, _mm256_loadu_ps, _mm256_storeu_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps, _mm256_div_ps,
     _mm256_fmadd_ps, _mm256_fnmadd_ps, _mm256_sqrt_ps, _mm256_min_ps, _mm256_max_ps, _mm256_cmp_ps],
    bits: [_mm256_castps_si256, _mm256_castsi256_ps, _mm256_and_si256, _mm256_andnot_si256, _mm256_xor_si256,
           _mm256_slli_epi32::<23>, rotate_words_256],
    words: [_mm256_loadu_si256, _mm256_srl_epi32, _mm256_and_si256, _mm256_set1_epi32, _mm256_cvtepi32_ps],
    double: Avx2F64,
    is_negative(lanes) = lanes,
    select(mask, if_true, if_false) = _mm256_blendv_ps(if_false, if_true, mask),
    keep = _mm256_and_ps,
    mask_bits = _mm256_movemask_ps,
    mask_from_bits(bits) =
        _mm256_castsi256_ps(_mm256_sllv_epi32(_mm256_set1_epi32(bits as i32), _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24))),
}

x86_lanes! {
    Avx2F64(__m256d), f64, 4, __m256d, "avx2,fma,popcnt", ymm_reg, avx2_f64,
    [_mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_div_pd,
     _mm256_fmadd_pd, _mm256_fnmadd_pd, _mm256_sqrt_pd, _mm256_min_pd, _mm256_max_pd, _mm256_cmp_pd],
    bits: [_mm256_castpd_si256, _mm256_castsi256_pd, _mm256_and_si256, _mm256_andnot_si256, _mm256_xor_si256,
           _mm256_slli_epi64::<52>, rotate_words_256],
    words: [_mm_loadu_si128, _mm_srl_epi32, _mm_and_si128, _mm_set1_epi32, _mm256_cvtepi32_pd],
    double: Avx2F64,
    is_negative(lanes) = lanes,
    select(mask, if_true, if_false) = _mm256_blendv_pd(if_false, if_true, mask),
    keep = _mm256_and_pd,
    mask_bits = _mm256_movemask_pd,
    mask_from_bits(bits) =
        _mm256_castsi256_pd(_mm256_sllv_epi64(_mm256_set1_epi32(bits as i32), _mm256_setr_epi64x(31, 30, 29, 28))),
}

x86_lanes! {
    Avx512F32(__m512), f32, 16, __mmask16, "avx512f,avx2,fma,popcnt", zmm_reg, avx512_f32,
    [_mm512_set1_ps, _mm512_loadu_ps, _mm512_storeu_ps, _mm512_add_ps, _mm512_sub_ps, _mm512_mul_ps, _mm512_div_ps,
     _mm512_fmadd_ps, _mm512_fnmadd_ps, _mm512_sqrt_ps, _mm512_min_ps, _mm512_max_ps, _mm512_cmp_ps_mask],
    bits: [_mm512_castps_si512, _mm512_castsi512_ps, _mm512_and_si512, _mm512_andnot_si512, _mm512_xor_si512,
           _mm512_slli_epi32::<23>, rotate_words_512],
    words: [_mm512_loadu_si512, _mm512_srl_epi32, _mm512_and_si512, _mm512_set1_epi32, _mm512_cvtepi32_ps],
    double: Avx512F64,
    is_negative(lanes) = _mm512_cmplt_epi32_mask(_mm512_castps_si512(lanes), _mm512_setzero_si512()),
    select(mask, if_true, if_false) = _mm512_mask_blend_ps(mask, if_false, if_true),
    keep = _mm512_maskz_mov_ps,
    mask_bits = u32::from,
    mask_from_bits(bits) = bits as u16,
}

x86_lanes! {
    Avx512F64(__m512d), f64, 8, __mmask8, "avx512f,avx2,fma,popcnt", zmm_reg, avx512_f64,
    [_mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd, _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd, _mm512_div_pd,
     _mm512_fmadd_pd, _mm512_fnmadd_pd, _mm512_sqrt_pd, _mm512_min_pd, _mm512_max_pd, _mm512_cmp_pd_mask],
    bits: [_mm512_castpd_si512, _mm512_castsi512_pd, _mm512_and_si512, _mm512_andnot_si512, _mm512_xor_si512,
           _mm512_slli_epi64::<52>, rotate_words_512],
    words: [_mm256_loadu_si256, _mm256_srl_epi32, _mm256_and_si256, _mm256_set1_epi32, _mm512_cvtepi32_pd],
    double: Avx512F64,
    is_negative(lanes) = _mm512_cmplt_epi64_mask(_mm512_castpd_si512(lanes), _mm512_setzero_si512()),
    select(mask, if_true, if_false) = _mm512_mask_blend_pd(mask, if_false, if_true),
    keep = _mm512_maskz_mov_pd,
    mask_bits = u32::from,
    mask_from_bits(bits) = bits as u8,
}
