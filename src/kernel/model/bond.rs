//! The bond with all its terms, as a polynomial.
//!
//! For the bond from s to k, which lies one step along the axis r, let b = s·k, c = r·(s × k), a = s·r, a′ = k·r,
//! Y = P₂(a) + P₂(a′) and D = 3K₂ + K₃ − K₁. Then
//!
//! ```text
//! U/J = −P₂(b) − p4 P₄(b) − (3/2) chirality b c
//!       + [(2K₁ − 3K₂ + K₃) Y + 9 (K₂ − K₁)(a a′ b − 1/9) + (K₁ − K₃) Y P₂(b)] / D
//! ```

use super::PolarTerms;
use crate::math::Vec3;
use crate::simd::Lanes;

/// The largest |p4|, |chirality|, |p1| and |flexo|, and the largest ratio of an elastic constant to D.
pub const MAX_TERM: f64 = 1e6;

/// What a bond has beyond −J P₂(s·k). All are in range.
#[derive(Clone, Copy)]
pub struct Terms {
    pub p4: f64,
    pub chirality: f64,
    /// K₁, K₂ and K₃, over D.
    pub elastic: [f64; 3],
    pub p1: f64,
    pub flexo: f64,
}

impl Terms {
    /// The factors of Y, of a a′ b − 1/9 and of Y P₂(b).
    fn gruhn_hess(&self) -> [f64; 3] {
        let [splay, twist, bend] = self.elastic;
        [2.0 * (splay - twist) + (bend - twist), 9.0 * (twist - splay), splay - bend]
    }

    /// How many plain bonds this one is worth at most, without its polar terms. docs/bonds.md derives it.
    pub fn strength(&self) -> f64 {
        let [axial, mixed, cross] = self.gruhn_hess();
        let along = (1.0 - mixed / 1.5 - axial).abs();
        let across = libm::sqrt(1.0 + axial + axial * axial + 0.75 * self.chirality * self.chirality);
        along.max(across) + 10.0 / 3.0 * self.p4.abs() + 5.0 * cross.abs()
    }

    pub fn bond(&self) -> Bond<f64> {
        let ([axial, mixed, cross], p4) = (self.gruhn_hess(), self.p4);
        let unit = -1.5 * self.strength();
        Bond {
            fourth: -35.0 / 8.0 * p4 / unit,
            square: (-1.5 + 30.0 / 8.0 * p4 - 1.5 * cross) / unit,
            chiral: -1.5 * self.chirality / unit,
            mixed: mixed / unit,
            cross: 2.25 * cross / unit,
            axial: (1.5 * axial - 0.75 * cross) / unit,
            constant: (0.5 - 3.0 / 8.0 * p4 - axial - mixed / 9.0 + 0.5 * cross) / unit,
        }
    }

    /// Those of the bond.
    pub fn polar(&self) -> PolarTerms<f64> {
        let unit = 1.5 * self.strength();
        PolarTerms { linear: self.p1 / unit, pear: self.flexo / 4.0 / unit, pull: [0.0; 3] }
    }

    /// The chirality at which a cold helix turns by `angle` from one site to the next.
    pub fn chirality_for(&self, angle: f64) -> f64 {
        let ((sin, cos), twist) = (libm::sincos(angle), 3.0 * self.elastic[1]);
        let torque = sin * cos * (3.0 * twist + self.p4 * (17.5 * cos * cos - 7.5)) + self.p1 * sin;
        torque / (1.5 * (cos * cos - sin * sin))
    }
}

/// The factors in Φ = −2U / (3J × strength), which for the plain bond is b² − 1/3:
///
/// ```text
/// Φ = fourth b⁴ + square b² + chiral b c + mixed a a′ b + (cross b² + axial)(a² + a′²) + constant
/// ```
#[derive(Clone, Copy)]
pub struct Bond<T> {
    pub fourth: T,
    pub square: T,
    pub chiral: T,
    pub mixed: T,
    pub cross: T,
    pub axial: T,
    pub constant: T,
}

impl Bond<f64> {
    pub const PLAIN: Self = Self {
        fourth: 0.0,
        square: 1.0,
        chiral: 0.0,
        mixed: 0.0,
        cross: 0.0,
        axial: 0.0,
        constant: -1.0 / 3.0,
    };

    #[inline(always)]
    pub fn splat<V: Lanes>(&self) -> Bond<V> {
        Bond {
            fourth: V::splat(self.fourth),
            square: V::splat(self.square),
            chiral: V::splat(self.chiral),
            mixed: V::splat(self.mixed),
            cross: V::splat(self.cross),
            axial: V::splat(self.axial),
            constant: V::splat(self.constant),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Neighbour<V> {
    pub spin: Vec3<V>,
    pub weight: V,
}

/// A site's two neighbours along one axis. Along an axis without bonds they weigh nothing.
#[derive(Clone, Copy)]
pub struct Pair<V> {
    pub neighbours: [Neighbour<V>; 2],
    /// Which of the two lies ahead: 0 or 1.
    pub ahead: usize,
}

impl<V: Lanes> Pair<V> {
    #[inline(always)]
    pub fn absent() -> Self {
        Self { neighbours: [Neighbour { spin: Vec3::splat([0.0; 3]), weight: V::splat(0.0) }; 2], ahead: 0 }
    }
}
