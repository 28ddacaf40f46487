//! A run that relaxes, and what its replicas have found.

use super::search::{Search, energy_margin};
use super::{OnSample, Plan, Run};
use crate::Precision;
use crate::study::quantities::{
    DEFECT_DENSITY, Definition, ENERGY, LARGEST_TORQUE, MAGNETIZATION, ORDER, P4, SWEEPS,
};
use crate::study::statistics::FEWEST_RUNS;
use crate::study::{Estimate, Findings, Refusal, Report, Sheet};
use serde::{Deserialize, Serialize};

/// The lines of a list of minima.
const MOST_LISTED: usize = 20;

/// The state in which one replica has ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Minimum {
    pub sweeps: u64,
    pub largest_torque: f64,
    pub has_converged: bool,
    /// Those of its row, after the step and the time.
    pub cells: Vec<f64>,
}

impl Run {
    /// [`proceed`](Self::proceed) as far as the position `end`, for a plan that relaxes and has had its warm-up.
    pub(super) fn relax(&mut self, plan: &Plan, end: u64, on_sample: &mut OnSample) -> Result<(), Refusal> {
        let tolerance = plan.motion.tolerance;
        let search = self.search.get_or_insert_with(Search::default);
        search.proceed(&mut self.system, tolerance, end.saturating_sub(self.position))?;
        // One that has ended keeps in step with the other replicas.
        self.position = self.position.max(end);
        self.is_sample_due = self.minimum.is_none() && (search.is_over || end == plan.length());
        if self.is_sample_due {
            let outcome = search.end(&mut self.system, tolerance)?;
            let (sample, row) = self.measure(plan, 1)?;
            // The first state that is added is the one from which others are counted.
            self.add(&sample.state);
            self.is_sample_due = false;
            let crate::Relaxation { sweeps, largest_torque, has_converged, .. } = outcome;
            let cells = [&sample.cells(), row.values()].concat();
            self.minimum = Some(Minimum { sweeps, largest_torque, has_converged, cells });
            on_sample(sweeps, &sample, row.values());
        }
        Ok(())
    }

    fn last_energy(&self) -> f64 {
        self.start.map_or(f64::NAN, |[energy, _]| energy)
    }
}

/// Some replicas that have all relaxed.
pub(crate) struct Minima<'a> {
    runs: &'a [Run],
    plan: &'a Plan,
    /// The number of the one that is kept. Realizations of disorder cannot be compared, and there it is the first.
    pub lowest: usize,
}

impl<'a> Minima<'a> {
    pub fn new(runs: &'a [Run], plan: &'a Plan) -> Self {
        let lowest = (0..runs.len()).min_by(|&a, &b| runs[a].last_energy().total_cmp(&runs[b].last_energy()));
        Self { runs, plan, lowest: lowest.filter(|_| !plan.has_realizations).unwrap_or(0) }
    }

