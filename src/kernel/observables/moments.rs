//! Each spin's order tensor, and the fourth moment of all about an axis.

use crate::error::Result;
use crate::lattice::{Plane, Strip, in_pairs_mut};
use crate::math::Vec3;
use crate::simd::{Kernel, Lanes, Ways, inlined};
use crate::sweep::Domain;

/// The mean of P₄(s·axis) over the free spins, for a unit `axis`.
pub fn order_p4(domain: &Domain, axis: [f64; 3]) -> Result<f64> {
    let [sum] = domain.sum_planes(&|index| domain.engine.run(Fourth(&domain.plane(index), axis)))?;
    Ok(sum / domain.free_sites())
}

struct Fourth<'a>(&'a Plane<'a, &'a [u8]>, [f64; 3]);

impl Kernel for Fourth<'_> {
    type Output = [f64; 1];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; 1] {
        let (numbers, mut ways) = (self.0.numbers::<V::Real>(), Ways::<V::Double, 1>::new());
        let (axis, splat) = (Vec3::splat(self.1), V::Double::splat);
        self.0.for_strips::<V::Double>(inlined!(|strip: &Strip| {
            let (spins, is_free) =
                (numbers.load::<V::Double, 3>(strip, 0), numbers.free_lanes::<V::Double>(strip));
            let [sum] = ways.at(strip.lane);
            for parity in 0..2 {
                let cosine = axis.dot(spins[parity].into());
                let square = cosine * cosine;
                let p4 =
                    square.mul_add(splat(35.0 / 8.0), splat(-30.0 / 8.0)).mul_add(square, splat(3.0 / 8.0));
                *sum = *sum + V::Double::select(is_free[parity], p4, splat(0.0));
            }
        }));
        ways.totals()
    }
}

/// Adds (3 s ⊗ s − 1)/2 to the sums of each free site.
pub fn add_order_tensors(domain: &Domain, sums: &mut [[f64; 9]]) {
    domain.fill_planes(sums, &|plane, sums| {
        in_pairs_mut(sums, |pairs| plane.engine.run(AddTensors(plane, pairs)))
    });
}

struct AddTensors<'a>(&'a Plane<'a, &'a [u8]>, &'a mut [[[f64; 9]; 2]]);

impl Kernel for AddTensors<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let (Self(plane, pairs), splat) = (self, V::Double::splat);
        let numbers = plane.numbers::<V::Real>();
        plane.for_strips::<V::Double>(inlined!(|strip: &Strip| {
            let (spins, is_free) =
                (numbers.load::<V::Double, 3>(strip, 0), numbers.free_lanes::<V::Double>(strip));
            if V::Double::mask_bits(is_free[0]) | V::Double::mask_bits(is_free[1]) == 0 {
                return;
            }
            strip.look_ahead::<V::Double, _>(plane.grid, pairs.as_ptr());
            let mut terms = [[splat(0.0); 9]; 2];
            for parity in 0..2 {
                let [x, y, z] = spins[parity];
                let weight = V::Double::select(is_free[parity], splat(1.5), splat(0.0));
                let square = inlined!(|part: V::Double| part.mul_add(part, splat(-1.0 / 3.0)) * weight);
                let (xy, xz, yz) = (x * weight * y, x * weight * z, y * weight * z);
                terms[parity] = [square(x), xy, xz, xy, square(y), yz, xz, yz, square(z)];
            }
            // Padding adds zeros.
            strip.write_with(
                terms,
                inlined!(|place: usize, k: usize, [first, second]: [f64; 2]| {
                    let sums = &mut pairs[place].as_flattened_mut().as_chunks_mut::<2>().0[k];
                    *sums = [sums[0] + first, sums[1] + second];
                }),
            );
        }));
    }
}

/// Writes five components of each order tensor of a plane, whose scalar product for two spins is P₂(s·k). Rotors get
/// those of 2 s ⊗ s − 1, and sites that are not free get zeros.
pub fn copy_components(domain: &Domain, plane: usize, components: &mut [[f64; 5]]) {
    let (plane, is_planar) = (&domain.plane(plane), domain.forces.is_planar);
    in_pairs_mut(components, |pairs| domain.engine.run(Components { plane, is_planar, pairs }));
}

struct Components<'a> {
    plane: &'a Plane<'a, &'a [u8]>,
    is_planar: bool,
    pairs: &'a mut [[[f64; 5]; 2]],
}

impl Kernel for Components<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        const ROOT_THREE: f64 = 1.732_050_807_568_877_2;
        let (Self { plane, is_planar, pairs }, splat) = (self, V::Double::splat);
        let [along_z, across_z] = if is_planar { [0.0, ROOT_THREE / 0.75] } else { [1.5, ROOT_THREE] };
        let numbers = plane.numbers::<V::Real>();
        plane.for_strips::<V::Double>(inlined!(|strip: &Strip| {
            let spins = numbers.load::<V::Double, 3>(strip, 0);
            let is_free = numbers.free_lanes::<V::Double>(strip);
            let mut components = [[splat(0.0); 5]; 2];
            for parity in 0..2 {
                let [x, y, z] = spins[parity];
                let weight = inlined!(|weight| V::Double::select(is_free[parity], splat(weight), splat(0.0)));
                let (scaled_x, scaled_y) = (x * weight(across_z), y * weight(across_z));
                let zz = z.mul_add(z, splat(-1.0 / 3.0)) * weight(along_z);
                let split = scaled_y.neg_mul_add(y, scaled_x * x) * splat(0.5);
                components[parity] = [zz, split, scaled_x * y, scaled_x * z, scaled_y * z];
            }
            strip.write(components, pairs);
        }));
    }
}
