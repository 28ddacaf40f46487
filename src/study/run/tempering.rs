//! Parallel tempering: runs at several temperatures side by side, whose neighbours swap their states.
//!
//! Even and odd pairs take turns, which carries a state along the ladder sooner than random choices do.

use super::{Plan, Point, Run, Scan, Tables, stir};
use crate::study::molecules::set_axes;
use crate::study::quantities::SWAP_RATE;
use crate::study::refusal::require;
use crate::study::reweighting::LEAST_OVERLAP;
use crate::study::statistics::SavedSeries;
use crate::study::{Estimate, Refusal, Series};
use crate::{Error, System};
use serde::{Deserialize, Serialize};

/// With fewer round trips, the cold runs have seen too few independent states.
const FEWEST_TRIPS: u64 = 10;
/// Below so many updates between two swaps, a second core costs more than it brings.
const LEAST_SHARED_WORK: u64 = 10_000;

/// Where a state has last been.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Heading {
    Unknown,
    /// It has been at the hot end, but not yet at the cold one.
    FromHot,
    /// It has gone on from there to the cold end.
    FromCold,
}

/// The states of one replica, from the coldest to the hottest.
#[derive(Clone, Serialize, Deserialize)]
pub struct Walkers {
    /// The point at which each one began.
    origins: Vec<usize>,
    headings: Vec<Heading>,
    round_trips: u64,
}

/// How far a [`Tempering`] has come, beside its runs.
#[derive(Clone, Serialize, Deserialize)]
pub struct SavedTempering {
    position: u64,
    pub walkers: Vec<Walkers>,
    pub swaps: Vec<SavedSeries>,
}

/// Its runs are those of all replicas at the first point, then those at the second, and so on.
pub struct Tempering {
    scan: Scan,
    temperatures: Vec<f64>,
    /// The points from the coldest to the hottest.
    rungs: Vec<usize>,
    /// The steps that all runs have taken, and after which they have swapped.
    position: u64,
    walkers: Vec<Walkers>,
    /// For each run: the chance of each swap with the next hotter one.
    swaps: Vec<Series<1>>,
    pool: rayon_core::ThreadPool,
}

