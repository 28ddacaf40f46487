//! What a run measures beside its plain averages.

use crate::System;
use crate::study::ledger::{Errand, SavedSums};
use crate::study::{Ledger, Plan, Refusal, Row, Sample, Sheet};
use core::any::Any;

/// A measurement that a run makes at each sample. Each replica has a copy of its own.
///
/// What it puts in the [`Row`] gets a column, an average with its error, the warnings, pooling over replicas and a
/// place in checkpoints. That is all that most probes need:
///
/// ```
/// use lebwohl::study::{Motion, Plan, Probe, Refusal, Replicas, Row, Sample, Sampler};
/// use lebwohl::{Config, System};
///
/// #[derive(Clone)]
/// struct AlongZ;
///
/// impl Probe for AlongZ {
///     fn name(&self) -> &'static str {
///         "along_z"
///     }
///
///     fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
///         let sum: f64 = system.spins().iter().map(|[_, _, z]| z * z).sum();
///         row.put("zz", sum / system.sites() as f64);
///         Ok(())
///     }
/// }
///
/// let system = System::new(&Config::default())?;
/// let plan = Plan::new(Motion::new(Sampler::Overrelax, 2.0, &system), 100, 4000, 2);
/// let mut replicas = Replicas::new(vec![system]);
/// replicas.add_probe(AlongZ)?;
/// replicas.proceed(&plan, u64::MAX, &mut |_, _, _| ())?;
/// let zz = replicas.findings(&plan).averages.estimate("zz").unwrap();
/// assert!((zz.value - 1.0 / 3.0).abs() < 4.0 * zz.error);
/// # Ok::<(), Refusal>(())
/// ```
///
/// A probe that keeps sums of its own lists them in [`sums`](Self::sums), and turns them into a result in
/// [`sheet`](Self::sheet).
pub trait Probe: Clone + Send + Sync + 'static {
    /// Its name in checkpoints, and that of its sheet. No two probes of a run share one.
    fn name(&self) -> &'static str;

    /// Takes in one sample. [Number](Sample::number) 0 ends the equilibration, and belongs in no average.
    ///
    /// It must put the same names in `row` each time. If it fails, it must leave its sums as they were.
    fn measure(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal>;

    /// Shows `ledger` all that [`measure`](Self::measure) changes. That saves it, restores it, and sets it back to
    /// its first value for each point of a scan.
    fn sums(&mut self, ledger: &mut Ledger) {
        let _ = ledger;
    }

    /// Learns that its sums have been restored, beside `system`. What `measure` notes of that is not among them.
    #[doc(hidden)]
    fn resume(&mut self, _system: &System) {}

    /// What the copies in all `replicas` have found together. `system` is that of the first.
    fn sheet(replicas: &[&Self], system: &System, plan: &Plan) -> Option<Sheet> {
        let _ = (replicas, system, plan);
        None
    }
}

/// A [`Probe`] of any type.
pub(crate) trait AnyProbe: Any + Send + Sync {
    fn label(&self) -> &'static str;
    fn take_sample(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal>;
    /// None if its sums do not fit the errand.
    fn visit(&mut self, errand: Errand) -> Option<()>;
    #[cfg_attr(not(feature = "job"), allow(dead_code))]
    fn restore(&mut self, sums: &SavedSums, system: &System) -> Option<()>;
    /// The sheet of those `probes` that are of its own name and type.
    fn pooled_sheet(&self, probes: &[&dyn AnyProbe], system: &System, plan: &Plan) -> Option<Sheet>;
    fn copy(&self) -> Box<dyn AnyProbe>;
}

impl<P: Probe> AnyProbe for P {
    fn label(&self) -> &'static str {
        self.name()
    }

    fn take_sample(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal> {
        self.measure(system, sample, row)
    }

    fn visit(&mut self, errand: Errand) -> Option<()> {
        Ledger::visit(errand, |ledger| self.sums(ledger))
    }

    fn restore(&mut self, sums: &SavedSums, system: &System) -> Option<()> {
        self.visit(Errand::Restore(sums)).map(|()| self.resume(system))
    }

    fn pooled_sheet(&self, probes: &[&dyn AnyProbe], system: &System, plan: &Plan) -> Option<Sheet> {
        let namesakes = probes.iter().filter(|probe| probe.label() == self.name());
        let replicas = Vec::from_iter(namesakes.filter_map(|&probe| (probe as &dyn Any).downcast_ref()));
        Self::sheet(&replicas, system, plan)
    }

    fn copy(&self) -> Box<dyn AnyProbe> {
        Box::new(self.clone())
    }
}

/// A probe in a run.
pub(crate) struct Attached {
    pub probe: Box<dyn AnyProbe>,
    /// Those of its sums that do not start from zero.
    pub start: SavedSums,
    /// Whether it takes the last sample alone.
    pub is_last_only: bool,
}

impl core::fmt::Debug for Attached {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        out.write_str(self.probe.label())
    }
}
