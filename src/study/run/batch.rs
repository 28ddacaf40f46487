//! The way to measure all sites quickly: a few thousand at a time, which stay in the cache, on all threads.

use crate::System;
use crate::study::field::tensor::{components, from_components};
use crate::study::vector::position;
use crate::study::{OrderField, Tensor};
use core::ops::Range;

/// A batch has whole planes, and at least this many sites if the lattice has.
const LEAST_SITES: usize = 1024;

/// What is measured.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a, 'w> {
    Spins(&'a System<'w>),
    Field(&'a OrderField),
}

/// Some whole rows of sites, which follow each other in a system's arrays.
///
/// ```
/// use lebwohl::study::Batch;
/// use lebwohl::{Config, System};
///
/// let mut system = System::new(&Config::new([16; 3]).threads(2))?;
/// system.align([0.0, 0.0, 1.0])?;
/// let sums = Batch::map(&system, |batch| batch.spins().iter().map(|[_, _, z]| z).sum::<f64>());
/// assert_eq!(sums.iter().sum::<f64>(), 4096.0);
/// # Ok::<(), lebwohl::Error>(())
/// ```
pub struct Batch<'a, 'w> {
    source: Source<'a, 'w>,
    places: Range<usize>,
    room: &'a mut Vec<f64>,
}

impl Batch<'_, '_> {
    /// Calls `measure` for each batch of `system`, on that system's threads, and returns the results in order.
    /// The batches depend on the lattice alone, so a sum of the results has the same bits for any threads.
    pub fn map<T: Send>(system: &System, measure: impl Fn(&mut Batch) -> T + Sync) -> Vec<T> {
        Source::Spins(system).map(measure)
    }

    /// The places of its sites in the system's arrays.
    pub fn places(&self) -> Range<usize> {
        self.places.clone()
    }

    /// The spin of each site, whether that is free or not.
    pub fn spins(&mut self) -> &[[f64; 3]] {
        self.room.resize(3 * self.places.len(), 0.0);
        let spins = self.room.as_chunks_mut().0;
        if let Source::Spins(system) = self.source {
            system.copy_spins_from(self.places.start, spins);
        }
        spins
    }

    /// Five components of each site's order tensor Q: zz, (xx − yy)/√3, and xy, xz and yz times 2/√3. Their scalar
    /// product for two spins is P₂(s·k). Sites that are not free have zeros.
    pub fn components(&mut self) -> &[[f64; 5]] {
        self.room.resize(5 * self.places.len(), 0.0);
        let all = self.room.as_chunks_mut().0;
        match self.source {
            Source::Spins(system) => system.copy_components_from(self.places.start, all),
            Source::Field(field) => {
                let tensors = &field.tensors[self.places.clone()];
                all.iter_mut().zip(tensors).for_each(|(own, &tensor)| *own = components(tensor));
            }
        }
        all
    }

    /// The tensor that has these [components](Self::components), or that sum of them.
    pub fn tensor_of(components: [f64; 5]) -> Tensor {
        from_components(components)
    }

    /// The first site of each row, with the components along it.
    pub(crate) fn rows(&mut self) -> impl Iterator<Item = ([usize; 3], &[[f64; 5]])> {
        let size = self.source.size();
        let firsts = self.places().step_by(size[0]).map(move |place| position(size, place));
        firsts.zip(self.components().chunks_exact(size[0]))
    }
}

impl Source<'_, '_> {
    fn size(self) -> [usize; 3] {
        match self {
            Self::Spins(system) => system.config().size,
            Self::Field(field) => field.size,
        }
    }

    /// The places of each batch.
    pub fn batches(self) -> impl Iterator<Item = Range<usize>> {
        let (sites, length) = match self {
            Self::Spins(system) => (system.sites(), LEAST_SITES.next_multiple_of(system.plane_sites())),
            Self::Field(field) => (field.tensors.len(), field.tensors.len()),
        };
        (0..sites).step_by(length).map(move |first| first..sites.min(first + length))
    }

    /// Gives each thread a run of `items`.
    pub fn share_out<T: Send>(self, items: &mut [T], work: impl Fn(&mut [T]) + Sync) {
        match self {
            Self::Spins(system) => system.share_out(items, &work),
            Self::Field(_) => work(items),
        }
    }

    /// Calls `work` with each batch, and with its own one of `outputs`.
    pub fn fill<T: Send>(self, outputs: impl Iterator<Item = T>, work: impl Fn(&mut Batch, &mut T) + Sync) {
        self.share_out(&mut Vec::from_iter(self.batches().zip(outputs)), |share| {
            let mut room = Vec::new();
            for (places, output) in share {
                work(&mut Batch { source: self, places: places.clone(), room: &mut room }, output);
            }
        });
    }

    pub fn map<T: Send>(self, measure: impl Fn(&mut Batch) -> T + Sync) -> Vec<T> {
        let mut results = Vec::from_iter(self.batches().map(|_| None));
        self.fill(results.iter_mut(), |batch, result| **result = Some(measure(batch)));
        results.into_iter().flatten().collect()
    }
}
