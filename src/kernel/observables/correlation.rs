//! What time correlations are built from: overlaps with an earlier state, and Fourier modes.

use crate::error::{Error, Result};
use crate::lattice::spins::first_fault;
use crate::lattice::{Plane, Scale, Strip, in_pairs};
use crate::math::scalar::matrix;
use crate::math::series::{cosine, sinc};
use crate::math::{Traceless, Vec3};
use crate::simd::{Doubles, Kernel, Lanes, WAYS, Ways, inlined};
use crate::sweep::{Domain, accumulate};
use core::f64::consts::TAU;

/// How far the spins have turned from an earlier state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Correlation {
    /// The mean of s(0)·s(t) over the free spins.
    pub c1: f64,
    /// The mean of P₂(s(0)·s(t)) over the free spins.
    pub c2: f64,
}

/// A Fourier mode of the order tensor: the mean of (3 s ⊗ s − 1)/2 · exp(−i k·r) over the free spins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OrderMode {
    /// The real part.
    pub real: [[f64; 3]; 3],
    /// The imaginary part.
    pub imaginary: [[f64; 3]; 3],
}

/// Collective. It fails on all ranks if a vector in `earlier` has no direction.
pub fn with_earlier(domain: &Domain, earlier: &[[f64; 3]]) -> Result<Correlation> {
    let (mut sums, mut fault) = ([0.0; 2], None);
    domain.fold_planes(
        &|index| {
            let plane = domain.plane(index);
            let earlier = &earlier[plane.places()];
            match first_fault(domain.engine, earlier) {
                Some(fault) => [f64::from(fault as i32), 0.0, 0.0],
                None => {
                    let [cosines, squares] =
                        in_pairs(earlier, |pairs| domain.engine.run(Overlaps(&plane, pairs)));
                    [0.0, cosines, squares]
                }
            }
        },
        |_, [code, cosines, squares]| {
            fault = fault.or(Error::from_code(code as i32));
            accumulate(&mut sums, [cosines, squares]);
        },
    )?;
    let [c1, square] = sums.map(|sum| sum / domain.free_sites());
    fault.map_or(Ok(Correlation { c1, c2: 1.5 * square - 0.5 }), Err)
}

/// A plane's sums of s(0)·s(t), and of its square.
struct Overlaps<'a>(&'a Plane<'a, &'a [u8]>, &'a [[[f64; 3]; 2]]);

impl Kernel for Overlaps<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 2] {
        let (numbers, mut ways) = (self.0.numbers::<V::Real>(), Ways::<V::Double, 2>::new());
        self.0.for_strips::<V::Double>(inlined!(|strip: &Strip| {
            let (then, now) =
                (strip.read::<V::Double, f64, 3>(self.1), numbers.load::<V::Double, 3>(strip, 0));
            let (is_free, [cosines, squares]) = (numbers.free_lanes::<V::Double>(strip), ways.at(strip.lane));
            for parity in 0..2 {
                let earlier = Vec3::from(then[parity]).within_range();
                let cosine = earlier.dot(now[parity].into()) / earlier.dot(earlier).sqrt();
                let cosine = V::Double::select(is_free[parity], cosine, V::Double::splat(0.0));
                (*cosines, *squares) = (*cosines + cosine, cosine.mul_add(cosine, *squares));
            }
        }));
        ways.totals()
    }
}

/// The mode with `periods` whole waves along each axis.
pub fn order_mode(domain: &Domain, periods: [i32; 3]) -> Result<OrderMode> {
    let grid = &domain.grid;
    let periods = grid.axes.map(|axis| periods[axis]);
    // Phases are counted in 2⁻⁶⁴ of a turn, so that whole turns drop out as the count wraps.
    let [along_x, row, along_z] = [0, 1, 2].map(|axis| {
        let length = grid.extent[axis] as i128;
        (((-i128::from(periods[axis])).rem_euclid(length) << 64) / length) as u64
    });
    let sums = domain.sum_planes(&|index| {
        let first = along_z.wrapping_mul((grid.first_plane + index) as u64);
        let scale = Scale::even(first, along_x.wrapping_mul(2), row);
        domain.engine.run(ModeSums { plane: &domain.plane(index), scale, along_x })
    })?;
    let mean =
        |first: usize| matrix(core::array::from_fn(|index| 1.5 * sums[first + index] / domain.free_sites()));
    Ok(OrderMode { real: mean(0), imaginary: mean(5) })
}

/// A plane's sums of s ⊗ s − 1/3 times the cosine of the phase, and times its sine.
struct ModeSums<'a> {
    plane: &'a Plane<'a, &'a [u8]>,
    /// The phases of the sites at even x.
    scale: Scale,
    along_x: u64,
}

impl Kernel for ModeSums<'_> {
    type Output = [f64; 10];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 10] {
        let Self { plane, scale, along_x } = self;
        let (numbers, mut ways) = (plane.numbers::<V::Real>(), Ways::<V::Double, 10>::new());
        let ([step_cos, step_sin], zero) =
            (cos_and_sin::<V::Double>(&[along_x; WAYS]), V::Double::splat(0.0));
        let blocks = 0..plane.grid.plane_blocks();
        plane.grid.for_marked_strips::<V::Double>(
            plane.index,
            blocks,
            scale,
            inlined!(|strip: &Strip| {
                let [cos, sin] = cos_and_sin::<V::Double>(&strip.marks);
                let phases = [
                    [cos, sin],
                    [sin.neg_mul_add(step_sin, cos * step_cos), cos.mul_add(step_sin, sin * step_cos)],
                ];
                let (spins, is_free) =
                    (numbers.load::<V::Double, 3>(strip, 0), numbers.free_lanes::<V::Double>(strip));
                let sums = ways.at(strip.lane);
                for parity in 0..2 {
                    let parts = Traceless::quadrupole(spins[parity].into()).parts();
                    for (sums, factor) in sums.chunks_exact_mut(5).zip(phases[parity]) {
                        let factor = V::Double::select(is_free[parity], factor, zero);
                        for index in 0..5 {
                            sums[index] = parts[index].mul_add(factor, sums[index]);
                        }
                    }
                }
            }),
        );
        ways.totals()
    }
}

/// Of phases in 2⁻⁶⁴ of a turn.
#[inline(always)]
fn cos_and_sin<D: Doubles>(phases: &[u64; WAYS]) -> [D; 2] {
    // The upper bits of each phase, and half a turn, as the fraction of a number in [1, 2).
    let mut turns = [0.0; WAYS];
    for lane in 0..D::WIDTH {
        turns[lane] = f64::from_bits((phases[lane] >> 12) ^ 1.5_f64.to_bits());
    }
    let quarter = (D::load(&turns) - D::splat(1.5)) * D::splat(TAU / 4.0);
    let squared = quarter * quarter;
    let [mut cos, mut sin] = [cosine::<D, 812_500>(squared), quarter * sinc::<D, 812_500>(squared)];
    for _ in 0..2 {
        [cos, sin] = [sin.neg_mul_add(sin, cos * cos), (sin + sin) * cos];
    }
    [cos, sin]
}
