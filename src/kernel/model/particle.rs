//! A smooth particle. For a site at the offset r from its centre,
//!
//! ```text
//! u = clamp((|r| − radius)/edge + 1/2, 0, 1)        f(u) = u³ (10 − 15u + 6u²)
//! ```
//!
//! The site's strength is multiplied by f, and its energy gains −anchoring · (f′/edge) · P₂(s·r/|r|).

use crate::math::scalar::{dot, plus};

/// A site with no more strength than this is inside a particle.
pub const INSIDE: f64 = 0.5;
/// Keeps the curvature of an edge, and so each force, within range.
pub const MIN_EDGE: f64 = 1e-6;
/// Nearer than this to the centre a site has no normal, and so feels no anchoring.
const AT_CENTRE: f64 = 1e-9;

/// A sphere, or a disc in a plane, that takes the bonds away inside it and holds the spins at its surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Particle {
    /// Site (0, 0, 0) is at the origin. It may lie in any periodic image.
    pub centre: [f64; 3],
    /// The distance at which the bonds have half their strength, in sites.
    pub radius: f64,
    /// The energy for a unit of area. A positive one holds the spins across the surface, and a negative one along it.
    pub anchoring: f64,
}

/// No list has this [mark](mark_of).
pub const MARK_OF_NO_LIST: u64 = 1;

/// A hash by which a lattice knows its list again. Checkpoints hold it, so it must not change. None for an empty list.
pub fn mark_of(particles: &[Particle], edge: f64) -> Option<u64> {
    let numbers = particles.iter().flat_map(|own| own.centre.into_iter().chain([own.radius, own.anchoring]));
    let stir = |state: u64, number: f64| {
        let mixed = (state ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ mixed >> 32
    };
    (!particles.is_empty()).then(|| numbers.chain([edge]).fold(0, stir) | 2)
}

/// What a particle does at one site.
pub struct Touch {
    /// f.
    pub factor: f64,
    /// The first two derivatives of that with the distance.
    pub slope: f64,
    bend: f64,
    /// r/|r|, or zeros.
    pub normal: [f64; 3],
    inverse_distance: f64,
}

impl Particle {
    /// The edge that suits most purposes, in sites. A thinner one feels the lattice more.
    pub const USUAL_EDGE: f64 = 4.0;

    /// The distance beyond which it does nothing.
    #[doc(hidden)]
    pub fn reach(&self, edge: f64) -> f64 {
        self.radius + edge / 2.0
    }

    /// None for an `offset` beyond its reach.
    #[inline(always)]
    pub(crate) fn touch(&self, edge: f64, offset: [f64; 3]) -> Option<Touch> {
        let (square, reach) = (dot(offset, offset), self.reach(edge));
        if square >= reach * reach {
            return None;
        }
        let (distance, inverse_edge) = (libm::sqrt(square), 1.0 / edge);
        let u = ((distance - self.radius) * inverse_edge + 0.5).clamp(0.0, 1.0);
        let both = u * (1.0 - u);
        let inverse_distance = f64::from(distance > AT_CENTRE) / distance.max(AT_CENTRE);
        Some(Touch {
            factor: (u * u * u * (10.0 + u * (6.0 * u - 15.0))).min(1.0),
            slope: 30.0 * both * both * inverse_edge,
            bend: 60.0 * both * (1.0 - 2.0 * u) * inverse_edge * inverse_edge,
            normal: offset.map(|part| part * inverse_distance),
            inverse_distance,
        })
    }

    /// The largest factor on P₂ that it can give a site.
    pub(crate) fn strongest_hold(&self, edge: f64) -> f64 {
        self.anchoring.abs() * (30.0 / 16.0) / edge
    }
}

impl Touch {
    /// The five parts of n ⊗ n − 1/3, times `weight`.
    #[inline(always)]
    pub fn tensor(&self, weight: f64) -> [f64; 5] {
        let [x, y, z] = self.normal;
        let third = dot(self.normal, self.normal) / 3.0;
        [x * x - third, y * y - third, x * y, x * z, y * z].map(|part| weight * part)
    }

    /// The site's part of the force. `bonds` is the whole energy of its bonds, with the strength that it has.
    #[inline(always)]
    pub fn force(&self, anchoring: f64, spin: [f64; 3], bonds: f64) -> [f64; 3] {
        let cosine = dot(spin, self.normal);
        // The strength is a product, so this holds where particles overlap too.
        let of_bonds = bonds * self.slope / self.factor.max(1e-100);
        let outward = of_bonds - anchoring * self.bend * (1.5 * cosine * cosine - 0.5);
        let sideways = -anchoring * self.slope * 3.0 * cosine * self.inverse_distance;
        plus(self.normal.map(|part| (outward - sideways * cosine) * part), sideways, spin)
    }
}
