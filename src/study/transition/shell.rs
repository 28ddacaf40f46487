//! A run at one energy.

use crate::study::molecules::{biaxial_orders, set_axes};
use crate::study::run::motion::settle;
use crate::study::statistics::SavedSeries;
use crate::study::vector::norm;
use crate::study::{Estimate, Series, replica_seed};
use crate::{Config, Model, Result, System};
use serde::{Deserialize, Serialize};

/// The sweeps between samples.
pub const EVERY: u64 = 4;
/// The most sweeps with a heat bath, at the start. Over-relaxation alone is slow to share the energy out in the cold.
const SETTLING: u64 = 200;
/// The sweeps after which the energy's round-off is taken out.
const RENEWAL: u64 = 4096;

/// The state from which all shells start.
#[derive(Debug)]
pub struct Origin {
    pub config: Config,
    pub checkpoint: Vec<u8>,
    pub spins: f64,
    /// None where over-relaxation keeps the shell.
    pub demons: Option<Demons>,
}

/// What keeps a shell for any bond: see [`System::sample_shell`].
#[derive(Clone, Copy, Debug)]
pub struct Demons {
    /// Their number for each free spin.
    pub share: f64,
    /// About the temperature at which the spins order. It sets the size of the trials.
    pub temperature: f64,
}

impl Origin {
    pub fn system(&self) -> Result<System<'static>> {
        let mut system = System::new(&self.config)?;
        system.restore(&self.checkpoint).map(|()| system)
    }
}

/// What is averaged: the energy, the squared torque, the Laplacian, and the order with its square and fourth power.
pub type Means = [f64; 6];

/// A run at one energy, and its averages. The order is |m| for the Heisenberg model.
#[derive(Debug)]
pub struct Shell {
    /// The energy per free spin, with that of any demons.
    pub energy: f64,
    /// The sweeps that are discarded.
    pub equilibrate: u64,
    /// Those that are measured.
    pub sweeps: u64,
    pub(super) seed: u64,
    /// The number of demons for each free spin.
    pub(super) demons: f64,
    pub(super) position: u64,
    pub(super) series: Series<6>,
    /// The [`biaxial_orders`] of molecules.
    pub(super) biaxial: Option<Series<3>>,
    /// Only while it runs.
    pub(super) system: Option<System<'static>>,
}

/// A [`Shell`], as a checkpoint holds it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SavedShell {
    pub energy: f64,
    pub equilibrate: u64,
    pub sweeps: u64,
    pub position: u64,
    pub series: SavedSeries,
    /// Empty unless it is running.
    pub spins: Vec<[f64; 3]>,
    #[serde(default)]
    pub short_axes: Option<Vec<[f64; 3]>>,
    #[serde(default)]
    pub biaxial: Option<SavedSeries>,
}

impl Shell {
    pub(super) fn new(origin: &Origin, energy: f64, [equilibrate, sweeps]: [u64; 2], seed: u64) -> Self {
        let demons = origin.demons.map_or(0.0, |demons| demons.share);
        Self {
            energy,
            equilibrate,
            sweeps,
            seed,
            demons,
            position: 0,
            series: Series::default(),
            biaxial: origin.config.has_molecules().then(Series::default),
            system: None,
        }
    }

    /// The microcanonical temperature, which is the mean squared torque over the mean Laplacian.
    pub fn temperature(&self) -> Estimate {
        self.series.estimate(|[_, torque_squared, laplacian, ..]| torque_squared / laplacian)
    }

    /// The spins' own energy, for each free one. None if there are no demons, and the spins have it all.
    pub fn spin_energy(&self) -> Option<Estimate> {
        (self.demons > 0.0).then(|| self.series.estimate(|[energy, ..]| energy))
    }

    /// Some of its `means`, with the energy that it keeps in the place of the spins' own.
    pub(super) fn at_kept_energy(&self, mut means: Means) -> Means {
        if self.demons > 0.0 {
            means[0] = self.energy;
        }
        means
    }

    /// The mean order.
    pub fn order(&self) -> Estimate {
        self.series.estimate(|[_, _, _, order, ..]| order)
    }

    /// The mean biaxial order of molecules.
    pub(super) fn biaxial_order(&self) -> Option<Estimate> {
        self.biaxial.as_ref().map(|series| series.estimate(|[.., order]| order))
    }

    /// The samples so far, in which correlation times are counted.
    pub fn samples(&self) -> u64 {
        self.series.count()
    }

