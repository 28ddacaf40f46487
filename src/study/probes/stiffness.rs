//! The helicity modulus: the free energy that it costs to twist the periodic faces against each other.

use super::Stock;
use crate::study::cell::closed_axes;
use crate::study::quantities;
use crate::study::refusal::require;
use crate::study::settings::Setting;
use crate::study::vector::dot;
use crate::study::{Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet, Warning};
use crate::{SiteKind, System};

const STIFFNESS: Setting<bool> = Setting::switch(
    "stiffness",
    "Measure the helicity modulus, which is the Frank constant of an isotropic bond; it takes planes and vacancies too",
);

pub(super) const STOCK: Stock = Stock {
    estimates: &[quantities::STIFFNESS],
    ..Stock::new(&STIFFNESS, |_, system, plan| {
        require(
            plan.motion.keeps_energy() || plan.motion.temperature > 0.0,
            "`stiffness` comes from fluctuations; give T > 0",
        )?;
        Ok(Box::new(Stiffness::new(system)?))
    })
};

/// A trapped turn gives B a mean, and K comes out far more than this many errors below 0.
const NEGATIVE_ERRORS: f64 = 5.0;

/// The sums for K = ⟨A − |B|²/T⟩ / 2N, or / N for rotors, averaged over the axes that have bonds. See [`StiffnessSums`](crate::StiffnessSums).
///
/// N counts vacancies too, so K belongs to the volume. Without a bath T is the configurational temperature.
#[derive(Clone, Debug)]
pub struct Stiffness {
    /// 2N or N, times the number of axes.
    divisor: f64,
    /// A and |B|² over that, the squared torque and the Laplacian.
    series: [Series<4>; 1],
}

impl Stiffness {
    /// For a run of `system`, whose energy no common rotation of the free spins may change.
    pub fn new(system: &System) -> Result<Self, Refusal> {
        let (config, kinds) = (system.config(), system.site_kinds());
        require(
            !config.has_molecules(),
            "the stiffness of biaxial molecules is not found; leave out `stiffness`",
        )?;
        let axes = config.size.iter().filter(|&&side| side > 1).count();
        let obstacles = [
            (
                system.stiffness_sums() == Err(crate::Error::DirectedBond),
                "a bond that depends on its direction",
            ),
            (system.field().1 != 0.0 || system.polar_field().1 != 0.0, "a field"),
            (system.site_fields().is_some(), "site fields, particles or random anisotropy"),
            (kinds.iter().any(|kind| matches!(kind, SiteKind::Pinned(_))), "walls or frozen spins"),
        ];
        if let Some((_, obstacle)) = obstacles.into_iter().find(|&(is_there, _)| is_there) {
            return Err(Refusal::Study(format!(
                "`stiffness` has no meaning with {obstacle}, since turning all spins then changes the energy; leave one of them out"
            )));
        }
        require(
            axes > 0 && closed_axes(config.size, &kinds) == [false; 3],
            "`stiffness` needs bonds that run right through the periodic lattice; use no empty layer, and more than one site",
        )?;
        let angles = config.components - 1;
        Ok(Self { divisor: (angles * system.sites() * axes) as f64, series: Default::default() })
    }
}

impl Probe for Stiffness {
    fn name(&self) -> &'static str {
        STIFFNESS.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            let sums = system.stiffness_sums()?;
            let curvature = sums.curvature.iter().sum::<f64>() / self.divisor;
            let square = sums.torque.iter().map(|&torque| dot(torque, torque)).sum::<f64>() / self.divisor;
            self.series[0].add([curvature, square, sample.state.torque_squared, sample.state.laplacian]);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("series", &mut self.series);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let modulus = |[curvature, square, torque_squared, laplacian]: [f64; 4]| {
            let temperature =
                if plan.motion.keeps_energy() { torque_squared / laplacian } else { plan.motion.temperature };
            if square == 0.0 { curvature } else { curvature - square / temperature }
        };
        let stiffness = Estimate::pooled_by(replicas, |own| own.series[0].estimate(modulus));
        let mut sheet = Sheet::new("");
        sheet.report(quantities::STIFFNESS, stiffness);
        sheet.warnings.extend(Warning::about(&sheet.estimates, plan).iter().map(ToString::to_string));
        let mut each = replicas.iter().map(|own| own.series[0].estimate(modulus));
        if each.any(|own| own.value < -NEGATIVE_ERRORS * own.error) {
            sheet.warnings.push(
                "the stiffness is negative, so the order is trapped in a turn around the periodic lattice; use `start = \"aligned\"`"
                    .into(),
            );
        }
        Some(sheet)
    }
}
