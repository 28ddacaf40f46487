//! The density of states, from runs at fixed energies. No run has to cross the barrier between two phases.

mod curve;
mod density;
mod shell;
mod survey;

pub use density::{Canonical, Coexistence, Density};
pub(crate) use shell::SavedShell;
pub use shell::Shell;

use super::refusal::require;
use super::run::motion::rounded;
use super::vector::{place, position};
use super::{Refusal, replica_seed};
use crate::study::workers::{cores, side_by_side};
use crate::{Config, SiteKind, System};
use shell::{Demons, Origin};
use survey::Focus;

/// The shells of each of the two surveys.
const SURVEYED: usize = 16;
/// On the smallest lattices over-relaxation conserves more than the energy.
const FEWEST_SPINS: u64 = 100;
/// The stage that is no survey.
const MAIN: usize = 2;

/// What a [`Transition`] does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// The number of energies, from 4 to 1000. The default is 24.
    pub shells: usize,
    /// The mean number of measured sweeps of a shell, which is 100 at least. The default is 60,000.
    pub sweeps: u64,
    /// The sweeps that each discards first. The default is a tenth of that.
    pub equilibrate: Option<u64>,
    /// The lowest and the highest energy, between which the shells then lie evenly. By default two short surveys find
    /// the peak of the heat capacity, and most sweeps go there.
    pub energies: Option<[f64; 2]>,
}

impl Default for Schedule {
    fn default() -> Self {
        Self { shells: 24, sweeps: 60_000, equilibrate: None, energies: None }
    }
}

/// Runs at a set of energies. The results depend neither on the workers, nor on where the work is interrupted or divided.
///
/// ```
/// use lebwohl::study::{Schedule, Transition};
/// use lebwohl::{Config, System};
///
/// let (mut system, mut schedule) = (System::new(&Config::default())?, Schedule::default());
/// system.align([0.0, 0.0, 1.0])?;
/// schedule.sweeps = 5000;
/// let density = Transition::new(&system, schedule)?.run()?;
/// let peak = density.peak().ok_or("no peak")?;
/// println!("T = {peak}, where the order is {}", density.at(peak.value)?.order);
/// # assert!((peak.value - 1.13).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Transition {
    /// The shells that run side by side. At first it is the number of cores.
    pub workers: usize,
    origin: Origin,
    schedule: Schedule,
    /// This part's number from 0, and the number of parts.
    part: [usize; 2],
    stage: usize,
    shells: Vec<Shell>,
}

/// How far a [`Transition`] has come, as a checkpoint holds it.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct SavedTransition {
    pub stage: usize,
    pub shells: Vec<SavedShell>,
}

impl Transition {
    /// Every shell starts from the state of `system`, with its walls and fields. An ordered state is the quicker start.
    pub fn new(system: &System, schedule: Schedule) -> Result<Self, Refusal> {
        super::run::check_fields(system)?;
        require(
            (4..=1000).contains(&schedule.shells),
            "the number of shells is out of range; give 4 to 1000",
        )?;
        require(
            (100..1 << 40).contains(&schedule.sweeps)
                && schedule.equilibrate.is_none_or(|sweeps| sweeps < 1 << 40),
            "the sweeps are out of range; give 100 to 10^12",
        )?;
        let checkpoint = system.checkpoint()?;
        let (config, spins) = (system.config().threads(1), system.free_sites() as f64);
        let mut origin = Origin { config, checkpoint, spins, demons: None };
        let workers = cores();
        if needs_demons(system) {
            let temperature = -ground_energy(&origin)? / 3.0;
            origin.demons = Some(Demons { share: system.demons() as f64 / spins, temperature });
        }
        let range = first_range(&origin, schedule)?;
        let stage = if schedule.energies.is_some() { MAIN } else { 0 };
        let mut transition = Self { workers, origin, schedule, part: [0, 1], stage, shells: Vec::new() };
        transition.lay_out(&Focus::even(range));
        Ok(transition)
    }

    /// Leaves all shells to others but every `parts`th, from number `part` on. Each part makes the surveys itself.
    pub fn divide(&mut self, part: usize, parts: usize) -> Result<(), Refusal> {
        self.part = [part, parts];
        require(
            part < parts && parts <= self.schedule.shells,
            "there is no such part; count them from 1, and use no more than there are shells",
        )
    }

