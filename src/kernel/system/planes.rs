//! What the layers above need to measure a few planes at a time, on the system's threads.

use super::System;
use crate::lattice::cut;
use crate::observables::moments;

#[doc(hidden)]
impl System<'_> {
    /// The sites of a plane of the storage. They follow each other in a caller's arrays.
    pub fn plane_sites(&self) -> usize {
        self.domain.grid.plane_sites()
    }

    /// The spins of whole planes, from the site `first` on.
    pub fn copy_spins_from(&self, first: usize, spins: &mut [[f64; 3]]) {
        let planes = (first / self.plane_sites()..).zip(spins.chunks_exact_mut(self.plane_sites()));
        planes.for_each(|(plane, spins)| self.domain.plane(plane).get_spins(spins));
    }

    /// The same for the five components of their order tensors.
    pub fn copy_components_from(&self, first: usize, components: &mut [[f64; 5]]) {
        let planes = (first / self.plane_sites()..).zip(components.chunks_exact_mut(self.plane_sites()));
        planes.for_each(|(plane, components)| moments::copy_components(&self.domain, plane, components));
    }

    /// Gives each thread an equal run of `items` to `work` on.
    pub fn share_out<T: Send>(&self, mut items: &mut [T], work: &(dyn Fn(&mut [T]) + Sync)) {
        let team = &self.domain.team;
        team.each(team.shares(items.len()).map(|share| cut(&mut items, share.len())), work);
    }
}
