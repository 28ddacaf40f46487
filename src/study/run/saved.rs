//! How far a run has come, as a checkpoint holds it.

use super::Run;
use super::row::{Column, Tracks};
use crate::study::Series;
use crate::study::ledger::{Errand, SavedSums};
use crate::study::probes::UNASKED;
use crate::study::reweighting::Histogram;
use crate::study::statistics::SavedSeries;
use anyhow::Context;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// All of a [`Run`] but its system. The fields are those of the run.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SavedRun {
    position: u64,
    is_sample_due: bool,
    start: Option<[f64; 2]>,
    excursion: f64,
    series: SavedSeries,
    extras: Option<SavedSeries>,
    columns: Option<Vec<Column>>,
    tracks: Vec<SavedSeries>,
    probes: BTreeMap<String, SavedSums>,
    #[serde(default)]
    histogram: Option<Histogram>,
    #[serde(default)]
    log: Vec<Vec<f64>>,
    #[serde(default)]
    search: Option<super::search::Search>,
    #[serde(default)]
    minimum: Option<super::minima::Minimum>,
}

impl Run {
    pub(crate) fn saved(&mut self) -> anyhow::Result<SavedRun> {
        self.whole_sums().context("a probe cannot be saved; give each of its sums a name of its own")
    }

    /// None if a probe's failure has left a sample half taken.
    fn whole_sums(&mut self) -> Option<SavedRun> {
        let mut probes = BTreeMap::new();
        for attached in &mut self.probes {
            let mut record = SavedSums::new();
            attached.probe.visit(Errand::Save(&mut record))?;
            probes.insert(attached.probe.label().into(), record);
        }
        (!self.is_torn).then(|| SavedRun {
            position: self.position,
            is_sample_due: self.is_sample_due,
            start: self.start,
            excursion: self.excursion,
            series: self.series.saved(),
            extras: self.extras.as_ref().map(Series::saved),
            columns: self.tracks.columns.clone(),
            tracks: self.tracks.series.iter().map(Series::saved).collect(),
            probes,
            histogram: self.histogram.clone(),
            log: self.log.clone(),
            search: self.search.clone(),
            minimum: self.minimum.clone(),
        })
    }

    /// None if it was saved with other probes.
    pub(crate) fn restore(&mut self, saved: &SavedRun) -> Option<()> {
        self.position = saved.position;
        self.is_sample_due = saved.is_sample_due;
        self.start = saved.start;
        self.log.clone_from(&saved.log);
        self.search.clone_from(&saved.search);
        self.minimum.clone_from(&saved.minimum);
        self.excursion = saved.excursion;
        self.series = Series::restored(&saved.series)?;
        if let Some(held) = &saved.histogram {
            let is_own = self.histogram.as_ref().is_none_or(|own| own.is_like(held));
            (is_own && held.holds(self.series.count())).then_some(())?;
        }
        self.histogram.clone_from(&saved.histogram);
        self.extras = match &saved.extras {
            Some(extras) => Some(Series::restored(extras)?),
            None => None,
        };
        let series = saved.tracks.iter().map(Series::restored).collect::<Option<_>>()?;
        self.tracks = Tracks { columns: saved.columns.clone(), series };
        self.probes.retain(|attached| {
            let name = attached.probe.label();
            !UNASKED.contains(&name) || saved.probes.contains_key(name)
        });
        for attached in &mut self.probes {
            attached.probe.restore(saved.probes.get(attached.probe.label())?, &self.system)?;
        }
        let fits = saved.probes.len() == self.probes.len() && self.tracks.names().len() == saved.tracks.len();
        fits.then_some(())
    }
}
