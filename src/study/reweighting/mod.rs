//! The averages between the temperatures of a scan, from the histograms of its runs.

mod curves;
mod histogram;
mod weights;

pub(crate) use histogram::Histogram;

use crate::study::quantities::{
    BIAXIAL_BINDER, BIAXIAL_ORDER, BIAXIAL_SUSCEPTIBILITY, BINDER, DEFECT_DENSITY, Definition, ENERGY,
    FREE_ENERGY, HEAT_CAPACITY, MAGNETIZATION, MAGNETIZATION_BINDER, MAGNETIZATION_SUSCEPTIBILITY, ORDER, P4,
    SUSCEPTIBILITY,
};
use crate::study::{Estimate, Point, Refusal, Sample, lasting, vector::norm};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;
use weights::{Weights, overlap};

/// Neighbouring runs that would swap less often than this have too few energies in common.
pub(crate) const LEAST_OVERLAP: f64 = 0.03;
/// A part that is left out for an error should be this many correlation times long.
const PART_LENGTH: f64 = 20.0;
const FEWEST_PARTS: usize = 8;

const BASIC: [Definition; 7] = [ENERGY, ORDER, HEAT_CAPACITY, SUSCEPTIBILITY, P4, DEFECT_DENSITY, BINDER];
const POLAR: [Definition; 3] = [MAGNETIZATION, MAGNETIZATION_SUSCEPTIBILITY, MAGNETIZATION_BINDER];
const BIAXIAL: [Definition; 2] = [BIAXIAL_SUSCEPTIBILITY, BIAXIAL_BINDER];

const OWN_TERMS: usize = 11;

/// What a histogram sums for one sample. The probes' single numbers follow.
pub(crate) fn terms(sample: &Sample) -> [f64; OWN_TERMS] {
    let (energy, order, length) = (sample.state.energy, sample.state.order, norm(sample.state.magnetization));
    let [p4, defects] = sample.p4_and_defects.unwrap_or([f64::NAN; 2]);
    let (s2, m2) = (order * order, length * length);
    [1.0, energy, energy * energy, order, s2, s2 * s2, p4, defects, length, m2, m2 * m2]
}

/// The replicas of one point.
#[derive(Clone, Serialize, Deserialize)]
struct SampledPoint {
    temperature: f64,
    histograms: Vec<Histogram>,
    /// That of the energy or the order, in samples.
    correlation_time: f64,
    has_warnings: bool,
}

/// The runs of a temperature scan, joined so that they give averages at any temperature between them.
///
/// Each replica is reweighted alone, so that disorder is averaged as it should be. Errors come from leaving out a
/// part of the time or one replica, whichever gives more.
#[derive(Serialize, Deserialize)]
pub struct Reweighting {
    /// From the coldest to the hottest.
    sources: Vec<SampledPoint>,
    has_polar_order: bool,
    /// The names of the probes' single numbers.
    further: Vec<String>,
    /// For molecules, the place of the biaxial order among those. Its square and its fourth power then follow them all.
    #[serde(default)]
    biaxial_order: Option<usize>,
    #[serde(skip)]
    stretches: OnceLock<Vec<OverlappingPoints>>,
}

/// Points that overlap, each with the next.
struct OverlappingPoints {
    temperatures: Vec<f64>,
    /// For each replica: the weights from all its samples, and then those without each part of the time.
    weights: Vec<Vec<Weights>>,
    is_sound: bool,
}

/// Some numbers, and the same without each part of the data.
struct Resampled {
    whole: Vec<f64>,
    without_times: Vec<Vec<f64>>,
    without_replicas: Vec<Vec<f64>>,
}

impl Reweighting {
    /// None unless all `points` have histograms.
    pub(crate) fn new(points: &[Point], further: Vec<String>) -> Option<Self> {
        let source = |point: &Point| {
            let correlation_time =
                point.averages[..2].iter().map(|mean| mean.correlation_time).fold(0.5, f64::max);
            let (histograms, has_warnings) = (point.histograms.clone(), !point.warnings.is_empty());
            (!histograms.is_empty()).then_some(SampledPoint {
                temperature: point.at,
                histograms,
                correlation_time,
                has_warnings,
            })
        };
        let mut sources = points.iter().map(source).collect::<Option<Vec<_>>>()?;
        sources.sort_by(|a, b| a.temperature.total_cmp(&b.temperature));
        let has_polar_order = points.first()?.quantities.iter().any(|&(name, _)| name == MAGNETIZATION.name);
        let has_molecules = points[0].quantities.contains(&BIAXIAL_BINDER.quantity());
        let biaxial_order = further.iter().position(|name| has_molecules && name == BIAXIAL_ORDER.name);
        Some(Self { sources, has_polar_order, further, biaxial_order, stretches: OnceLock::new() })
            .filter(Self::is_whole)
    }

