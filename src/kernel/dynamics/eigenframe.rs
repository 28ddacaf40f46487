//! Allen's step: five rotations about the principal axes of the field.
//!
//! About axis i alone, the component sᵢ stays fixed and the spin turns at the rate Fᵢ sᵢ.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::eigen::{Eigenframe, Sort, eigenframes};
use crate::math::rotation::in_plane;
use crate::math::series::angle_scale;
use crate::math::{Traceless, Vec3};
use crate::model::LebwohlLasher;
use crate::simd::{BLOCK, IS_SMALL_BUILD, Lanes, Real, Scratch, stages};
use crate::sweep::Spins;

/// The vectors that go through the stages together. More would outgrow a first cache of 32 kB.
const BATCH: usize = 16;

/// Half steps about the last and the middle axis enclose a full step about the first.
pub struct AxisRotations {
    sort: Sort,
}

impl AxisRotations {
    /// The 32123 sequence if `largest_central`, else 12321. The physical field is a negative
    /// multiple of the kernel's if the energy `unit` is positive, which reverses the eigenvalues.
    pub fn new(largest_central: bool, unit: f64) -> Self {
        Self { sort: if largest_central == (unit > 0.0) { Sort::SmallestFirst } else { Sort::LargestFirst } }
    }
}

impl Flow for AxisRotations {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn advance<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        (): &(),
        fields: &[Traceless<V>],
        drifts: &[Drift],
    ) {
        for (index, fields) in fields.chunks(BATCH).enumerate() {
            self.advance_batch(&mut spins.part(index * BATCH, fields.len()), fields, drifts);
        }
    }
}

impl AxisRotations {
    #[inline(always)]
    fn advance_batch<V: Lanes>(&self, spins: &mut impl Spins<V>, fields: &[Traceless<V>], drifts: &[Drift]) {
        let mut frames = Scratch::new();
        let frames = eigenframes(fields, self.sort, &mut frames);
        for drift in drifts {
            // Half steps are two thirds of all drifts, and in `f64` worth series of their own.
            if const { V::Real::IS_DOUBLE } && drift.is_within(SMALL / 2) {
                rotate::<V, { SMALL / 2 }, { SMALL / 4 }, { SMALL / 8 }>(spins, frames, drift.scale);
            } else if drift.is_within(SMALL) {
                rotate::<V, SMALL, { SMALL / 2 }, { SMALL / 4 }>(spins, frames, drift.scale);
            } else {
                rotate::<V, LARGE, { LARGE / 2 }, { LARGE / 4 }>(spins, frames, drift.scale);
            }
        }
    }
}

/// `FULL` bounds the central angle. The others take half the time, and the middle eigenvalue of a traceless
/// tensor is at most half the largest in size.
#[inline(always)]
fn rotate<V: Lanes, const FULL: u32, const HALF: u32, const QUARTER: u32>(
    spins: &mut impl Spins<V>,
    frames: &[Eigenframe<V>],
    scale: f64,
) {
    let times = [
        V::splat(scale * const { angle_scale::<V::Real>(FULL) }),
        V::splat(scale / 2.0 * const { angle_scale::<V::Real>(QUARTER) }),
        V::splat(scale / 2.0 * const { angle_scale::<V::Real>(HALF) }),
    ];
    stages! { i in 0..spins.len();
        let turning = Turning::new(&frames[i], spins.get(i), times).about::<2, HALF>();
    }
    turn_each::<V, 1, QUARTER>(turning);
    turn_each::<V, 0, FULL>(turning);
    turn_each::<V, 1, QUARTER>(turning);
    // Only the long series of `f64` are worth another stage.
    if const { V::Real::IS_DOUBLE } {
        turn_each::<V, 2, HALF>(turning);
    }
    for i in 0..spins.len() {
        let turned = if const { V::Real::IS_DOUBLE } { turning[i] } else { turning[i].about::<2, HALF>() };
        spins.set(i, compose(&frames[i], turned.parts).renormalized());
    }
}

#[inline(always)]
fn turn_each<V: Lanes, const AXIS: usize, const MICRORADIANS: u32>(tile: &mut [Turning<V>]) {
    // A tile is whole blocks, so where a block has several vectors the loop may take two at a time.
    let together = if V::WIDTH < BLOCK && !IS_SMALL_BUILD { 2 } else { 1 };
    assert!(tile.len().is_multiple_of(together));
    for group in tile.chunks_exact_mut(together) {
        for turning in group {
            *turning = turning.about::<AXIS, MICRORADIANS>();
        }
    }
}

/// A spin in its eigenframe.
#[derive(Clone, Copy)]
struct Turning<V> {
    parts: [V; 3],
    /// The angle about each axis, for a part of 1 along it, times its `angle_scale`.
    angles: [V; 3],
}

impl<V: Lanes> Turning<V> {
    #[inline(always)]
    fn new(Eigenframe { axes, values }: &Eigenframe<V>, spin: Vec3<V>, times: [V; 3]) -> Self {
        Self {
            parts: [axes[0].dot(spin), axes[1].dot(spin), axes[2].dot(spin)],
            angles: [values[0] * times[0], values[1] * times[1], values[2] * times[2]],
        }
    }

    #[inline(always)]
    fn about<const AXIS: usize, const MICRORADIANS: u32>(self) -> Self {
        let (Self { mut parts, angles }, next, last) = (self, (AXIS + 1) % 3, (AXIS + 2) % 3);
        (parts[next], parts[last]) =
            in_plane::<V, MICRORADIANS>(parts[next], parts[last], angles[AXIS] * parts[AXIS]);
        Self { parts, angles }
    }
}

#[inline(always)]
fn compose<V: Lanes>(frame: &Eigenframe<V>, parts: [V; 3]) -> Vec3<V> {
    (frame.axes[0] * parts[0]).plus(parts[1], frame.axes[1]).plus(parts[2], frame.axes[2])
}
