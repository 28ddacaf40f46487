//! The averages of a run, with the warnings that they earn.

use super::measuring::Averaged;
use super::warning::{ROUND_OFF, disagreement, drift, fluctuates, shortness, too_cold};
use crate::study::quantities::{ENERGY, MAGNETIZATION, ORDER, TEMPERATURE};
use crate::study::{Coarsening, Estimate, Plan, RELIABLE_LENGTH, Run, Series, Warning};
use std::collections::HashSet;

/// The change in the energy per spin that dynamics may make, as a part of the temperature.
const ENERGY_TOLERANCE: f64 = 0.003;
/// The part of its temperature by which a bath may miss it.
const BATH_TOLERANCE: f64 = 0.01;
/// Above this heat capacity the transition is near. A run can then sit in one phase, and see none of its slowest motion.
const NEAR_TRANSITION: f64 = 4.0;
/// The correlation times that a run must last there.
const LENGTH_NEAR_TRANSITION: f64 = 120.0;
/// To turn over, a spin must climb about three times the energy per spin. That is rare once this energy is so many T.
const FREEZING: f64 = 1.5;

/// Averages over the samples, for each free spin. Correlation times are in samples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The samples of each replica.
    pub samples: u64,
    /// The blocks in which they were kept.
    pub blocks: usize,
    /// The energy.
    pub energy: Estimate,
    /// The order parameter S.
    pub order: Estimate,
    /// The length of the mean spin. Unless the system is polar it gives no warning, and only its own
    /// [`is_reliable`](Estimate::is_reliable) tells.
    pub magnetization: Estimate,
    /// The configurational temperature.
    pub temperature: Estimate,
    /// N var(energy) / T², which means nothing without a bath.
    pub heat_capacity: Estimate,
    /// N var(S) / T, likewise.
    pub susceptibility: Estimate,
    /// ⟨P₄⟩ about each sample's director. This and the next three are NaN unless the run
    /// [measures them](Run::measures_p4_and_defects).
    pub p4: Estimate,
    /// The faces that disclinations pierce.
    pub defect_density: Estimate,
    /// The Binder cumulant of the order, 1 − ⟨S⁴⟩ / 3⟨S²⟩².
    pub binder: Estimate,
    /// ⟨P₂⟩ about the plan's [axis](Plan::axis). A director may turn very slowly, and this gives no warning.
    pub order_along: Estimate,
    /// Empty for a sound run.
    pub warnings: Vec<Warning>,
}

impl Run {
    /// A quench is not meant to be in equilibrium.
    pub(crate) fn is_quench(&self, plan: &Plan) -> bool {
        self.probe::<Coarsening>().is_some() && !plan.motion.keeps_energy()
    }
}

