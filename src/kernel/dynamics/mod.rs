//! Ways to move a spin for a time in the field of fixed neighbours, and the splitting that makes
//! a step of the whole lattice from them.

mod conic;
mod eigenframe;
mod iterative;
mod midpoint;
mod precession;
mod splitting;

pub use conic::Conic;
pub use eigenframe::AxisRotations;
pub use iterative::Iterative;
pub use midpoint::{MAX_MIDPOINT_ANGLE, Midpoint};
pub use precession::Precession;
pub use splitting::{MAX_ANGLE, Order, advance};

use crate::model::{Interaction, Summand};
use crate::simd::Lanes;
use crate::sweep::Spins;

/// One stretch of time, as a spin in a given field sees it.
#[derive(Clone, Copy)]
pub struct Drift {
    /// The time, times the physical size of a unit field.
    pub scale: f64,
    /// A bound on the angle through which any spin turns.
    pub max_angle: f64,
}

/// Solves ds/dt = ∂H/∂s × s for spins whose neighbours stand still. A negative time undoes a positive one.
pub trait Flow: Sync {
    type Model: Interaction;

    /// Takes the spins through each of `drifts` in turn. What depends on the field alone is done once.
    fn advance<V: Lanes>(
        &self,
        spins: &mut impl Spins<V>,
        law: &<Self::Model as Interaction>::Law<V>,
        fields: &[<Self::Model as Summand>::Field<V>],
        drifts: &[Drift],
    );
}

/// Angles up to this many microradians take short series. Steps up to 0.0104/J do, in the bulk.
const SMALL: u32 = 125_000;
/// No angle is larger than this many microradians.
const LARGE: u32 = (MAX_ANGLE * 1e6) as u32;

impl Drift {
    #[inline(always)]
    fn is_within(self, microradians: u32) -> bool {
        self.max_angle <= f64::from(microradians) / 1e6
    }
}