    /// Those that the results describe.
    pub fn kept(&self) -> &'a [Run] {
        if self.plan.has_realizations { self.runs } else { &self.runs[self.lowest..=self.lowest] }
    }

    fn each(runs: &[Run]) -> impl Iterator<Item = &Minimum> {
        runs.iter().filter_map(|run| run.minimum.as_ref())
    }

    /// One state has no statistical error. Several realizations have that of their scatter.
    pub fn settled(&self, estimate: Estimate) -> Estimate {
        let has_converged = Self::each(self.kept()).all(|minimum| minimum.has_converged);
        match self.kept().len() {
            1 => Estimate::exact(estimate.value).relied_on(has_converged),
            count => estimate.relied_on(has_converged && count >= FEWEST_RUNS),
        }
    }

    pub fn estimates(&self) -> Vec<(Definition, Estimate)> {
        let report = Report::of(self.kept(), self.plan);
        let largest = |part: fn(&Minimum) -> f64| {
            Estimate::exact(Self::each(self.kept()).map(part).fold(0.0, f64::max))
        };
        let mut means = vec![
            (ENERGY, report.energy),
            (ORDER, report.order),
            (P4, report.p4),
            (DEFECT_DENSITY, report.defect_density),
            (MAGNETIZATION, report.magnetization),
        ];
        means.iter_mut().for_each(|(_, mean)| *mean = self.settled(*mean));
        means.push((LARGEST_TORQUE, largest(|minimum| minimum.largest_torque)));
        means.push((SWEEPS, largest(|minimum| minimum.sweeps as f64)));
        means
    }

    /// What the probes have found in the last state.
    pub fn findings(&self) -> Findings {
        let mut findings = Findings::of(self.kept(), self.plan);
        for sheet in findings.sheets.iter_mut().map(|(_, sheet)| sheet).chain([&mut findings.averages]) {
            for (_, estimate) in &mut sheet.estimates {
                let before = core::mem::replace(estimate, self.settled(*estimate)).to_string();
                sheet
                    .findings
                    .iter_mut()
                    .for_each(|line| *line = line.replace(&before, &estimate.to_string()));
            }
            let errors = sheet.columns.iter_mut().filter(|(name, _)| name.ends_with("_error"));
            errors.filter(|_| self.kept().len() == 1).for_each(|(_, errors)| errors.fill(0.0));
        }
        findings
    }

    /// One for each cause that has kept some replica from converging.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for is_stalled in [false, true] {
            let has_failed = |run: &&Run| {
                run.search.as_ref().is_some_and(|search| search.is_over == is_stalled)
                    && run.minimum.as_ref().is_some_and(|minimum| !minimum.has_converged)
            };
            let failed =
                Vec::from_iter(self.runs.iter().filter(has_failed).filter_map(|run| run.minimum.as_ref()));
            let Some(torque) = failed.iter().map(|minimum| minimum.largest_torque).reduce(f64::max) else {
                continue;
            };
            let subject = match self.runs.len() {
                1 => "the relaxation has".into(),
                count => format!("{} of the {count} replicas have", failed.len()),
            };
            let cause = match (is_stalled, self.runs[0].system.config().precision) {
                (false, _) => format!(
                    "in {} sweeps, and may be short of a minimum or on a saddle, with a torque of {torque:.1e}; give more `steps`",
                    self.plan.steps
                ),
                (true, Precision::F32) => format!(
                    "since the torque no longer falls below {torque:.1e}; use `precision = \"f64\"`, or a larger `tolerance`"
                ),
                (true, _) => {
                    format!("since the torque no longer falls below {torque:.1e}; give a larger `tolerance`")
                }
            };
            warnings.push(format!("{subject} not converged {cause}"));
        }
        if let Some([order, _]) = self.runs[self.lowest].missing_order().filter(|_| warnings.is_empty()) {
            warnings.push(format!("this minimum has trapped defects or a turn, and an order of {order:.2} where the ground state is uniform; use `start = \"aligned\"`"));
        }
        warnings
    }

    /// Lines that list the different energies, from the lowest on.
    pub fn list(&self) -> Vec<String> {
        if self.runs.len() == 1 || self.plan.has_realizations {
            return Vec::new();
        }
        let mut sorted = Vec::from_iter(self.runs.iter().map(Run::last_energy).zip(1..));
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let margin = energy_margin(&self.runs[0].system, sorted[0].0);
        let alike = Vec::from_iter(sorted.chunk_by(|lower, higher| higher.0 - lower.0 <= margin));
        let mut lines = vec![format!(
            "the number of different minima among the {} replicas is {}; the results are those of the lowest, replica {}",
            self.runs.len(),
            alike.len(),
            self.lowest + 1
        )];
        for found in alike.into_iter().take(MOST_LISTED) {
            let (energy, number) = found[0];
            lines.push(format!(
                "minimum at {}: found by {} of them, such as replica {number}",
                Estimate::exact(energy),
                found.len()
            ));
        }
        lines
    }

    /// A row for each replica.
    pub fn table(&self) -> Sheet {
        let mut sheet = Sheet::new("The minima of all replicas");
        let column = |part: fn(&Minimum) -> f64| Self::each(self.runs).map(part);
        sheet.add("replica", (1..=self.runs.len()).map(|number| number as f64));
        sheet.add(ENERGY.name, column(|minimum| minimum.cells[0]));
        sheet.add(ORDER.name, column(|minimum| minimum.cells[1]));
        sheet.add(LARGEST_TORQUE.name, column(|minimum| minimum.largest_torque));
        sheet.add(SWEEPS.name, column(|minimum| minimum.sweeps as f64));
        sheet.add("has_converged", column(|minimum| minimum.has_converged.into()));
        sheet
    }
}