impl Report {
    pub(crate) fn of(runs: &[Run], plan: &Plan) -> Self {
        let each = |quantity: &dyn Fn(Averaged, &Run) -> f64| -> Vec<Estimate> {
            let estimate = |run: &Run| run.series.estimate(|means| quantity(means.into(), run));
            runs.iter().map(estimate).collect()
        };
        let bath = plan.motion.temperature;
        let spins = |run: &Run| run.system.free_sites() as f64;
        let (energies, orders) = (each(&|means, _| means.energy), each(&|means, _| means.order));
        let magnetizations = each(&|means, _| means.magnetization);
        let extra = |quantity: fn([f64; 5]) -> f64| {
            Estimate::pooled_by(runs, |run| {
                run.extras.as_ref().unwrap_or(&Series::default()).estimate(quantity)
            })
        };
        let mut report = Self {
            p4: extra(|[p4, ..]| p4),
            defect_density: extra(|[_, density, ..]| density),
            binder: extra(|[_, _, second, fourth, _]| 1.0 - fourth / (3.0 * second * second)),
            order_along: extra(|[.., along]| along),
            samples: runs[0].series.count(),
            blocks: runs[0].series.blocks(),
            energy: Estimate::pooled(&energies),
            order: Estimate::pooled(&orders),
            magnetization: Estimate::pooled(&magnetizations),
            temperature: Estimate::pooled(&each(&|means, _| {
                if means.laplacian == 0.0 { 0.0 } else { means.torque_squared / means.laplacian }
            })),
            heat_capacity: Estimate::pooled(&each(&|means, run| {
                let [first, _] = run.start.unwrap_or_default();
                spins(run) * (means.energy_squared - (means.energy - first) * (means.energy - first))
                    / (bath * bath)
            })),
            susceptibility: Estimate::pooled(&each(&|means, run| {
                let [_, first] = run.start.unwrap_or_default();
                spins(run) * (means.order_squared - (means.order - first) * (means.order - first)) / bath
            })),
            warnings: Vec::new(),
        };
        if report.samples < 2 {
            return report;
        }

        let trajectories =
            HashSet::<_>::from_iter(orders.iter().map(|order| [order.value, order.error].map(f64::to_bits)));
        if trajectories.len() < runs.len() && fluctuates(&report.order, report.samples) {
            report.warnings.push(Warning::ReplicasAlike);
        }
        report.warnings.extend(Warning::about_pace(plan.motion, &runs[0].system));
        if runs[0].is_quench(plan) {
            return report;
        }
        let is_continuous = !plan.motion.is_monte_carlo() && !plan.motion.keeps_energy();
        if runs[0].system.is_polar_nematic() && is_continuous && report.energy.value.abs() > FREEZING * bath {
            report.warnings.push(Warning::SignsFrozen);
        }
        let trapped = runs.iter().find_map(Run::missing_order);
        report.warnings.extend(trapped.map(|[order, implied]| Warning::Trapped { order, implied }));
        if !plan.motion.keeps_energy() {
            report.warnings.extend(too_cold(bath, &runs[0].system));
            report.doubt_stillness(plan);
        }
        // What dynamics conserves has no equilibrium to reach, and each replica has a shell of its own.
        let mut watched = vec![(ORDER.words, &orders)];
        if !plan.motion.keeps_energy() {
            watched.push((ENERGY.words, &energies));
            if runs[0].system.is_polar() {
                watched.push((MAGNETIZATION.words, &magnetizations));
            }
            if !plan.has_realizations {
                report.warnings.extend(
                    watched.iter().find_map(|&(quantity, estimates)| disagreement(quantity, estimates)),
                );
            }
        }
        let mut watched: Vec<_> = watched
            .into_iter()
            .map(|(quantity, estimates)| (quantity, Estimate::pooled(estimates)))
            .collect();
        watched.retain(|(_, estimate)| fluctuates(estimate, report.samples));
        if !watched.is_empty() {
            watched.push((TEMPERATURE.words, report.temperature));
        }
        let sampler = if plan.motion.keeps_energy() {
            report.energy_change(runs, plan)
        } else {
            report.bath_miss(plan)
        };
        report.warnings.extend(sampler);
        let is_near_transition = !plan.motion.keeps_energy() && report.heat_capacity.value > NEAR_TRANSITION;
        report.warnings.extend(shortness(
            &watched,
            plan,
            if is_near_transition { LENGTH_NEAR_TRANSITION } else { RELIABLE_LENGTH },
        ));
        report.warnings.extend(drift(&watched, plan));
        report
    }

    /// Only a state that has been tested at T = 0 may stand still in a bath.
    fn doubt_stillness(&mut self, plan: &Plan) {
        let is_ground_state = plan.motion.temperature == 0.0 && plan.equilibrate > 0;
        let is_still = [self.energy, self.order, self.magnetization].iter().all(|mean| mean.error == 0.0);
        if is_still && !is_ground_state {
            self.warnings.push(Warning::NeverMoved);
            let Self {
                energy,
                order,
                magnetization,
                temperature,
                heat_capacity,
                susceptibility,
                p4,
                defect_density,
                binder,
                order_along,
                ..
            } = self;
            for mean in [
                energy,
                order,
                magnetization,
                temperature,
                heat_capacity,
                susceptibility,
                p4,
                defect_density,
                binder,
                order_along,
            ] {
                mean.is_reliable = false;
            }
        }
    }

    fn energy_change(&self, runs: &[Run], plan: &Plan) -> Option<Warning> {
        let change = runs.iter().map(|run| run.excursion).fold(0.0, f64::max);
        // Near the isotropic state's energy of 0 the temperature has no bound, and the coupling sets the scale.
        let scale = self.temperature.value.abs().min(0.25 / runs[0].system.max_time_step());
        let tolerance = ENERGY_TOLERANCE * scale + 10.0 * ROUND_OFF * self.energy.value.abs();
        (change > tolerance).then_some(Warning::EnergyChanged { change, dt: plan.motion.dt })
    }

    fn bath_miss(&self, plan: &Plan) -> Option<Warning> {
        let (measured, wanted) = (self.temperature, plan.motion.temperature);
        // Spins that feel nothing have no configurational temperature.
        let is_missed = wanted > 0.0
            && measured.value != 0.0
            && (measured.value - wanted).abs() > (BATH_TOLERANCE * wanted).max(4.5 * measured.error);
        let dt = (!plan.motion.is_monte_carlo()).then_some(plan.motion.dt);
        is_missed.then_some(Warning::TemperatureMissed { measured, wanted, dt })
    }
}
