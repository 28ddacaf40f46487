//! One plan at each of several temperatures or fields, each from the state before it.

use super::{Findings, Minima, Motion, Plan, Replicas, Report, Run, Sampler, Warning};
use crate::System;
use crate::study::names::lasting;
use crate::study::quantities::{
    BINDER, DEFECT_DENSITY, Definition, ENERGY, FIELD_ORDER, HEAT_CAPACITY, LARGEST_TORQUE, MAGNETIZATION,
    ORDER, P4, SUSCEPTIBILITY, SWEEPS, label_of,
};
use crate::study::refusal::require;
use crate::study::reweighting::Histogram;
use crate::study::{Cell, Estimate, Frank, Refusal, Sheet};

/// The name of an average, and its label in a plot. Those with one label share a panel.
pub type Quantity = (&'static str, &'static str);

/// The sheets of some probes, each under its name.
pub(crate) type Tables = Vec<(&'static str, Sheet)>;

const BASIC: [Quantity; 4] =
    [ENERGY.quantity(), ORDER.quantity(), HEAT_CAPACITY.quantity(), SUSCEPTIBILITY.quantity()];
const FURTHER: [Quantity; 3] = [P4.quantity(), DEFECT_DENSITY.quantity(), BINDER.quantity()];

/// Those of a scan that relaxes, in the order of its [`Minima::estimates`].
const RELAXED: [Definition; 8] =
    [ENERGY, ORDER, P4, DEFECT_DENSITY, MAGNETIZATION, LARGEST_TORQUE, SWEEPS, FIELD_ORDER];

/// What is done at each point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The plan of a point. Its temperature is that of a scan through a field.
    pub plan: Plan,
    /// The direction of the field whose strengths the points are. Without one they are temperatures.
    pub field_direction: Option<[f64; 3]>,
    /// The cell of the systems, whose twist is then watched.
    pub cell: Option<Cell>,
    /// Whether that is fitted afresh after each point. A cell that cools from the isotropic phase would trap
    /// defects, or lose its twist.
    pub refits: bool,
    /// Whether that field is the polar one.
    pub(crate) is_polar: bool,
}

/// What a scan has found at one temperature or field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// That temperature or field.
    pub at: f64,
    /// What was measured: the scan's [own quantities](Scan::quantities), and those of its probes.
    pub quantities: Vec<Quantity>,
    /// One for each of those.
    pub averages: Vec<Estimate>,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// What else should be known of them.
    pub notes: Vec<String>,
    /// That of each replica, if the runs keep one.
    pub(crate) histograms: Vec<Histogram>,
}

