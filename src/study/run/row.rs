//! The numbers that probes add to the time series, and their averages.

use super::probe::Attached;
use super::warning::doubts_about;
use crate::study::names::{is_identifier, lasting};
use crate::study::probes::STOCK;
use crate::study::refusal::require;
use crate::study::{Estimate, Plan, Refusal, Series, Sheet, quantities};
use serde::{Deserialize, Serialize};

/// The columns of a run or a scan that hold none of its averages.
const OTHER_COLUMNS: &str = "step time director_x director_y director_z magnetization_x magnetization_y \
    magnetization_z torque_squared laplacian field polar_field bath";
/// Squares of larger numbers would overflow in the sums.
const LARGEST: f64 = 1e150;

/// Whether a run or a scan has a column or an estimate of its own by this name.
pub(super) fn is_taken(name: &str) -> bool {
    quantities::OWN.iter().any(|own| own.name == name) || OTHER_COLUMNS.split(' ').any(|other| other == name)
}

/// A number, or an array of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    name: std::borrow::Cow<'static, str>,
    /// That of an array.
    length: Option<usize>,
}

impl Column {
    fn names(&self) -> Vec<&'static str> {
        match self.length {
            Some(length) => (0..length).map(|index| lasting(&format!("{}[{index}]", self.name))).collect(),
            None => vec![lasting(&self.name)],
        }
    }
}

/// What the probes add to one row of the time series.
#[derive(Debug, Default)]
pub struct Row {
    columns: Vec<Column>,
    values: Vec<f64>,
}

impl Row {
    /// Adds a number. Its name has letters, digits and underscores.
    pub fn put(&mut self, name: &'static str, value: f64) {
        self.columns.push(Column { name: name.into(), length: None });
        self.values.push(value);
    }

    /// Adds several, which get the names `name[0]`, `name[1]` and so on.
    pub fn put_array(&mut self, name: &'static str, values: &[f64]) {
        self.columns.push(Column { name: name.into(), length: Some(values.len()) });
        self.values.extend(values);
    }

    /// Those that are no part of an array.
    pub(super) fn single_numbers(&self) -> impl Iterator<Item = f64> {
        let mut next = 0;
        self.columns.iter().filter_map(move |column| {
            next += column.length.unwrap_or(1);
            column.length.is_none().then(|| self.values[next - 1])
        })
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }
}

/// The time series of those numbers, in one run.
#[derive(Debug, Default)]
pub(crate) struct Tracks {
    /// As the first row had them. None before that.
    pub columns: Option<Vec<Column>>,
    /// One for each number.
    pub series: Vec<Series<1>>,
}

impl Tracks {
    /// Whether the next row can be taken from `probes`.
    pub fn check(&self, row: &Row, probes: &[Attached]) -> Result<(), Refusal> {
        let Some(columns) = &self.columns else { return check_names(&row.columns, probes) };
        check_same(columns, &row.columns, "has changed its length; give as many numbers at every sample")
    }

    /// Whether it can be pooled with the `other` replica's.
    pub fn check_like(&self, other: &Self) -> Result<(), Refusal> {
        let Some((own, others)) = self.columns.as_ref().zip(other.columns.as_ref()) else { return Ok(()) };
        check_same(own, others, "has different lengths in different replicas; give as many numbers in each")
    }

    /// Takes a row that has passed the check.
    pub fn add(&mut self, row: &Row, is_averaged: bool) {
        if self.columns.is_none() {
            self.columns = Some(row.columns.clone());
            self.series = vec![Series::default(); row.values.len()];
        }
        for (series, &value) in self.series.iter_mut().zip(&row.values).filter(|_| is_averaged) {
            series.add([if value.abs() < LARGEST { value } else { f64::NAN }]);
        }
    }

    /// One for each number.
    pub fn names(&self) -> Vec<&'static str> {
        self.columns.iter().flatten().flat_map(Column::names).collect()
    }

    /// Adds the averages over all `replicas` to `sheet`, with the reasons to doubt them.
    pub fn report(replicas: &[&Self], plan: &Plan, is_quench: bool, sheet: &mut Sheet) {
        let mut next = 0;
        for column in replicas[0].columns.iter().flatten() {
            let mut watched = Vec::new();
            for name in column.names() {
                let series = replicas.iter().filter_map(|tracks| tracks.series.get(next));
                watched.push((name, Vec::from_iter(series.map(|series| series.estimate(|[mean]| mean)))));
                next += 1;
            }
            let means = Vec::from_iter(watched.iter().map(|(name, each)| (*name, Estimate::pooled(each))));
            sheet.findings.push(match column.length {
                None => format!("{} {}", column.name, means[0].1),
                Some(length) if plan.relaxes() => format!("{} has {length} values", column.name),
                Some(length) => {
                    let largest = means.iter().map(|(_, mean)| mean.error).fold(f64::NAN, f64::max);
                    format!("{} has {length} values, with errors of up to {largest:.1e}", column.name)
                }
            });
            let samples = replicas[0].series[next - 1].count();
            if samples > 0 && means.iter().any(|(_, mean)| !mean.value.is_finite()) {
                sheet.warnings.push(format!(
                    "the measurement {:?} was NaN, infinite or beyond {LARGEST:e} at some sample, so it has no average",
                    column.name
                ));
            } else if samples > 1 && !is_quench {
                sheet.warnings.extend(doubts_about(&watched, samples, plan).iter().map(ToString::to_string));
            }
            sheet.estimates.extend(means);
        }
    }
}

fn check_same(one: &[Column], other: &[Column], fault: &str) -> Result<(), Refusal> {
    let Some(place) = (0..one.len().max(other.len())).find(|&place| one.get(place) != other.get(place))
    else {
        return Ok(());
    };
    let name = one.get(place).or(other.get(place)).map_or("", |column| &column.name);
    Err(Refusal::Study(format!("the measurement {name:?} {fault}")))
}

fn check_names(columns: &[Column], probes: &[Attached]) -> Result<(), Refusal> {
    let stock = STOCK.iter().filter(|stock| probes.iter().any(|own| own.probe.label() == stock.name()));
    let reported = Vec::from_iter(stock.flat_map(|stock| stock.estimates).map(|estimate| estimate.name));
    for (place, Column { name, length }) in columns.iter().enumerate() {
        require(
            is_identifier(name) && !name.ends_with("_error") && !name.ends_with("_correlation_time"),
            &format!(
                "{name:?} cannot name a measurement; use letters, digits and underscores, and no ending _error or _correlation_time"
            ),
        )?;
        require(
            !is_taken(name)
                && !reported.contains(&&**name)
                && columns[..place].iter().all(|other| other.name != *name),
            &format!("there is already a column or an average {name:?}; give the measurement another name"),
        )?;
        require(*length != Some(0), &format!("the measurement {name:?} is empty; give one number or more"))?;
    }
    Ok(())
}
