//! The sums of a probe, each under a name. One list of them serves to save, to restore and to start afresh.

use super::Series;
use super::statistics::SavedSeries;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One of a probe's sums, as a checkpoint holds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entry {
    Count(u64),
    Numbers(Vec<f64>),
    Series(Vec<SavedSeries>),
}

pub(crate) type Record = BTreeMap<String, Entry>;

#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) enum Task<'a, 'b> {
    Save(&'a mut Record),
    Restore(&'a Record),
    /// Saves only what is not zero or empty.
    NoteStart(&'a mut Record),
    /// Restores that, and makes the rest zero or empty.
    Rewind(&'a Record),
    /// Appends all numbers in turn, with no names.
    Append(&'a mut Vec<f64>),
    /// Takes those off the front.
    TakeFront(&'a mut &'b [f64]),
}

/// What [`Probe::sums`](super::Probe::sums) shows its sums to. It reads them, or writes into them.
pub struct Ledger<'a, 'b> {
    task: Task<'a, 'b>,
    /// False once something was missing, or had another length.
    fits: bool,
}

impl<'a, 'b> Ledger<'a, 'b> {
    /// Does `task` to all that `list` shows. None if something does not fit.
    pub(crate) fn visit(task: Task<'a, 'b>, list: impl FnOnce(&mut Self)) -> Option<()> {
        let mut ledger = Self { task, fits: true };
        list(&mut ledger);
        ledger.fits.then_some(())
    }

    /// A counter.
    pub fn count(&mut self, name: &str, count: &mut u64) {
        self.enter(name, count);
    }

    /// Numbers, whose count never changes.
    pub fn numbers(&mut self, name: &str, numbers: &mut [f64]) {
        self.enter(name, numbers);
    }

    /// Time series, whose count never changes.
    pub fn series<const K: usize>(&mut self, name: &str, series: &mut [Series<K>]) {
        self.enter(name, series);
    }

    fn enter(&mut self, name: &str, sums: &mut (impl Sums + ?Sized)) {
        let mut outcome = Some(());
        match &mut self.task {
            Task::NoteStart(_) if sums.is_blank() => {}
            Task::Save(record) | Task::NoteStart(record) => {
                let has_twin = record.insert(name.into(), sums.entry()).is_some();
                outcome = (!has_twin).then_some(());
            }
            Task::Rewind(record) if !record.contains_key(name) => sums.blank(),
            Task::Restore(record) | Task::Rewind(record) => {
                outcome = record.get(name).and_then(|entry| sums.restore(entry));
            }
            Task::Append(numbers) => sums.append(numbers),
            Task::TakeFront(numbers) => outcome = sums.take_front(numbers),
        }
        self.fits &= outcome.is_some();
    }
}

trait Sums {
    fn entry(&self) -> Entry;
    fn restore(&mut self, entry: &Entry) -> Option<()>;
    fn is_blank(&self) -> bool;
    fn blank(&mut self);
    fn append(&self, numbers: &mut Vec<f64>);
    fn take_front(&mut self, numbers: &mut &[f64]) -> Option<()>;
}

impl Sums for u64 {
    fn entry(&self) -> Entry {
        Entry::Count(*self)
    }

    fn restore(&mut self, entry: &Entry) -> Option<()> {
        let &Entry::Count(count) = entry else { return None };
        *self = count;
        Some(())
    }

    fn is_blank(&self) -> bool {
        *self == 0
    }

    fn blank(&mut self) {
        *self = 0;
    }

    fn append(&self, numbers: &mut Vec<f64>) {
        numbers.push(*self as f64);
    }

    fn take_front(&mut self, numbers: &mut &[f64]) -> Option<()> {
        *self = *numbers.split_off_first()? as u64;
        Some(())
    }
}

impl Sums for [f64] {
    fn entry(&self) -> Entry {
        Entry::Numbers(self.to_vec())
    }

    fn restore(&mut self, entry: &Entry) -> Option<()> {
        let Entry::Numbers(numbers) = entry else { return None };
        (numbers.len() == self.len()).then(|| self.copy_from_slice(numbers))
    }

    fn is_blank(&self) -> bool {
        self.iter().all(|&number| number == 0.0)
    }

    fn blank(&mut self) {
        self.fill(0.0);
    }

    fn append(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }

    fn take_front(&mut self, numbers: &mut &[f64]) -> Option<()> {
        numbers.split_off(..self.len()).map(|front| self.copy_from_slice(front))
    }
}

impl<const K: usize> Sums for [Series<K>] {
    fn entry(&self) -> Entry {
        Entry::Series(self.iter().map(Series::saved).collect())
    }

    fn restore(&mut self, entry: &Entry) -> Option<()> {
        let Entry::Series(saved) = entry else { return None };
        for (series, saved) in self.iter_mut().zip(saved) {
            *series = Series::restored(saved)?;
        }
        (saved.len() == self.len()).then_some(())
    }

    fn is_blank(&self) -> bool {
        self.iter().all(|series| series.count() == 0)
    }

    fn blank(&mut self) {
        self.fill(Series::default());
    }

    fn append(&self, numbers: &mut Vec<f64>) {
        self.iter().for_each(|series| series.put(numbers));
    }

    fn take_front(&mut self, numbers: &mut &[f64]) -> Option<()> {
        for series in self {
            *series = Series::take_up(numbers)?;
        }
        Some(())
    }
}
