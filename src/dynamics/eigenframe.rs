//! Allen's step: five rotations about the principal axes of the field.
//!
//! About axis i alone, the component sᵢ stays fixed and the spin turns at the rate Fᵢ sᵢ.

use super::{Drift, Flow, LARGE, SMALL};
use crate::math::eigen::{Eigenframe, Sort, eigenframes};
use crate::math::rotation::in_plane;
use crate::math::{Traceless, Vec3};
use crate::model::LebwohlLasher;
use crate::simd::{Lanes, Scratch, stages};
use crate::sweep::Spins;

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
    fn advance<V: Lanes>(&self, spins: &mut Spins<V>, (): &(), fields: &[Traceless<V>], drifts: &[Drift]) {
        let mut frames = Scratch::new();
        let frames = eigenframes(fields, self.sort, &mut frames);
        for drift in drifts {
            if drift.is_small() {
                rotate::<V, SMALL, { SMALL / 2 }>(spins, frames, drift.scale);
            } else {
                rotate::<V, LARGE, { LARGE / 2 }>(spins, frames, drift.scale);
            }
        }
    }
}

#[inline(always)]
fn rotate<V: Lanes, const FULL: u32, const HALF: u32>(
    spins: &mut Spins<V>,
    frames: &[Eigenframe<V>],
    scale: f64,
) {
    let (full, half) = (V::splat(scale), V::splat(scale / 2.0));
    stages! { i in 0..spins.len();
        let parts = about_axis::<V, 2, HALF>(&frames[i], resolve(&frames[i], spins.get(i)), half);
    }
    about_axis_each::<V, 1, HALF>(frames, parts, half);
    about_axis_each::<V, 0, FULL>(frames, parts, full);
    about_axis_each::<V, 1, HALF>(frames, parts, half);
    for i in 0..spins.len() {
        spins
            .set(i, compose(&frames[i], about_axis::<V, 2, HALF>(&frames[i], parts[i], half)).renormalized());
    }
}

#[inline(always)]
fn about_axis_each<V: Lanes, const AXIS: usize, const SIXTEENTHS: u32>(
    frames: &[Eigenframe<V>],
    parts: &mut [[V; 3]],
    time: V,
) {
    for (parts, frame) in parts.iter_mut().zip(frames) {
        *parts = about_axis::<V, AXIS, SIXTEENTHS>(frame, *parts, time);
    }
}

#[inline(always)]
fn about_axis<V: Lanes, const AXIS: usize, const SIXTEENTHS: u32>(
    frame: &Eigenframe<V>,
    mut parts: [V; 3],
    time: V,
) -> [V; 3] {
    let (next, last) = ((AXIS + 1) % 3, (AXIS + 2) % 3);
    let angle = frame.values[AXIS] * time * parts[AXIS];
    (parts[next], parts[last]) = in_plane::<V, SIXTEENTHS>(parts[next], parts[last], angle);
    parts
}

#[inline(always)]
fn resolve<V: Lanes>(frame: &Eigenframe<V>, spin: Vec3<V>) -> [V; 3] {
    [frame.axes[0].dot(spin), frame.axes[1].dot(spin), frame.axes[2].dot(spin)]
}

#[inline(always)]
fn compose<V: Lanes>(frame: &Eigenframe<V>, parts: [V; 3]) -> Vec3<V> {
    (frame.axes[0] * parts[0]).plus(parts[1], frame.axes[1]).plus(parts[2], frame.axes[2])
}
