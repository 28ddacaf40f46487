//! The tables of a single field, which have no errors.

use crate::study::{Layers, OrderField, Profile, Sheet, Structure};

/// The [`Profile`] of a single field. Without `layers` they are those that fit its walls.
pub fn profile_of(field: &OrderField, layers: Option<Layers>) -> crate::Result<Sheet> {
    let system = field.as_system()?;
    let mut sums = Profile::new(&system, layers.unwrap_or_else(|| Layers::fitting(&system)));
    sums.add_field(field);
    Ok(Profile::table(&[&sums], None))
}

/// The [`Structure`] of a single field.
pub fn structure_of(field: &OrderField) -> crate::Result<Sheet> {
    let mut sums = Structure::new(&field.as_system()?);
    sums.add_field(field);
    Ok(Structure::table(&[&sums], None, field.size))
}
