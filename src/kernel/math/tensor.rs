//! Symmetric, traceless 3×3 tensors, one in each lane.

use super::Vec3;
use crate::simd::Lanes;

#[derive(Clone, Copy)]
pub struct Traceless<V> {
    pub xx: V,
    pub yy: V,
    pub xy: V,
    pub xz: V,
    pub yz: V,
}

impl<V: Lanes> Traceless<V> {
    #[inline(always)]
    pub fn splat([xx, yy, xy, xz, yz]: [f64; 5]) -> Self {
        Self { xx: V::splat(xx), yy: V::splat(yy), xy: V::splat(xy), xz: V::splat(xz), yz: V::splat(yz) }
    }

    /// The symmetric, traceless part of a matrix, times `factor`.
    #[inline(always)]
    pub fn part_of([xx, xy, xz, yx, yy, yz, zx, zy, zz]: [V; 9], factor: f64) -> Self {
        // By differences, so that a large trace leaves no round-off behind.
        let (x_over_z, y_over_z) = (xx - zz, yy - zz);
        let [third, two_thirds, half] =
            [V::splat(factor / 3.0), V::splat(factor / 1.5), V::splat(factor / 2.0)];
        Self {
            xx: y_over_z.neg_mul_add(third, x_over_z * two_thirds),
            yy: x_over_z.neg_mul_add(third, y_over_z * two_thirds),
            xy: (xy + yx) * half,
            xz: (xz + zx) * half,
            yz: (yz + zy) * half,
        }
    }

    /// s ⊗ s − 1/3, for a unit vector s.
    #[inline(always)]
    pub fn quadrupole(Vec3 { x, y, z }: Vec3<V>) -> Self {
        let shift = V::splat(-1.0 / 3.0);
        Self { xx: x.mul_add(x, shift), yy: y.mul_add(y, shift), xy: x * y, xz: x * z, yz: y * z }
    }

    #[inline(always)]
    pub fn parts(self) -> [V; 5] {
        [self.xx, self.yy, self.xy, self.xz, self.yz]
    }

    #[inline(always)]
    pub fn zz(self) -> V {
        -(self.xx + self.yy)
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        let Self { xx, yy, xy, xz, yz } = self;
        Self { xx: xx * factor, yy: yy * factor, xy: xy * factor, xz: xz * factor, yz: yz * factor }
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub fn mul_add(self, factor: V, addend: Self) -> Self {
        Self {
            xx: self.xx.mul_add(factor, addend.xx),
            yy: self.yy.mul_add(factor, addend.yy),
            xy: self.xy.mul_add(factor, addend.xy),
            xz: self.xz.mul_add(factor, addend.xz),
            yz: self.yz.mul_add(factor, addend.yz),
        }
    }

    /// The rows, which are also the columns.
    #[inline(always)]
    pub fn rows(self) -> [Vec3<V>; 3] {
        [
            Vec3 { x: self.xx, y: self.xy, z: self.xz },
            Vec3 { x: self.xy, y: self.yy, z: self.yz },
            Vec3 { x: self.xz, y: self.yz, z: self.zz() },
        ]
    }

    #[inline(always)]
    pub fn times(self, vector: Vec3<V>) -> Vec3<V> {
        let [x, y, z] = self.rows();
        Vec3 { x: x.dot(vector), y: y.dot(vector), z: z.dot(vector) }
    }

    /// `self` with `shift` added to its diagonal, times `vector`.
    #[inline(always)]
    pub fn shifted_times(self, shift: V, vector: Vec3<V>) -> Vec3<V> {
        let [x, y, z] = self.rows();
        Vec3 {
            x: Vec3 { x: x.x + shift, ..x }.dot(vector),
            y: Vec3 { y: y.y + shift, ..y }.dot(vector),
            z: Vec3 { z: z.z + shift, ..z }.dot(vector),
        }
    }

    /// Half the trace of the square.
    #[inline(always)]
    pub fn half_square_trace(self) -> V {
        let Self { xx, yy, xy, xz, yz } = self;
        let zz = self.zz();
        zz.mul_add(zz, xz.mul_add(xz, yz * yz)) + xx.neg_mul_add(yy, xy * xy)
    }

    /// Written to share its products with [`half_square_trace`](Self::half_square_trace).
    #[inline(always)]
    pub fn determinant(self) -> V {
        let Self { xx, yy, xy, xz, yz } = self;
        let along_xz = yy.neg_mul_add(xz, (xy + xy) * yz);
        self.zz().neg_mul_add(xx.neg_mul_add(yy, xy * xy), xx.neg_mul_add(yz * yz, xz * along_xz))
    }
}
