//! What acts on the spins besides their neighbours, and how it all sums to one field.

use super::{Bond, Terms, Walls};
use crate::math::scalar::{product, quotient};

/// Keeps the square of a torque within the range of `f64`.
pub const MAX_FIELD: f64 = 1e100;

#[derive(Clone, Copy)]
pub struct Forces {
    /// J, times the bond's [strength](Terms::strength).
    pub coupling: f64,
    /// None for the plain bond.
    pub shape: Option<Bond<f64>>,
    /// The uniform field, which acts like one more neighbour with this coupling.
    pub field_strength: f64,
    pub field_direction: [f64; 3],
    /// The coupling of one bond that is as strong as the strongest of the host's tensors. They are
    /// stored as fields of that bond. 0 if there are none.
    pub host_strength: f64,
    pub walls: Option<Walls>,
}

/// The field is `bond * neighbours + uniform * (a neighbour along the direction) + host * tensor`.
#[derive(Clone, Copy)]
pub struct Mix {
    /// The energy that the field is counted in. With it, no coupling is too large or small for `f32`.
    pub unit: f64,
    pub bond: f64,
    pub shape: Bond<f64>,
    pub is_plain_bond: bool,
    pub uniform: f64,
    pub direction: [f64; 3],
    pub host: f64,
    pub has_walls: bool,
    /// Whether the field is the sum over the neighbours as it stands.
    pub has_bonds_alone: bool,
}

impl Forces {
    pub fn bulk(coupling: f64, terms: Option<Terms>) -> Self {
        Self {
            coupling: terms.map_or(coupling, |terms| product(coupling, terms.strength())),
            shape: terms.as_ref().map(Terms::bond),
            field_strength: 0.0,
            field_direction: [0.0, 0.0, 1.0],
            host_strength: 0.0,
            walls: None,
        }
    }

    pub fn mix(&self) -> Mix {
        let has_walls = self.walls.is_some();
        let has_fields = self.field_strength != 0.0 || self.host_strength != 0.0;
        let is_bulk = !has_walls && !has_fields;
        let strongest = self.coupling.abs().max(self.field_strength.abs()).max(self.host_strength);
        let unit = if is_bulk { self.coupling } else { strongest };
        let bond = if is_bulk { 1.0 } else { quotient(self.coupling, unit) };
        Mix {
            unit,
            bond,
            shape: self.shape.unwrap_or(Bond::PLAIN),
            is_plain_bond: self.shape.is_none(),
            uniform: quotient(self.field_strength, unit),
            direction: self.field_direction,
            host: quotient(self.host_strength, unit),
            has_walls,
            has_bonds_alone: bond == 1.0 && !has_fields,
        }
    }
}

impl Mix {
    /// How many bonds of strength `unit` the field is worth at most, when the neighbours weigh `weight`.
    pub fn bonds(&self, weight: f64) -> f64 {
        (self.bond.abs() * weight + self.uniform.abs() + self.host).max(1.0)
    }
}
