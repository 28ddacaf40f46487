//! The host's tensor field, stored in units of its strongest tensor so that `f32` can hold any.

use super::strip::for_records;
use crate::lattice::{Plane, Readable, Stretch, Strip, in_pairs};
use crate::math::Traceless;
use crate::math::scalar::is_within;
use crate::model::MAX_FIELD;
use crate::simd::{Engine, Kernel, Lanes, Precision, Real, inlined};

/// The largest √(2/3 tr F²) of a plane's tensors, which no eigenvalue exceeds. None if an entry is out of range.
pub fn eigenvalue_bound<H: Real>(engine: Engine, tensors: &[[H; 9]]) -> Option<f64> {
    in_pairs(tensors, |pairs| bound_in_rows(engine, &pairs.into()))
}

/// The same, for rows with gaps between them.
pub fn bound_in_rows<H: Real>(engine: Engine, pairs: &Readable<[[H; 9]; 2]>) -> Option<f64> {
    let largest = largest_entry(engine, pairs)?;
    if largest == 0.0 {
        return Some(0.0);
    }
    // A power of two that brings the largest entry near to 1e120, where squares have the most room below.
    let exponent = (2 * 1023 + 400 - (largest.to_bits() >> 52)).min(2000);
    let factor = if needs_scaling::<H>() { f64::from_bits(exponent << 52) } else { 1.0 };
    let square = engine.run_on_doubles(LargestSquare { pairs, factor });
    Some(libm::sqrt(4.0 / 9.0 * square) / factor)
}

fn largest_entry<H: Real>(engine: Engine, pairs: &Readable<[[H; 9]; 2]>) -> Option<f64> {
    struct Largest<'a, H>(&'a Readable<'a, [[H; 9]; 2]>);
    impl<H: Real> Kernel for Largest<'_, H> {
        type Output = H::Magnitude;
        #[inline(always)]
        fn run<V: Lanes>(self) -> H::Magnitude {
            let mut largest = H::Magnitude::default();
            for row in self.0.rows() {
                for entry in row.as_flattened().as_flattened() {
                    largest = largest.max(entry.magnitude());
                }
            }
            largest
        }
    }
    let largest = engine.run_on_doubles(Largest(pairs));
    let is_finite = largest <= H::round_from(H::MAX).magnitude();
    is_finite
        .then(|| H::from_magnitude(core::hint::black_box(largest)).widen())
        .filter(|&largest| is_within(largest, MAX_FIELD))
}

/// The largest 3 tr F² / 2 of the tensors times `factor`.
struct LargestSquare<'a, H> {
    pairs: &'a Readable<'a, [[H; 9]; 2]>,
    factor: f64,
}

impl<H: Real> Kernel for LargestSquare<'_, H> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> f64 {
        let mut largest = V::Double::splat(0.0);
        for row in self.pairs.rows() {
            for_records(
                row,
                inlined!(|columns: [[V::Double; 9]; 2]| {
                    for entries in columns {
                        largest = largest.max(scaled_square::<V::Double, H>(entries, self.factor));
                    }
                }),
            );
        }
        largest.largest()
    }
}

/// The square of any `f32` is a normal `f64`.
const fn needs_scaling<H: Real>() -> bool {
    H::MAX > 1e150
}

/// 3 tr F² / 2, where F is the symmetric, traceless part of a matrix times `factor`.
#[inline(always)]
fn scaled_square<D: Lanes, H: Real>([xx, xy, xz, yx, yy, yz, zx, zy, zz]: [D; 9], factor: f64) -> D {
    let mut terms = [xx - zz, yy - zz, xy + yx, xz + zx, yz + zy];
    for term in terms.iter_mut().filter(|_| needs_scaling::<H>()) {
        *term = *term * D::splat(factor);
    }
    let [x, y, a, b, c] = terms;
    a.mul_add(a, b.mul_add(b, c * c)).mul_add(D::splat(0.75), x.mul_add(x - y, y * y))
}

impl Plane<'_, &mut [u8]> {
    /// Stores this plane's `tensors` times `factor`.
    pub fn set_tensors<H: Real>(&mut self, tensors: &[[H; 9]], factor: f64) {
        in_pairs(tensors, |pairs| self.set_some_tensors(self.whole(), pairs.into(), factor));
    }

    pub fn set_some_tensors<H: Real>(&mut self, stretch: Stretch, pairs: Readable<[[H; 9]; 2]>, factor: f64) {
        struct Set<'a, 'p, 'b, H>(&'a mut Plane<'p, &'b mut [u8]>, Stretch, Readable<'a, [[H; 9]; 2]>, f64);
        impl<H: Real> Kernel for Set<'_, '_, '_, H> {
            type Output = ();
            #[inline(always)]
            fn run<V: Lanes>(self) {
                let Self(plane, Stretch { blocks, scale }, pairs, factor) = self;
                let (grid, index, mut numbers) = (plane.grid, plane.index, plane.numbers_mut::<V::Real>());
                grid.for_marked_strips::<V::Double>(
                    index,
                    blocks,
                    scale,
                    inlined!(|strip: &Strip| {
                        strip.look_ahead::<V::Double, _>(grid, pairs.as_ptr());
                        let [even, odd] = strip.read::<V::Double, H, 9>(&pairs);
                        let [even, odd] = [Traceless::part_of(even, factor), Traceless::part_of(odd, factor)];
                        numbers.store(strip, grid.host_row, [even.parts(), odd.parts()]);
                    }),
                );
            }
        }
        self.engine.run(Set(self, stretch, pairs, factor));
    }

    pub fn clear_tensors(&mut self) {
        self.tensor_bytes().for_each(|bytes| bytes.fill(0));
    }

    pub fn scale_tensors(&mut self, factor: f64) {
        fn scale<R: Real>(bytes: &mut [u8], factor: f64) {
            for number in bytemuck::cast_slice_mut::<_, R>(bytes) {
                *number = R::round_from(number.widen() * factor);
            }
        }
        let scale = if self.engine.precision() == Precision::F32 { scale::<f32> } else { scale::<f64> };
        self.tensor_bytes().for_each(|bytes| scale(bytes, factor));
    }

    fn tensor_bytes(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let first = self.grid.host_row * self.grid.row_stride * self.engine.precision().bytes();
        self.sublattices.iter_mut().map(move |bytes| &mut bytes[first..])
    }
}
