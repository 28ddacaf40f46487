//! The core's peak rate of `f32` multiply-adds, against which slots are counted.

use lebwohl::Backend;
use std::hint::black_box;

/// Enough independent chains to keep two units with a latency of five cycles busy.
const CHAINS: usize = 12;
const ROUNDS: usize = 40_000;

/// Runs a burst of multiply-adds at the width of `backend`, and returns how many lanes it computed.
pub fn burst(backend: Backend) -> f64 {
    assert!(backend.is_available());
    let lanes = match backend {
        // SAFETY, for both: the library has found these instructions on this CPU.
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512 => unsafe { x86::avx512() },
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2 => unsafe { x86::avx2() },
        _ => chains([0.5; 4], |sum, factor| std::array::from_fn(|lane| mul_add(sum[lane], factor[lane]))),
    };
    (lanes * CHAINS * ROUNDS) as f64
}

/// Fused where the portable back end is.
fn mul_add(sum: f32, factor: f32) -> f32 {
    let is_fused = cfg!(any(target_arch = "aarch64", target_feature = "fma"));
    if is_fused { sum.mul_add(factor, factor) } else { sum * factor + factor }
}

#[inline(always)]
fn chains<V: Copy>(start: V, mul_add: impl Fn(V, V) -> V) -> usize {
    let (mut sums, factor) = (black_box([start; CHAINS]), black_box(start));
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = mul_add(*sum, factor);
        }
    }
    black_box(sums);
    size_of::<V>() / size_of::<f32>()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm256_fmadd_ps, _mm256_set1_ps, _mm512_fmadd_ps, _mm512_set1_ps};

    #[target_feature(enable = "avx2,fma")]
    pub fn avx2() -> usize {
        super::chains(_mm256_set1_ps(0.5), |sum, factor| _mm256_fmadd_ps(sum, factor, factor))
    }

    #[target_feature(enable = "avx512f")]
    pub fn avx512() -> usize {
        super::chains(_mm512_set1_ps(0.5), |sum, factor| _mm512_fmadd_ps(sum, factor, factor))
    }
}
