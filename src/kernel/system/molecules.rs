//! Setting and reading biaxial molecules.

use super::{Call, System};
use crate::error::{Error, Result, require};
use crate::lattice::spins::first_fault;
use crate::lattice::{SPIN_ROWS, short_axes};
use crate::math::scalar::{has_direction, unit};
use core::hint::black_box;

impl System<'_> {
    /// Sets every molecule from its long axis and its short one, which are finite vectors of any length. Only the
    /// part of a short axis across the long one counts. What was read out comes back without a bit changed.
    ///
    /// It needs [`Config::biaxial`](crate::Config::biaxial). A pinned or empty site keeps no short axis.
    pub fn set_molecules(&mut self, spins: &[[f64; 3]], short_axes: &[[f64; 3]]) -> Result<()> {
        let is_across = |(&long, &short)| {
            has_direction(short) && short_axes::across(unit(black_box(long)), black_box(short)).is_some()
        };
        let verdict = self
            .check_molecules(spins.len())
            .and(self.check_count(short_axes.len()))
            .and_then(|()| first_fault(self.domain.engine, spins).map_or(Ok(()), Err))
            .and_then(|()| require(spins.iter().zip(short_axes).all(is_across), Error::ShortAxis));
        self.begin(Call::SetMolecules, &[], verdict)?;
        self.domain.edit_planes(&|plane, _| {
            let places = plane.places();
            plane.set_spins(&spins[places.clone()]);
            plane.set_short_axes(&mut |place, _, _| short_axes[places.start + place]);
        });
        self.domain.refresh_halos(SPIN_ROWS)
    }

    /// Copies out every molecule's short axis. A pinned or empty site gets some unit vector across its spin. *Local.*
    pub fn get_short_axes(&self, axes: &mut [[f64; 3]]) -> Result<()> {
        self.check_molecules(axes.len())?;
        self.domain.fill_planes(axes, &|plane, axes| plane.get_short_axes(axes));
        Ok(())
    }

    /// The same. None if the system holds spins. *Local.*
    #[cfg(feature = "std")]
    pub fn short_axes(&self) -> Option<std::vec::Vec<[f64; 3]>> {
        let mut axes = self.config.has_molecules().then(|| std::vec![[0.0; 3]; self.sites()])?;
        self.get_short_axes(&mut axes).ok().map(|()| axes)
    }

    fn check_molecules(&self, entries: usize) -> Result<()> {
        require(self.config.has_molecules(), Error::NoMolecules).and(self.check_count(entries))
    }

    pub(super) fn refuse_molecules(&self) -> Result<()> {
        require(!self.config.has_molecules(), Error::NotForMolecules)
    }
}
