//! Measurements.

use super::{Call, System};
use crate::config::Model;
use crate::error::Result;
use crate::model::{Heisenberg, LebwohlLasher};
use crate::observables::correlation::{self, Correlation, OrderMode};
use crate::observables::{Observables, local, observe};

impl System<'_> {
    /// The energy, order, magnetization and configurational temperature, from one pass over the lattice.
    pub fn observe(&self) -> Result<Observables> {
        self.begin(Call::Observe, &[], Ok(()))?;
        match self.config.model {
            Model::LebwohlLasher => observe::<LebwohlLasher>(&self.domain),
            Model::Heisenberg => observe::<Heisenberg>(&self.domain),
        }
    }

    /// C₁ and C₂ between the spins and `earlier` ones, which [`get_spins`](Self::get_spins) gave.
    pub fn correlate(&self, earlier: &[[f64; 3]]) -> Result<Correlation> {
        self.begin(Call::Correlate, &[], self.check_spins(earlier))?;
        correlation::with_earlier(&self.domain, earlier)
    }

    /// The Fourier mode of the order tensor with the wave vector kᵢ = 2π `periods[i]` / `size[i]`.
    pub fn order_mode(&self, periods: [i32; 3]) -> Result<OrderMode> {
        self.begin(Call::OrderMode, &periods.map(|count| count as u64), Ok(()))?;
        correlation::order_mode(&self.domain, self.config.size, periods)
    }

    /// Each site's torque, which is ds/dt, and its share of the energy. Either may be left out.
    ///
    /// A bond between free spins is shared equally, so the energies sum to the total. Sites that are
    /// not free get zeros. *Local.*
    pub fn torques_and_energies(
        &self,
        mut torques: Option<&mut [[f64; 3]]>,
        mut energies: Option<&mut [f64]>,
    ) -> Result<()> {
        self.check_optional(&torques).and(self.check_optional(&energies))?;
        let report = &mut |place, torque, energy| {
            put(&mut torques, place, torque);
            put(&mut energies, place, energy);
        };
        match self.config.model {
            Model::LebwohlLasher => local::torques_and_energies::<LebwohlLasher>(&self.domain, report),
            Model::Heisenberg => local::torques_and_energies::<Heisenberg>(&self.domain, report),
        }
    }

    /// The order parameter and the director of the free spins among each site and its neighbours.
    /// Either may be left out. Sites that are not free get zeros. *Local.*
    pub fn local_order(
        &self,
        mut orders: Option<&mut [f64]>,
        mut directors: Option<&mut [[f64; 3]]>,
    ) -> Result<()> {
        self.check_optional(&orders).and(self.check_optional(&directors))?;
        local::order(&self.domain, |place, order, director| {
            put(&mut orders, place, order);
            put(&mut directors, place, director);
        });
        Ok(())
    }

    fn check_optional<T>(&self, array: &Option<&mut [T]>) -> Result<()> {
        array.as_ref().map_or(Ok(()), |array| self.check_count(array.len()))
    }
}

fn put<T>(array: &mut Option<&mut [T]>, place: usize, value: T) {
    if let Some(array) = array {
        array[place] = value;
    }
}
