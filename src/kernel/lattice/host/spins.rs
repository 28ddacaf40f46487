//! A host's spins: checking them, and copying them in and out.

use crate::error::Error;
use crate::lattice::{Plane, Readable, Stretch, Strip, Writable, in_pairs, in_pairs_mut};
use crate::math::Vec3;
use crate::math::scalar::has_direction;
use crate::simd::{Doubles, Engine, Kernel, Lanes, Real, inlined};
use core::hint::black_box;

/// What is wrong with the first of `spins` that has no direction.
pub fn first_fault<H: Real>(engine: Engine, spins: &[[H; 3]]) -> Option<Error> {
    struct AreSound<'a, H>(&'a [[H; 3]]);
    impl<H: Real> Kernel for AreSound<'_, H> {
        type Output = bool;
        #[inline(always)]
        fn run<V: Lanes>(self) -> bool {
            let mut are_sound = true;
            for &spin in self.0 {
                are_sound &= has_direction(spin);
            }
            are_sound
        }
    }
    if engine.run_on_doubles(AreSound(spins)) {
        return None;
    }
    // Hidden, or the compiler would compare the numbers themselves, and a NaN would trap.
    let is_zero = |spin: &[H; 3]| black_box(spin.map(H::magnitude)) == [H::Magnitude::default(); 3];
    spins
        .iter()
        .find(|&&spin| !has_direction(spin))
        .map(|spin| if is_zero(spin) { Error::SpinZero } else { Error::SpinNotFinite })
}

impl Plane<'_, &mut [u8]> {
    /// `spins` is this plane's part of an array without a fault.
    pub fn set_spins<H: Real>(&mut self, spins: &[[H; 3]]) {
        in_pairs(spins, |pairs| self.set_some_spins(self.whole(), pairs.into()));
    }

    pub fn set_some_spins<H: Real>(&mut self, stretch: Stretch, pairs: Readable<[[H; 3]; 2]>) {
        struct Set<'a, 'p, 'b, H>(&'a mut Plane<'p, &'b mut [u8]>, Stretch, Readable<'a, [[H; 3]; 2]>);
        impl<H: Real> Kernel for Set<'_, '_, '_, H> {
            type Output = ();
            #[inline(always)]
            fn run<V: Lanes>(self) {
                let Self(plane, Stretch { blocks, scale }, pairs) = self;
                let (grid, index, mut numbers) = (plane.grid, plane.index, plane.numbers_mut::<V::Real>());
                grid.for_marked_strips::<V::Double>(
                    index,
                    blocks,
                    scale,
                    inlined!(|strip: &Strip| {
                        let [even, odd] = strip.read::<V::Double, H, 3>(&pairs);
                        numbers.store(
                            strip,
                            0,
                            [
                                storable::<V::Double, V::Real>(even.into()).into(),
                                storable::<V::Double, V::Real>(odd.into()).into(),
                            ],
                        );
                    }),
                );
            }
        }
        self.engine.run(Set(self, stretch, pairs));
    }
}

impl Plane<'_, &[u8]> {
    pub fn get_spins<H: Real>(&self, spins: &mut [[H; 3]]) {
        in_pairs_mut(spins, |pairs| self.get_some_spins(self.whole(), pairs.into()));
    }

    pub fn get_some_spins<H: Real>(&self, stretch: Stretch, pairs: Writable<[[H; 3]; 2]>) {
        struct Get<'a, H>(&'a Plane<'a, &'a [u8]>, Stretch, Writable<'a, [[H; 3]; 2]>);
        impl<H: Real> Kernel for Get<'_, H> {
            type Output = ();
            #[inline(always)]
            fn run<V: Lanes>(self) {
                let Self(plane, Stretch { blocks, scale }, mut pairs) = self;
                let numbers = plane.numbers::<V::Real>();
                plane.grid.for_marked_strips::<V::Double>(
                    plane.index,
                    blocks,
                    scale,
                    inlined!(|strip: &Strip| strip.write(numbers.load::<V::Double, 3>(strip, 0), &mut pairs)),
                );
            }
        }
        self.engine.run(Get(self, stretch, pairs));
    }
}

/// The unit vectors to store in the precision `R`, for finite vectors that are not zero.
///
/// One that the kernels could have left stays as it is. A new one loses the components whose products
/// would be subnormal, which many processors are slow at.
#[inline(always)]
pub fn storable<D: Doubles, R: Real>(vector: Vec3<D>) -> Vec3<D> {
    let (vector, one) = (vector.within_range(), D::splat(1.0));
    let squared = vector.dot(vector);
    let (mut unit, mut error) = (vector * (one / squared.sqrt()), (squared - one).abs());
    if R::EPSILON > f64::EPSILON {
        error = (D::extra_digits(vector.into()) - one).mul_add(D::splat(1.0 / f64::EPSILON), error);
    } else {
        unit = unit.renormalized();
    }
    Vec3::select(D::splat(8.0 * R::EPSILON).less_than(error), unit.without_parts_below(R::TINY_ROOT), vector)
}