    /// Whether its histograms are complete and alike. Those from a file may have been altered.
    fn is_whole(&self) -> bool {
        let Some(first) = self.sources.first().and_then(|source| source.histograms.first()) else {
            return false;
        };
        let fits = |histogram: &Histogram| {
            histogram.is_like(first)
                && histogram.holds(first.samples)
                && histogram.terms()
                    == Some(OWN_TERMS + self.further.len() + self.biaxial_order.map_or(0, |_| BIAXIAL.len()))
        };
        let replicas = self.sources[0].histograms.len();
        self.sources
            .iter()
            .all(|source| source.histograms.len() == replicas && source.histograms.iter().all(fits))
    }

    /// Each average with its name, which is that of the scan's column. A temperature outside the scan is refused, and so
    /// is one between two runs whose energies do not overlap.
    pub fn at(&self, temperature: f64) -> Result<Vec<(&'static str, Estimate)>, Refusal> {
        let Some(stretch) = self.stretches().iter().find(|stretch| stretch.covers(temperature)) else {
            let ranges = self.stretches().iter().map(|stretch| match stretch.ends() {
                [low, high] if low == high => low.to_string(),
                [low, high] => format!("{low} to {high}"),
            });
            let covered = Vec::from_iter(ranges).join(", ");
            return Err(Refusal::Study(format!(
                "the runs do not cover T = {temperature}, but only {covered}; scan there, with temperatures so close that their energies overlap"
            )));
        };
        let all = [&self.resampled(stretch, temperature)];
        let estimate = |(index, name)| (name, stretch.estimate(&all, |values| values[0][index]));
        Ok(self.names().into_iter().enumerate().map(estimate).collect())
    }

    fn names(&self) -> Vec<&'static str> {
        let polar = if self.has_polar_order { &POLAR[..] } else { &[] };
        let own = BASIC.iter().chain(polar).map(|known| known.name);
        let mut names = Vec::from_iter(own.chain(self.further.iter().map(|name| lasting(name))));
        names.extend(self.biaxial_order.iter().flat_map(|_| BIAXIAL.map(|known| known.name)));
        // A measurement may have taken that name.
        if !names.contains(&FREE_ENERGY.name) {
            names.push(FREE_ENERGY.name);
        }
        names
    }

    /// One number for each name but the free energy, from the `means` of the [`terms`].
    fn quantities(&self, means: &[f64], spins: f64, temperature: f64) -> Vec<f64> {
        let Some((&[_, e, e2, q, s2, q4, p4, defects, m, m2, m4], further)) = means.split_first_chunk()
        else {
            return Vec::new();
        };
        let response = |square: f64, mean: f64| spins * (square - mean * mean) / temperature;
        let cumulant = |fourth: f64, square: f64| 1.0 - fourth / (3.0 * square * square);
        let basic = [e, q, response(e2, e) / temperature, response(s2, q), p4, defects, cumulant(q4, s2)];
        let polar = [m, response(m2, m), cumulant(m4, m2)];
        let mut further = further.to_vec();
        let order = self.biaxial_order.and_then(|place| further.get(place).copied());
        if let Some((order, [square, fourth])) = order.zip(further.last_chunk_mut()) {
            [*square, *fourth] = [response(*square, order), cumulant(*fourth, *square)];
        }
        [&basic[..], if self.has_polar_order { &polar[..] } else { &[] }, &further].concat()
    }

    fn stretches(&self) -> &[OverlappingPoints] {
        self.stretches_while(&mut || true).unwrap_or_default()
    }

    /// None if they are not known yet, and `goes_on` has stopped the work.
    fn stretches_while(&self, goes_on: &mut dyn FnMut() -> bool) -> Option<&[OverlappingPoints]> {
        if let Some(known) = self.stretches.get() {
            return Some(known);
        }
        let do_overlap = |cold: &SampledPoint, hot: &SampledPoint| {
            let pairs = cold.histograms.iter().zip(&hot.histograms);
            let each =
                Vec::from_iter(pairs.map(|(a, b)| overlap([(cold.temperature, a), (hot.temperature, b)])));
            Estimate::mean_of(&each).value >= LEAST_OVERLAP
                && each.iter().all(|&own| own >= LEAST_OVERLAP / 10.0)
        };
        let each = self.sources.chunk_by(do_overlap).map(|sources| OverlappingPoints::new(sources, goes_on));
        let found = each.collect::<Option<_>>()?;
        Some(self.stretches.get_or_init(|| found))
    }

    fn resampled(&self, stretch: &OverlappingPoints, temperature: f64) -> Resampled {
        let of_replica = |(variants, histogram): (&Vec<Weights>, &Histogram)| {
            let quantities = |weights: &Weights| {
                let (means, log_partition) = weights.means(temperature);
                let mut quantities = self.quantities(&means, histogram.free_sites, temperature);
                quantities.push(0.0 - temperature * log_partition / histogram.free_sites);
                quantities
            };
            Vec::from_iter(variants.iter().map(quantities))
        };
        let each = Vec::from_iter(stretch.weights.iter().zip(&self.sources[0].histograms).map(of_replica));
        let count = each.len() as f64;
        let mean = |variant: usize| {
            let sum = |index: usize| each.iter().map(|variants| variants[variant][index]).sum::<f64>();
            Vec::from_iter((0..each[0][0].len()).map(|index| sum(index) / count))
        };
        let whole = mean(0);
        let without = |variants: &Vec<Vec<f64>>| {
            Vec::from_iter(
                whole.iter().zip(&variants[0]).map(|(mean, own)| (count * mean - own) / (count - 1.0)),
            )
        };
        let without_replicas = each.iter().filter(|_| each.len() > 1).map(without).collect();
        Resampled { without_times: (1..each[0].len()).map(mean).collect(), without_replicas, whole }
    }
}