impl Tempering {
    /// `runs` has the replicas, and gets copies of them for the other temperatures.
    pub fn new(
        scan: Scan,
        temperatures: Vec<f64>,
        runs: &mut Vec<Run>,
        cores: usize,
    ) -> Result<Self, Refusal> {
        require(
            scan.field_direction.is_none(),
            "`tempering` swaps temperatures; leave it out of a scan through a field",
        )?;
        require(
            scan.plan.motion.is_monte_carlo(),
            "`tempering` needs a sampler with no error of a time step; use `sampler = \"overrelax\"`",
        )?;
        let mut rungs = Vec::from_iter(0..temperatures.len());
        rungs.sort_by(|&a, &b| temperatures[a].total_cmp(&temperatures[b]));
        require(
            rungs.len() > 1 && rungs.windows(2).all(|pair| temperatures[pair[0]] < temperatures[pair[1]]),
            "`tempering` needs two temperatures or more; give each of them once",
        )?;
        let replicas = runs.len();
        for index in replicas..replicas * temperatures.len() {
            let mut copy = runs[index % replicas].system.try_clone()?;
            copy.reseed(stir(stir(3, copy.config().seed), (index / replicas) as u64))?;
            runs.push(Run::new(copy));
        }
        let first = &runs[0].system;
        let work = scan.plan.every.saturating_mul((first.sites() * runs.len()) as u64);
        let cores = cores / first.config().threads;
        let workers = if work < LEAST_SHARED_WORK { 1 } else { cores.clamp(1, runs.len()) };
        // As many as the system grants.
        let pool = (1..=workers)
            .rev()
            .find_map(|count| rayon_core::ThreadPoolBuilder::new().num_threads(count).build().ok());
        let pool = pool.ok_or(Error::ThreadsUnavailable)?;
        let walkers =
            Walkers { origins: rungs.clone(), headings: vec![Heading::Unknown; rungs.len()], round_trips: 0 };
        let swaps = vec![Series::default(); runs.len()];
        Ok(Self { scan, temperatures, rungs, position: 0, walkers: vec![walkers; replicas], swaps, pool })
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn is_finished(&self) -> bool {
        self.position >= self.scan.plan.length()
    }

    /// Takes about `most` steps at each temperature, with a swap after every sample, and as often before the first.
    pub fn proceed(&mut self, runs: &mut [Run], most: u64) -> Result<(), Refusal> {
        let Self { scan, temperatures, rungs, position, walkers, swaps, pool } = self;
        let (Plan { equilibrate, every, .. }, replicas) = (scan.plan, walkers.len());
        let end = position.saturating_add(most).min(scan.plan.length());
        let plans = Vec::from_iter((0..runs.len()).map(|index| scan.plan_at(temperatures[index / replicas])));
        pool.install(|| {
            while *position < end {
                let to_sample = equilibrate.checked_sub(*position + 1).map_or(every, |left| left % every + 1);
                let energies = bring_to(*position + to_sample, runs, &plans)?;
                *position += to_sample;
                let round = (*position + every - equilibrate % every) / every;
                for (replica, walkers) in walkers.iter_mut().enumerate() {
                    let index = |rung: usize| rungs[rung] * replicas + replica;
                    // Swaps do not change this.
                    let seed =
                        (0..rungs.len()).fold(0, |all, rung| all ^ runs[index(rung)].system.config().seed);
                    for rung in (round as usize % 2..rungs.len() - 1).step_by(2) {
                        let [cold, hot] = [index(rung), index(rung + 1)];
                        let gap = 1.0 / plans[cold].motion.temperature - 1.0 / plans[hot].motion.temperature;
                        let chance = libm::exp((gap * (energies[cold] - energies[hot])).min(0.0));
                        if *position > equilibrate {
                            swaps[cold].add([chance]);
                        }
                        let draw = stir(stir(stir(4, seed), round), rung as u64) >> 11;
                        if (draw as f64) < chance * (1_u64 << 53) as f64 {
                            let [colder, hotter] =
                                runs.get_disjoint_mut([cold, hot]).or(Err(Error::Internal))?;
                            core::mem::swap(&mut colder.system, &mut hotter.system);
                            walkers.origins.swap(rung, rung + 1);
                            walkers.headings.swap(rung, rung + 1);
                        }
                    }
                    walkers.note_ends(*position > equilibrate);
                }
            }
            Ok(())
        })
    }

    /// How often the point with this number has swapped with the next hotter one.
    fn swap_rate(&self, point: usize) -> Estimate {
        let replicas = self.walkers.len();
        Estimate::pooled_by(&self.swaps[point * replicas..][..replicas], |chances| {
            chances.estimate(|[mean]| mean)
        })
    }

    /// What has been found at each point, in the order in which they were given.
    pub fn points(&self, runs: &[Run]) -> Vec<(Point, Tables)> {
        let measure = |(number, (&at, runs))| {
            let (mut point, tables) = self.scan.measure(at, runs);
            point.quantities.push(SWAP_RATE.quantity());
            point.averages.push(self.swap_rate(number));
            (point, tables)
        };
        self.temperatures.iter().zip(runs.chunks(self.walkers.len())).enumerate().map(measure).collect()
    }

    /// Those of all replicas together. The error is that of a count of independent events.
    pub fn round_trips(&self) -> Estimate {
        let count = self.walkers.iter().map(|walkers| walkers.round_trips).sum::<u64>() as f64;
        Estimate::recalled(count, count.sqrt()).relied_on(count >= FEWEST_TRIPS as f64)
    }

    /// The rate of each pair of neighbours, with their temperatures.
    fn links(&self) -> impl Iterator<Item = (f64, [f64; 2])> {
        let link =
            |pair: &[usize]| (self.swap_rate(pair[0]).value, [0, 1].map(|end| self.temperatures[pair[end]]));
        self.rungs.windows(2).map(link)
    }

    pub fn finding(&self) -> String {
        let lowest = self.links().map(|link| link.0).fold(1.0, f64::min);
        let highest = self.links().map(|link| link.0).fold(0.0, f64::max);
        let trips = self.round_trips().value;
        format!(
            "tempering: swap rates from {lowest:.3} to {highest:.3}, and {trips} round trips from the hottest to the coldest and back"
        )
    }

    pub fn warnings(&self) -> Vec<String> {
        let broken = self.links().filter(|&(rate, _)| rate < LEAST_OVERLAP).map(|(rate, [cold, hot])| {
            format!("the ladder is broken between T = {cold} and {hot}, whose swap rate is {rate:.4}; put more temperatures there")
        });
        let mut warnings = Vec::from_iter(broken);
        let fewest = self.walkers.iter().map(|walkers| walkers.round_trips).min().unwrap_or(0);
        if warnings.is_empty() && fewest < FEWEST_TRIPS {
            warnings.push(format!(
                "a ladder has made only {fewest} round trips, so its cold runs may be trapped; use more `steps`, for {FEWEST_TRIPS} at least"
            ));
        }
        warnings
    }

    /// Each replica's own system, with the spins of the last point.
    pub fn last_states(&self, runs: Vec<Run>) -> crate::Result<Vec<System<'static>>> {
        let replicas = self.walkers.len();
        let state = |(replica, walkers): (usize, &Walkers)| {
            let rung = walkers.origins.iter().position(|&origin| origin == 0).ok_or(Error::Internal)?;
            let mut own = runs[self.rungs[rung] * replicas + replica].system.try_clone()?;
            let last = &runs[runs.len() - replicas + replica].system;
            set_axes(&mut own, &last.spins(), last.short_axes().as_deref()).map(|()| own)
        };
        self.walkers.iter().enumerate().map(state).collect()
    }

