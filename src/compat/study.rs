//! Probes in a run's public fields, calls that give the kernel's errors alone, and progress as a list of numbers.

use crate::study::ledger::Errand;
use crate::study::probes::profile::LAYERS;
use crate::study::probes::{LAGS, MODE, STOCK};
use crate::study::run::AnyProbe;
use crate::study::settings::{Settings, Value};
use crate::study::transition::{SavedShell, SavedTransition};
use crate::study::{Layers, Plan, Point, Refusal, Replicas, Run, Sample, Scan, Series, Transition};
use crate::{Error, Observables, Result, System};
use core::any::Any;

/// A choice of the probes that have a field in a [`Run`]. At first it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probes {
    /// [`Average`](crate::study::Average), on the first run alone: each breaks the symmetry in its own way.
    pub average: bool,
    /// [`Profile`](crate::study::Profile).
    pub profile: bool,
    /// Its layers, unless they are those that [fit](Layers::fitting) the walls.
    pub layers: Option<Layers>,
    /// [`Structure`](crate::study::Structure).
    pub structure: bool,
    /// [`Frank`](crate::study::Frank).
    pub frank: bool,
    /// [`Coarsening`](crate::study::Coarsening).
    pub coarsening: bool,
    /// [`Correlations`](crate::study::Correlations).
    pub correlations: bool,
    /// [`Spectrum`](crate::study::Spectrum).
    pub spectrum: bool,
    /// The wave of those two, which is one period along x at first.
    pub mode: [i32; 3],
    /// Their lags or frequencies, which are 100 at first.
    pub lags: u32,
}

impl Default for Probes {
    fn default() -> Self {
        let defaults = Settings::new(Vec::new());
        Self {
            average: false,
            profile: false,
            layers: None,
            structure: false,
            frank: false,
            coarsening: false,
            correlations: false,
            spectrum: false,
            mode: defaults.get(&MODE).unwrap_or_default(),
            lags: defaults.get(&LAGS).unwrap_or_default() as u32,
        }
    }
}

/// Repeats a statement, or makes an array of an expression, for each of those probes.
macro_rules! for_each_field {
    (|$name:ident, $field:ident| in $owner:expr => $body:expr) => {
        for_each_field!(@ $name, $field, $owner, $body; correlations average profile structure frank spectrum coarsening)
    };
    (@ $name:ident, $field:ident, $owner:expr, $body:expr; $($each:ident)*) => {
        [$({
            let ($name, $field) = (stringify!($each), &mut $owner.$each);
            $body
        }),*]
    };
}

impl Probes {
    pub(super) fn asks_for(mut self, wanted: &str) -> bool {
        for_each_field!(|name, is_on| in self => name == wanted && *is_on).contains(&true)
    }

    /// Sets them on runs that have not begun, if `plan` is long enough for them.
    pub fn attach(&self, runs: &mut [Run], plan: &Plan) -> core::result::Result<(), Refusal> {
        let mut settings = Settings::new(vec![&LAGS]);
        settings.set(LAGS.about.name, &Value::Whole(self.lags.into()))?;
        settings.settle(&MODE, self.mode);
        self.layers.into_iter().for_each(|layers| settings.settle(&LAYERS, layers));
        for stock in STOCK {
            let is_wanted = self.asks_for(stock.name());
            let mut made =
                if is_wanted { stock.make_for(&settings, runs, plan)? } else { Vec::new() }.into_iter();
            for run in runs.iter_mut() {
                let mut probe = made.next().map(|probe| probe as Box<dyn Any>);
                for_each_field!(|name, field| in run => if name == stock.name() {
                    *field = probe.take().and_then(|probe| probe.downcast().ok()).map(|probe| *probe);
                });
            }
        }
        Ok(())
    }
}

/// These calls have no room for a probe's own refusal.
fn kernel_error(refusal: Refusal) -> Error {
    if let Refusal::Kernel(error) = refusal { error } else { Error::Internal }
}

/// In lists of numbers, the sums of this probe come before a run's extras, and those of all others after them.
const EARLY_PROBE: &str = "correlations";

impl Run {
    pub(crate) fn probes_in_fields(&self) -> impl Iterator<Item = &dyn AnyProbe> {
        fn any(field: &Option<impl AnyProbe>) -> Option<&dyn AnyProbe> {
            field.as_ref().map(|probe| probe as _)
        }
        let Self { correlations, average, profile, structure, frank, spectrum, coarsening, .. } = self;
        [
            any(correlations),
            any(average),
            any(profile),
            any(structure),
            any(frank),
            any(spectrum),
            any(coarsening),
        ]
        .into_iter()
        .flatten()
    }

    /// The system, and the probes in the fields.
    pub(crate) fn parts(&mut self) -> (&System<'static>, impl Iterator<Item = &mut dyn AnyProbe>) {
        let probes =
            for_each_field!(|_name, field| in self => field.as_mut().map(|probe| probe as &mut dyn AnyProbe));
        (&self.system, probes.into_iter().flatten())
    }

    /// [`proceed`](Self::proceed), for a run whose probes refuse nothing. If one does, the error is [`Error::Internal`].
    pub fn advance(&mut self, plan: &Plan, most: u64, on_sample: &mut dyn FnMut(u64, &Sample)) -> Result<()> {
        self.proceed(plan, most, &mut |step, sample, _| on_sample(step, sample)).map_err(kernel_error)
    }

