//! Conversions and shuffles for the vectors of `f64`. Each `unsafe` is sound as the parent module says.

use super::{Avx2F32, Avx2F64, Avx512F64};
use crate::simd::doubles::EXTRA_DIGITS;
use crate::simd::{Doubles, Lanes, Real, inlined};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use core::arch::x86_64::*;

const fn is_single<R>() -> bool {
    size_of::<R>() == 4
}

/// Two pairs of `f32`.
#[inline(always)]
fn join<R: Real>(low: [R; 2], high: [R; 2]) -> __m128 {
    unsafe { _mm_castpd_ps(_mm_set_pd(cast(high), cast(low))) }
}

#[inline(always)]
fn part<R: Real>(pairs: __m128) -> [[R; 2]; 2] {
    let [low, high]: [f64; 2] = cast(pairs);
    [cast(low), cast(high)]
}

// A register of the even lanes' pairs and one of the odd lanes' are two shuffles away from the result.
impl Doubles for Avx2F64 {
    #[inline(always)]
    fn widen<R: Real>(values: &[R]) -> Self {
        let values = &values[..4];
        if const { is_single::<R>() } {
            Self(unsafe { _mm256_cvtps_pd(_mm_loadu_ps(values.as_ptr().cast())) })
        } else {
            Self::load(cast_slice(values))
        }
    }
    #[inline(always)]
    fn round_into<R: Real>(self, values: &mut [R]) {
        let values = &mut values[..4];
        if const { is_single::<R>() } {
            unsafe { _mm_storeu_ps(values.as_mut_ptr().cast(), _mm256_cvtpd_ps(self.0)) }
        } else {
            self.store(cast_slice_mut(values))
        }
    }
    #[inline(always)]
    fn from_pairs<R: Real>(pair: impl Fn(usize) -> [R; 2]) -> [Self; 2] {
        unsafe {
            let [even, odd] = if const { is_single::<R>() } {
                [_mm256_cvtps_pd(join(pair(0), pair(2))), _mm256_cvtps_pd(join(pair(1), pair(3)))]
            } else {
                [
                    _mm256_set_m128d(cast(pair(2)), cast(pair(0))),
                    _mm256_set_m128d(cast(pair(3)), cast(pair(1))),
                ]
            };
            let [Self(even), Self(odd)] = [Self(even).opaque(), Self(odd).opaque()];
            [Self(_mm256_unpacklo_pd(even, odd)), Self(_mm256_unpackhi_pd(even, odd))]
        }
    }
    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [f32; 4]) -> [Self; 4] {
        // Widening comes first, since it is quicker from memory than from a register.
        let wide = inlined!(|lane: usize| Self::widen(&quad(lane)).opaque().0);
        let [a, b, c, d] = [wide(0), wide(1), wide(2), wide(3)];
        unsafe {
            let [even_ab, even_cd] = [_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)];
            let [odd_ab, odd_cd] = [_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)];
            [
                Self(_mm256_permute2f128_pd::<0x20>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd)),
            ]
        }
    }
    #[inline(always)]
    fn extra_digits([Self(x), Self(y), Self(z)]: [Self; 3]) -> Self {
        Self(unsafe {
            let digits = _mm256_and_pd(_mm256_or_pd(_mm256_or_pd(x, y), z), _mm256_set1_pd(EXTRA_DIGITS));
            _mm256_or_pd(digits, _mm256_set1_pd(1.0))
        })
    }
    #[inline(always)]
    fn into_pairs<R: Real>([Self(firsts), Self(seconds)]: [Self; 2], mut put: impl FnMut(usize, [R; 2])) {
        let [even, odd]: [[[R; 2]; 2]; 2] = unsafe {
            let [even, odd] = [_mm256_unpacklo_pd(firsts, seconds), _mm256_unpackhi_pd(firsts, seconds)];
            if const { is_single::<R>() } {
                [part(_mm256_cvtpd_ps(even)), part(_mm256_cvtpd_ps(odd))]
            } else {
                [cast(Self(even).opaque()), cast(Self(odd).opaque())]
            }
        };
        for index in (0..2).rev() {
            put(2 * index + 1, odd[index]);
            put(2 * index, even[index]);
        }
    }
}

