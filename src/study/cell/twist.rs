//! How far a cell turns from wall to wall.

use super::{Cell, Geometry};
use crate::{Model, System};
use core::f64::consts::PI;

impl Cell {
    /// The angle in degrees through which the layers of a twisted or planar cell turn now. None for another cell, or where
    /// some layer has too little order in its plane to tell.
    pub fn present_twist(&self, system: &System) -> Option<f64> {
        if !matches!(self.geometry, Geometry::Twisted | Geometry::Planar) {
            return None;
        }
        let (spins, layer) = (system.spins(), self.size[0] * self.size[1]);
        // Twice the azimuth, since a spin and its opposite are alike.
        let phases = spins.chunks(layer).take(self.size[2]).map(|spins| {
            let [cos, sin] =
                spins.iter().fold([0.0; 2], |[cos, sin], [x, y, _]| [cos + x * x - y * y, sin + 2.0 * x * y]);
            (libm::hypot(cos, sin) > 0.2 * layer as f64).then(|| libm::atan2(sin, cos))
        });
        let phases = phases.collect::<Option<Vec<_>>>()?;
        Some(
            phases
                .windows(2)
                .map(|pair| (pair[1] - pair[0] + PI).rem_euclid(2.0 * PI) - PI)
                .sum::<f64>()
                .to_degrees()
                / 2.0,
        )
    }

    /// A warning if `system` is a twisted cell that has lost the twist it was given. A cholesteric chooses its own.
    pub fn lost_twist(&self, system: &System) -> Option<String> {
        let config = system.config();
        if self.geometry != Geometry::Twisted
            || self.anchoring <= 0.0
            || config.model == Model::Heisenberg
            || config.chirality != 0.0
        {
            return None;
        }
        // Up to 90 degrees a twist has no way to escape, unless the cell is too hot to have one at all.
        let can_escape = self.twist.abs() > 90.0;
        let hot = if config.is_planar() { -1.7 } else { -1.2 };
        if !can_escape && system.observe().is_ok_and(|state| state.energy > hot * config.coupling) {
            return None;
        }
        let found = match self.present_twist(system) {
            Some(twist) => {
                ((twist - self.twist).abs() > 90.0).then(|| format!("has a twist of {twist:.0} degrees"))
            }
            None => can_escape.then(|| "has melted, or tilted out of its planes".into()),
        }?;
        Some(format!(
            "the cell {found}, where `twist` asks for {}; start it fitted, and make it colder or wider, or hold it flat with a negative `field` along z",
            self.twist
        ))
    }
}
