//! The order of each species in a mixture.

use crate::study::field::tensor::{between, ordered};
use crate::study::{Probe, Refusal, Row, Sample};
use crate::{SiteKind, System};

/// The columns `solvent_order` and `solute_order`: the order of each species about the director of the whole.
///
/// The solvent is the free sites with a strength of 1, and the solute is all other free sites.
#[derive(Clone, Debug)]
pub struct Species {
    /// Of the solvent and of the solute.
    places: [Vec<usize>; 2],
}

impl Species {
    /// For a run of `system`. None unless that has both species.
    pub fn new(system: &System) -> Option<Self> {
        let (strengths, kinds) = (system.strengths()?, system.site_kinds());
        let free = (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free);
        let (solvent, solute): (Vec<_>, _) = free.partition(|&place| strengths[place] == 1.0);
        (!solvent.is_empty()).then_some(Self { places: [solvent, solute] })
    }
}

impl Probe for Species {
    fn name(&self) -> &'static str {
        "species"
    }

    fn measure(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let (spins, director) = (system.spins(), sample.state.director);
        let tensor = ordered(system.config().is_planar(), 1.0, director);
        for (name, places) in ["solvent_order", "solute_order"].into_iter().zip(&self.places) {
            let sum: f64 = places.iter().map(|&place| between(spins[place], tensor, spins[place])).sum();
            row.put(name, sum / places.len() as f64);
        }
        Ok(())
    }
}
