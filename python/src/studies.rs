//! Runs, scans and the transition. Each works on copies, which take the systems' places once it has finished.

use crate::arrays::{self, Array};
use crate::background::{Progress, in_background};
use crate::error::{Outcome, require};
use crate::fields::Field;
use crate::settings::Keywords;
use crate::sheets::Drawn;
use crate::system::System;
use crate::values::Estimate;
use lebwohl::files::sheets;
use lebwohl::study::{
    self, Cell, Frank, Motion, Plan, Probes, Replicas, Run, Sampler, Scan, Schedule, Start, Transition,
};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyType};
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

type Systems<'py> = Vec<PyRef<'py, System>>;
/// The series with its averages, the sheet of each probe, and the mean order tensors.
type Found = (Drawn, BTreeMap<&'static str, Drawn>, Option<Field>);

fn study<T: Send + 'static>(
    py: Python,
    systems: &Systems,
    show: Option<&Array>,
    work: impl FnOnce(Vec<Run>, Cell, &Progress) -> Outcome<(Replicas, T)> + Send + 'static,
) -> Outcome<T> {
    require(!systems.is_empty(), "there is no system; give one, or a list of replicas")?;
    let shared =
        systems.iter().map(|system| system.shared(py).map(Arc::clone)).collect::<Outcome<Vec<_>>>()?;
    let cell = systems[0].cell;
    let (replicas, found) = in_background(py, show, move |progress| {
        let copies = shared
            .iter()
            .map(|shared| shared.lock(|system| system.try_clone()))
            .collect::<Result<Vec<_>, _>>()?;
        check_replicas(&copies)?;
        work(copies.into_iter().map(Run::new).collect(), cell, progress)
    })?;
    systems
        .iter()
        .zip(replicas.into_runs())
        .try_for_each(|(system, run)| system.replace(py, run.system))
        .map(|()| found)
}

fn check_replicas(systems: &[lebwohl::System]) -> Outcome<()> {
    let settings =
        |system: &lebwohl::System| (system.config().seed(0).threads(1), system.field(), system.site_kinds());
    require(
        systems[1..].iter().all(|system| settings(system) == settings(&systems[0])),
        "the replicas have different settings, walls or fields; make them alike but for their seeds",
    )?;
    require(
        HashSet::<u64>::from_iter(systems.iter().map(|system| system.config().seed)).len() == systems.len(),
        "two replicas have the same seed, and would make the same run; give each its own",
    )
}

fn complete(
    runs: Vec<Run>,
    plan: &Plan,
    probes: &Probes,
    cell: &Cell,
    call: &str,
    progress: &Progress,
) -> Outcome<(Replicas, Found)> {
    let (mut replicas, mut samples) = (Replicas::of_runs(runs), Vec::new());
    loop {
        replicas.advance(plan, replicas.moment(), &mut |step, sample| samples.push((step, *sample)))?;
        let position = replicas.runs()[0].position();
        progress.reach(position as f64, plan.length() as f64)?;
        if position == plan.length() {
            break;
        }
    }
    let series = Drawn::new(sheets::series(sheets::averages(&replicas, plan, cell), &samples, plan), call)?;
    let others = sheets::of_probes(probes, &replicas, plan)
        .into_iter()
        .map(|(name, sheet)| Ok((name, Drawn::new(sheet, call)?)));
    let Run { system, average, .. } = &replicas.runs()[0];
    let found = (
        series,
        others.collect::<Outcome<_>>()?,
        average.as_ref().and_then(|sums| sums.field(system)).map(Field),
    );
    Ok((replicas, found))
}

/// The settings that `run` and `scan` share.
struct Steps {
    sampler: Sampler,
    dt: Option<f64>,
    damping: f64,
    /// Those of the equilibration, those that are measured, and those between samples.
    counts: [u64; 3],
}

