//! Whether the director of a bond with unequal elastic constants lies off the axes of the lattice, where it has others.

use crate::study::field::tensor::mean_of;
use crate::study::vector::{place, position};
use crate::study::{Alignment, Ledger, Plan, Probe, Refusal, Row, Sample, Sheet};
use crate::{SiteKind, System};

/// The cosine of 20 degrees.
const NEAR_AXIS: f64 = 0.94;
/// The side of the blocks whose directors are looked at, and the fewest spins and least order that give one a director.
const SIDE: usize = 4;
const FEWEST_SPINS: usize = 12;
const LEAST_ORDER: f64 = 0.45;
/// The part of the samples, or of the blocks in the last state, that earns a note.
const NOTABLE: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct OffAxes {
    /// The samples whose whole lattice has a director off the axes.
    samples: u64,
}

impl OffAxes {
    pub const NAME: &str = "off_axes";

    /// None if the constants of `system` are equal.
    pub fn new(system: &System) -> Option<Self> {
        let [splay, twist, bend] = system.config().elastic;
        (splay != twist || twist != bend).then_some(Self { samples: 0 })
    }
}

fn is_off(director: [f64; 3]) -> bool {
    director.iter().all(|part| part.abs() < NEAR_AXIS)
}

/// The part of the blocks that have a director off the axes.
fn share_of_blocks(system: &System) -> f64 {
    let size = system.config().size;
    let blocks = size.map(|side| side.div_ceil(SIDE));
    let mut members = vec![Vec::new(); blocks.iter().product()];
    for (index, (kind, spin)) in system.liquid_kinds().into_iter().zip(system.spins()).enumerate() {
        if kind == SiteKind::Free {
            members[place(blocks, position(size, index).map(|at| at / SIDE))].push(spin);
        }
    }
    members.retain(|spins| spins.len() >= FEWEST_SPINS);
    let is_planar = system.config().is_planar();
    let alignments = members.iter().map(|spins| Alignment::of(mean_of(is_planar, spins.iter().copied())));
    let off = alignments.filter(|block| block.order > LEAST_ORDER && is_off(block.director));
    off.count() as f64 / members.len().max(1) as f64
}

impl Probe for OffAxes {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        self.samples += u64::from(sample.state.order > LEAST_ORDER && is_off(sample.state.director));
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.count("samples", &mut self.samples);
    }

    fn sheet(replicas: &[&Self], system: &System, plan: &Plan) -> Option<Sheet> {
        let has_wandered = replicas.iter().any(|own| own.samples as f64 > NOTABLE * plan.samples() as f64);
        let mut sheet = Sheet::new("");
        let note = "note: the director lies over 20 degrees off the axes of the lattice, where the constants are not those \
            of `elastic`; along a diagonal the three are nearly equal";
        sheet.findings.push(note.into());
        (has_wandered || share_of_blocks(system) > NOTABLE).then_some(sheet)
    }
}
