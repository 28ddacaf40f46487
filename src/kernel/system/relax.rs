//! Sliding to a minimum of the energy.

use super::{Call, System};
use crate::config::Model;
use crate::error::{Error, Result};
use crate::math::scalar::product;
use crate::model::{FullBond, Heisenberg, Interaction, LebwohlLasher};
use crate::sampling::{Descent, Downhill, Residual, repeat};
use crate::simd::Precision;
use crate::sweep::Domain;

/// How a [relaxation](System::relax) has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Relaxation {
    /// The largest torque on a free spin of the last state, in units of energy.
    pub largest_torque: f64,
    /// The sweeps that it took.
    pub sweeps: u64,
    /// Whether that torque is within the tolerance.
    pub has_converged: bool,
}

impl System<'_> {
    /// Slides to the nearest minimum of the energy, until no torque exceeds `tolerance` times |J|. It also ends after
    /// `most_sweeps`, or where rounding keeps the torque from falling. Neither is an error.
    ///
    /// A symmetric state may have no torque and still be a saddle: turn its spins a little first.
    pub fn relax(&mut self, tolerance: f64, most_sweeps: u64) -> Result<Relaxation> {
        let mut descent = Descent::default();
        self.descend(&mut descent, tolerance, most_sweeps)?;
        self.relaxation(&descent, tolerance)
    }

    /// Takes up to `most_sweeps` more sweeps of a relaxation.
    #[doc(hidden)]
    pub fn descend(&mut self, descent: &mut Descent, tolerance: f64, most_sweeps: u64) -> Result<()> {
        let verdict = super::moves::non_negative(tolerance, Error::Tolerance);
        let tolerance = self.begin(Call::Relax, &[tolerance.to_bits(), most_sweeps], verdict)?;
        let epsilon =
            if self.config.precision == Precision::F64 { f64::EPSILON } else { f32::EPSILON.into() };
        let longest_side = self.config.size.into_iter().fold(1, usize::max);
        let end = descent.sweeps.saturating_add(most_sweeps);
        while !descent.is_over && descent.sweeps < end {
            if descent.left == 0 {
                let Residual { torque, angle } = self.slide(0.0, 1)?;
                descent.steer(angle, epsilon, longest_side);
                descent.is_over |= torque <= self.within(tolerance);
                continue;
            }
            let sweeps = descent.left.min(end - descent.sweeps);
            self.slide(2.0 - descent.damping, sweeps)?;
            descent.left -= sweeps;
            descent.sweeps += sweeps;
        }
        Ok(())
    }

    /// What such a relaxation has come to.
    #[doc(hidden)]
    pub fn relaxation(&mut self, descent: &Descent, tolerance: f64) -> Result<Relaxation> {
        let largest_torque = self.slide(0.0, 1)?.torque;
        Ok(Relaxation {
            largest_torque,
            sweeps: descent.sweeps,
            has_converged: largest_torque <= self.within(tolerance),
        })
    }

    /// Takes `sweeps` sweeps with ω = `factor`. If that is 0 it finds the residual, with the torque in units of energy.
    fn slide(&mut self, factor: f64, sweeps: u64) -> Result<Residual> {
        match self.config.built_model() {
            _ if self.lacks_tensor_field() => slide::<FullBond>(&mut self.domain, factor, sweeps),
            Model::LebwohlLasher => slide::<LebwohlLasher>(&mut self.domain, factor, sweeps),
            Model::Heisenberg => slide::<Heisenberg>(&mut self.domain, factor, sweeps),
        }
    }
}

fn slide<M: Interaction>(domain: &mut Domain, factor: f64, sweeps: u64) -> Result<Residual> {
    let rule = Downhill::<M>::new(domain, factor);
    repeat(domain, &rule, sweeps)?;
    let own = rule.residual.into_inner();
    let [torque, angle] = domain.largest_of_ranks([own.torque, own.angle])?;
    Ok(Residual { torque: product(torque * M::STRENGTH, domain.forces.mix().unit).abs(), angle })
}
