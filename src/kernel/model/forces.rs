//! What acts on the spins besides their neighbours, and how it all sums to one field.

use super::walls::FAINTEST;
use super::{Bond, PolarTerms, Straley, Terms, WallSummary};
use crate::math::scalar::{dot, product, quotient};
use crate::simd::IS_SMALL_BUILD;

/// Keeps the square of a torque within the range of `f64`.
pub const MAX_FIELD: f64 = 1e100;

#[derive(Clone, Copy)]
pub struct Forces {
    /// J, times the bond's [strength](Terms::strength).
    pub coupling: f64,
    /// None for the plain bond.
    pub shape: Option<Bond<f64>>,
    /// None unless the sites hold biaxial molecules.
    pub straley: Option<Straley>,
    /// Those of the bond, which may be 0.
    pub polar_bond: PolarTerms<f64>,
    /// The field that is linear in the spin.
    pub polar_strength: f64,
    pub polar_direction: [f64; 3],
    /// Whether the spins are rotors in the xy plane.
    pub is_planar: bool,
    /// The uniform field, which acts like one more neighbour with this coupling.
    pub field_strength: f64,
    pub field_direction: [f64; 3],
    /// The coupling of one bond that is as strong as the strongest of the host's tensors. They are
    /// stored as fields of that bond. 0 if there are none.
    pub host_strength: f64,
    pub walls: Option<WallSummary>,
    /// If the strengths and the tensors are those of particles, the [mark](super::mark_of) of their list.
    pub particles: Option<u64>,
}

/// The field is `bond * neighbours + uniform * (a neighbour along the direction) + host * tensor`.
#[derive(Clone, Copy)]
pub struct Mix {
    /// The energy that the field is counted in. With it, no coupling is too large or small for `f32`.
    pub unit: f64,
    pub bond: f64,
    pub shape: Bond<f64>,
    pub is_plain_bond: bool,
    /// None if no energy depends on the sign of a spin.
    pub polar: Option<PolarTerms<f64>>,
    pub is_planar: bool,
    pub uniform: f64,
    pub direction: [f64; 3],
    pub host: f64,
    pub has_walls: bool,
    /// A site with no more strength than this feels no bond. Inside particles the products would be subnormal, and slow.
    pub unfelt_strength: f64,
    /// Whether the field is the sum over the neighbours as it stands.
    pub has_bonds_alone: bool,
}

impl Forces {
    pub fn bulk(coupling: f64, terms: Option<Terms>, is_planar: bool) -> Self {
        Self {
            coupling: terms.map_or(coupling, |terms| product(coupling, terms.strength())),
            shape: terms.as_ref().map(Terms::bond),
            straley: None,
            polar_bond: terms.as_ref().map(Terms::polar).unwrap_or_default(),
            polar_strength: 0.0,
            polar_direction: [0.0, 0.0, 1.0],
            is_planar,
            field_strength: 0.0,
            field_direction: [0.0, 0.0, 1.0],
            host_strength: 0.0,
            walls: None,
            particles: None,
        }
    }

    /// For molecules with this γ and λ.
    pub fn of_molecules(coupling: f64, biaxial: [f64; 2]) -> Self {
        let coupling = product(coupling, Straley::strength(biaxial));
        Self { straley: Some(Straley::new(biaxial)), ..Self::bulk(coupling, None, false) }
    }

    /// Whether the nematic's energy depends on the signs of its spins.
    #[inline(always)]
    pub fn is_polar(&self) -> bool {
        !IS_SMALL_BUILD && [self.polar_bond.linear, self.polar_bond.pear, self.polar_strength] != [0.0; 3]
    }

    pub fn mix(&self) -> Mix {
        // The small build refuses both.
        let has_walls = !IS_SMALL_BUILD && self.walls.is_some();
        let has_fields =
            !IS_SMALL_BUILD && [self.field_strength, self.host_strength, self.polar_strength] != [0.0; 3];
        let is_bulk = !has_walls && !has_fields;
        let strongest = self
            .coupling
            .abs()
            .max(self.field_strength.abs())
            .max(self.host_strength)
            .max(self.polar_strength.abs());
        let unit = if is_bulk { self.coupling } else { strongest };
        let bond = if is_bulk { 1.0 } else { quotient(self.coupling, unit) };
        let polar = || {
            let pull = quotient(self.polar_strength, unit) / 1.5;
            PolarTerms { pull: self.polar_direction.map(|part| pull * part), ..self.polar_bond }
        };
        Mix {
            polar: self.is_polar().then(polar),
            is_planar: !IS_SMALL_BUILD && self.is_planar,
            unit,
            bond,
            shape: self.shape.unwrap_or(Bond::PLAIN),
            is_plain_bond: self.shape.is_none(),
            uniform: quotient(self.field_strength, unit),
            direction: self.field_direction,
            host: quotient(self.host_strength, unit),
            has_walls,
            unfelt_strength: if self.particles.is_some() { FAINTEST } else { 0.0 },
            has_bonds_alone: bond == 1.0 && !has_fields,
        }
    }
}

impl Mix {
    /// How many bonds of strength `unit` the field is worth at most, when the neighbours weigh `weight`.
    pub fn bonds(&self, weight: f64) -> f64 {
        let mut bonds = self.bond.abs() * weight + self.uniform.abs() + self.host;
        if let Some(PolarTerms { linear, pear, pull }) = self.polar.filter(|_| !IS_SMALL_BUILD) {
            // The gradient of the plain bond's Φ is 4/3 at most, and that of the pear's is 12.
            bonds += 0.75
                * (self.bond.abs() * weight * (linear.abs() + 12.0 * pear.abs())
                    + libm::sqrt(dot(pull, pull)));
        }
        bonds.max(1.0)
    }
}
