//! Order about an axis, for spins that walls or a field press into the plane across it.
//!
//! S cannot show the transition of such a film, since the plane alone gives it a value. With φ a spin's angle about
//! the axis and θ that from it, the order in the plane is q = |mean of sin²θ exp(2iφ)|.

use crate::System;
use crate::study::field::tensor::between;
use crate::study::imposed::Imposed;
use crate::study::quantities::{PLANE_BINDER, PLANE_ORDER, PLANE_SUSCEPTIBILITY};
use crate::study::vector::{cross, norm, scaled};
use crate::study::{Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet, Warning};

/// The sums for ⟨q⟩, its susceptibility N var(q) / T, and its cumulant 1 − ⟨q⁴⟩ / 3⟨q²⟩².
#[derive(Clone)]
pub(crate) struct InPlane {
    /// Two axes of the plane.
    axes: [[f64; 3]; 2],
    free_sites: f64,
    /// q, q² and q⁴.
    powers: [Series<3>; 1],
}

impl InPlane {
    pub const NAME: &str = "in_plane";

    /// None unless `system` has such a plane, in which no direction is favoured.
    pub fn new(system: &System) -> Option<Self> {
        if system.config().model == crate::Model::Heisenberg {
            // A wall of negative anchoring holds such spins against its own, and in no plane.
            return None;
        }
        let Imposed::Along { axis, favours_plane: true } = Imposed::on(system) else { return None };
        let first = cross(axis, if axis[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] });
        let first = scaled(1.0 / norm(first), first);
        Some(Self {
            axes: [first, cross(axis, first)],
            free_sites: system.free_sites() as f64,
            powers: Default::default(),
        })
    }
}

impl Probe for InPlane {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            let [u, v] = self.axes;
            let tensor = sample.state.order_tensor;
            let cosine = (between(u, tensor, u) - between(v, tensor, v)) / 1.5;
            let sine = between(u, tensor, v) / 0.75;
            let square = cosine * cosine + sine * sine;
            self.powers[0].add([square.sqrt(), square, square * square]);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("powers", &mut self.powers);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let order = Estimate::pooled_by(replicas, |own| own.powers[0].estimate(|[order, ..]| order));
        let binder = Estimate::pooled_by(replicas, |own| {
            own.powers[0].estimate(|[_, square, fourth]| 1.0 - fourth / (3.0 * square * square))
        });
        let mut sheet = Sheet::new("");
        sheet.report(PLANE_ORDER, order);
        if !plan.motion.keeps_energy() {
            let susceptibility = Estimate::pooled_by(replicas, |own| {
                let factor = own.free_sites / plan.motion.temperature;
                own.powers[0].estimate(|[order, square, _]| factor * (square - order * order))
            });
            sheet.report(PLANE_SUSCEPTIBILITY, susceptibility);
        }
        sheet.report(PLANE_BINDER, binder);
        sheet
            .warnings
            .extend(Warning::about(&[(PLANE_ORDER.words, order)], plan).iter().map(ToString::to_string));
        Some(sheet)
    }
}
