//! The order of each species in a mixture.

use crate::study::field::tensor::{between, mean_of};
use crate::study::{Alignment, Probe, Refusal, Row, Sample};
use crate::{SiteKind, System};

/// The columns `solvent_order` and `solute_order`: the order of each species about the director of the solvent.
/// That of the whole could jump between the species, where they lie across each other.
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

    fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let spins = system.spins();
        let is_planar = system.config().is_planar();
        let [solvent, solute] =
            self.places.each_ref().map(|places| mean_of(is_planar, places.iter().map(|&place| spins[place])));
        let Alignment { order, director, .. } = Alignment::of(solvent);
        row.put("solvent_order", order);
        row.put("solute_order", between(director, solute, director));
        Ok(())
    }
}