/// What a point has before its probes add to it.
struct OwnResults {
    averages: Vec<Estimate>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl Scan {
    /// For `points`, or their two ends. `motion` makes the steps of `runs` for a temperature, and is given the hottest,
    /// in the strongest field, so that its time step is safe everywhere. `field` has a direction and a temperature.
    pub fn new(
        runs: &mut [Run],
        points: &[f64],
        field: Option<([f64; 3], f64)>,
        [equilibrate, steps, every]: [u64; 3],
        motion: impl FnOnce(f64, &mut System) -> Result<Motion, Refusal>,
    ) -> Result<Self, Refusal> {
        Self::with_field(runs, points, field, false, [equilibrate, steps, every], motion)
    }

    /// The same, with a `field` that may be the polar one.
    pub(crate) fn with_field(
        runs: &mut [Run],
        points: &[f64],
        field: Option<([f64; 3], f64)>,
        is_polar: bool,
        [equilibrate, steps, every]: [u64; 3],
        motion: impl FnOnce(f64, &mut System) -> Result<Motion, Refusal>,
    ) -> Result<Self, Refusal> {
        require(!points.is_empty(), "the scan has no point; give one or more")?;
        let has_frank = runs[0].probe::<Frank>().is_some();
        let system = super::stiffest(runs);
        let mut rising = points.to_vec();
        rising.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        if let Some((direction, temperature)) = field {
            require(!has_frank, "a scan through a field takes no `frank`; leave it out")?;
            rising.iter().try_for_each(|&strength| set_field(system, is_polar, direction, strength))?;
            rising = vec![temperature];
        }
        let motion = motion(rising[rising.len() - 1], system);
        let relaxes = motion.as_ref().is_ok_and(|motion| motion.sampler == Sampler::Relax);
        require(
            relaxes || rising.iter().all(|&temperature| temperature > 0.0),
            "the heat capacity needs T > 0; give positive temperatures, or for T = 0 `sampler = \"relax\"`",
        )?;
        let motion = motion?;
        require(
            !relaxes || field.is_some(),
            "`sampler = \"relax\"` has no temperature to scan; give `through = \"field\"`",
        )?;
        require(
            !relaxes || motion.temperature == 0.0,
            "`sampler = \"relax\"` is at T = 0; leave out `temperature`",
        )?;
        require(
            relaxes || steps.checked_div(every) >= Some(2),
            "`steps` is too short for an average; give at least twice `every`",
        )?;
        require(
            !motion.keeps_energy(),
            "dynamics holds no temperature; scan with another `sampler`, or with some `damping`",
        )?;
        let mut plan = if relaxes {
            Plan::new(motion, 0, steps, every)
        } else {
            Plan::new(motion, equilibrate, steps - steps % every, every)
        };
        plan.axis = field.map_or(plan.axis, |(direction, _)| direction);
        // A point of strength 0 must not flip the spins that the one before has polarized.
        plan.keeps_magnetization = is_polar;
        plan.check(system)?;
        Ok(Self {
            plan,
            field_direction: field.map(|(direction, _)| direction),
            cell: None,
            refits: false,
            is_polar,
        })
    }

    /// What it is known to measure on `run` before it has begun. The first four are the energy, the order and their
    /// fluctuations. The Frank constants, if `run` has that probe, are the last three.
    pub fn quantities(&self, run: &Run) -> Vec<Quantity> {
        let frank = run.probe::<Frank>().map(|_| Frank::QUANTITIES);
        [&self.own_quantities(run), frank.as_slice().as_flattened()].concat()
    }

    pub(crate) fn own_quantities(&self, run: &Run) -> Vec<Quantity> {
        if self.plan.relaxes() {
            return RELAXED.map(Definition::quantity).into();
        }
        let further = if run.measures_p4_and_defects() { &FURTHER[..] } else { &[] };
        [&BASIC, further, self.field_direction.map(|_| FIELD_ORDER.quantity()).as_slice()].concat()
    }

    /// Such as `T = 0.9`.
    pub fn name_of(&self, point: f64) -> String {
        format!("{} = {point}", if self.field_direction.is_some() { self.variable() } else { "T" })
    }

    /// The name of the column that has the points.
    pub(crate) fn variable(&self) -> &'static str {
        match self.field_direction {
            None => "temperature",
            Some(_) if self.is_polar => "polar_field",
            Some(_) => "field",
        }
    }

    /// Takes up to `most` steps at the point `at`. Once that is finished, it gives the point and the probes' tables
    /// there, and the runs are ready for the next.
    pub fn proceed(
        &self,
        at: f64,
        replicas: &mut Replicas,
        most: u64,
    ) -> Result<Option<(Point, Tables)>, Refusal> {
        if !self.reaches_end(at, replicas, most)? {
            return Ok(None);
        }
        let measured = self.measure(at, replicas.runs());
        for run in replicas.runs_mut() {
            run.rewind();
            self.cell.filter(|_| self.refits).map_or(Ok(()), |cell| cell.fit(&mut run.system))?;
        }
        Ok(Some(measured))
    }

    /// Takes up to `most` steps at the point `at`, and tells whether that is finished.
    pub(crate) fn reaches_end(&self, at: f64, replicas: &mut Replicas, most: u64) -> Result<bool, Refusal> {
        let plan = self.plan_at(at);
        self.impose(at, replicas.runs_mut())?;
        replicas.proceed(&plan, most, &mut |_, _, _| ())?;
        Ok(replicas.is_finished(&plan))
    }