impl OverlappingPoints {
    fn new(sources: &[SampledPoint], goes_on: &mut dyn FnMut() -> bool) -> Option<Self> {
        let first = &sources[0].histograms[0];
        let slowest = sources.iter().map(|source| source.correlation_time).fold(0.5, f64::max);
        let mut parts = first.blocks();
        while parts > FEWEST_PARTS && (first.samples as f64) < parts as f64 * PART_LENGTH * slowest {
            parts /= 2;
        }
        let of_replica = |replica: usize| {
            let runs = Vec::from_iter(
                sources.iter().map(|source| (source.temperature, &source.histograms[replica])),
            );
            goes_on().then(|| Weights::variants(&runs, parts))
        };
        Some(Self {
            temperatures: sources.iter().map(|source| source.temperature).collect(),
            weights: (0..sources[0].histograms.len()).map(of_replica).collect::<Option<_>>()?,
            is_sound: sources.iter().all(|source| !source.has_warnings),
        })
    }

    fn ends(&self) -> [f64; 2] {
        [self.temperatures[0], self.temperatures[self.temperatures.len() - 1]]
    }

    fn covers(&self, temperature: f64) -> bool {
        let [low, high] = self.ends();
        (low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&temperature)
    }

    /// Any `function` of the quantities at some temperatures.
    fn estimate(&self, all: &[&Resampled], function: impl Fn(&[&[f64]]) -> f64) -> Estimate {
        let value = function(&Vec::from_iter(all.iter().map(|one| &one.whole[..])));
        let jackknife = |variants: fn(&Resampled) -> &Vec<Vec<f64>>| {
            let without =
                |part: usize| function(&Vec::from_iter(all.iter().map(|one| &variants(one)[part][..])));
            Estimate::jackknife(value, &Vec::from_iter((0..variants(all[0]).len()).map(without)))
        };
        let mut estimate = jackknife(|one| &one.without_times);
        estimate.error = estimate.error.max(jackknife(|one| &one.without_replicas).error);
        estimate.correlation_time = f64::NAN;
        estimate.relied_on(self.is_sound)
    }
}

#[cfg(feature = "job")]
#[doc(hidden)]
impl Reweighting {
    /// For Python's pickles.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).map_or(Vec::new(), |()| bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        ciborium::from_reader(bytes).ok().filter(Self::is_whole)
    }
}