impl Steps {
    fn new(given: &Keywords) -> Outcome<Self> {
        let counts = [given.needed("equilibrate")?, given.needed("steps")?, given.needed("every")?];
        require(counts[2] > 0, "every is 0; give 1 or more")?;
        let sampler = given.choice("sampler")?.unwrap_or(Sampler::Metropolis);
        Ok(Self { sampler, dt: given.optional("dt")?, damping: given.needed("damping")?, counts })
    }

    fn motion(&self, temperature: f64, system: &mut lebwohl::System) -> Result<Motion, study::Refusal> {
        Motion::checked(self.sampler, temperature, self.dt, self.damping, system)
    }
}

#[pyfunction]
pub fn run(
    py: Python,
    systems: Systems,
    settings: &Bound<PyDict>,
    call: String,
    show: Option<&Array>,
) -> Outcome<Found> {
    let (given, mut probes) = (Keywords::new(py, Some(settings))?, Probes::default());
    let (steps, temperature) = (Steps::new(&given)?, given.needed("temperature")?);
    let (energy, keeps_magnetization) = (given.optional("energy")?, given.needed("keep_magnetization")?);
    for (name, is_wanted) in [
        ("average", &mut probes.average),
        ("profile", &mut probes.profile),
        ("structure", &mut probes.structure),
        ("frank", &mut probes.frank),
        ("coarsening", &mut probes.coarsening),
        ("correlations", &mut probes.correlations),
        ("spectrum", &mut probes.spectrum),
    ] {
        *is_wanted = given.needed(name)?;
    }
    (probes.layers, probes.mode, probes.lags) =
        (given.choice("layers")?, given.needed("mode")?, given.needed("lags")?);
    given.finish()?;
    study(py, &systems, show, move |mut runs, cell, progress| {
        let [equilibrate, measured, every] = steps.counts;
        let mut plan =
            Plan::new(steps.motion(temperature, &mut runs[0].system)?, equilibrate, measured, every);
        (plan.energy, plan.keeps_magnetization) = (energy, keeps_magnetization);
        plan.check(&runs[0].system)?;
        probes.attach(&mut runs, &plan)?;
        complete(runs, &plan, &probes, &cell, &call, progress)
    })
}

#[pyfunction]
pub fn elastic_constants(
    py: Python,
    systems: Systems,
    settings: &Bound<PyDict>,
    call: String,
    show: Option<&Array>,
) -> Outcome<Found> {
    let given = Keywords::new(py, Some(settings))?;
    let (temperature, steps) = (given.needed("temperature")?, given.needed("steps")?);
    study(py, &systems, show, move |runs, cell, progress| {
        let prepared = runs.into_iter().map(|run| Frank::run(run.system, temperature, steps));
        let (runs, plans): (Vec<_>, Vec<_>) = prepared.collect::<Result<_, _>>()?;
        complete(runs, &plans[0], &Probes::default(), &cell, &call, progress)
    })
}

#[pyfunction]
pub fn scan(
    py: Python,
    systems: Systems,
    settings: &Bound<PyDict>,
    call: String,
    show: Option<&Array>,
) -> Outcome<Drawn> {
    let given = Keywords::new(py, Some(settings))?;
    let (steps, has_frank) = (Steps::new(&given)?, given.needed("frank")?);
    let (temperature, direction): (Array, _) =
        (given.needed("temperature")?, given.needed("field_direction")?);
    let (points, field) = match given.optional::<Array>("field")? {
        Some(strengths) => (
            arrays::list("field", &strengths)?,
            Some((direction, crate::settings::value_of("temperature", &temperature)?)),
        ),
        None => (arrays::list("temperature", &temperature)?, None),
    };
    let coupling = systems
        .first()
        .map(|system| system.shared(py)?.call(py, |system| Ok(system.config().coupling)))
        .transpose()?;
    let starts_fitted = systems.first().zip(coupling).is_some_and(|(system, coupling)| {
        system.start.settled(system.cell.geometry, coupling) == Start::Fitted
    });
    let refits = given.or("refit", starts_fitted)?;
    given.finish()?;
    study(py, &systems, show, move |mut runs, cell, progress| {
        for run in runs.iter_mut().filter(|_| has_frank) {
            run.frank = Some(Frank::new(&run.system)?);
        }
        let mut scan = Scan::new(&mut runs, &points, field, steps.counts, |hottest, system| {
            steps.motion(hottest, system)
        })?;
        let (mut replicas, mut done, each) = (Replicas::of_runs(runs), Vec::new(), scan.plan.length() as f64);
        while let Some(&at) = points.get(done.len()) {
            // The systems are left in the state of the last point.
            (scan.cell, scan.refits) = (Some(cell), refits && done.len() + 1 < points.len());
            let most = replicas.moment();
            done.extend(scan.advance(at, &mut replicas, most)?);
            progress.reach(
                done.len() as f64 * each + replicas.runs()[0].position() as f64,
                points.len() as f64 * each,
            )?;
        }
        let sheet = Drawn::new(sheets::scan(&scan, &replicas.runs()[0], &done), &call)?;
        Ok((replicas, sheet))
    })
}

