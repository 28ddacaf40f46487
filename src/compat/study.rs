//! A choice of the probes in a run's public fields, and calls that give the kernel's errors alone.

use crate::study::probes::profile::LAYERS;
use crate::study::probes::{LAGS, MODE, STOCK};
use crate::study::settings::{Settings, Value};
use crate::study::{Layers, Plan, Point, Refusal, Replicas, Run, Sample, Scan};
use crate::{Error, Result};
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

impl Run {
    /// [`proceed`](Self::proceed), for a run whose probes refuse nothing. If one does, the error is [`Error::Internal`].
    pub fn advance(&mut self, plan: &Plan, most: u64, on_sample: &mut dyn FnMut(u64, &Sample)) -> Result<()> {
        self.proceed(plan, most, &mut |step, sample, _| on_sample(step, sample)).map_err(kernel_error)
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