    /// All that [`take_up`](Self::take_up) needs beside the system's own checkpoint.
    pub fn progress(&self) -> Vec<f64> {
        let [energy, order] = self.start.unwrap_or([f64::NAN; 2]);
        let mut numbers = vec![energy, order, self.excursion];
        let append = |numbers: &mut Vec<f64>, is_early: bool| {
            for probe in self.all_probes().filter(|probe| (probe.label() == EARLY_PROBE) == is_early) {
                probe.copy().visit(Errand::Append(numbers));
            }
        };
        self.series.put(&mut numbers);
        append(&mut numbers, true);
        self.extras.iter().for_each(|extras| extras.put(&mut numbers));
        append(&mut numbers, false);
        self.tracks.series.iter().for_each(|series| series.put(&mut numbers));
        numbers
    }

    /// Goes on from `position`, with what [`progress`](Self::progress) gave there. None if that does not fit, as with
    /// probes that put numbers in a [`Row`](crate::study::Row): only a job saves those.
    pub fn take_up(&mut self, position: u64, mut progress: &[f64]) -> Option<()> {
        let &[energy, order, excursion] = progress.split_off(..3)? else { return None };
        self.position = position;
        self.is_sample_due = false;
        self.start = (!energy.is_nan()).then_some([energy, order]);
        self.excursion = excursion;
        self.series = Series::take_up(&mut progress)?;
        self.take_sums(&mut progress, true)?;
        self.extras = if progress.is_empty() { None } else { Some(Series::take_up(&mut progress)?) };
        self.take_sums(&mut progress, false)?;
        progress.is_empty().then_some(())
    }

    fn take_sums(&mut self, numbers: &mut &[f64], is_early: bool) -> Option<()> {
        let mut take = |probe: &mut dyn AnyProbe| {
            if (probe.label() == EARLY_PROBE) == is_early {
                probe.visit(Errand::TakeFront(numbers))
            } else {
                Some(())
            }
        };
        self.probes.iter_mut().try_for_each(|attached| take(&mut *attached.probe))?;
        self.parts().1.try_for_each(take)
    }

    /// Goes on from `position`, with the averages found again from the `samples` up to there.
    pub fn replay(&mut self, position: u64, samples: impl IntoIterator<Item = Observables>) {
        self.rewind_averages();
        self.position = position;
        self.extras = None;
        samples.into_iter().for_each(|state| self.add(&state));
    }
}

impl Replicas {
    /// One probe of every run that has it in a field, as the probes' `pooled` takes them.
    pub fn probes<T>(&self, probe: impl Fn(&Run) -> &Option<T>) -> Vec<&T> {
        self.runs().iter().flat_map(probe).collect()
    }

    /// Takes all steps of `plan` that are left, as [`advance`](Self::advance) does.
    pub fn run(&mut self, plan: &Plan) -> Result<()> {
        self.advance(plan, u64::MAX, &mut |_, _| ())
    }

    /// [`proceed`](Self::proceed), for runs whose probes refuse nothing. If one does, the error is [`Error::Internal`].
    pub fn advance(&mut self, plan: &Plan, most: u64, on_sample: &mut dyn FnMut(u64, &Sample)) -> Result<()> {
        self.proceed(plan, most, &mut |step, sample, _| on_sample(step, sample)).map_err(kernel_error)
    }
}

impl Scan {
    /// [`proceed`](Self::proceed) without the tables, for runs whose probes refuse nothing.
    pub fn advance(&self, at: f64, replicas: &mut Replicas, most: u64) -> Result<Option<Point>> {
        Ok(self.proceed(at, replicas, most).map_err(kernel_error)?.map(|(point, _)| point))
    }
}

/// For each point, `numbers` has the temperature or field, then the value and the error of each quantity.
#[cfg(feature = "files")]
pub(crate) fn points_of(scan: &Scan, run: &Run, numbers: &[f64]) -> Vec<Point> {
    let quantities = scan.quantities(run);
    let point = |row: &[f64]| Point {
        at: row[0],
        quantities: quantities.clone(),
        averages: row[1..].chunks(2).map(|pair| crate::study::Estimate::recalled(pair[0], pair[1])).collect(),
        warnings: Vec::new(),
        histograms: Vec::new(),
    };
    numbers.chunks_exact(1 + 2 * quantities.len()).map(point).collect()
}

impl Transition {
    /// All that [`take_up`](Self::take_up) needs.
    pub fn progress(&self) -> Vec<f64> {
        let saved = self.saved();
        let mut numbers = vec![saved.stage as f64];
        for shell in saved.shells {
            numbers.extend([
                shell.energy,
                shell.equilibrate as f64,
                shell.sweeps as f64,
                shell.position as f64,
            ]);
            Series::<6>::restored(&shell.series).unwrap_or_default().put(&mut numbers);
            numbers.extend(shell.spins.as_flattened());
        }
        numbers
    }

    /// Goes on from what [`progress`](Self::progress) gave, for the same system and schedule. None if that does not fit.
    pub fn take_up(&mut self, mut progress: &[f64]) -> Option<()> {
        let sites: usize = self.size().iter().product();
        let mut saved = SavedTransition { stage: *progress.split_off_first()? as usize, shells: Vec::new() };
        while !progress.is_empty() {
            let &[energy, equilibrate, sweeps, position] = progress.split_off(..4)? else { return None };
            let series = Series::<6>::take_up(&mut progress)?.saved();
            let is_running = position > 0.0 && position < equilibrate + sweeps;
            let spins = progress.split_off(..if is_running { 3 * sites } else { 0 })?.as_chunks().0.into();
            let [equilibrate, sweeps, position] = [equilibrate, sweeps, position].map(|count| count as u64);
            saved.shells.push(SavedShell { energy, equilibrate, sweeps, position, series, spins });
        }
        self.restore(&saved)
    }
}
