//! Progress as a list of numbers that have their meaning by position. A job's checkpoints before version 4 hold
//! such lists, and so does Python's pickle of a transition.

use super::ledger::Errand;
use super::run::AnyProbe;
use super::transition::{SavedShell, SavedTransition};
use super::{Run, Series, Transition};
use crate::Observables;

/// In lists of numbers, the sums of this probe come before a run's extras, and those of all others after them.
const EARLY_PROBE: &str = "correlations";

impl Run {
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
        self.probes_in_fields_mut().1.try_for_each(take)
    }

    /// Goes on from `position`, with the averages found again from the `samples` up to there.
    pub fn replay(&mut self, position: u64, samples: impl IntoIterator<Item = Observables>) {
        self.rewind_averages();
        self.position = position;
        self.extras = None;
        samples.into_iter().for_each(|state| self.add(&state));
    }
}

/// For each point, `numbers` has the temperature or field, then the value and the error of each quantity.
#[cfg(feature = "files")]
pub(crate) fn points_of(scan: &super::Scan, run: &Run, numbers: &[f64]) -> Vec<super::Point> {
    let quantities = scan.quantities(run);
    let point = |row: &[f64]| super::Point {
        at: row[0],
        quantities: quantities.clone(),
        averages: row[1..].chunks(2).map(|pair| super::Estimate::recalled(pair[0], pair[1])).collect(),
        warnings: Vec::new(),
        notes: Vec::new(),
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
            // Only molecules have these two.
            numbers.extend(shell.short_axes.unwrap_or_default().as_flattened());
            if let Some(biaxial) = &shell.biaxial {
                Series::<3>::restored(biaxial).unwrap_or_default().put(&mut numbers);
            }
        }
        numbers
    }

    /// Goes on from what [`progress`](Self::progress) gave, for the same system and schedule. None if that does not fit.
    pub fn take_up(&mut self, mut progress: &[f64]) -> Option<()> {
        let sites: usize = self.config().size.iter().product();
        let mut saved = SavedTransition { stage: *progress.split_off_first()? as usize, shells: Vec::new() };
        while !progress.is_empty() {
            let &[energy, equilibrate, sweeps, position] = progress.split_off(..4)? else { return None };
            let series = Series::<6>::take_up(&mut progress)?.saved();
            let is_running = position > 0.0 && position < equilibrate + sweeps;
            let mut take_axes =
                || Some(progress.split_off(..if is_running { 3 * sites } else { 0 })?.as_chunks().0.to_vec());
            let spins = take_axes()?;
            let (short_axes, biaxial) = match self.config().has_molecules() {
                true => (Some(take_axes()?), Some(Series::<3>::take_up(&mut progress)?.saved())),
                false => (None, None),
            };
            let [equilibrate, sweeps, position] = [equilibrate, sweeps, position].map(|count| count as u64);
            saved.shells.push(SavedShell {
                energy,
                equilibrate,
                sweeps,
                position,
                series,
                spins,
                short_axes,
                biaxial,
            });
        }
        self.restore(&saved)
    }
}
