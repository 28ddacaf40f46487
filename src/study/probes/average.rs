//! The time-averaged order tensor of each site.

use super::Stock;
use crate::System;
use crate::study::field::tensor::{components, in_plane};
use crate::study::memory::Need;
use crate::study::settings::{Setting, Settings, Wanted};
use crate::study::vector::{plus, scaled};
use crate::study::{Ledger, OrderField, Plan, Plot, Probe, Refusal, Row, Sample, Sheet, Tensor};

const AVERAGE: Setting<Wanted> = Stock::table(
    "average",
    "Write the time-averaged order tensors as VTK, for ParaView and `draw`; pictures then show those",
)
.shown_as("FILE");

/// Each replica breaks the symmetry in its own way, so their sites have no common mean.
pub(super) const STOCK: Stock = Stock {
    is_field: true,
    suits_scan: false,
    need,
    ..Stock::new(&AVERAGE, |_, system, _| Ok(Box::new(Average::new(system))))
};

fn need(_: &Settings, system: &System, _: &Plan) -> Need {
    let sites = system.sites() as f64;
    // The field that it ends in, and the arrays of that field's file or copy.
    Need { sums: 176.0 * sites, other: 254.0 * sites }
}

/// The sum of each site's order tensor.
#[derive(Clone, Debug)]
pub struct Average {
    count: u64,
    sums: Vec<Tensor>,
    /// The sums as they were at the last two counts that are powers of two. One of them cuts the run near its middle.
    earlier: [Vec<[f64; 5]>; 2],
    /// The sum of each spin in a polar nematic, and else empty.
    spins: Vec<[f64; 3]>,
}

impl Average {
    /// For a run of `system`.
    pub fn new(system: &System) -> Self {
        let sites = system.sites();
        let spins = vec![[0.0; 3]; if system.is_polar_nematic() { sites } else { 0 }];
        Self {
            count: 0,
            sums: vec![[[0.0; 3]; 3]; sites],
            earlier: [(); 2].map(|()| vec![[0.0; 5]; sites]),
            spins,
        }
    }

    /// The mean so far, with the walls of `system`. None before the second sample.
    ///
    /// A site's error comes from the difference between the run's first and second part, over the five components.
    /// It is rough, but includes all motion that the run has seen.
    pub fn field(&self, system: &System) -> Option<OrderField> {
        let cut = (self.count.saturating_mul(2) / 3).checked_ilog2()?;
        let (count, early) = (self.count as f64, (1_u64 << cut) as f64);
        let is_planar = system.config().is_planar();
        // Two components of a rotor's tensor vary, and are larger by 4/3.
        let parts = if is_planar { 2.0 * 0.75 * 0.75 } else { 5.0 };
        let error = |(&sum, early_sum): (&Tensor, &[f64; 5])| {
            let gaps =
                components(sum).into_iter().zip(early_sum).map(|(all, part)| part / early - all / count);
            (gaps.map(|gap| gap * gap).sum::<f64>() / parts * early / (count - early)).sqrt()
        };
        let mean = |place: usize| self.sums[place].map(|row| row.map(|sum| sum / count));
        let mut field = OrderField::of_spins(system)
            .with_free_sites(|place| if is_planar { in_plane(mean(place)) } else { mean(place) });
        let spins = Vec::from_iter(self.spins.iter().map(|&sum| scaled(1.0 / count, sum)));
        field.polarization = Some(spins).filter(|spins| !spins.is_empty());
        field.errors = Some(self.sums.iter().zip(&self.earlier[cut as usize % 2]).map(error).collect());
        Some(field)
    }
}

impl Probe for Average {
    fn name(&self) -> &'static str {
        AVERAGE.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            system.add_order_tensors(&mut self.sums)?;
            self.count += 1;
            if !self.spins.is_empty() {
                self.spins
                    .iter_mut()
                    .zip(system.spins())
                    .for_each(|(sum, spin)| *sum = plus(*sum, 1.0, spin));
            }
        }
        if self.count.is_power_of_two() {
            let earlier = &mut self.earlier[self.count.ilog2() as usize % 2];
            earlier.iter_mut().zip(&self.sums).for_each(|(earlier, &sum)| *earlier = components(sum));
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.count("count", &mut self.count);
        ledger.numbers("sums", self.sums.as_flattened_mut().as_flattened_mut());
        ledger.numbers("sums_at_even_power", self.earlier[0].as_flattened_mut());
        ledger.numbers("sums_at_odd_power", self.earlier[1].as_flattened_mut());
        if !self.spins.is_empty() {
            ledger.numbers("spins", self.spins.as_flattened_mut());
        }
    }

    fn sheet(replicas: &[&Self], system: &System, plan: &Plan) -> Option<Sheet> {
        let plot = Plot::Field(replicas[0].field(system)?);
        Some(Sheet { plot, ..Sheet::about("The mean order", Some(plan)) })
    }
}
