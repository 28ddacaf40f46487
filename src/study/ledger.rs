//! The sums of a probe, each under a name. One list of them serves to save, to restore and to start afresh.

use super::Series;
use super::statistics::SavedSeries;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One of a probe's sums, as a checkpoint holds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SavedSum {
    Count(u64),
    Numbers(Vec<f64>),
    Series(Vec<SavedSeries>),
}

pub(crate) type SavedSums = BTreeMap<String, SavedSum>;

#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) enum Errand<'a, 'b> {
    Save(&'a mut SavedSums),
    Restore(&'a SavedSums),
    /// Saves only what is not zero or empty.
    NoteStart(&'a mut SavedSums),
    /// Restores that, and makes the rest zero or empty.
    Rewind(&'a SavedSums),
    /// Appends all numbers in turn, with no names.
    Append(&'a mut Vec<f64>),
    /// Takes those off the front.
    TakeFront(&'a mut &'b [f64]),
}

/// What [`Probe::sums`](super::Probe::sums) shows its sums to. It reads them, or writes into them.
pub struct Ledger<'a, 'b> {
    errand: Errand<'a, 'b>,
    /// False once something was missing, or had another length.
    fits: bool,
}

impl<'a, 'b> Ledger<'a, 'b> {
    /// Does `errand` to all that `list` shows. None if something does not fit.
    pub(crate) fn visit(errand: Errand<'a, 'b>, list: impl FnOnce(&mut Self)) -> Option<()> {
        let mut ledger = Self { errand, fits: true };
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

    /// The same, for series that a stored job may lack. They then start empty where it goes on.
    pub(crate) fn newer_series<const K: usize>(&mut self, name: &str, series: &mut [Series<K>]) {
        match &self.errand {
            Errand::Restore(record) if !record.contains_key(name) => {}
            Errand::Append(_) | Errand::TakeFront(_) => {}
            _ => self.enter(name, series),
        }
    }

    fn enter(&mut self, name: &str, sums: &mut (impl Summable + ?Sized)) {
        let mut outcome = Some(());
        match &mut self.errand {
            Errand::NoteStart(_) if sums.is_blank() => {}
            Errand::Save(record) | Errand::NoteStart(record) => {
                let has_twin = record.insert(name.into(), sums.entry()).is_some();
                outcome = (!has_twin).then_some(());
            }
            Errand::Rewind(record) if !record.contains_key(name) => sums.blank(),
            Errand::Restore(record) | Errand::Rewind(record) => {
                outcome = record.get(name).and_then(|entry| sums.restore(entry));
            }
            Errand::Append(numbers) => sums.append(numbers),
            Errand::TakeFront(numbers) => outcome = sums.take_front(numbers),
        }
        self.fits &= outcome.is_some();
    }
}

trait Summable {
    fn entry(&self) -> SavedSum;
    fn restore(&mut self, entry: &SavedSum) -> Option<()>;
    fn is_blank(&self) -> bool;
    fn blank(&mut self);
    fn append(&self, numbers: &mut Vec<f64>);
    fn take_front(&mut self, numbers: &mut &[f64]) -> Option<()>;
}

impl Summable for u64 {
    fn entry(&self) -> SavedSum {
        SavedSum::Count(*self)
    }

    fn restore(&mut self, entry: &SavedSum) -> Option<()> {
        let &SavedSum::Count(count) = entry else { return None };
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

impl Summable for [f64] {
    fn entry(&self) -> SavedSum {
        SavedSum::Numbers(self.to_vec())
    }

    fn restore(&mut self, entry: &SavedSum) -> Option<()> {
        let SavedSum::Numbers(numbers) = entry else { return None };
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

impl<const K: usize> Summable for [Series<K>] {
    fn entry(&self) -> SavedSum {
        SavedSum::Series(self.iter().map(Series::saved).collect())
    }

    fn restore(&mut self, entry: &SavedSum) -> Option<()> {
        let SavedSum::Series(saved) = entry else { return None };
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
