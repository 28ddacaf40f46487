//! The short axes of molecules. They have rows of their own, laid out like those of the spins, so one gatherer serves both.
//!
//! A wall's molecule has no b = 2 (x⊗x − 1/3) + q. So such a site holds its long axis again in these rows, with −1/2 of
//! its weight.

use super::{Plane, Site, WEIGHT_ROW};
use crate::math::scalar::{dot, plus, unit};
use crate::model::Role;
use crate::simd::{Precision, Real};

/// Two axes count as parallel where the square of the sine between them is below this.
const PARALLEL: f64 = 1e-10;

/// The unit vector across the unit vector `long` that is nearest to `wanted`. None if those are parallel.
pub fn across(long: [f64; 3], wanted: [f64; 3]) -> Option<[f64; 3]> {
    let rest_of = |vector| plus(vector, -dot(vector, long) / dot(long, long), long);
    let rest = rest_of(unit(wanted));
    // Twice, since the first time may cancel most digits.
    (dot(rest, rest) > PARALLEL).then(|| unit(rest_of(rest)))
}

/// A short axis for a molecule that has been given none: that nearest to x, or to y where x is near the long axis.
pub fn usual(long: [f64; 3]) -> [f64; 3] {
    let wanted = if long[0].abs() < 0.9 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    across(long, wanted).unwrap_or(wanted)
}

/// What a site's short axis should be near to, from its place in the plane, its long axis and its present short one.
pub type Wish<'a> = dyn FnMut(usize, [f64; 3], [f64; 3]) -> [f64; 3] + 'a;

impl Plane<'_, &mut [u8]> {
    /// Makes the rows of the short axes agree with the spins and the walls. A `wish` that the kernels could have left
    /// is stored as it is.
    pub fn set_short_axes(&mut self, wish: &mut Wish) {
        fn set<R: Real>(plane: &mut Plane<&mut [u8]>, wish: &mut Wish) {
            let (grid, index, has_walls) = (plane.grid, plane.index, plane.has_walls);
            let (mut numbers, row, mut place) = (plane.numbers_mut::<R>(), grid.short_row(), 0);
            grid.for_sites(index, |site| {
                let long = numbers.get_rows(site, 0);
                let weights = if has_walls {
                    numbers.get_rows(site, WEIGHT_ROW)
                } else {
                    Role::PLAIN.weight_and_share()
                };
                let (short, weights) = match Role::of(weights) {
                    Role::Fixed(weight) => (long, [-weight / 2.0; 2]),
                    Role::Free(_) => {
                        (storable::<R>(long, wish(place, long, numbers.get_rows(site, row))), weights)
                    }
                };
                numbers.set(site, row, short);
                if has_walls {
                    numbers.set(site, row + WEIGHT_ROW, weights);
                }
                place += 1;
            });
        }
        match self.engine.precision() {
            Precision::F32 => set::<f32>(self, wish),
            Precision::F64 => set::<f64>(self, wish),
        }
    }
}

fn storable<R: Real>(long: [f64; 3], wanted: [f64; 3]) -> [f64; 3] {
    let is_stored = wanted.iter().all(|&part| part.abs() <= 2.0 && R::round_from(part).widen() == part);
    let rounding = 16.0 * R::EPSILON;
    if is_stored && dot(wanted, long).abs() <= rounding && (dot(wanted, wanted) - 1.0).abs() <= rounding {
        return wanted;
    }
    // Products of smaller parts would be subnormal, and slow.
    let short = across(long, wanted).unwrap_or_else(|| usual(long));
    short.map(|part| if part.abs() > R::TINY_ROOT { part } else { 0.0 })
}

impl Plane<'_, &[u8]> {
    /// A site that is not free gets the [`usual`] one.
    pub fn get_short_axes(&self, axes: &mut [[f64; 3]]) {
        fn get<R: Real>(plane: &Plane<&[u8]>, site: Site) -> [f64; 3] {
            let numbers = plane.numbers::<R>();
            match numbers.is_free(site) {
                true => numbers.get_rows(site, plane.grid.short_row()),
                false => usual(numbers.get_rows(site, 0)),
            }
        }
        let get = if self.engine.precision() == Precision::F32 { get::<f32> } else { get::<f64> };
        let mut axes = axes.iter_mut();
        self.grid
            .for_sites(self.index, |site| axes.next().into_iter().for_each(|axis| *axis = get(self, site)));
    }
}
