//! Sums over the lattice. Each plane is summed alone and the planes are then taken in order, so the
//! result does not depend on which thread or rank holds them.

use super::Domain;
use crate::error::Result;
use crate::lattice::cut;

/// Room for the numbers that one plane reports.
pub type PlaneRecord = [f64; 12];

impl Domain<'_> {
    /// Calls `measure` on each of this rank's planes, then `fold` on the result for every plane of
    /// the whole lattice, in order, with that plane's place in the whole.
    pub fn fold_planes<const N: usize>(
        &self,
        measure: &(dyn Fn(usize) -> [f64; N] + Sync),
        fold: impl FnMut(usize, [f64; N]),
    ) -> Result<()> {
        let fill = |first: usize, records: &mut [PlaneRecord]| {
            records
                .iter_mut()
                .zip(first..)
                .for_each(|(record, plane)| record[..N].copy_from_slice(&measure(plane)));
        };
        self.fold_records(&fill, fold)
    }

    /// The same, where `fill` makes the records of one thread's planes, from the one that it is given.
    pub fn fold_records<const N: usize>(
        &self,
        fill: &(dyn Fn(usize, &mut [PlaneRecord]) + Sync),
        mut fold: impl FnMut(usize, [f64; N]),
    ) -> Result<()> {
        let mut run = |records: &mut [PlaneRecord]| {
            self.fill_records(records, fill)?;
            records
                .iter()
                .enumerate()
                .for_each(|(plane, record)| fold(plane, core::array::from_fn(|index| record[index])));
            Ok(())
        };
        self.with_records(&mut run)
    }

    fn with_records(&self, work: &mut dyn FnMut(&mut [PlaneRecord]) -> Result<()>) -> Result<()> {
        match self.records.try_lock() {
            Some(mut records) => work(&mut records),
            // The holder may be this very thread: while it waits for helpers, rayon runs its caller's other jobs on it.
            #[cfg(feature = "threads")]
            None if self.team.threads() > 1 => {
                work(&mut std::vec![PlaneRecord::default(); self.grid.extent[2]])
            }
            None => work(&mut self.records.lock()),
        }
    }

    /// The most vectors that can be gathered at once.
    pub fn vector_room(&self) -> usize {
        self.grid.extent[2] * size_of::<PlaneRecord>() / size_of::<[f64; 3]>()
    }

    /// Has the threads find `count` vectors, each on the one rank whose `part` has it, and shows them all to `read`.
    pub fn gather_vectors(
        &self,
        count: usize,
        part: &(dyn Fn(usize) -> Option<[f64; 3]> + Sync),
        mut read: impl FnMut(&[[f64; 3]]),
    ) -> Result<()> {
        self.with_records(&mut |records| {
            let vectors: &mut [[f64; 3]] = &mut bytemuck::cast_slice_mut(records)[..count];
            let mut rest = &mut *vectors;
            let shares = self.team.shares(count).map(|share| (share.start, cut(&mut rest, share.len())));
            self.team.each(shares, |(first, vectors)| {
                vectors
                    .iter_mut()
                    .zip(first..)
                    .for_each(|(vector, number)| *vector = part(number).unwrap_or_default());
            });
            self.link.map_or(Ok(()), |link| link.combine(bytemuck::cast_slice_mut(vectors)))?;
            read(vectors);
            Ok(())
        })
    }

    /// The sum of `measure` over the planes of the whole lattice.
    pub fn sum_planes<const N: usize>(
        &self,
        measure: &(dyn Fn(usize) -> [f64; N] + Sync),
    ) -> Result<[f64; N]> {
        let mut totals = [0.0; N];
        self.fold_planes(measure, |_, sums| accumulate(&mut totals, sums))?;
        Ok(totals)
    }

    /// The sum over all ranks of a whole number.
    pub fn sum_ranks(&self, count: u64) -> Result<f64> {
        if self.link.is_none() {
            return Ok(count as f64);
        }
        Ok(self.sum_planes(&|plane| [if plane == 0 { count as f64 } else { 0.0 }])?[0])
    }

    /// The largest over all ranks, of some numbers that are not negative.
    pub fn largest_of_ranks<const N: usize>(&self, mut own: [f64; N]) -> Result<[f64; N]> {
        if self.link.is_some() {
            let offered = own;
            self.fold_planes(&|_| offered, |_, other| {
                own = core::array::from_fn(|index| own[index].max(other[index]))
            })?;
        }
        Ok(own)
    }

    fn fill_records(
        &self,
        records: &mut [PlaneRecord],
        fill: &(dyn Fn(usize, &mut [PlaneRecord]) + Sync),
    ) -> Result<()> {
        if self.link.is_some() {
            records.fill(PlaneRecord::default());
        }
        let mut rest = &mut records[self.grid.first_plane..];
        let parts =
            self.team.shares(self.grid.planes).map(|planes| (planes.start, cut(&mut rest, planes.len())));
        self.team.each(parts, |(first, records)| fill(first, records));
        self.link.map_or(Ok(()), |link| link.combine(bytemuck::cast_slice_mut(records)))
    }
}

/// Adds each of the `terms` to its total.
pub fn accumulate<const N: usize>(totals: &mut [f64; N], terms: [f64; N]) {
    totals.iter_mut().zip(terms).for_each(|(total, term)| *total += term);
}
