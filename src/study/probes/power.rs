//! The power at each wave vector of a lattice, and the correlation at each distance.
//!
//! Only lengths are wanted, so each point is summed with its mirror images along all axes. That leaves an eighth of the
//! grid: the octant, in which each coordinate runs up to half the side.

use super::fourier::{Fourier, TOGETHER};
use crate::study::run::Source;
use crate::study::vector::{place, position};
use core::array::from_fn;
use rustfft::num_complex::Complex64;

#[derive(Clone, Debug)]
pub struct Grid {
    /// That of the lattice. Zeros fill the rest of the grid.
    size: [usize; 3],
    pub sides: [usize; 3],
    pub octant: [usize; 3],
    /// The last axis that is longer than 1. The sites at one place along it make a plane.
    last: usize,
    fourier: [Fourier; 3],
}

/// The transforms of some fields, one after the other, and the sum of their powers.
pub struct Transforms<'a, 'w> {
    grid: &'a Grid,
    source: Source<'a, 'w>,
    /// The present field, transformed within each plane.
    planes: Vec<Complex64>,
    /// For each point of a plane, the power along the last axis of the octant.
    power: Vec<f64>,
}

/// The coordinate in the octant of one along a `side`.
fn folded(at: usize, side: usize) -> usize {
    at.min(side - at)
}

/// How many coordinates have that one.
fn images(at: usize, side: usize) -> f64 {
    if at == 0 || 2 * at == side { 1.0 } else { 2.0 }
}

impl Grid {
    pub fn new(size: [usize; 3], sides: [usize; 3]) -> Self {
        let last = size.iter().rposition(|&side| side > 1).unwrap_or(0);
        Self { size, sides, octant: sides.map(|side| side / 2 + 1), last, fourier: sides.map(Fourier::new) }
    }

    /// The points of the grid that one of the octant stands for.
    pub fn weight(&self, point: usize) -> f64 {
        let at = position(self.octant, point);
        (0..3).map(|axis| images(at[axis], self.sides[axis])).product()
    }

    fn plane_points(&self) -> usize {
        self.sides[..self.last].iter().product()
    }

    pub fn transforms<'a, 'w>(&'a self, source: Source<'a, 'w>) -> Transforms<'a, 'w> {
        let planes = vec![Complex64::ZERO; self.plane_points() * self.size[self.last]];
        Transforms {
            grid: self,
            source,
            planes,
            power: vec![0.0; self.plane_points() * self.octant[self.last]],
        }
    }

    /// Turns the power in the octant into the sums over the pairs of sites at each distance there.
    pub fn correlate(&self, values: &mut [f64]) {
        let mut lines = Vec::new();
        for axis in (0..3).filter(|&axis| self.sides[axis] > 1) {
            let (side, stride) = (self.sides[axis], self.octant[..axis].iter().product::<usize>());
            let blocks = (0..values.len()).step_by(stride * self.octant[axis]);
            let starts = Vec::from_iter(blocks.flat_map(|block| block..block + stride));
            for starts in starts.chunks(2 * TOGETHER) {
                // An even line has a real transform, so two lines share one.
                let pairs = || starts.chunks(2).map(|pair| [pair[0], pair[pair.len() - 1]]);
                lines.resize(pairs().len() * side, Complex64::ZERO);
                for (line, [first, second]) in lines.chunks_exact_mut(side).zip(pairs()) {
                    for at in 0..=side / 2 {
                        let both = Complex64::new(values[first + at * stride], values[second + at * stride]);
                        line[at] = both / images(at, side);
                    }
                    (1..side / 2).for_each(|at| line[side - at] = line[at]);
                }
                self.fourier[axis].transform(&mut lines);
                for (line, [first, second]) in lines.chunks_exact(side).zip(pairs()) {
                    for (at, both) in line[..=side / 2].iter().enumerate() {
                        let factor = images(at, side) / side as f64;
                        values[second + at * stride] = factor * both.im;
                        values[first + at * stride] = factor * both.re;
                    }
                }
            }
        }
    }
}

impl Transforms<'_, '_> {
    /// Takes in the field that has a `value` for the place and the components of each site.
    pub fn add(&mut self, value: impl Fn(usize, &[f64; 5]) -> Complex64 + Sync) {
        self.transform_planes(value);
        let Self { grid, source, planes, power } = self;
        let (fourier, length) = (&grid.fourier[grid.last], grid.octant[grid.last]);
        let mut parts = Vec::from_iter((0..).step_by(TOGETHER).zip(power.chunks_mut(TOGETHER * length)));
        source.share_out(&mut parts, |share| {
            let mut lines = Vec::new();
            for (first, power) in share {
                let columns = *first..*first + power.len() / length;
                fourier.of_columns(planes, grid.plane_points(), columns, &mut lines);
                for (power, line) in power.chunks_exact_mut(length).zip(lines.chunks_exact(fourier.length()))
                {
                    let (ahead, back) = line.split_at(length);
                    power.iter_mut().zip(ahead).for_each(|(sum, value)| *sum += value.norm_sqr());
                    power[1..]
                        .iter_mut()
                        .zip(back.iter().rev())
                        .for_each(|(sum, value)| *sum += value.norm_sqr());
                }
            }
        });
    }

    fn transform_planes(&mut self, value: impl Fn(usize, &[f64; 5]) -> Complex64 + Sync) {
        let Grid { size, sides, last, ref fourier, .. } = *self.grid;
        let (sites, points) = (size[..last].iter().product::<usize>(), self.grid.plane_points());
        let mut rest = &mut self.planes[..];
        let parts =
            self.source.batches().filter_map(|places| rest.split_off_mut(..places.len() / sites * points));
        self.source.fill(parts, |batch, planes| {
            if points > sites {
                planes.fill(Complex64::ZERO);
            }
            let start = place(sides, position(size, batch.places().start));
            for (first, row) in batch.rows() {
                let values = &mut planes[place(sides, first) - start..];
                for ((own, components), place) in values.iter_mut().zip(row).zip(place(size, first)..) {
                    *own = value(place, components);
                }
            }
            if last > 0 {
                fourier[0].transform(planes);
            }
            let mut lines = Vec::new();
            for plane in planes.chunks_exact_mut(points).filter(|_| last > 1 && sides[1] > 1) {
                fourier[1].transform_columns(plane, sides[0], &mut lines);
            }
        });
    }

    /// The transform of the last field, at a point of the whole grid.
    pub fn at(&self, point: usize) -> Complex64 {
        let (width, mut line) = (self.grid.plane_points(), Vec::new());
        let column = point % width;
        self.grid.fourier[self.grid.last].of_columns(&self.planes, width, column..column + 1, &mut line);
        line[point / width]
    }

    /// The sum of the powers of all fields, in the octant.
    pub fn power(self) -> Vec<f64> {
        let Grid { sides, octant, last, .. } = *self.grid;
        let mut sums = vec![0.0; octant.iter().product()];
        let stride = sums.len() / octant[last];
        for (point, power) in self.power.chunks_exact(octant[last]).enumerate() {
            let at = position(sides, point);
            let first = place(octant, from_fn(|axis| folded(at[axis], sides[axis])));
            sums.chunks_exact_mut(stride).zip(power).for_each(|(plane, power)| plane[first] += power);
        }
        sums
    }
}
