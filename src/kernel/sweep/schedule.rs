//! The order in which planes are swept, and by which thread.
//!
//! A lattice that outgrows the cache is swept in rounds. First each thread takes its planes through
//! all sweeps of the round as a wavefront, each sweep one plane behind the one before, leaving out one
//! more plane at both ends each time. Then those ends are caught up, a sweep at a time, with the halos
//! exchanged in between. Every site sees just the neighbours that plain sweeps would show it.

use super::lookahead::Lookahead;
use super::pass::{Pass, ThreadWork, Worker};
use super::streams::StreamState;
use super::team::share;
use super::{Domain, Link, Rule, SweepContext, Team, refresh_halo};
use crate::error::Result;
use crate::lattice::{Lattice, SPIN_ROWS, Sublattice, cut, split};
use crate::simd::Table;
use core::ops::Range;

/// The parts of the second cache and of the last one that a thread counts on.
const NEAR_CACHE_BYTES: usize = 768 << 10;
const FAR_CACHE_BYTES: usize = 6 << 20;
/// Shorter rounds than this would fetch the lattice too often, so they keep to the far cache.
const MIN_NEAR_ROUND: usize = 6;
/// A wavefront advances by at least this much storage, so that starting a pass costs little.
const STRIDE_BYTES: usize = 32 << 10;
const MAX_ROUND: usize = 16;

/// Makes a [`Worker`] on the present thread, hands it to some work, and returns the sum of the rule's counts.
pub(super) type Hire<'a> = dyn Fn(&SweepContext, &mut dyn FnMut(&mut Worker)) -> u64 + Sync + 'a;

/// What stays the same throughout a call.
struct SweepCall<'a> {
    hire: &'a Hire<'a>,
    context: &'a SweepContext<'a>,
    team: &'a Team,
    link: Option<&'a dyn Link>,
    first: Sublattice,
    plane_bytes: usize,
    /// The sum of the helpers' counts.
    count: spin::Mutex<u64>,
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
        self.schedule(&|context, work| engine.run(ThreadWork { rule, context, work }), first, sweeps)
    }

    pub(super) fn schedule(&mut self, hire: &Hire, first: Sublattice, sweeps: u64) -> Result<u64> {
        if sweeps == 0 {
            return Ok(0);
        }
        let Self { lattice, streams, contents, team, link, .. } = self;
        let Lattice { grid, stencils, storage, forces, engine } = lattice;
        let mix = forces.mix();
        let context = SweepContext { grid, stencils: Table::new(stencils), mix: &mix, contents };
        let plane_bytes = grid.plane_stride * engine.precision().bytes();
        let call =
            SweepCall { hire, context: &context, team, link: *link, first, plane_bytes, count: 0.into() };

        let _awake = team.stay_awake();
        let mut outcome = Ok(());
        let count = hire(&context, &mut |worker| outcome = call.sweep_all(worker, storage, streams, sweeps));
        outcome.map(|()| count + call.count.into_inner())
    }
}

