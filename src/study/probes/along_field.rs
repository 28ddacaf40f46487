//! The mean spin along a field, whose sign shows hysteresis.

use crate::System;
use crate::study::quantities::FIELD_MAGNETIZATION;
use crate::study::vector::dot;
use crate::study::{Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet, Warning};

#[derive(Clone)]
pub(crate) struct AlongField {
    /// A unit vector.
    direction: [f64; 3],
    series: [Series<1>; 1],
}

impl AlongField {
    pub const NAME: &str = "along_field";

    pub fn new(direction: [f64; 3]) -> Self {
        Self { direction, series: Default::default() }
    }
}

impl Probe for AlongField {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            self.series[0].add([dot(sample.state.magnetization, self.direction)]);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("series", &mut self.series);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let mean = Estimate::pooled_by(replicas, |own| own.series[0].estimate(|[mean]| mean));
        let mut sheet = Sheet::new("");
        sheet.report(FIELD_MAGNETIZATION, mean);
        let doubts = Warning::about(&[(FIELD_MAGNETIZATION.words, mean)], plan);
        sheet.warnings.extend(doubts.iter().map(ToString::to_string));
        Some(sheet)
    }
}
