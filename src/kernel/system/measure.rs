//! Measurements.

use super::{Call, System};
use crate::config::Model;
use crate::error::{Error, Result, require};
use crate::math::eigen;
use crate::math::scalar::{has_direction, unit};
use crate::model::{FullBond, Heisenberg, LebwohlLasher};
use crate::observables::correlation::{self, Correlation, OrderMode};
use crate::observables::local::{self, Outputs};
use crate::observables::stiffness::{self, StiffnessSums};
use crate::observables::{Observables, defects, molecules, moments, observe, reactions};
use crate::simd::Real;

impl System<'_> {
    /// The energy, order, magnetization and configurational temperature, from one pass over the lattice.
    pub fn observe(&self) -> Result<Observables> {
        self.begin(Call::Observe, &[], Ok(()))?;
        match self.config.built_model() {
            _ if self.config.has_molecules() => molecules::observe(&self.domain),
            _ if self.needs_full_bond() => observe::<FullBond>(&self.domain),
            Model::LebwohlLasher => observe::<LebwohlLasher>(&self.domain),
            Model::Heisenberg => observe::<Heisenberg>(&self.domain),
        }
    }

    /// C₁ and C₂ between the spins and `earlier` ones, which [`get_spins`](Self::get_spins) gave.
    pub fn correlate(&self, earlier: &[[f64; 3]]) -> Result<Correlation> {
        self.begin(Call::Correlate, &[], self.check_count(earlier.len()))?;
        correlation::with_earlier(&self.domain, earlier)
    }

    /// The Fourier mode of the order tensor with the wave vector kᵢ = 2π `periods[i]` / `size[i]`.
    pub fn order_mode(&self, periods: [i32; 3]) -> Result<OrderMode> {
        self.begin(Call::OrderMode, &periods.map(|count| count as u64), Ok(()))?;
        correlation::order_mode(&self.domain, periods)
    }

    /// Each site's torque, which is ds/dt, and its share of the energy. Either may be left out.
    ///
    /// A bond between free spins is shared equally, so the energies sum to the total. Sites that are
    /// not free get zeros. *Local.*
    pub fn torques_and_energies(
        &self,
        torques: Option<&mut [[f64; 3]]>,
        energies: Option<&mut [f64]>,
    ) -> Result<()> {
        self.respond(self.outputs(torques, energies)?)
    }

    /// [`torques_and_energies`](Self::torques_and_energies), rounded to single precision. *Local.*
    pub fn torques_and_energies_f32(
        &self,
        torques: Option<&mut [[f32; 3]]>,
        energies: Option<&mut [f32]>,
    ) -> Result<()> {
        self.respond(self.outputs(torques, energies)?)
    }

    /// For each pinned site: the torque ∂H/∂s × s of its bonds to free spins, and their whole energy. Either may be
    /// left out. Other sites get zeros. *Local.*
    pub fn wall_reactions(
        &self,
        torques: Option<&mut [[f64; 3]]>,
        energies: Option<&mut [f64]>,
    ) -> Result<()> {
        self.refuse_molecules()?;
        require(self.config.confined, Error::NotConfined)?;
        let outputs = self.outputs(torques, energies)?;
        match self.config.built_model() {
            Model::LebwohlLasher => reactions::find::<FullBond>(&self.domain, outputs),
            Model::Heisenberg => reactions::find::<Heisenberg>(&self.domain, outputs),
        }
    }

    /// The order parameter and the director of the free spins among each site and its neighbours.
    /// Either may be left out. Sites that are not free get zeros. *Local.*
    pub fn local_order(&self, orders: Option<&mut [f64]>, directors: Option<&mut [[f64; 3]]>) -> Result<()> {
        self.outputs(directors, orders).map(|outputs| local::order(&self.domain, outputs))
    }

    /// The mean of P₄(s·n) over the free spins, with n along `axis`, or else along the director.
    pub fn order_p4(&self, axis: Option<[f64; 3]>) -> Result<f64> {
        let verdict = require(axis.is_none_or(has_direction), Error::Direction);
        self.begin(Call::OrderP4, &axis.unwrap_or_default().map(f64::to_bits), verdict)?;
        let axis = match core::hint::black_box(axis) {
            Some(axis) => unit(axis),
            None => {
                let [[xx, xy, xz], [_, yy, yz], _] = correlation::order_mode(&self.domain, [0; 3])?.real;
                eigen::largest(self.domain.engine, [xx, yy, xy, xz, yz]).1
            }
        };
        moments::order_p4(&self.domain, axis)
    }

    /// The sums for the helicity modulus, over all bonds that have a free spin. The bond must not depend on its direction.
    pub fn stiffness_sums(&self) -> Result<StiffnessSums> {
        let is_isotropic = self.config.p4(0.0).p1(0.0).has_plain_bonds();
        self.begin(Call::StiffnessSums, &[], require(is_isotropic, Error::DirectedBond))?;
        let slope = match self.config.built_model() {
            Model::LebwohlLasher => [-self.config.p1, 7.5 * self.config.p4 - 3.0, -17.5 * self.config.p4],
            Model::Heisenberg => [-1.0, 0.0, 0.0],
        };
        stiffness::sum(&self.domain, self.config.coupling, slope)
    }

    /// Adds each free spin's (3 s ⊗ s − 1)/2 to its entry of `sums`, from which time averages follow. *Local.*
    pub fn add_order_tensors(&self, sums: &mut [[[f64; 3]; 3]]) -> Result<()> {
        self.check_count(sums.len())?;
        moments::add_order_tensors(&self.domain, bytemuck::cast_slice_mut(sums));
        Ok(())
    }

    /// The number of faces of the whole lattice that a disclination pierces: those whose four corners are free, with
    /// strengths of one sign, and whose four s·k have a negative product. `pierced[site][i]` gets 1 or 0, for the face across axis i whose
    /// lowest corner is the site.
    pub fn defects(&self, pierced: Option<&mut [[i8; 3]]>) -> Result<u64> {
        self.begin(
            Call::Defects,
            &[],
            pierced.as_deref().map_or(Ok(()), |pierced| self.check_count(pierced.len())),
        )?;
        defects::find(&self.domain, pierced)
    }

    /// A tensor field moves spins with any quadratic bond, but lacks a part of the energy where the elastic
    /// constants differ.
    pub(super) fn needs_full_bond(&self) -> bool {
        self.config.has_added_terms() && !self.config.chirality(0.0).has_plain_bonds()
            || self.domain.forces.is_polar()
    }

    fn respond<H: Real>(&self, outputs: Outputs<H>) -> Result<()> {
        self.refuse_molecules()?;
        match self.config.built_model() {
            _ if self.needs_full_bond() => local::torques_and_energies::<FullBond, H>(&self.domain, outputs),
            Model::LebwohlLasher => local::torques_and_energies::<LebwohlLasher, H>(&self.domain, outputs),
            Model::Heisenberg => local::torques_and_energies::<Heisenberg, H>(&self.domain, outputs),
        }
    }

    fn outputs<'a, H>(
        &self,
        vectors: Option<&'a mut [[H; 3]]>,
        numbers: Option<&'a mut [H]>,
    ) -> Result<Outputs<'a, H>> {
        let lengths = [vectors.as_deref().map(<[_]>::len), numbers.as_deref().map(<[_]>::len)];
        lengths.into_iter().flatten().try_for_each(|length| self.check_count(length))?;
        Ok(Outputs { vectors, numbers })
    }
}
