//! Polar order, which is that of the Heisenberg model too, with its fluctuations.

use crate::System;
use crate::study::quantities::{MAGNETIZATION, MAGNETIZATION_BINDER, MAGNETIZATION_SUSCEPTIBILITY};
use crate::study::vector::norm;
use crate::study::{Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet};

/// The sums for ⟨|m|⟩, its susceptibility N var(|m|) / T, and its cumulant 1 − ⟨m⁴⟩ / 3⟨m²⟩².
#[derive(Clone, Debug, Default)]
pub struct Magnetization {
    /// |m|, m² and m⁴.
    powers: [Series<3>; 1],
    /// Those of its own realization, once it has seen that.
    free_sites: Option<u64>,
}

impl Magnetization {
    pub(crate) const NAME: &str = MAGNETIZATION.name;
}

impl Probe for Magnetization {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        self.resume(system);
        if sample.number > 0 {
            let length = norm(sample.state.magnetization);
            let square = length * length;
            self.powers[0].add([length, square, square * square]);
        }
        Ok(())
    }

    fn resume(&mut self, system: &System) {
        self.free_sites = Some(system.free_sites());
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("powers", &mut self.powers);
    }

    fn sheet(replicas: &[&Self], system: &System, plan: &Plan) -> Option<Sheet> {
        let pooled = |quantity: &dyn Fn([f64; 3]) -> f64| {
            Estimate::pooled_by(replicas, |own| own.powers[0].estimate(quantity))
        };
        let susceptibility = Estimate::pooled_by(replicas, |own| {
            let factor = own.free_sites.unwrap_or(system.free_sites()) as f64 / plan.motion.temperature;
            own.powers[0].estimate(|[length, square, _]| factor * (square - length * length))
        });
        let mut sheet = Sheet::new("");
        // A run prints this one itself.
        sheet.estimates.push((MAGNETIZATION.name, pooled(&|[length, ..]| length)));
        sheet.report(MAGNETIZATION_SUSCEPTIBILITY, susceptibility);
        sheet.report(
            MAGNETIZATION_BINDER,
            pooled(&|[_, square, fourth]| 1.0 - fourth / (3.0 * square * square)),
        );
        Some(sheet)
    }
}

/// The length of the mean spin, as a column. A mean of the vector over replicas would cancel.
#[cfg(feature = "job")]
#[derive(Clone)]
pub(crate) struct PolarOrder;

#[cfg(feature = "job")]
impl Probe for PolarOrder {
    fn name(&self) -> &'static str {
        "polar_order"
    }

    fn measure(&mut self, _: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal> {
        row.put(self.name(), norm(sample.state.magnetization));
        Ok(())
    }
}
