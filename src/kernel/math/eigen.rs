//! Eigenvalues and eigenvectors of symmetric, traceless tensors, without branches.
//!
//! Degenerate tensors are the normal case, so the solver starts from the one eigenvalue that is
//! never degenerate: the one furthest from the other two. The rest is a 2×2 problem across its axis.
//!
//! Entries may reach 1e8. A tensor smaller than 1e-9 (1e-65 in `f64`) counts as zero, which is far
//! below the round-off of a sum over unit vectors.

mod cubic;

use super::{Traceless, Vec3};
use crate::simd::{Ahead, Engine, Kernel, Lanes, Real, Scratch, inlined, stages};
use cubic::{Cubic, isolated_roots};

/// A right-handed orthonormal frame of eigenvectors, and their eigenvalues.
#[derive(Clone, Copy)]
pub struct Eigenframe<V> {
    pub axes: [Vec3<V>; 3],
    pub values: [V; 3],
}

/// The order of the eigenvalues in an [`Eigenframe`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    LargestFirst,
    SmallestFirst,
}

/// The eigenframes of a tile of tensors.
#[inline(always)]
pub fn eigenframes<'a, V: Lanes>(
    tensors: &[Traceless<V>],
    sort: Sort,
    frames: &'a mut Scratch<V, Eigenframe<V>>,
) -> &'a [Eigenframe<V>] {
    // Inlined into a sweep, the stages would lack the registers to keep their constants in.
    let frames = V::enter(
        #[inline(always)]
        move || {
            stages! { i in 0..tensors.len();
                let cubics = Cubic::of(tensors[i]);
            }
            let mut roots = Scratch::new();
            let roots = isolated_roots(cubics, &mut roots);
            stages! { i in 0..tensors.len();
                let axes = upward_unit(null_vector(tensors[i], roots[i]));
            }
            let mut scales = Ahead::new(tensors.len(), inlined!(|i: usize| tilt_scale(axes[i])));
            stages! { i in 0..tensors.len();
                let splits = CrossPlane::across(axes[i], scales.take(i), tensors[i], roots[i]).split();
            }
            let mut inverses = Ahead::new(tensors.len(), inlined!(|i: usize| splits[i].inverse_length()));
            frames.fill(
                tensors.len(),
                #[inline(always)]
                |i| assemble(cubics[i], roots[i], axes[i], splits[i], inverses.take(i), sort),
            )
        },
    );
    // The caller's bounds checks need to see the length.
    &frames[..tensors.len()]
}

/// For each of a tile of tensors, an eigenvector of the eigenvalue that lies furthest from the other two.
/// It is never zero, and not of unit length.
#[inline(always)]
pub fn isolated_axes<'a, V: Lanes>(
    tensors: &[Traceless<V>],
    axes: &'a mut Scratch<V, Vec3<V>>,
) -> &'a [Vec3<V>] {
    stages! { i in 0..tensors.len();
        let cubics = Cubic::of(tensors[i]);
    }
    let mut roots = Scratch::new();
    let roots = isolated_roots(cubics, &mut roots);
    axes.fill(
        tensors.len(),
        #[inline(always)]
        |i| null_vector(tensors[i], roots[i]),
    )
}

/// The largest eigenvalue of one tensor (xx, yy, xy, xz, yz), and its axis with the longest part positive.
/// The engine's instructions find them, so that every processor that fuses multiply-adds gives the same bits.
pub fn largest(engine: Engine, tensor: [f64; 5]) -> (f64, [f64; 3]) {
    struct Largest([f64; 5]);
    impl Kernel for Largest {
        type Output = (f64, [f64; 3]);
        #[inline(always)]
        fn run<V: Lanes>(self) -> Self::Output {
            let tensor = Traceless::<V>::splat(self.0);
            let cubic = Cubic::of(tensor);
            let root = cubic.isolated_root();
            let axis = upward_unit(null_vector(tensor, root));
            let split = CrossPlane::across(axis, tilt_scale(axis), tensor, root).split();
            let frame = assemble(cubic, root, axis, split, split.inverse_length(), Sort::LargestFirst);
            (frame.values[0].first(), frame.axes[0].with_longest_part_positive().first())
        }
    }
    engine.run_on_doubles(Largest(tensor))
}

/// The longest column of the adjugate of `tensor - value`: an eigenvector of that simple eigenvalue.
#[inline(always)]
fn null_vector<V: Lanes>(tensor: Traceless<V>, value: V) -> Vec3<V> {
    let Traceless { xy, xz, yz, .. } = tensor;
    // The diagonal with its signs turned, which saves negating the sum.
    let (xx, yy, zz) = (value - tensor.xx, value - tensor.yy, value + (tensor.xx + tensor.yy));
    let (adj_xx, adj_yy, adj_zz) =
        (yz.neg_mul_add(yz, yy * zz), xz.neg_mul_add(xz, xx * zz), xy.neg_mul_add(xy, xx * yy));
    let (adj_xy, adj_xz, adj_yz) =
        (xy.mul_add(zz, xz * yz), xz.mul_add(yy, xy * yz), yz.mul_add(xx, xy * xz));
    let better = Vec3::select(
        (adj_xx - adj_yy).is_negative(),
        Vec3 { x: adj_xy, y: adj_yy, z: adj_yz },
        Vec3 { x: adj_xx, y: adj_xy, z: adj_xz },
    );
    Vec3::select(
        (adj_xx.max(adj_yy) - adj_zz).is_negative(),
        Vec3 { x: adj_xz, y: adj_yz, z: adj_zz },
        better,
    )
}

