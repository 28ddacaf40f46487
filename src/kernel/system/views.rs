//! Boxes of sites, in arrays of any layout.

use super::{Call, System};
use crate::config::Model;
use crate::error::{Error, Result, require};
use crate::lattice::spins::first_fault;
use crate::lattice::{HostInput, HostOutput, Number, SPIN_ROWS, View};
use crate::model::{FullBond, Heisenberg, LebwohlLasher};
use crate::observables::local;

impl System<'_> {
    /// Copies the spins of a box into `data`, and leaves its other numbers alone. *Local.*
    pub fn get_spins_in<N: Number>(&self, view: &View, data: &mut [N]) -> Result<()> {
        HostOutput::new(&self.domain.grid, view, data).map(|output| self.copy_box_out(output))
    }

    /// [`set_spins`](Self::set_spins), for the sites of a box. Each rank gives a box of its own, which may be empty.
    pub fn set_spins_in<N: Number>(&mut self, view: &View, data: &[N]) -> Result<()> {
        self.copy_box_in(HostInput::new(&self.domain.grid, view, data))
    }

    /// [`set_site_fields`](Self::set_site_fields), for the sites of a box. The others keep their tensors.
    ///
    /// Until all tensors are replaced at once, [`max_time_step`](Self::max_time_step) reckons with up to twice the
    /// strongest that there has been.
    pub fn set_site_fields_in<N: Number>(&mut self, view: &View, data: &[N]) -> Result<()> {
        self.set_tensors_in(HostInput::new(&self.domain.grid, view, data))
    }

    /// The torques of [`torques_and_energies`](Self::torques_and_energies), for the sites of a box. *Local.*
    pub fn torques_in<N: Number>(&self, view: &View, data: &mut [N]) -> Result<()> {
        self.respond_in(HostOutput::new(&self.domain.grid, view, data)?)
    }

    #[doc(hidden)]
    pub fn grid(&self) -> &crate::lattice::Grid {
        &self.domain.grid
    }

    #[doc(hidden)]
    pub fn copy_box_out(&self, mut output: HostOutput<3>) {
        let domain = &self.domain;
        if let Some(spins) = output.as_packed::<f64>(&domain.grid) {
            return self.copy_out(spins);
        }
        if let Some(spins) = output.as_packed::<f32>(&domain.grid) {
            return self.copy_out(spins);
        }
        domain.fill_box(output, &|mut output| {
            output.ranges()[2].clone().for_each(|plane| output.put_spins(&domain.plane(plane)))
        });
    }

    #[doc(hidden)]
    pub fn copy_box_in(&mut self, input: Result<HostInput<3>>) -> Result<()> {
        let (grid, engine) = (&self.domain.grid, self.domain.engine);
        if let Ok(input) = &input {
            if let Some(spins) = input.as_packed::<f64>(grid) {
                return self.copy_in(spins);
            }
            if let Some(spins) = input.as_packed::<f32>(grid) {
                return self.copy_in(spins);
            }
        }
        let verdict = input.and_then(|input| {
            let fault_in = |plane| {
                let mut fault = None;
                input.for_batches(plane, &mut |spins| {
                    fault = fault
                        .or(first_fault(engine, spins))
                        .or_else(|| (!self.admits(spins)).then_some(Error::OutOfPlane))
                });
                fault
            };
            let is_sound = self.domain.all_planes(&|plane| fault_in(plane).is_none());
            let fault = if is_sound { None } else { (0..grid.planes).find_map(fault_in) };
            fault.map_or(Ok(input), Err)
        });
        let input = self.begin(Call::SetSpins, &[], verdict)?;
        self.domain.edit_planes(&|plane, _| {
            plane.take_in(&input, 0..SPIN_ROWS, &|plane, stretch, pairs| plane.set_some_spins(stretch, pairs))
        });
        self.finish_spins()
    }

    #[doc(hidden)]
    pub fn set_tensors_in(&mut self, input: Result<HostInput<9>>) -> Result<()> {
        let verdict = require(self.config.site_fields, Error::NoSiteFields).and(input);
        let input = self.begin(Call::SetSiteFields, &[true.into()], verdict)?;
        if let Some(tensors) = input.as_packed::<f64>(&self.domain.grid) {
            return self.domain.set_host_field(tensors);
        }
        if let Some(tensors) = input.as_packed::<f32>(&self.domain.grid) {
            return self.domain.set_host_field(tensors);
        }
        self.domain.set_host_field_in(&input)
    }

    #[doc(hidden)]
    pub fn respond_in(&self, mut output: HostOutput<3>) -> Result<()> {
        self.refuse_molecules()?;
        if let Some(torques) = output.as_packed(&self.domain.grid) {
            return self.torques_and_energies(Some(torques), None);
        }
        if let Some(torques) = output.as_packed(&self.domain.grid) {
            return self.torques_and_energies_f32(Some(torques), None);
        }
        match self.config.built_model() {
            _ if self.needs_full_bond() => local::torques_in::<FullBond>(&self.domain, output),
            Model::LebwohlLasher => local::torques_in::<LebwohlLasher>(&self.domain, output),
            Model::Heisenberg => local::torques_in::<Heisenberg>(&self.domain, output),
        }
    }
}
