//! The order of each species in a mixture.

use super::groups::Groups;
use crate::System;
use crate::study::field::tensor::{between, from_components};
use crate::study::run::Source;
use crate::study::{Alignment, Probe, Refusal, Row, Sample};
use core::array::from_fn;

/// The columns `solvent_order` and `solute_order`: the order of each species about their common director. In finding
/// that, each site counts with the sign of its strength, since one of negative strength lies across the solvent.
///
/// The solvent is the free sites with a strength of 1, and the solute is all other free sites.
#[derive(Clone, Debug)]
pub struct Species {
    /// The solvent, and the solute of a positive strength, of a negative one and of none.
    groups: Groups,
}

impl Species {
    /// For a run of `system`. None unless that has both species.
    pub fn new(system: &System) -> Option<Self> {
        let strengths = system.strengths().filter(|_| !system.has_particles())?;
        let groups = Groups::new(system, 4, |place| match strengths[place] {
            1.0 => 0,
            0.0 => 3,
            strength => 1 + usize::from(strength < 0.0),
        });
        (groups.sizes[0] > 0).then_some(Self { groups })
    }
}

impl Probe for Species {
    fn name(&self) -> &'static str {
        "species"
    }

    fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let sums = self.groups.sums(Source::Spins(system), |_, &components| components);
        let mean = |weights: [f64; 4]| {
            let sites: f64 = (0..4).map(|group| weights[group].abs() * self.groups.sizes[group] as f64).sum();
            from_components(from_fn(|part| {
                (0..4).map(|group| weights[group] * sums[group][part]).sum::<f64>() / sites
            }))
        };
        let director = Alignment::of(mean([1.0, 1.0, -1.0, 0.0])).director;
        let solvent = mean([1.0, 0.0, 0.0, 0.0]);
        let solute = mean([0.0, 1.0, 1.0, 1.0]);
        row.put("solvent_order", between(director, solvent, director));
        row.put("solute_order", between(director, solute, director));
        Ok(())
    }
}