impl Avx512F64 {
    /// The pairs of every second lane, from `first` on.
    #[inline(always)]
    fn of_alternate_pairs<R: Real>(pair: &impl Fn(usize) -> [R; 2], first: usize) -> Self {
        let [a, b, c, d] = [pair(first), pair(first + 2), pair(first + 4), pair(first + 6)];
        Self(unsafe {
            if const { is_single::<R>() } {
                _mm512_cvtps_pd(_mm256_set_m128(join(c, d), join(a, b)))
            } else {
                let low = _mm512_castpd256_pd512(_mm256_set_m128d(cast(b), cast(a)));
                _mm512_insertf64x4::<1>(low, _mm256_set_m128d(cast(d), cast(c)))
            }
        })
        .opaque()
    }

    #[inline(always)]
    fn pairs<R: Real>(self) -> [[R; 2]; 4] {
        if const { is_single::<R>() } {
            let [low, high]: [__m128; 2] = cast(unsafe { _mm512_cvtpd_ps(self.0) });
            cast([part::<R>(low), part(high)])
        } else {
            cast(self.opaque())
        }
    }
}

impl Doubles for Avx512F64 {
    #[inline(always)]
    fn widen<R: Real>(values: &[R]) -> Self {
        let values = &values[..8];
        if const { is_single::<R>() } {
            Self(unsafe { _mm512_cvtps_pd(_mm256_loadu_ps(values.as_ptr().cast())) })
        } else {
            Self::load(cast_slice(values))
        }
    }
    #[inline(always)]
    fn round_into<R: Real>(self, values: &mut [R]) {
        let values = &mut values[..8];
        if const { is_single::<R>() } {
            unsafe { _mm256_storeu_ps(values.as_mut_ptr().cast(), _mm512_cvtpd_ps(self.0)) }
        } else {
            self.store(cast_slice_mut(values))
        }
    }
    #[inline(always)]
    fn from_pairs<R: Real>(pair: impl Fn(usize) -> [R; 2]) -> [Self; 2] {
        let [Self(even), Self(odd)] =
            [Self::of_alternate_pairs(&pair, 0), Self::of_alternate_pairs(&pair, 1)];
        unsafe { [Self(_mm512_unpacklo_pd(even, odd)), Self(_mm512_unpackhi_pd(even, odd))] }
    }
    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [f32; 4]) -> [Self; 4] {
        let two = inlined!(|lane: usize| Avx2F32(unsafe {
            _mm256_set_m128(cast(quad(lane + 4)), cast(quad(lane)))
        })
        .opaque()
        .0);
        let [a, b, c, d] = [two(0), two(1), two(2), two(3)];
        unsafe {
            let [low_ab, low_cd] = [_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)];
            let [high_ab, high_cd] = [_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)];
            [
                Self(_mm512_cvtps_pd(_mm256_shuffle_ps::<0x44>(low_ab, low_cd))),
                Self(_mm512_cvtps_pd(_mm256_shuffle_ps::<0xee>(low_ab, low_cd))),
                Self(_mm512_cvtps_pd(_mm256_shuffle_ps::<0x44>(high_ab, high_cd))),
                Self(_mm512_cvtps_pd(_mm256_shuffle_ps::<0xee>(high_ab, high_cd))),
            ]
        }
    }
    #[inline(always)]
    fn extra_digits([Self(x), Self(y), Self(z)]: [Self; 3]) -> Self {
        Self(cast(unsafe {
            let any = _mm512_or_si512(_mm512_or_si512(cast(x), cast(y)), cast(z));
            _mm512_or_si512(_mm512_and_si512(any, cast([EXTRA_DIGITS; 8])), cast([1.0_f64; 8]))
        }))
    }
    #[inline(always)]
    fn into_pairs<R: Real>([Self(firsts), Self(seconds)]: [Self; 2], mut put: impl FnMut(usize, [R; 2])) {
        let even = Self(unsafe { _mm512_unpacklo_pd(firsts, seconds) }).pairs();
        let odd = Self(unsafe { _mm512_unpackhi_pd(firsts, seconds) }).pairs();
        for index in (0..4).rev() {
            put(2 * index + 1, odd[index]);
            put(2 * index, even[index]);
        }
    }
}