/// A finished transition. It pickles as the start, the settings and the sums, from which the rest follows again.
#[pyclass(module = "lebwohl._core", frozen)]
pub struct Density {
    found: Arc<(Transition, study::Density)>,
    origin: (Py<System>, Py<PyDict>),
}

#[pymethods]
impl Density {
    /// Runs the shells from `system`, which nothing else may hold, or takes up their `sums`.
    #[new]
    fn new(
        py: Python,
        system: Py<System>,
        settings: &Bound<PyDict>,
        show: Option<&Array>,
        sums: Option<&[u8]>,
    ) -> Outcome<Self> {
        let (given, mut schedule) = (Keywords::new(py, Some(settings))?, Schedule::default());
        (schedule.shells, schedule.sweeps) = (given.needed("shells")?, given.needed("sweeps")?);
        (schedule.equilibrate, schedule.energies) =
            (given.optional("equilibrate")?, given.optional("energies")?);
        let workers: Option<usize> = given.optional("threads")?;
        require(
            workers.is_none_or(|workers| (1..=1024).contains(&workers)),
            &lebwohl::Error::ThreadCount.to_string(),
        )?;
        given.finish()?;
        let sums =
            sums.map(|bytes| Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes)));
        let shared = Arc::clone(system.get().shared(py)?);
        let found = in_background(py, show, move |progress| {
            let mut transition = shared.lock(|system| Transition::new(system, schedule))?;
            transition.workers = workers.unwrap_or(transition.workers);
            require(
                sums.is_none_or(|sums| transition.take_up(&sums).is_some()),
                "the pickle is corrupt; use another copy",
            )?;
            let whole = transition.left() as f64;
            while transition.left() > 0 {
                transition.advance()?;
                progress.reach(whole - transition.left() as f64, whole)?;
            }
            Ok(transition.density().map(|density| (transition, density))?)
        })?;
        Ok(Self { found: found.into(), origin: (system, settings.clone().unbind()) })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Array<'py>)> {
        let sums = Vec::from_iter(self.found.0.progress().into_iter().flat_map(f64::to_le_bytes));
        let arguments = (&self.origin.0, &self.origin.1, py.None(), PyBytes::new(py, &sums));
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?.into_any()))
    }

    /// The curves, the shells, and ln Ω.
    fn sheets(&self, py: Python, call: String) -> Outcome<Vec<Drawn>> {
        let (found, size) = (Arc::clone(&self.found), self.origin.0.get().cell.lattice_size());
        in_background(py, None, move |_| {
            sheets::transition(&found.1, found.0.shells(), size)?
                .into_iter()
                .map(|sheet| Drawn::new(sheet, &call))
                .collect()
        })
    }

    fn at(&self, py: Python, temperature: f64) -> Outcome<BTreeMap<&'static str, Estimate>> {
        let averages = py.detach(|| lebwohl::in_standard_mode(|| self.found.1.at(temperature)))?;
        Ok(study::Canonical::NAMES.into_iter().zip(averages.all().map(Estimate::from)).collect())
    }
}
