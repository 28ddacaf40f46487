//! Runs, scans and the transition. Each works on copies, which take the systems' places once it has finished.

use crate::arrays::Array;
use crate::background::{Caller, attended};
use crate::error::{Outcome, require, spell, warn, worded};
use crate::fields::Field;
use crate::measure::Functions;
use crate::settings::{object_of, value_from};
use crate::sheets::Drawn;
use crate::system::System;
use lebwohl::job::{Found, Front, Job, Study, Work, require_room};
use lebwohl::study::settings::{Group, Key, Value};
use lebwohl::study::{Named, Plot, Remedy, Sheet};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use std::sync::Arc;

/// A probe's result.
#[derive(IntoPyObject)]
pub enum Part {
    Table(Drawn),
    Field(Field),
}

/// The main table, the other results by name, and the sums of a transition or the histograms of a scan.
/// Last comes the cause, if the finished study could not be saved.
type Results<'py> = (Drawn, Vec<(&'static str, Part)>, Bound<'py, PyBytes>, Option<String>);

struct Package<'a> {
    caller: &'a Caller,
    call: String,
    /// The function that has an executor finish the parts.
    farm: Option<Arc<Py<PyAny>>>,
}

impl Front for Package<'_> {
    fn spell(&self, remedy: Remedy) -> Option<String> {
        spell(remedy)
    }

    fn describe(&self, _: &Job, _: bool) -> String {
        self.call.clone()
    }

    fn say(&mut self, note: &str) {
        let note = note.to_owned();
        // The user's line is two functions of the package above this call.
        self.caller.ask(move |py| warn(py, &note, 3));
    }

    fn goes_on(&mut self, done: u64, whole: u64) -> bool {
        self.caller.reach(done, whole)
    }

    fn has_workers(&self) -> bool {
        self.farm.is_some()
    }

    fn finish_parts(&mut self, parts: Vec<Vec<u8>>, done: f64) -> Option<Vec<Vec<u8>>> {
        let farm = self.farm.clone()?;
        let caller = self.caller.clone();
        self.caller.ask(move |py| {
            let finished: Vec<Bound<PyBytes>> = farm.bind(py).call1((parts, done))?.extract()?;
            caller.reach(1, 1);
            Ok(finished.iter().map(|part| part.as_bytes().to_vec()).collect())
        })
    }
}

/// The settings of a study that Python has. Its systems bring their own, and its results save themselves.
fn keys(job: &Job) -> Vec<&'static dyn Key> {
    let probes = job.probe_names();
    let is_offered = |key: &&dyn Key| match key.about().name {
        "slice_plane" => false,
        "checkpoint" | "checkpoint_every" | "frames" => true,
        "field" | "polar_field" | "field_direction" if job.study() == Study::Run => true,
        name => key.about().group == Group::Study || probes.contains(&name) || job.reads_of_lattice(name),
    };
    job.settings().keys().iter().copied().filter(is_offered).collect()
}

/// For each of those: its default beside the `given` ones, its help, and whether it asks for a probe's table.
#[pyfunction]
pub fn keywords<'py>(study: &str, given: &Bound<'py, PyDict>) -> Outcome<Bound<'py, PyDict>> {
    let py = given.py();
    let job = job_of(Study::named("study", study)?, given)?;
    let all = PyDict::new(py);
    for key in keys(&job) {
        let about = key.about();
        let is_table = about.group == Group::Files && job.probe_names().contains(&about.name);
        let default = if is_table {
            Some(Value::Switch(false))
        } else if about.group == Group::Lattice {
            // It depends on the systems.
            None
        } else {
            job.settings().in_force(key).map(|checked| checked.value)
        };
        all.set_item(
            about.name,
            (default.map(|value| object_of(py, &value)).transpose()?, worded(about.help), is_table),
        )?;
    }
    Ok(all)
}

pub fn job_of(study: Study, settings: &Bound<PyDict>) -> Outcome<Job> {
    let mut job = Job::new(study);
    for (name, value) in settings.iter().filter(|(_, value)| !value.is_none()) {
        let name: String = name.extract()?;
        let value = value_from(&name, &value)?;
        if job.probe_names().contains(&name.as_str()) && !matches!(value, Value::Switch(_)) {
            return Err(PyTypeError::new_err(format!("{name} must be True or False")).into());
        }
        job.set_value(&name, &value)?;
    }
    Ok(job)
}

#[pyfunction]
pub fn study<'py>(
    name: &str,
    systems: Vec<PyRef<'py, System>>,
    settings: &Bound<'py, PyDict>,
    measure: Vec<(String, Py<PyAny>)>,
    call: String,
    show: Option<&Array>,
    farm: Option<Py<PyAny>>,
) -> Outcome<Results<'py>> {
    let py = settings.py();
    let study = Study::named("study", name)?;
    let job = job_of(study, settings)?;
    require(!systems.is_empty(), "there is no system; give one, or a list of replicas")?;
    let shared =
        systems.iter().map(|system| system.shared(py).map(Arc::clone)).collect::<Outcome<Vec<_>>>()?;
    let origins = Vec::from_iter(systems.iter().map(|system| system.origin()));
    let functions = Functions::new(measure, origins[0].clone());

    let (table, parts, last_states, sums, failure) =
        attended(py, show, job.checkpoint().is_some(), move |caller| {
            let each = shared[0].lock(|system| lebwohl::System::workspace_size(system.config()))?;
            require_room((each * shared.len()) as f64, "give fewer systems, or smaller ones")?;
            let copies = shared
                .iter()
                .map(|shared| shared.lock(|system| system.try_clone()))
                .collect::<Result<_, _>>()?;
            let mut work = Work::on(job, copies).built_as(origins);
            if let Some(probe) = functions.probe(caller) {
                work = work.with_probe(probe);
            }
            let found = work
                .run_for(&mut Package { caller, call, farm: farm.map(Arc::new) })?
                .ok_or(lebwohl::Error::Internal)?;
            let Found { description, table, tables, systems, transition, reweighting, failure, .. } = found;
            let parts = tables.into_iter().map(|(name, sheet)| Ok((name, part_of(sheet, &description)?)));
            let parts = parts.collect::<Outcome<_>>()?;
            let sums = transition.map(|transition| transition.progress()).unwrap_or_default();
            let sums = reweighting
                .map_or_else(|| sums.into_iter().flat_map(f64::to_le_bytes).collect(), |own| own.to_bytes());
            Ok((Drawn::new(table, description)?, parts, systems, sums, failure))
        })?;
    if study != Study::Transition {
        systems.iter().zip(last_states).try_for_each(|(system, last)| system.replace(py, last))?;
    }
    Ok((table, parts, PyBytes::new(py, &sums), failure))
}

fn part_of(sheet: Sheet, description: &str) -> Outcome<Part> {
    match sheet.plot {
        Plot::Field(field) => Ok(Part::Field(Field(field))),
        _ => Drawn::new(sheet, description.into()).map(Part::Table),
    }
}
