//! The vector trait over which every algorithm is written, once.

use super::{Doubles, Real};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// `WIDTH` real numbers that are operated on together.
///
/// Every arithmetic operation is correctly rounded and works lane by lane, so two back ends that both fuse
/// `mul_add` give the same bits.
pub trait Lanes:
    bytemuck::Pod
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Real: Real;
    /// One truth value for each lane.
    type Mask: Copy;
    /// The same back end's vector of `f64`.
    type Double: Doubles;
    /// A divisor of [`BLOCK`](super::BLOCK).
    const WIDTH: usize;
    /// Whether it belongs to the portable back end.
    const IS_PORTABLE: bool = true;
    /// The most vectors in a tile: enough to spread the cost of starting one, and few enough for the first cache.
    const TILE: usize;
    /// An array of `TILE` elements.
    type Tile<T>: AsMut<[T]> + AsRef<[T]>;
    fn tile_of<T: Copy>(element: T) -> Self::Tile<T>;
    /// A quarter of that, or one block if that is more.
    type ShortTile<T>: AsMut<[T]> + AsRef<[T]>;
    fn short_tile_of<T: Copy>(element: T) -> Self::ShortTile<T>;

    /// Runs `work` in a function of its own that may use this back end's instructions.
    /// `work` must be `#[inline(always)]`, or it is compiled without them.
    fn enter<T>(work: impl FnOnce() -> T) -> T;

    fn splat(value: f64) -> Self;
    /// The first `WIDTH` of `values`.
    fn load(values: &[Self::Real]) -> Self;
    /// Overwrites the first `WIDTH` of `values`.
    fn store(self, values: &mut [Self::Real]);
    /// The integers that `count` bits of each word spell, from bit `lowest` up. `count` is below 32.
    fn from_bit_field(words: &[u32], lowest: u32, count: u32) -> Self;

    /// `self * factor + addend`.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// `minuend - self * factor`.
    fn neg_mul_add(self, factor: Self, minuend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `-self` in the lanes where `sign` has its sign bit set.
    fn times_sign_of(self, sign: Self) -> Self;
    /// The lowest bits of the significand, moved into the exponent field.
    fn shift_into_exponent(self) -> Self;

    /// Whether `rotate_groups` is quicker than loading the lanes again.
    const ROTATES_QUICKLY: bool;
    /// Gives each lane the value `step` lanes on, cyclically within its group. `group` divides `WIDTH`.
    fn rotate_groups(self, group: usize, step: usize) -> Self;

    fn less_than(self, other: Self) -> Self::Mask;
    /// `self` where `low` is less than `high`, and 0 elsewhere.
    fn zero_unless_less(self, low: Self, high: Self) -> Self;
    /// True where the sign bit is set.
    fn is_negative(self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    /// Bit `i` is lane `i`.
    fn mask_bits(mask: Self::Mask) -> u32;
    /// The inverse of `mask_bits`. Bits beyond the width do not count.
    fn mask_from_bits(bits: u32) -> Self::Mask;

    /// The same value, from a source that the compiler cannot see. It turns a choice between a new value
    /// and the stored one into a masked store, which is very slow on many processors. This stops that.
    #[inline(always)]
    fn opaque(self) -> Self {
        self
    }

    /// Asks for a cache line, which need not exist.
    #[inline(always)]
    fn prefetch(_line: *const u8) {}

    /// The sum of the lanes, taken by adding the upper half to the lower until one is left.
    #[inline(always)]
    fn sum_by_halves(self) -> f64 {
        let mut stored = [Self::Real::round_from(0.0); super::BLOCK];
        self.store(&mut stored);
        let mut lanes = stored.map(Real::widen);
        for half in [8, 4, 2, 1] {
            if half < Self::WIDTH {
                (0..half).for_each(|lane| lanes[lane] += lanes[lane + half]);
            }
        }
        lanes[0]
    }

    /// The largest lane, or 0 if that is more.
    #[inline(always)]
    fn largest(self) -> f64 {
        let mut lanes = [Self::Real::round_from(0.0); super::BLOCK];
        self.store(&mut lanes);
        lanes.into_iter().map(Real::widen).fold(0.0, f64::max)
    }

    /// The first lane.
    #[inline(always)]
    fn first(self) -> f64 {
        let mut lanes = [Self::Real::round_from(0.0); super::BLOCK];
        self.store(&mut lanes);
        lanes[0].widen()
    }
}