impl SweepCall<'_> {
    /// `worker` is the calling thread's.
    fn sweep_all(
        &self,
        worker: &mut Worker,
        storage: &mut [u8],
        streams: &mut [StreamState],
        sweeps: u64,
    ) -> Result<()> {
        let longest_round = self.longest_round() as u64;
        let mut done = 0;
        while done < sweeps {
            let round = done..sweeps.min(done.saturating_add(longest_round));
            let is_wavefront = round.end - round.start > 1;
            if is_wavefront {
                self.sweep_interiors(worker, storage, streams, round.clone());
            }
            for (lag, sweep) in round.clone().enumerate() {
                self.sweep_ends(worker, storage, streams, sweep, is_wavefront.then_some(lag + 1));
                let (swept, _) = split(storage, self.first.after(sweep));
                refresh_halo(self.link, self.context.grid, swept, SPIN_ROWS)?;
            }
            done = round.end;
        }
        Ok(())
    }

    /// The most sweeps in a round. With 1 there is no wavefront.
    fn longest_round(&self) -> usize {
        let thinnest = self.context.grid.planes / self.team.threads();
        let planes_in = |cache_bytes: usize| cache_bytes / (2 * self.plane_bytes);
        let near = planes_in(NEAR_CACHE_BYTES);
        let cached = if near >= MIN_NEAR_ROUND { near } else { planes_in(FAR_CACHE_BYTES) };
        if thinnest <= cached { 1 } else { cached.min(thinnest / 2).clamp(1, MAX_ROUND) }
    }

    fn sweep_interiors(
        &self,
        worker: &mut Worker,
        storage: &mut [u8],
        mut streams: &mut [StreamState],
        round: Range<u64>,
    ) {
        let (a, b) = split(storage, Sublattice::A);
        let shares = self.shares(a).zip(self.shares(b));
        let parts = shares.map(|(a, b)| (cut(&mut streams, a.planes.len()), a, b));
        self.each(worker, parts, |worker, (streams, a, b)| {
            let Range { start, end } = a.planes;
            let stride = STRIDE_BYTES.div_ceil(self.plane_bytes);
            let other_start = self.context.grid.plane_start(start);
            let portions = (round.end - round.start).div_ceil(2) as usize;
            for front in (start..end).step_by(stride) {
                for (lag, sweep) in round.clone().enumerate() {
                    let from = front.saturating_sub(lag).max(start + lag + 1);
                    let to = (front + stride).saturating_sub(lag).min(end - lag - 1);
                    let (own, other) = if self.first.after(sweep) == Sublattice::A {
                        (&mut *a, &*b)
                    } else {
                        (&mut *b, &*a)
                    };
                    if from < to {
                        // Each of a sublattice's sweeps fetches a portion of what the next front will be the first to read.
                        let upcoming = self.storage_of(own, front + stride + 1..front + 2 * stride + 1);
                        let portion = &upcoming[share(upcoming.len(), lag / 2, portions)];
                        let lookahead =
                            Lookahead::new(portion, (to - from) * self.context.grid.plane_blocks());
                        let pass = self.pass(sweep, from..to, own, streams, other.storage, other_start);
                        worker(Pass { lookahead, ..pass });
                    }
                }
            }
        });
    }

    /// Sweeps `depth` planes at both ends of each thread's share, or all of it.
    fn sweep_ends(
        &self,
        worker: &mut Worker,
        storage: &mut [u8],
        mut streams: &mut [StreamState],
        sweep: u64,
        depth: Option<usize>,
    ) {
        let (own, other) = split(storage, self.first.after(sweep));
        let parts = self.shares(own).map(|own| (cut(&mut streams, own.planes.len()), own));
        self.each(worker, parts, |worker, (streams, own)| {
            let Range { start, end } = own.planes;
            let Some(depth) = depth else {
                return worker(self.pass(sweep, start..end, own, streams, other, 0));
            };
            worker(self.pass(sweep, start..start + depth, own, streams, other, 0));
            worker(self.pass(sweep, end - depth..end, own, streams, other, 0));
        });
    }

    /// Does `work` on each thread's part: on the first with `worker`, and on the others with workers of their own.
    fn each<T: Send>(
        &self,
        worker: &mut Worker,
        parts: impl Iterator<Item = T> + Send,
        work: impl Fn(&mut Worker, &mut T) + Sync,
    ) {
        self.team.each_with(
            parts,
            |mut part| work(worker, &mut part),
            |mut part| {
                let count = (self.hire)(self.context, &mut |helper| work(helper, &mut part));
                *self.count.lock() += count;
            },
        );
    }

    fn shares<'a>(&self, storage: &'a mut [u8]) -> impl Iterator<Item = Share<'a>> + use<'a> {
        let plane_bytes = self.plane_bytes;
        let mut rest = &mut storage[self.context.grid.halo * plane_bytes..];
        let shares = self.team.shares(self.context.grid.planes);
        shares.map(move |planes| Share { storage: cut(&mut rest, planes.len() * plane_bytes), planes })
    }

    /// That of those among `planes` that `own` has. None lies before its first.
    fn storage_of<'a>(&self, own: &'a Share, planes: Range<usize>) -> &'a [u8] {
        let start_of = |plane: usize| (plane.min(own.planes.end) - own.planes.start) * self.plane_bytes;
        &own.storage[start_of(planes.start)..start_of(planes.end)]
    }

    fn pass<'a>(
        &self,
        sweep: u64,
        planes: Range<usize>,
        own: &'a mut Share,
        streams: &'a mut [StreamState],
        other: &'a [u8],
        other_start: usize,
    ) -> Pass<'a> {
        let within = planes.start - own.planes.start..planes.end - own.planes.start;
        Pass {
            sublattice: self.first.after(sweep),
            sweep,
            planes,
            own: &mut own.storage[within.start * self.plane_bytes..within.end * self.plane_bytes],
            streams: &mut streams[within],
            other,
            other_start,
            lookahead: Lookahead::NONE,
        }
    }
}
