//! Vectors of `f64`, in which sums are taken and a host's numbers are handled, whatever their precision.

use super::{Lanes, Real};

pub trait Doubles: Lanes<Real = f64> {
    /// The first `WIDTH` of `values`.
    fn widen<R: Real>(values: &[R]) -> Self;
    /// Overwrites the first `WIDTH` of `values`.
    fn round_into<R: Real>(self, values: &mut [R]);
    /// The firsts and the seconds of a pair of numbers for each lane.
    fn from_pairs<R: Real>(pair: impl Fn(usize) -> [R; 2]) -> [Self; 2];
    /// The same for four single numbers, which is quicker than two pairs.
    fn from_quads(quad: impl Fn(usize) -> [f32; 4]) -> [Self; 4];
    /// The inverse of `from_pairs`. The last lane is put first.
    fn into_pairs<R: Real>(vectors: [Self; 2], put: impl FnMut(usize, [R; 2]));
    /// More than 1 where a lane of any of `vectors` has digits beyond those of an `f32`, and else 1.
    fn extra_digits(vectors: [Self; 3]) -> Self;
}

/// The digits that an `f64` has and an `f32` lacks.
pub(super) const EXTRA_DIGITS: f64 = f64::from_bits((1 << 29) - 1);

/// Sites are added into this many sums in turn on every back end, which then all give the same bits.
pub const WAYS: usize = 8;

/// `N` sums, each of which takes up to two vectors.
pub struct Ways<D, const N: usize>([[D; N]; 2]);

impl<D: Doubles, const N: usize> Ways<D, N> {
    #[inline(always)]
    pub fn new() -> Self {
        const { assert!(2 * D::WIDTH >= WAYS) };
        Self([[D::splat(0.0); N]; 2])
    }

    /// The sums for the vector that starts with site number `site`.
    #[inline(always)]
    pub fn at(&mut self, site: usize) -> &mut [D; N] {
        &mut self.0[site % WAYS / D::WIDTH]
    }

    #[inline(always)]
    pub fn totals(&self) -> [f64; N] {
        let ([a, b], mut totals) = (&self.0, [0.0; N]);
        for index in 0..N {
            let sum = if const { D::WIDTH == WAYS } { a[index] } else { a[index] + b[index] };
            totals[index] = sum.opaque().sum_by_halves();
        }
        totals
    }
}