    /// The sweeps that are still to be made.
    pub fn left(&self) -> u64 {
        (self.equilibrate + self.sweeps).saturating_sub(self.position)
    }

    pub(super) fn advance(&mut self, origin: &Origin, most: u64) -> Result<()> {
        let mut system = self.system.take().map_or_else(|| origin.system(), Ok)?;
        let end = self.position + most.min(self.left());
        while self.position < end {
            // Large lattices are quicker with several sweeps in a call.
            let to_sample = self
                .position
                .checked_sub(self.equilibrate)
                .map_or_else(|| self.equilibrate - self.position, |done| EVERY - done % EVERY);
            self.position += match origin.demons {
                Some(demons) => self.trade(&mut system, demons, to_sample.min(EVERY).min(self.left()))?,
                None => self.overrelax(&mut system, to_sample.min(end - self.position))?,
            };
            if self.position > self.equilibrate && (self.position - self.equilibrate).is_multiple_of(EVERY) {
                self.measure(&mut system, origin.demons.is_some())?;
            }
        }
        self.system = (self.left() > 0).then_some(system);
        Ok(())
    }

    /// Noise is drawn afresh for each use, so that the spins are all that an interruption must keep.
    fn reseed(&self, system: &mut System) -> Result<()> {
        system.reseed(replica_seed(self.seed, self.position as usize))
    }

    /// Makes up to `most` sweeps, and returns their number.
    fn overrelax(&self, system: &mut System, most: u64) -> Result<u64> {
        let settling = SETTLING.min(self.equilibrate / 2);
        if self.position < settling {
            self.reseed(system)?;
            settle(system, self.energy, self.position)?;
            return system.overrelax(1).map(|()| 1);
        }
        if self.position == settling || self.position.is_multiple_of(RENEWAL) {
            self.reseed(system)?;
            system.set_energy(self.energy)?;
        }
        let sweeps = most.min(RENEWAL - self.position % RENEWAL);
        system.overrelax(sweeps).map(|()| sweeps)
    }

    /// Makes `sweeps` in which the spins trade energy with `demons`, and returns their number.
    fn trade(&self, system: &mut System, demons: Demons, sweeps: u64) -> Result<u64> {
        self.reseed(system)?;
        if self.position == 0 && system.observe()?.energy > self.energy {
            system.set_energy(self.energy - 0.01 * demons.temperature)?;
        }
        system.sample_shell(self.energy, demons.temperature, sweeps).map(|()| sweeps)
    }

    fn measure(&mut self, system: &mut System, has_demons: bool) -> Result<()> {
        let is_magnetic = system.config().model == Model::Heisenberg;
        if is_magnetic && !has_demons {
            // Its over-relaxation keeps a sublattice's total torque. Its exact step does not, and keeps the volume too.
            system.step(system.max_time_step(), 1)?;
        }
        let state = system.observe()?;
        let order = if is_magnetic { norm(state.magnetization) } else { state.order };
        let square = order * order;
        self.series.add([
            state.energy,
            state.torque_squared,
            state.laplacian,
            order,
            square,
            square * square,
        ]);
        if let Some(series) = &mut self.biaxial {
            series.add(biaxial_orders(&state));
        }
        Ok(())
    }

    pub(super) fn saved(&self) -> SavedShell {
        let &Self { energy, equilibrate, sweeps, position, .. } = self;
        let spins = self.system.as_ref().map(System::spins).unwrap_or_default();
        let short_axes = self.system.as_ref().and_then(System::short_axes);
        let (series, biaxial) = (self.series.saved(), self.biaxial.as_ref().map(Series::saved));
        SavedShell { energy, equilibrate, sweeps, position, series, spins, short_axes, biaxial }
    }

    pub(super) fn restored(origin: &Origin, seed: u64, saved: &SavedShell) -> Option<Self> {
        let mut shell = Self::new(origin, saved.energy, [saved.equilibrate, saved.sweeps], seed);
        shell.position = saved.position;
        shell.series = Series::restored(&saved.series)?;
        if let Some(series) = &mut shell.biaxial {
            *series = Series::restored(saved.biaxial.as_ref()?)?;
        }
        if shell.position > 0 && shell.left() > 0 {
            set_axes(shell.system.insert(origin.system().ok()?), &saved.spins, saved.short_axes.as_deref())
                .ok()?;
        }
        Some(shell)
    }
}