    /// Takes over the shells that another part of the same transition has finished.
    pub fn merge(&mut self, other: Self) -> Result<(), Refusal> {
        let plan = |part: &Self| {
            Vec::from_iter(part.shells.iter().map(|shell| (shell.energy, shell.sweeps, shell.seed)))
        };
        require(
            self.origin.checkpoint == other.origin.checkpoint,
            "the parts started from other spins, walls or fields; merge the parts of one job",
        )?;
        require(self.stage == MAIN && other.stage == MAIN, "a part has not finished its surveys; resume it")?;
        require(
            plan(self) == plan(&other),
            "the parts have other energies; run all with the same options, on back ends with the same bits",
        )?;
        for (own, theirs) in self.shells.iter_mut().zip(other.shells).filter(|(_, theirs)| theirs.left() == 0)
        {
            *own = theirs;
        }
        Ok(())
    }

    /// The number of shells in a stage, and their sweeps of both kinds.
    fn effort(&self, stage: usize) -> (usize, [u64; 2]) {
        let Schedule { shells, sweeps, equilibrate, .. } = self.schedule;
        match stage {
            MAIN => (shells, [equilibrate.unwrap_or(sweeps / 10), sweeps]),
            _ => (SURVEYED, [(sweeps / [100, 25][stage]).max(400); 2]),
        }
    }

    fn seed(&self, index: usize) -> u64 {
        replica_seed(self.origin.config.seed, 1 + 1000 * self.stage + index)
    }

    fn lay_out(&mut self, focus: &Focus) {
        let (count, [equilibrate, sweeps]) = self.effort(self.stage);
        let shell = |(index, [energy, share]): (usize, [f64; 2])| {
            Shell::new(
                &self.origin,
                rounded(energy, 6),
                [equilibrate, (share * sweeps as f64).round() as u64],
                self.seed(index),
            )
        };
        self.shells = focus.shells(count).into_iter().enumerate().map(shell).collect();
    }

    fn is_own(&self) -> impl Fn(usize) -> bool + use<> {
        let ([part, parts], is_survey) = (self.part, self.stage < MAIN);
        move |index| is_survey || index % parts == part
    }

    /// The shells of the present stage, in rising order.
    pub fn shells(&self) -> &[Shell] {
        &self.shells
    }

    /// About how many sweeps this part has still to make. It is 0 only at the end.
    pub fn left(&self) -> u64 {
        let planned = |stage| {
            let (count, [equilibrate, sweeps]) = self.effort(stage);
            count as u64 * (equilibrate + sweeps) / if stage == MAIN { self.part[1] as u64 } else { 1 }
        };
        let present = self.shells.iter().enumerate().filter(|&(index, _)| self.is_own()(index));
        present.map(|(_, shell)| shell.left()).chain((self.stage + 1..=MAIN).map(planned)).sum()
    }

    /// Works for a moment.
    pub fn advance(&mut self) -> Result<(), Refusal> {
        let (origin, is_own) = (&self.origin, self.is_own());
        let most = ((1 << 26) / origin.config.size.iter().product::<usize>().max(256) as u64).max(16);
        let waiting =
            self.shells.iter_mut().enumerate().filter(|(index, shell)| is_own(*index) && shell.left() > 0);
        let mut waiting = Vec::from_iter(waiting.map(|(_, shell)| shell));
        // Those that hold a system go on, and then the longest start, so that all workers end together.
        waiting.sort_by_key(|shell| (shell.system.is_none(), core::cmp::Reverse(shell.left())));
        waiting.truncate(self.workers.max(1));
        let advance = |shell: &mut Shell| Ok(shell.advance(origin, most)?);
        let own = waiting.pop();
        side_by_side(|| own.map_or(Ok(()), advance), waiting, advance)?;
        if self.stage < MAIN && self.shells.iter().all(|shell| shell.left() == 0) {
            let mut focus = Focus::around_peak(&self.shells, self.origin.spins);
            if self.stage == 0 {
                // The first survey's shells are too far apart to say more than where to look.
                let ([low, high], step) = (focus.range, self.shells[1].energy - self.shells[0].energy);
                let ceiling = if self.origin.demons.is_some() { f64::MAX } else { high / 2.0 };
                focus = Focus::even([low - step, (high + step).min(ceiling)]);
            }
            self.stage += 1;
            self.lay_out(&focus);
        }
        Ok(())
    }

