//! The closed-form step that stays on the spin's curve of constant energy.
//!
//! With G = dt F, e = s·G s and the pull u = G s − e s:
//!
//! ```text
//! g  = e² − tr G²/6
//! x  = (2 − u² + g/2) s + (2e + G) u + √(4 − u² − 2g) u × s
//! s' = x / |x|
//! ```
//!
//! docs/integrators.md says why it is exact.

use super::{Drift, Flow};
use crate::math::{Traceless, Vec3};
use crate::model::LebwohlLasher;
use crate::simd::{Lanes, stages};
use crate::sweep::Spins;

pub struct Conic;

impl Flow for Conic {
    type Model = LebwohlLasher;

    #[inline(always)]
    fn advance<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        (): &(),
        fields: &[Traceless<V>],
        drifts: &[Drift],
    ) {
        // The two half steps of a sweep are usually equal, and then share G.
        for equal_drifts in drifts.chunk_by(|first, second| first.scale == second.scale) {
            // Scaling F first keeps dt and dt² consistent. A dt² rounded on its own makes f32 drift.
            let scale = V::splat(equal_drifts[0].scale);
            stages! { i in 0..spins.len();
                let scaled = Scaled::of(fields[i].scaled(scale));
            }
            for _ in equal_drifts {
                stages! { i in 0..spins.len();
                    let terms = ConicTerms::of(scaled[i], spins.get(i));
                }
                #[allow(
                    clippy::needless_range_loop,
                    reason = "an iterator keeps a bounds check on the spins"
                )]
                for i in 0..spins.len() {
                    let ConicTerms { pull, bend, along_spin, along_velocity } = terms[i];
                    spins.set(
                        i,
                        bend.plus(along_velocity, pull.cross(spins.get(i)))
                            .plus(along_spin, spins.get(i))
                            .normalized(),
                    );
                }
            }
        }
    }
}

/// G, and tr G²/2.
#[derive(Clone, Copy)]
struct Scaled<V> {
    field: Traceless<V>,
    half_square_trace: V,
}

impl<V: Lanes> Scaled<V> {
    #[inline(always)]
    fn of(field: Traceless<V>) -> Self {
        Self { field, half_square_trace: field.half_square_trace() }
    }
}

/// u, (2e + G) u, and the factors of s and u × s in x.
#[derive(Clone, Copy)]
struct ConicTerms<V> {
    pull: Vec3<V>,
    bend: Vec3<V>,
    along_spin: V,
    along_velocity: V,
}

impl<V: Lanes> ConicTerms<V> {
    #[inline(always)]
    fn of(Scaled { field, half_square_trace }: Scaled<V>, spin: Vec3<V>) -> Self {
        let gradient = field.times(spin);
        let energy = gradient.dot(spin);
        let pull = gradient.minus(energy, spin);
        let (pull_squared, two) = (pull.dot(pull), V::splat(2.0));
        let g = half_square_trace.neg_mul_add(V::splat(1.0 / 3.0), energy * energy);
        Self {
            pull,
            bend: field.shifted_times(energy + energy, pull),
            along_spin: g.mul_add(V::splat(0.5), two - pull_squared),
            along_velocity: g.neg_mul_add(two, V::splat(4.0) - pull_squared).sqrt(),
        }
    }
}
