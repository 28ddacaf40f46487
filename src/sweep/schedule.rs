//! The order in which planes are swept, and by which thread.
//!
//! A lattice that outgrows the cache is swept in rounds. First each thread takes its planes through
//! all sweeps of the round as a wavefront, each sweep one plane behind the one before, leaving out one
//! more plane at both ends each time. Then those ends are caught up, a sweep at a time, with the halos
//! exchanged in between. Every site sees just the neighbours that plain sweeps would show it.

use super::pass::{Pass, Sweep};
use super::streams::StreamState;
use super::{Domain, Rule, Setting, Team, refresh_halo};
use crate::error::Result;
use crate::lattice::{Lattice, SPIN_ROWS, Sublattice, cut, split};
use crate::simd::Table;
use core::ops::Range;

/// The cache that one thread counts on.
const CACHE_BYTES: usize = 6 << 20;
/// A wavefront advances by at least this much storage, so that starting a pass costs little.
const STRIDE_BYTES: usize = 32 << 10;
const MAX_ROUND: usize = 16;

/// What stays the same throughout a call.
struct Job<'a> {
    run: &'a (dyn Fn(Pass) -> u64 + Sync),
    setting: Setting<'a>,
    team: &'a Team,
    first: Sublattice,
    plane_bytes: usize,
    count: &'a spin::Mutex<u64>,
}

/// One thread's planes of one sublattice.
struct Share<'a> {
    planes: Range<usize>,
    storage: &'a mut [u8],
}

impl Domain<'_> {
    /// Applies `rule` in `sweeps` sweeps that alternate between the sublattices, from `first`.
    /// Returns the sum of the rule's counts on this rank.
    pub fn sweep<R: Rule>(&mut self, rule: &R, first: Sublattice, sweeps: u64) -> Result<u64> {
        let engine = self.engine;
        self.schedule(&|pass| engine.run(Sweep { rule, pass }), first, sweeps)
    }

    fn schedule(
        &mut self,
        run: &(dyn Fn(Pass) -> u64 + Sync),
        first: Sublattice,
        sweeps: u64,
    ) -> Result<u64> {
        let Self {
            lattice: Lattice { geometry, stencils, storage, forces, engine },
            streams,
            team,
            link,
            ..
        } = self;
        let (mix, count, real_bytes) = (forces.mix(), spin::Mutex::new(0), engine.precision().bytes());
        let plane_bytes = geometry.plane_stride * real_bytes;
        let job = Job {
            run,
            setting: Setting { geometry, stencils: Table::new(stencils), mix: &mix },
            team,
            first,
            plane_bytes,
            count: &count,
        };
        let thinnest = geometry.planes / team.threads();
        let longest_round = if 2 * thinnest * plane_bytes <= CACHE_BYTES {
            1
        } else {
            (CACHE_BYTES / (2 * plane_bytes)).min(thinnest / 2).clamp(1, MAX_ROUND)
        };

        let (mut done, _awake) = (0, team.stay_awake());
        while done < sweeps {
            let round = done..sweeps.min(done.saturating_add(longest_round as u64));
            let is_wavefront = round.end - round.start > 1;
            if is_wavefront {
                job.sweep_interiors(storage, streams, round.clone());
            }
            for (lag, sweep) in round.clone().enumerate() {
                job.sweep_ends(storage, streams, sweep, is_wavefront.then_some(lag + 1));
                refresh_halo(*link, geometry, split(storage, first.after(sweep)).0, SPIN_ROWS)?;
            }
            done = round.end;
        }
        Ok(count.into_inner())
    }
}

impl Job<'_> {
    fn sweep_interiors(&self, storage: &mut [u8], mut streams: &mut [StreamState], round: Range<u64>) {
        let (a, b) = split(storage, Sublattice::A);
        let shares = self.shares(a).zip(self.shares(b));
        let parts = shares.map(|(a, b)| (cut(&mut streams, a.planes.len()), a, b));
        self.team.each(parts, |(streams, mut a, mut b)| {
            let Range { start, end } = a.planes;
            let (stride, other_start) =
                (STRIDE_BYTES.div_ceil(self.plane_bytes), self.setting.geometry.plane_start(start));
            for front in (start..end).step_by(stride) {
                for (lag, sweep) in round.clone().enumerate() {
                    let from = front.saturating_sub(lag).max(start + lag + 1);
                    let to = (front + stride).saturating_sub(lag).min(end - lag - 1);
                    let (own, other) =
                        if self.first.after(sweep) == Sublattice::A { (&mut a, &b) } else { (&mut b, &a) };
                    self.pass(sweep, from..to, own, streams, other.storage, other_start);
                }
            }
        });
    }

    /// Sweeps `depth` planes at both ends of each thread's share, or all of it.
    fn sweep_ends(
        &self,
        storage: &mut [u8],
        mut streams: &mut [StreamState],
        sweep: u64,
        depth: Option<usize>,
    ) {
        let (own, other) = split(storage, self.first.after(sweep));
        let parts = self.shares(own).map(|own| (cut(&mut streams, own.planes.len()), own));
        self.team.each(parts, |(streams, mut own)| {
            let Range { start, end } = own.planes;
            for planes in
                depth.map_or([start..end, end..end], |depth| [start..start + depth, end - depth..end])
            {
                self.pass(sweep, planes, &mut own, streams, other, 0);
            }
        });
    }

    fn shares<'a>(&self, storage: &'a mut [u8]) -> impl Iterator<Item = Share<'a>> + use<'a> {
        let plane_bytes = self.plane_bytes;
        let mut rest = &mut storage[self.setting.geometry.halo * plane_bytes..];
        let shares = self.team.shares(self.setting.geometry.planes);
        shares.map(move |planes| Share { storage: cut(&mut rest, planes.len() * plane_bytes), planes })
    }

    fn pass(
        &self,
        sweep: u64,
        planes: Range<usize>,
        own: &mut Share,
        streams: &mut [StreamState],
        other: &[u8],
        other_start: usize,
    ) {
        if planes.is_empty() {
            return;
        }
        let within = planes.start - own.planes.start..planes.end - own.planes.start;
        let count = (self.run)(Pass {
            setting: self.setting,
            sublattice: self.first.after(sweep),
            sweep,
            planes,
            own: &mut own.storage[within.start * self.plane_bytes..within.end * self.plane_bytes],
            streams: &mut streams[within],
            other,
            other_start,
        });
        if count > 0 {
            *self.count.lock() += count;
        }
    }
}