/// The unit vector along `vector` or against it, with z ≥ 0.
#[inline(always)]
fn upward_unit<V: Lanes>(vector: Vec3<V>) -> Vec3<V> {
    vector * over_root(V::splat(1.0).times_sign_of(vector.z), vector.dot(vector))
}

/// `numerator` / √`square`. In `f64`, which has digits to spare, the division does not wait for the root.
#[inline(always)]
fn over_root<V: Lanes>(numerator: V, square: V) -> V {
    if V::Real::IS_DOUBLE { numerator / square * square.sqrt() } else { numerator / square.sqrt() }
}

/// The plane across an eigenvector. In the basis `u`, `v` the tensor's traceless part there is
/// [[`diagonal`, `shear`], [`shear`, −`diagonal`]].
#[derive(Clone, Copy)]
struct CrossPlane<V> {
    basis: Basis<V>,
    diagonal: V,
    shear: V,
}

/// The parts of `u` and `v` that the axis does not give at a glance.
#[derive(Clone, Copy)]
struct Basis<V> {
    u_x: V,
    minus_u_y: V,
    v_y: V,
}

/// A plane's eigenvalues lie `radius` to either side of their mean. The one further from the
/// isolated eigenvalue has the axis (`along_u`, `along_v`), not yet of unit length.
#[derive(Clone, Copy)]
struct Split<V> {
    basis: Basis<V>,
    radius: V,
    along_u: V,
    along_v: V,
}

impl<V: Lanes> CrossPlane<V> {
    #[inline(always)]
    fn across(axis: Vec3<V>, tilt_scale: V, tensor: Traceless<V>, value: V) -> Self {
        // `u` and `v` are the images of x and y under the shortest rotation that takes z to `axis`.
        let one = V::splat(1.0);
        let (tilt_x, tilt_y) = (axis.x * tilt_scale, axis.y * tilt_scale);
        let basis = Basis {
            u_x: tilt_x.neg_mul_add(axis.x, one),
            minus_u_y: tilt_x * axis.y,
            v_y: tilt_y.neg_mul_add(axis.y, one),
        };
        let [u, v] = basis.across(axis);
        // The tensor times `u`, but for a part along `axis` that the products below do not see.
        let [row_x, _, row_z] = tensor.rows();
        let image = row_x.minus(tilt_x, row_z);
        // Signed so that the positive eigenvalue is the one further from `value`.
        let diagonal = u.dot_add(image, value * V::splat(0.5)).times_sign_of(-value);
        Self { basis, diagonal, shear: v.dot(image).times_sign_of(-value) }
    }

    #[inline(always)]
    fn split(self) -> Split<V> {
        let Self { basis, diagonal, shear } = self;
        // The tiny term gives a degenerate plane an axis, and keeps the squares from being subnormal.
        let radius = diagonal.mul_add(diagonal, shear.mul_add(shear, V::splat(V::Real::TINY))).sqrt();
        let long = radius + diagonal.abs();
        let nearer_v = diagonal.is_negative();
        Split {
            basis,
            radius,
            along_u: V::select(nearer_v, shear, long),
            along_v: V::select(nearer_v, long, shear),
        }
    }
}

/// 1/(1 + z), which makes x and y of a unit `axis` into the tangent of half its angle from z.
#[inline(always)]
fn tilt_scale<V: Lanes>(axis: Vec3<V>) -> V {
    V::splat(1.0) / (V::splat(1.0) + axis.z)
}

impl<V: Lanes> Split<V> {
    #[inline(always)]
    fn inverse_length(self) -> V {
        over_root(V::splat(1.0), self.along_u.mul_add(self.along_u, self.along_v * self.along_v))
    }
}

impl<V: Lanes> Basis<V> {
    #[inline(always)]
    fn across(self, axis: Vec3<V>) -> [Vec3<V>; 2] {
        let (u_x, u_y, v_y) = (self.u_x, -self.minus_u_y, self.v_y);
        [Vec3 { x: u_x, y: u_y, z: -axis.x }, Vec3 { x: u_y, y: v_y, z: -axis.y }]
    }
}

#[inline(always)]
fn assemble<V: Lanes>(
    cubic: Cubic<V>,
    isolated: V,
    isolated_axis: Vec3<V>,
    split: Split<V>,
    inverse_length: V,
    sort: Sort,
) -> Eigenframe<V> {
    let Split { along_u, along_v, .. } = split;
    let [u, v] = split.basis.across(isolated_axis);
    let opposite_axis = (u * along_u).plus(along_v, v) * inverse_length;
    let opposite = isolated.mul_add(V::splat(-0.5), -split.radius.times_sign_of(isolated));
    let direction = V::splat(if sort == Sort::LargestFirst { 1.0 } else { -1.0 });
    let isolated_last = isolated.times_sign_of(direction).is_negative();
    let first_axis = Vec3::select(isolated_last, opposite_axis, isolated_axis);
    let last_axis = Vec3::select(isolated_last, isolated_axis, opposite_axis);

    let first = cubic.unless_zero(V::select(isolated_last, opposite, isolated));
    let last = cubic.unless_zero(V::select(isolated_last, isolated, opposite));
    Eigenframe {
        axes: [first_axis, last_axis.cross(first_axis), last_axis],
        values: [first, -(first + last), last],
    }
}

#[cfg(test)]
mod tests;
