//! The sites that a particle touches, and its marks on them.

use super::{Grid, Plane, Site, WEIGHT_ROW};
use crate::math::scalar::plus;
use crate::model::{Particle, Role, Touch};
use crate::simd::{Precision, Real, inlined};

/// The coordinates along one axis of the storage that a particle may touch.
#[derive(Clone, Copy)]
pub struct Span {
    /// The first, and its offset from the centre. The others follow, around the periodic face if need be.
    first: usize,
    offset: f64,
    pub count: usize,
    side: usize,
}

impl Span {
    /// The coordinate of step number `index`, and its offset.
    #[inline(always)]
    pub fn at(self, index: usize) -> (usize, f64) {
        let at = self.first + index;
        (if at < self.side { at } else { at - self.side }, self.offset + index as f64)
    }

    /// The step that has this coordinate.
    pub fn index_of(self, at: usize) -> Option<usize> {
        Some(if at < self.first { at + self.side } else { at } - self.first)
            .filter(|&index| index < self.count)
    }
}

impl Grid {
    /// For a particle that fits the box.
    pub fn span(&self, particle: &Particle, edge: f64, axis: usize) -> Span {
        let side = self.extent[axis];
        if side == 1 {
            return Span { first: 0, offset: 0.0, count: 1, side };
        }
        let (centre, reach) = (particle.centre[self.axes[axis]], particle.reach(edge));
        // This is slow, and only a centre far from the box needs it.
        let centre = if centre.abs() < 1e9 { centre } else { libm::fmod(centre, side as f64) };
        let lowest = (centre - reach) as i64 + i64::from(centre >= reach);
        let count = ((centre + reach - lowest as f64 + 1.0) as usize).min(side);
        Span { first: lowest.rem_euclid(side as i64) as usize, offset: lowest as f64 - centre, count, side }
    }

    /// Visits the sites that `particle` touches in one of this rank's planes, with their offsets from its start.
    #[inline(always)]
    pub fn for_touches(
        &self,
        particle: &Particle,
        edge: f64,
        plane: usize,
        mut visit: impl FnMut(Site, Touch),
    ) {
        let planes = self.span(particle, edge, 2);
        let Some(level) = planes.index_of(self.first_plane + plane) else { return };
        let [columns, rows] = [0, 1].map(|axis| self.span(particle, edge, axis));
        let along = |axis: usize, length: f64| {
            core::array::from_fn::<_, 3, _>(|own| if own == self.axes[axis] { length } else { 0.0 })
        };
        let (step, to_plane) = (along(0, 1.0), along(2, planes.at(level).1));
        for row in 0..rows.count {
            let (y, to_row) = rows.at(row);
            let start = plus(to_plane, 1.0, along(1, to_row));
            for column in 0..columns.count {
                let (x, to_column) = columns.at(column);
                if let Some(touch) = particle.touch(edge, plus(start, to_column, step)) {
                    visit(self.site_within([x, y, plane]), touch);
                }
            }
        }
    }
}

impl Plane<'_, &mut [u8]> {
    /// Makes its strengths and tensors those of `particles`, with the tensors in units of `unit`. Returns the square of
    /// the strongest.
    pub fn set_particles(&mut self, particles: &[Particle], edge: f64, unit: f64) -> f64 {
        match self.engine.precision() {
            Precision::F32 => set::<f32>(self, particles, edge, unit),
            Precision::F64 => set::<f64>(self, particles, edge, unit),
        }
    }
}

fn set<R: Real>(plane: &mut Plane<&mut [u8]>, particles: &[Particle], edge: f64, unit: f64) -> f64 {
    let (grid, index) = (plane.grid, plane.index);
    plane.clear_tensors();
    plane.clear_strengths::<R>();
    let (mut numbers, mut strongest) = (plane.numbers_mut::<R>(), 0.0_f64);
    for particle in particles {
        let hold = particle.anchoring / unit;
        grid.for_touches(
            particle,
            edge,
            index,
            inlined!(|site: Site, touch: Touch| {
                let Role::Free(strength) = Role::of(numbers.get_rows(site, WEIGHT_ROW)) else { return };
                numbers.set(site, WEIGHT_ROW, Role::Free(strength * touch.factor).weight_and_share());
                let (earlier, added) =
                    (numbers.get_rows::<5>(site, grid.host_row), touch.tensor(hold * touch.slope));
                let sum @ [xx, yy, xy, xz, yz] = core::array::from_fn(|part| earlier[part] + added[part]);
                numbers.set(site, grid.host_row, sum);
                strongest = strongest.max(3.0 * (xx * xx + yy * yy + xx * yy + xy * xy + xz * xz + yz * yz));
            }),
        );
    }
    strongest
}
