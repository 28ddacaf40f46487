//! The settings of the bond, and their limits.

use super::Config;
use crate::error::{Error, Result, require};
use crate::math::scalar::{is_finite, is_within};
use crate::model::{MAX_TERM, Terms};
use crate::simd::IS_SMALL_BUILD;
use core::f64::consts::TAU;
use core::hint::black_box;

impl Config {
    /// Whether a bond is quartic in each spin, as it is with P₄, or with K₁ ≠ K₃. Such bonds have no `overrelax`,
    /// and only the iterative step.
    pub fn has_quartic_bonds(&self) -> bool {
        !IS_SMALL_BUILD && (self.p4 != 0.0 || self.elastic[0] != self.elastic[2])
    }

    /// Whether `p1` or `flexo` makes a bond depend on the signs of its spins. Such bonds have the same limits.
    pub fn has_polar_bonds(&self) -> bool {
        !IS_SMALL_BUILD && (self.p1 != 0.0 || self.flexo != 0.0)
    }

    /// Whether no term is added to the model's own bond.
    pub fn has_plain_bonds(&self) -> bool {
        self.p4 == 0.0
            && self.p1 == 0.0
            && self.flexo == 0.0
            && self.chirality == 0.0
            && self.biaxial == [0.0; 2]
            && self.pitch.is_none()
            && self.elastic == [self.elastic[0]; 3]
    }

    /// Whether one is added to that between spins, as a constant where the build refuses them all, so that their code is left out.
    pub(crate) fn has_added_terms(&self) -> bool {
        !IS_SMALL_BUILD && !self.biaxial([0.0; 2]).has_plain_bonds()
    }

    /// Checks the terms of the bond, and puts the chirality in the place of a pitch.
    pub(crate) fn settled(self) -> Result<Self> {
        let terms = [self.p4, self.chirality, self.p1, self.flexo, self.biaxial[0], self.biaxial[1]];
        require(terms.into_iter().all(|term| is_within(term, MAX_TERM)), Error::BondTerm)?;
        require(matches!(self.components, 2 | 3), Error::Components)?;
        require(
            self.elastic.iter().all(|&constant| is_finite(constant) && black_box(constant) > 0.0),
            Error::Elastic,
        )?;
        let checked = black_box(self);
        require(checked.scaled_elastic().1 >= 1.0 / MAX_TERM, Error::Elastic)?;
        let Some(pitch) = checked.pitch else { return Ok(checked) };
        // Refused this early, so that the small build links no trigonometry.
        require(!IS_SMALL_BUILD, Error::NotInThisBuild)?;
        require(is_finite(pitch) && black_box(pitch).abs() > 8.0 && checked.chirality == 0.0, Error::Pitch)?;
        checked.chirality(checked.terms().chirality_for(TAU / black_box(pitch))).settled()
    }

    /// The constants over the largest of them, and D in the same measure.
    fn scaled_elastic(&self) -> ([f64; 3], f64) {
        let largest = self.elastic.into_iter().fold(0.0, f64::max);
        let scaled @ [splay, twist, bend] = self.elastic.map(|constant| constant / largest);
        (scaled, 3.0 * twist + (bend - splay))
    }

    /// Of a config that is [settled](Self::settled).
    pub(crate) fn terms(&self) -> Terms {
        let (scaled, denominator) = self.scaled_elastic();
        Terms {
            p4: self.p4,
            p1: self.p1,
            flexo: self.flexo,
            chirality: self.chirality,
            elastic: scaled.map(|constant| constant / denominator),
        }
    }

    /// `p1`, `flexo` and `components`.
    pub(crate) fn spin_numbers(&self) -> [f64; 3] {
        [self.p1, self.flexo, self.components as f64]
    }

    /// `p4`, `chirality` and `elastic`.
    pub(crate) fn bond_numbers(&self) -> [f64; 5] {
        let [splay, twist, bend] = self.elastic;
        [self.p4, self.chirality, splay, twist, bend]
    }
}
