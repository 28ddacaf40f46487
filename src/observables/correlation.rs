//! What time correlations are built from: overlaps with an earlier state, and Fourier modes.

use crate::error::Result;
use crate::math::scalar::{dot, matrix, quadrupole, unit};
use crate::sweep::Domain;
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

pub fn with_earlier(domain: &Domain, earlier: &[[f64; 3]]) -> Result<Correlation> {
    let sums = domain.sum_free_sites(|place, spin| {
        let cosine = dot(unit(earlier[place]), spin);
        [cosine, 1.5 * cosine * cosine - 0.5]
    })?;
    let [c1, c2] = sums.map(|sum| sum / domain.free_sites());
    Ok(Correlation { c1, c2 })
}

/// The mode with `periods` whole waves along each axis of a lattice of `size`.
pub fn order_mode(domain: &Domain, size: [usize; 3], periods: [i32; 3]) -> Result<OrderMode> {
    let geometry = &domain.geometry;
    // The storage drops the axes of length 1, along which the phase is constant.
    let mut long_axes = (0..3).filter(|&axis| size[axis] > 1);
    let periods = geometry
        .extent
        .map(|length| if length > 1 { long_axes.next().map_or(0, |axis| periods[axis]) } else { 0 });
    let turns = |axis: usize, coordinate: usize| {
        let length = geometry.extent[axis] as i64;
        (i64::from(periods[axis]) * coordinate as i64).rem_euclid(length) as f64 / length as f64
    };
    let (step_sin, step_cos) = libm::sincos(-TAU * turns(0, 1));

    let sums = domain.sum_planes(&|plane| {
        let (mut sums, mut sin, mut cos) = ([0.0; 10], 0.0, 1.0);
        geometry.positions(plane..plane + 1).for_each(|position @ [x, y, _]| {
            // The phase is advanced by multiplication, and taken afresh before round-off builds up.
            (sin, cos) = if x % 64 == 0 {
                libm::sincos(-TAU * (turns(0, x) + turns(1, y) + turns(2, geometry.first_plane + plane)))
            } else {
                (sin * step_cos + cos * step_sin, cos * step_cos - sin * step_sin)
            };
            let site = geometry.site(position);
            if domain.is_free(site) {
                for (index, part) in quadrupole(domain.spin(site)).into_iter().enumerate() {
                    sums[index] += part * cos;
                    sums[5 + index] += part * sin;
                }
            }
        });
        sums
    })?;
    let mean =
        |first: usize| matrix(core::array::from_fn(|index| 1.5 * sums[first + index] / domain.free_sites()));
    Ok(OrderMode { real: mean(0), imaginary: mean(5) })
}