    /// Gives the systems the field of the point `at`, if the points are fields.
    pub(crate) fn impose(&self, at: f64, runs: &mut [Run]) -> crate::Result<()> {
        let Some(direction) = self.field_direction else { return Ok(()) };
        runs.iter_mut().try_for_each(|run| set_field(&mut run.system, self.is_polar, direction, at))
    }

    pub(super) fn plan_at(&self, at: f64) -> Plan {
        let temperature = if self.field_direction.is_some() { self.plan.motion.temperature } else { at };
        let motion = Motion { temperature, ..self.plan.motion };
        Plan { motion, warm_up: motion, ..self.plan }
    }

    fn of_samples(&self, runs: &[Run], plan: &Plan) -> (OwnResults, Findings) {
        let report = Report::of(runs, plan);
        let mut averages = vec![report.energy, report.order, report.heat_capacity, report.susceptibility];
        let mut warnings = Vec::from_iter(report.warnings.iter().map(ToString::to_string));
        warnings.extend(runs.iter().find_map(|run| run.lost_twist(self.cell)));
        if runs[0].measures_p4_and_defects() {
            averages.extend([report.p4, report.defect_density, report.binder]);
        }
        if self.field_direction.is_some() {
            averages.push(report.order_along);
            let doubts = Warning::about(&[(FIELD_ORDER.words, report.order_along)], plan);
            warnings.extend(doubts.iter().map(ToString::to_string));
        }

        (OwnResults { averages, warnings, notes: Vec::new() }, Findings::of(runs, plan))
    }

    fn of_minima(&self, at: f64, runs: &[Run], plan: &Plan) -> (OwnResults, Findings) {
        let minima = Minima::new(runs, plan);
        let mut averages = Vec::from_iter(minima.estimates().into_iter().map(|(_, estimate)| estimate));
        averages.push(minima.settled(Report::of(minima.kept(), plan).order_along));
        let mut warnings = minima.warnings();
        warnings.extend(minima.kept().iter().find_map(|run| run.lost_twist(self.cell)));
        let notes = minima.list().iter().map(|line| format!("at {}, {line}", self.name_of(at))).collect();
        (OwnResults { averages, warnings, notes }, minima.findings())
    }

    pub(crate) fn measure(&self, at: f64, runs: &[Run]) -> (Point, Tables) {
        let plan = &self.plan_at(at);
        let mut quantities = self.own_quantities(&runs[0]);
        let (own, findings) =
            if plan.relaxes() { self.of_minima(at, runs, plan) } else { self.of_samples(runs, plan) };
        let OwnResults { mut averages, mut warnings, mut notes } = own;
        let Findings { averages: measured, mut sheets } = findings;
        for (_, sheet) in &sheets {
            for &(name, estimate) in &sheet.estimates {
                quantities.push((
                    name,
                    if sheet.is_table() || sheet.title.is_empty() {
                        label_of(name)
                    } else {
                        lasting(&sheet.title)
                    },
                ));
                averages.push(estimate);
            }
            warnings.extend_from_slice(&sheet.warnings);
            if !sheet.is_table() && sheet.estimates.is_empty() {
                notes.extend_from_slice(&sheet.findings);
            }
        }
        for (name, estimate) in measured.estimates {
            // The values of an array share its label.
            quantities.push((name, name.split('[').next().unwrap_or(name)));
            averages.push(estimate);
        }
        warnings.extend(measured.warnings);
        sheets.retain(|(_, sheet)| sheet.is_table());

        let warnings = warnings.iter().map(|warning| format!("at {}, {warning}", self.name_of(at))).collect();
        let histograms = runs.iter().filter_map(|run| run.histogram.clone()).collect();
        (Point { at, quantities, averages, warnings, notes, histograms }, sheets)
    }
}

fn set_field(system: &mut System, is_polar: bool, direction: [f64; 3], strength: f64) -> crate::Result<()> {
    if is_polar { system.set_polar_field(direction, strength) } else { system.set_field(direction, strength) }
}
