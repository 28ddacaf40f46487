//! The order of each species in a mixture.

use crate::study::field::tensor::{between, mean_of};
use crate::study::vector::plus;
use crate::study::{Alignment, Probe, Refusal, Row, Sample};
use crate::{SiteKind, System};

/// The columns `solvent_order` and `solute_order`: the order of each species about their common director. In finding
/// that, each site counts with the sign of its strength, since one of negative strength lies across the solvent.
///
/// The solvent is the free sites with a strength of 1, and the solute is all other free sites.
#[derive(Clone, Debug)]
pub struct Species {
    /// Of the solvent and of the solute.
    places: [Vec<usize>; 2],
    /// Of the free sites with a positive strength, and with a negative one.
    signed: [Vec<usize>; 2],
}

impl Species {
    /// For a run of `system`. None unless that has both species.
    pub fn new(system: &System) -> Option<Self> {
        let (strengths, kinds) = (system.strengths()?, system.site_kinds());
        let free = (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free);
        let with_sign = |sign: f64| free.clone().filter(|&place| sign * strengths[place] > 0.0).collect();
        let signed = [1.0, -1.0].map(with_sign);
        let (solvent, solute): (Vec<_>, _) = free.partition(|&place| strengths[place] == 1.0);
        (!solvent.is_empty()).then_some(Self { places: [solvent, solute], signed })
    }
}

impl Probe for Species {
    fn name(&self) -> &'static str {
        "species"
    }

    fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let spins = system.spins();
        let is_planar = system.config().is_planar();
        let mean = |places: &Vec<usize>| mean_of(is_planar, places.iter().map(|&place| spins[place]));
        let [along, across] = &self.signed;
        let mut common = mean(along);
        if !across.is_empty() {
            let (weight, against) = (across.len() as f64 / along.len() as f64, mean(across));
            common = core::array::from_fn(|row| plus(common[row], -weight, against[row]));
        }
        let director = Alignment::of(common).director;
        let [solvent, solute] = self.places.each_ref().map(mean);
        row.put("solvent_order", between(director, solvent, director));
        row.put("solute_order", between(director, solute, director));
        Ok(())
    }
}