    pub fn saved(&self) -> SavedTempering {
        let swaps = self.swaps.iter().map(Series::saved).collect();
        SavedTempering { position: self.position, walkers: self.walkers.clone(), swaps }
    }

    /// None if it does not fit.
    pub fn restore(&mut self, saved: SavedTempering) -> Option<()> {
        let is_whole =
            |walkers: &Walkers| [walkers.origins.len(), walkers.headings.len()] == [self.rungs.len(); 2];
        let fits = saved.walkers.len() == self.walkers.len() && saved.swaps.len() == self.swaps.len();
        (fits && saved.walkers.iter().all(is_whole)).then_some(())?;
        self.swaps = saved.swaps.iter().map(Series::restored).collect::<Option<_>>()?;
        (self.position, self.walkers) = (saved.position, saved.walkers);
        Some(())
    }
}

impl Walkers {
    fn note_ends(&mut self, is_counted: bool) {
        let [coldest, .., hottest] = &mut self.headings[..] else { return };
        if *coldest == Heading::FromHot {
            *coldest = Heading::FromCold;
        }
        self.round_trips += u64::from(is_counted && *hottest == Heading::FromCold);
        *hottest = Heading::FromHot;
    }
}

/// Has all runs go on to `position`, on the threads of the present pool, and returns their whole energies.
fn bring_to(position: u64, runs: &mut [Run], plans: &[Plan]) -> Result<Vec<f64>, Refusal> {
    let share = runs.len().div_ceil(rayon_core::current_num_threads());
    let mut energies = vec![Ok(0.0); runs.len()];
    rayon_core::scope(|scope| {
        for ((runs, plans), energies) in
            runs.chunks_mut(share).zip(plans.chunks(share)).zip(energies.chunks_mut(share))
        {
            scope.spawn(move |_| {
                for ((run, plan), energy) in runs.iter_mut().zip(plans).zip(energies) {
                    *energy = run
                        .proceed(plan, position - run.position(), &mut |_, _, _| ())
                        .and_then(|()| Ok(run.system.observe()?.energy * run.system.free_sites() as f64));
                    if energy.is_err() {
                        return;
                    }
                }
            });
        }
    });
    energies.into_iter().collect()
}
