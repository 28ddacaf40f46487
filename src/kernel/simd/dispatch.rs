//! Picks the instructions and the precision at run time.

use super::portable::{PortableF32, PortableF64};
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};
use super::{IS_SMALL_BUILD, Lanes};

/// The instructions that run the kernels. AVX2 and AVX-512 give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest one that this CPU has.
    #[default]
    Auto = 0,
    /// Eight `f32` lanes from the crate `wide`, on every target. It gives other bits where the build has no
    /// fused multiply-add.
    Portable = 1,
    /// Eight `f32` lanes, on x86-64 with AVX2 and FMA.
    Avx2 = 2,
    /// Sixteen `f32` lanes, on x86-64 with AVX-512F.
    Avx512 = 3,
}

impl Backend {
    /// Whether this CPU can run the back end.
    pub fn is_available(self) -> bool {
        Instructions::detect(self).is_some()
    }

    /// `"auto"`, `"portable"`, `"avx2"` or `"avx512"`.
    pub fn name(self) -> &'static str {
        self.c_name().to_str().unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn c_name(self) -> &'static core::ffi::CStr {
        match self {
            Self::Auto => c"auto",
            Self::Portable => c"portable",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
        }
    }
}

/// The precision in which spins are stored and moved. Sums are always taken in `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Single precision.
    #[default]
    F32 = 0,
    /// Double precision.
    F64 = 1,
}

impl Precision {
    /// The bytes of one number.
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

/// Work that is written once for all vector types.
pub trait Kernel {
    type Output;
    /// Must be `#[inline(always)]`, like all that it calls with a `V`.
    fn run<V: Lanes>(self) -> Self::Output;
}

#[inline(always)]
pub(super) fn run_on<V: Lanes, K: Kernel>(kernel: K) -> K::Output {
    V::enter(
        #[inline(always)]
        || kernel.run::<V>(),
    )
}

#[derive(Clone, Copy)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Instructions {
    fn detect(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Auto => {
                [Backend::Avx512, Backend::Avx2, Backend::Portable].into_iter().find_map(Self::detect)
            }
            Backend::Portable => Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => Avx512::detect().map(Self::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Backend::Avx2 | Backend::Avx512 => None,
        }
    }
}

/// A precision, and a back end that this CPU is known to have.
#[derive(Clone, Copy)]
pub struct Engine {
    instructions: Instructions,
    precision: Precision,
}

impl Engine {
    pub fn new(backend: Backend, precision: Precision) -> Option<Self> {
        Instructions::detect(backend).map(|instructions| Self { instructions, precision })
    }

    /// One for each back end that this processor runs.
    #[cfg(test)]
    pub fn available(precision: Precision) -> impl Iterator<Item = Self> {
        [Backend::Portable, Backend::Avx2, Backend::Avx512]
            .into_iter()
            .filter_map(move |backend| Self::new(backend, precision))
    }

    pub fn backend(self) -> Backend {
        match self.instructions {
            Instructions::Portable => Backend::Portable,
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) => Backend::Avx2,
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(_) => Backend::Avx512,
        }
    }

    pub fn precision(self) -> Precision {
        self.precision
    }

    /// For work that does not touch the storage, and so is compiled for one precision only.
    pub fn run_on_doubles<K: Kernel>(self, kernel: K) -> K::Output {
        match self.instructions {
            Instructions::Portable => run_on::<PortableF64, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(token) => token.run_on_doubles(kernel),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(token) => token.run_on_doubles(kernel),
        }
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match (self.instructions, self.precision) {
            (Instructions::Portable, Precision::F64) if !IS_SMALL_BUILD => run_on::<PortableF64, K>(kernel),
            (Instructions::Portable, _) => run_on::<PortableF32, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2(token), precision) => token.run(precision, kernel),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512(token), precision) => token.run(precision, kernel),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_back_end_runs_on_the_eight_lanes_of_wide() {
        struct VectorName;
        impl Kernel for VectorName {
            type Output = &'static str;
            fn run<V: Lanes>(self) -> &'static str {
                core::any::type_name::<V>()
            }
        }
        let engine = Engine::new(Backend::Portable, Precision::F32).unwrap();
        assert_eq!(engine.run(VectorName), core::any::type_name::<wide::f32x8>());
    }
}
