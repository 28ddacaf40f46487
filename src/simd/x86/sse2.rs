//! The portable back end of x86-64, where every processor has SSE2. `wide` would serve, but takes as long to compile
//! as a third of this crate. Each `unsafe` is sound as the parent module says.

use crate::simd::doubles::EXTRA_DIGITS;
use crate::simd::{Doubles, Lanes, Real};
use bytemuck::cast;
use core::arch::asm;
use core::arch::x86_64::*;
use core::ops::{Add, Div, Mul, Neg, Sub};

/// What later sets have as one instruction.
macro_rules! stand_ins {
    ($register:ty, $fmadd:ident, $fnmadd:ident, $less:ident = [$fused:ident, $negated:ident, $mul:ident, $add:ident, $sub:ident, $cmplt:ident]) => {
        #[inline(always)]
        unsafe fn $fmadd(a: $register, b: $register, c: $register) -> $register {
            unsafe { if cfg!(target_feature = "fma") { $fused(a, b, c) } else { $add($mul(a, b), c) } }
        }
        #[inline(always)]
        unsafe fn $fnmadd(a: $register, b: $register, c: $register) -> $register {
            unsafe { if cfg!(target_feature = "fma") { $negated(a, b, c) } else { $sub(c, $mul(a, b)) } }
        }
        #[inline(always)]
        unsafe fn $less<const LESS: i32>(a: $register, b: $register) -> $register {
            unsafe { $cmplt(a, b) }
        }
    };
}

stand_ins!(
    __m128,
    fmadd_ps,
    fnmadd_ps,
    less_ps = [_mm_fmadd_ps, _mm_fnmadd_ps, _mm_mul_ps, _mm_add_ps, _mm_sub_ps, _mm_cmplt_ps]
);
stand_ins!(
    __m128d,
    fmadd_pd,
    fnmadd_pd,
    less_pd = [_mm_fmadd_pd, _mm_fnmadd_pd, _mm_mul_pd, _mm_add_pd, _mm_sub_pd, _mm_cmplt_pd]
);

#[inline(always)]
unsafe fn rotate_words(words: __m128i, group: i32, step: i32) -> __m128i {
    let words: [u32; 4] = cast(words);
    cast(
        [0, 1, 2, 3]
            .map(|place: i32| words[(place & -group | place.wrapping_add(step) & (group - 1)) as usize]),
    )
}

/// All ones in each word that has its bit of `places` set in `bits`.
#[inline(always)]
unsafe fn spread(bits: u32, places: [u32; 4]) -> __m128i {
    unsafe { _mm_cmpeq_epi32(_mm_and_si128(_mm_set1_epi32(bits as i32), cast(places)), cast(places)) }
}

x86_lanes! {
    pub Sse2F32(__m128), f32, 4, __m128, "sse2", xmm_reg, sse2_f32,
    [_mm_set1_ps, _mm_loadu_ps, _mm_storeu_ps, _mm_add_ps, _mm_sub_ps, _mm_mul_ps, _mm_div_ps,
     fmadd_ps, fnmadd_ps, _mm_sqrt_ps, _mm_min_ps, _mm_max_ps, less_ps],
    bits: [_mm_castps_si128, _mm_castsi128_ps, _mm_and_si128, _mm_andnot_si128, _mm_xor_si128,
           _mm_slli_epi32::<23>, rotate_words],
    words: [_mm_loadu_si128, _mm_srl_epi32, _mm_and_si128, _mm_set1_epi32, _mm_cvtepi32_ps],
    double: Sse2F64,
    is_negative(lanes) = cast(_mm_srai_epi32::<31>(cast(lanes))),
    select(mask, if_true, if_false) = _mm_or_ps(_mm_and_ps(mask, if_true), _mm_andnot_ps(mask, if_false)),
    keep = _mm_and_ps,
    mask_bits = _mm_movemask_ps,
    mask_from_bits(bits) = cast(spread(bits, [1, 2, 4, 8])),
}

x86_lanes! {
    pub Sse2F64(__m128d), f64, 2, __m128d, "sse2", xmm_reg, sse2_f64,
    [_mm_set1_pd, _mm_loadu_pd, _mm_storeu_pd, _mm_add_pd, _mm_sub_pd, _mm_mul_pd, _mm_div_pd,
     fmadd_pd, fnmadd_pd, _mm_sqrt_pd, _mm_min_pd, _mm_max_pd, less_pd],
    bits: [_mm_castpd_si128, _mm_castsi128_pd, _mm_and_si128, _mm_andnot_si128, _mm_xor_si128,
           _mm_slli_epi64::<52>, rotate_words],
    words: [_mm_loadu_si64, _mm_srl_epi32, _mm_and_si128, _mm_set1_epi32, _mm_cvtepi32_pd],
    double: Sse2F64,
    is_negative(lanes) = cast(_mm_shuffle_epi32::<0xf5>(_mm_srai_epi32::<31>(cast(lanes)))),
    select(mask, if_true, if_false) = _mm_or_pd(_mm_and_pd(mask, if_true), _mm_andnot_pd(mask, if_false)),
    keep = _mm_and_pd,
    mask_bits = _mm_movemask_pd,
    mask_from_bits(bits) = cast(spread(bits, [1, 1, 2, 2])),
}

impl Doubles for Sse2F64 {
    #[inline(always)]
    fn widen<R: Real>(values: &[R]) -> Self {
        Self::load(&[values[0].widen(), values[1].widen()])
    }
    #[inline(always)]
    fn round_into<R: Real>(self, values: &mut [R]) {
        let [first, second] = cast(self);
        (values[1], values[0]) = (R::round_from(second), R::round_from(first));
    }
    #[inline(always)]
    fn from_pairs<R: Real>(pair: impl Fn(usize) -> [R; 2]) -> [Self; 2] {
        let [[a, b], [c, d]] = [pair(0), pair(1)];
        [Self::widen(&[a, c]), Self::widen(&[b, d])]
    }
    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [f32; 4]) -> [Self; 4] {
        let [[a, b, c, d], [e, f, g, h]] = [quad(0), quad(1)];
        [Self::widen(&[a, e]), Self::widen(&[b, f]), Self::widen(&[c, g]), Self::widen(&[d, h])]
    }
    #[inline(always)]
    fn extra_digits([Self(x), Self(y), Self(z)]: [Self; 3]) -> Self {
        Self(unsafe {
            _mm_or_pd(_mm_and_pd(_mm_or_pd(_mm_or_pd(x, y), z), _mm_set1_pd(EXTRA_DIGITS)), _mm_set1_pd(1.0))
        })
    }
    #[inline(always)]
    fn into_pairs<R: Real>(vectors: [Self; 2], mut put: impl FnMut(usize, [R; 2])) {
        let [a, b, c, d] = cast(vectors);
        put(1, [R::round_from(b), R::round_from(d)]);
        put(0, [R::round_from(a), R::round_from(c)]);
    }
}
