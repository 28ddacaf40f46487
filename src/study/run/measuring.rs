//! One sample of a run: what is measured, and the sums that it goes into.

use super::probe::Attached;
use super::{Plan, Row, Run};
use crate::Observables;
use crate::study::field::tensor::between;
use crate::study::ledger::Errand;
use crate::study::vector::{dot, norm};
use crate::study::{Refusal, reweighting};

/// What a run measures each time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// 0 at the end of the equilibration, and one more after each [`Plan::every`] steps.
    pub number: u64,
    /// The kernel's observables.
    pub state: Observables,
    /// ⟨P₄⟩ about the director, and the pierced faces for each free site, if the run [measures those](Run::measures_p4_and_defects).
    pub p4_and_defects: Option<[f64; 2]>,
}

impl Sample {
    /// The cells of a row that follow its step and its time.
    pub(crate) fn cells(&self) -> Vec<f64> {
        let Observables {
            energy,
            order,
            director,
            magnetization,
            torque_squared,
            laplacian,
            temperature,
            ..
        } = self.state;
        let further = self.p4_and_defects.as_slice().as_flattened();
        [&[energy, order][..], &director, &magnetization, &[torque_squared, laplacian, temperature], further]
            .concat()
    }
}

/// What is averaged. The squares are those of the distances from the first state's values.
pub(super) struct Averaged {
    pub energy: f64,
    pub order: f64,
    pub magnetization: f64,
    pub torque_squared: f64,
    pub laplacian: f64,
    pub energy_squared: f64,
    pub order_squared: f64,
}

impl From<[f64; 7]> for Averaged {
    fn from(
        [energy, order, magnetization, torque_squared, laplacian, energy_squared, order_squared]: [f64; 7],
    ) -> Self {
        Self { energy, order, magnetization, torque_squared, laplacian, energy_squared, order_squared }
    }
}

impl Run {
    pub(super) fn measure(&mut self, plan: &Plan, number: u64) -> Result<(Sample, Row), Refusal> {
        let state = self.system.observe()?;
        let mut sample = Sample { number, state, p4_and_defects: None };
        if self.extras.is_some() {
            let p4 = self.system.order_p4(Some(state.director))?;
            let density = self.system.defects(None)? as f64 / self.bonded_sites(number);
            sample.p4_and_defects = Some([p4, density]);
        }
        let row = self.ask_probes(&sample, number == plan.samples())?;
        self.tracks.add(&row, number > 0);
        if number > 0 {
            self.add_extras(plan, &sample, &row);
        }
        self.add(&state);
        Ok((sample, row))
    }

    /// The free sites, less those of strength 0 or inside particles, which are vacancies to a defect. They are counted once for each plan.
    fn bonded_sites(&mut self, sample_number: u64) -> f64 {
        if sample_number == 0 || self.loose_sites.is_none() {
            let strengths = self.system.strengths().unwrap_or_default();
            let most = if self.system.has_particles() { lebwohl_kernel::internal::INSIDE } else { 0.0 };
            self.loose_sites =
                Some(strengths.iter().filter(|strength| strength.abs() <= most).count() as u64);
        }
        (self.system.free_sites() - self.loose_sites.unwrap_or(0)).max(1) as f64
    }

    /// Adds to the sums that not every run has.
    fn add_extras(&mut self, plan: &Plan, sample: &Sample, row: &Row) {
        let state = &sample.state;
        if let (Some(extras), Some([p4, density])) = (&mut self.extras, sample.p4_and_defects) {
            let square = state.order * state.order;
            let along = between(plan.axis, state.order_tensor, plan.axis) / dot(plan.axis, plan.axis);
            extras.add([p4, density, square, square * square, along]);
        }
        if let Some(histogram) = &mut self.histogram {
            let mut terms = reweighting::terms(sample).to_vec();
            terms.extend(row.single_numbers());
            if self.system.config().has_molecules() {
                let square = state.biaxial_order * state.biaxial_order;
                terms.extend([square, square * square]);
            }
            histogram.add(sample.number - 1, &terms);
        }
    }

    fn ask_probes(&mut self, sample: &Sample, is_last: bool) -> Result<Row, Refusal> {
        let mut row = Row::default();
        for Attached { probe, start, is_last_only } in &mut self.probes {
            if *is_last_only && !is_last {
                continue;
            }
            if *is_last_only {
                // A run that is given more steps has had a last sample before.
                probe.visit(Errand::Rewind(start));
            }
            probe.take_sample(&self.system, sample, &mut row)?;
            self.is_torn = true;
        }
        self.tracks.check(&row, &self.probes)?;
        let (system, probes) = self.probes_in_fields_mut();
        for probe in probes {
            probe.take_sample(system, sample, &mut row)?;
        }
        self.is_torn = false;
        Ok(row)
    }

    pub(crate) fn add(&mut self, state: &Observables) {
        let Observables { energy, order, magnetization, torque_squared, laplacian, .. } = *state;
        let Some([first_energy, first_order]) = self.start else {
            self.start = Some([energy, order]);
            return;
        };
        let gain = energy - first_energy;
        let rise = order - first_order;
        self.excursion = self.excursion.max(gain.abs());
        self.series.add([
            energy,
            order,
            norm(magnetization),
            torque_squared,
            laplacian,
            gain * gain,
            rise * rise,
        ]);
    }
}