    /// Makes all sweeps that are left.
    pub fn run(&mut self) -> Result<Density, Refusal> {
        while self.left() > 0 {
            self.advance()?;
        }
        self.density()
    }

    /// What the shells give, once all are finished.
    pub fn density(&self) -> Result<Density, Refusal> {
        let unfinished = self.shells.iter().filter(|shell| self.stage < MAIN || shell.left() > 0).count();
        require(
            unfinished == 0,
            &format!("{unfinished} shells are not finished; finish and merge all parts"),
        )?;
        let longest = self.origin.config.size.into_iter().fold(1, usize::max);
        let is_magnetic = self.origin.config.model == crate::Model::Heisenberg;
        Density::new(&self.shells, self.origin.spins, self.origin.spins / longest as f64, is_magnetic)
    }

    #[cfg(feature = "job")]
    pub(crate) fn has_surveyed(&self) -> bool {
        self.stage == MAIN
    }

    pub(crate) fn config(&self) -> &Config {
        &self.origin.config
    }

    pub(crate) fn saved(&self) -> SavedTransition {
        SavedTransition { stage: self.stage, shells: self.shells.iter().map(Shell::saved).collect() }
    }

    /// For the same system and schedule. None if it does not fit those.
    pub(crate) fn restore(&mut self, saved: &SavedTransition) -> Option<()> {
        self.stage = saved.stage.min(MAIN);
        let restored = |(index, shell)| Shell::restored(&self.origin, self.seed(index), shell);
        self.shells = saved.shells.iter().enumerate().map(restored).collect::<Option<_>>()?;
        (self.shells.len() == self.effort(self.stage).0).then_some(())
    }
}

/// Whether over-relaxation is missing, or keeps more than the energy, as it does for rotors and along a chain.
fn needs_demons(system: &System) -> bool {
    let config = system.config();
    let is_sparse =
        config.coupling == 0.0 || system.free_sites() < FEWEST_SPINS || free_neighbours(system) < 2.9;
    config.has_quartic_bonds() || system.is_polar_nematic() || config.is_planar() || is_sparse
}

/// About the lowest energy near the first state.
fn ground_energy(origin: &Origin) -> Result<f64, Refusal> {
    let mut trial = origin.system()?;
    trial.cool(100)?;
    let ground = trial.observe()?.energy;
    require(ground < 0.0, "the spins find no energy below 0 from this start; give another `start`, or some `coupling` or `field`")
        .map(|()| ground)
}

/// The energies of the lowest and the highest shell in the first stage.
fn first_range(origin: &Origin, schedule: Schedule) -> Result<[f64; 2], Refusal> {
    let held = origin.demons.map_or(0.0, |demons| demons.share * demons.temperature);
    let Some(range @ [low, high]) = schedule.energies else {
        let ground = ground_energy(origin)?;
        // Infinitely hot spins have the energy 0, and such rotors a quarter of their lowest.
        let hot = if origin.config.is_planar() { ground / 4.0 } else { 0.0 };
        return Ok([hot + 0.8 * (ground - hot) + 0.3 * held, hot + 0.1 * (ground - hot) + 2.5 * held]);
    };
    let mut trial = origin.system()?;
    range.into_iter().try_for_each(|energy| trial.set_energy(energy))?;
    require(
        high - low > 1e-4 * low.abs() * schedule.shells as f64,
        "the range of energies is empty, or too narrow for its shells; give the lower one first",
    )?;
    Ok([low + 0.7 * held, high + 1.3 * held])
}

/// The mean number of different free sites that a free site is bonded to.
fn free_neighbours(system: &System) -> f64 {
    let (size, kinds) = (system.config().size, system.site_kinds());
    let bonds =
        (0..kinds.len()).flat_map(|own| (0..3).map(move |axis| (own, axis))).filter(|&(own, axis)| {
            let mut next = position(size, own);
            next[axis] += 1;
            let is_new = next[axis] < size[axis] || size[axis] > 2;
            next[axis] %= size[axis];
            is_new && [own, place(size, next)].iter().all(|&site| kinds[site] == SiteKind::Free)
        });
    2.0 * bonds.count() as f64 / system.free_sites() as f64
}
