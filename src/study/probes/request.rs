//! Which probes some runs should have.

use super::{Average, Coarsening, Correlations, Frank, Layers, Profile, Spectrum, Structure};
use crate::study::refusal::require;
use crate::study::{Plan, Refusal, Run};

/// A choice of probes. At first it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probes {
    /// [`Average`], on the first run alone: each breaks the symmetry in its own way, so their sites have no common mean.
    pub average: bool,
    /// [`Profile`].
    pub profile: bool,
    /// Its layers, unless they are those that [fit](Layers::fitting) the walls.
    pub layers: Option<Layers>,
    /// [`Structure`].
    pub structure: bool,
    /// [`Frank`].
    pub frank: bool,
    /// [`Coarsening`].
    pub coarsening: bool,
    /// [`Correlations`].
    pub correlations: bool,
    /// [`Spectrum`].
    pub spectrum: bool,
    /// The wave of those two, which is one period along x at first.
    pub mode: [i32; 3],
    /// Their lags or frequencies, which are 100 at first.
    pub lags: u32,
}

impl Default for Probes {
    fn default() -> Self {
        Self {
            average: false,
            profile: false,
            layers: None,
            structure: false,
            frank: false,
            coarsening: false,
            correlations: false,
            spectrum: false,
            mode: [1, 0, 0],
            lags: 100,
        }
    }
}

impl Probes {
    /// Sets them on runs that have not begun, if `plan` is long enough for them.
    pub fn attach(&self, runs: &mut [Run], plan: &Plan) -> Result<(), Refusal> {
        require((1..=1_000_000).contains(&self.lags), "--lags is out of range; give 1 to 1000000")?;
        let (rows, lags) = (plan.steps / plan.every.max(1), u64::from(self.lags));
        for (name, is_wanted, least, formula) in [
            ("correlations", self.correlations, 2 * lags, "2 * --lags"),
            ("spectrum", self.spectrum, 4 * lags, "4 * --lags"),
            ("average", self.average, 2, "2"),
            ("profile", self.profile, 2, "2"),
            ("structure", self.structure, 2, "2"),
            ("coarsening", self.coarsening, 2, "2"),
            ("frank", self.frank, 2, "2"),
        ] {
            require(
                !is_wanted || rows >= least,
                &format!("the run is too short for --{name}; give --steps of at least {formula} * --every"),
            )?;
        }
        for (index, run) in runs.iter_mut().enumerate() {
            let system = &run.system;
            run.correlations =
                self.correlations.then(|| Correlations::new(system.sites(), self.lags, self.mode));
            run.average = (self.average && index == 0).then(|| Average::new(system));
            run.profile = self
                .profile
                .then(|| Profile::new(system, self.layers.unwrap_or_else(|| Layers::fitting(system))));
            run.structure = self.structure.then(|| Structure::new(system));
            run.frank = self.frank.then(|| Frank::new(system)).transpose()?;
            let spectrum = || Spectrum::new(system, self.mode, self.lags, plan.motion.time(plan.every));
            run.spectrum = self.spectrum.then(spectrum).transpose()?;
            run.coarsening = self.coarsening.then(Coarsening::default);
        }
        Ok(())
    }
}
