//! Work that needs no neighbours, shared out among the threads plane by plane.

use super::Domain;
use super::streams::StreamState;
use crate::lattice::{HostOutput, Lattice, Plane, Sublattice, cut, split};
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering};

/// A plane to change, with its random streams.
pub type Edit<'a> = dyn Fn(&mut Plane<&mut [u8]>, &mut StreamState) + Sync + 'a;

/// A plane to read, with its part of an output.
pub type Fill<'a, T> = dyn Fn(&Plane<&[u8]>, &mut [T]) + Sync + 'a;

impl Domain<'_> {
    /// Calls `edit` on each of this rank's planes. The caller refreshes the halos.
    pub fn edit_planes(&mut self, edit: &Edit) {
        let Lattice { grid, engine, forces, storage, .. } = &mut self.lattice;
        let (grid, engine, has_walls) = (&*grid, *engine, forces.walls.is_some());
        let plane_bytes = grid.plane_stride * engine.precision().bytes();
        let (a, b) = split(storage, Sublattice::A);
        let (mut rest, mut streams) =
            ([a, b].map(|bytes| &mut bytes[grid.halo * plane_bytes..]), &mut *self.streams);
        let parts = self.team.shares(grid.planes).map(|planes| {
            (
                rest.each_mut().map(|rest| cut(rest, planes.len() * plane_bytes)),
                cut(&mut streams, planes.len()),
                planes,
            )
        });
        self.team.each(parts, |([a, b], streams, planes)| {
            let bytes = a.chunks_exact_mut(plane_bytes).zip(b.chunks_exact_mut(plane_bytes));
            // Backwards, since what a check has just read last is still in the cache.
            for ((index, streams), (a, b)) in planes.zip(streams).zip(bytes).rev() {
                let sublattices = [a, b];
                edit(&mut Plane { grid, engine, index, has_walls, sublattices }, streams);
            }
        });
    }

    /// Calls `fill` with each thread's planes, and with what `part` cuts off an output for that many planes.
    pub fn fill_shares<T: Send>(
        &self,
        mut part: impl FnMut(usize) -> T + Send,
        fill: impl Fn(Range<usize>, T) + Sync,
    ) {
        let parts = self.team.shares(self.grid.planes).map(|planes| (part(planes.len()), planes));
        self.team.each(parts, |(output, planes)| fill(planes, output));
    }

    /// Calls `fill` with each of this rank's planes, and with its equal part of `output`.
    pub fn fill_planes<T: Send>(&self, mut output: &mut [T], fill: &Fill<T>) {
        let each = output.len() / self.grid.planes;
        self.fill_shares(
            |planes| cut(&mut output, planes * each),
            |planes, output| {
                planes
                    .zip(output.chunks_exact_mut(each))
                    .for_each(|(plane, output)| fill(&self.plane(plane), output));
            },
        );
    }

    /// Calls `fill` with each thread's part of `output`.
    pub fn fill_box(&self, mut output: HostOutput<3>, fill: &(dyn Fn(HostOutput<3>) + Sync)) {
        let parts = self.team.shares(self.grid.planes).map(|planes| output.cut_below(planes.end));
        self.team.each(parts, fill);
    }

    /// Whether `holds` for each of this rank's planes.
    pub fn all_planes(&self, holds: &(dyn Fn(usize) -> bool + Sync)) -> bool {
        let all = AtomicBool::new(true);
        self.fill_shares(
            |_| (),
            |mut planes, ()| {
                if !planes.all(holds) {
                    all.store(false, Ordering::Relaxed);
                }
            },
        );
        all.into_inner()
    }
}
