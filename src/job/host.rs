//! Jobs for a host that holds one system, and gives the same text to build it and to study it.

use super::keys::lattice::{FIELD, FIELD_DIRECTION, INPUT, POLAR_FIELD, REPLICAS, SEED, is_of_lattice};
use super::keys::toml_values::toml_of;
use super::work::described_cell;
use super::{Found, Front, Job, Study, Work, origin};
use crate::System;
use crate::study::refusal::require;
use crate::study::{Cell, Geometry, Refusal, Specimen, Start};
use std::path::PathBuf;

/// How a system came to be.
pub struct Built {
    /// As it was given, and with the choices that were made for it.
    jobs: [Job; 2],
    cell: Specimen,
    starts_fitted: bool,
    /// The hash of its first state.
    first_state: String,
}

/// A front that keeps its notes.
#[derive(Default)]
struct Host {
    notes: Vec<String>,
    /// What follows the job in its description.
    lattice: String,
    /// The file that the system was read from.
    input: Option<PathBuf>,
}

impl Front for Host {
    fn describe(&self, job: &Job, builds: bool) -> String {
        ().describe(job, builds) + &self.lattice
    }

    fn say(&mut self, note: &str) {
        self.notes.push(note.into());
    }

    fn streams(&self) -> Vec<PathBuf> {
        Vec::from_iter(self.input.clone())
    }
}

/// The system of any study's job, with the notes of its reader.
pub fn build(text: &str) -> Result<(System<'static>, Built, Vec<String>), Refusal> {
    let given = Job::parse(Study::of_text(text), text)?;
    given.check()?;
    let (mut job, mut host) = (given.clone(), Host::default());
    let is_single = job.settings.get(&REPLICAS).is_none_or(|replicas| replicas == 1);
    let mut systems = require(
        is_single,
        "a system is one replica; for more `replicas`, give the job to a study with no system",
    )
    .and_then(|()| super::recipe::build(&mut job.settings, &mut host))
    .map_err(|refusal| given.blame(refusal))?;
    let (cell, starts_fitted) = described_cell(&job, &systems[0]).map_err(super::work::refusal_of)?;
    let first_state = origin::state_hash(&systems)?;
    Ok((systems.remove(0), Built { jobs: [given, job], cell, starts_fitted, first_state }, host.notes))
}

/// Does a job on a copy of a system, or else on those that it describes. Its notes join the warnings.
pub fn study(mut job: Job, on: Option<(&System, Option<&Built>)>) -> Result<Found, Refusal> {
    let mut host = Host::default();
    let work = match on {
        None => Work::new(job),
        Some((system, built)) => {
            let copy = system.try_clone()?;
            if job.settings.is_among("through", &["field"]) == Some(true)
                && !job.settings.is_given(&FIELD_DIRECTION)
                && !(system.config().is_planar() && system.field().0 == [0.0, 0.0, 1.0])
            {
                job.settings.settle(&FIELD_DIRECTION, system.field().0);
            }
            let cell = built.map(|built| built.introduce(&copy, &job, &mut host)).transpose()?;
            let built_from = built.map(|built| built.jobs.to_vec()).unwrap_or_default();
            Work::on_built(job, vec![copy], cell, built_from)
        }
    };
    let mut found = work.run_for(&mut host)?.ok_or(crate::Error::Internal)?;
    found.table.warnings.extend(host.notes);
    Ok(found)
}

impl Built {
    /// Tells `host` what it must know for `job`, and returns the cell and the start that the study is to assume.
    fn introduce(&self, system: &System, job: &Job, host: &mut Host) -> crate::Result<(Specimen, Start)> {
        let given = &self.jobs[0].settings;
        host.lattice = format!(" on {}", self.description(system));
        host.input = given.get(&INPUT);
        let is_fresh = self.first_state == origin::state_hash(core::slice::from_ref(system))?;
        for (name, _) in given.given().filter(|_| is_fresh) {
            let is_repeated = job.settings.given().any(|(own, _)| own == name);
            if !is_repeated && given.key(name).is_ok_and(|key| !is_of_lattice(key) && !given.has_default(key))
            {
                host.say(&format!(
                    "`{name}` has no effect where a system is built; give it to the study too"
                ));
            }
        }
        // A scan fits the spins again only while they are the first ones.
        Ok((self.cell.clone(), if self.starts_fitted && is_fresh { Start::Fitted } else { Start::Random }))
    }

    /// With the present seed, and without the field, which the conditions give as it is now.
    fn description(&self, system: &System) -> String {
        let changeable =
            [SEED.about.name, FIELD.about.name, POLAR_FIELD.about.name, FIELD_DIRECTION.about.name];
        let told = self.jobs[1]
            .described()
            .filter(|(key, _)| is_of_lattice(*key) && !changeable.contains(&key.about().name));
        let entries =
            told.map(|(key, checked)| format!("{} = {}, ", key.about().name, toml_of(&checked.value)));
        let (first_seed, seed) = (self.jobs[1].settings.get(&SEED), system.config().seed);
        let is_reseeded =
            |first: &u64| *first != seed && self.cell.is_disordered() && self.cell.disorder.seed.is_none();
        let disorder = first_seed.filter(is_reseeded).map(|first| format!("disorder_seed = {first}, "));
        format!("{{ {}seed = {seed} }}", String::from_iter(entries.chain(disorder)))
    }
}

/// The line at the top of a file that holds `system`.
pub fn describe(system: &System, built: Option<&Built>) -> crate::Result<String> {
    let cell =
        built.map_or(Cell::new(Geometry::Bulk, system.config().size).into(), |built| built.cell.clone());
    let origin = built.map_or_else(|| format!("{:?}", system.config()), |built| built.description(system));
    let conditions = origin::conditions(core::slice::from_ref(system), &cell)?;
    Ok(format!("lebwohl {}: {origin}  # with {conditions}", crate::VERSION))
}

impl Study {
    /// The first that knows the most keys of a job's text.
    fn of_text(text: &str) -> Self {
        let table = toml::de::DeTable::parse(text.trim_start_matches('\u{feff}'));
        let unknown = |&study: &Self| {
            let job = Job::new(study);
            table
                .iter()
                .flat_map(|table| table.get_ref().keys())
                .filter(|key| job.key(key.get_ref()).is_err())
                .count()
        };
        [Self::Run, Self::Scan, Self::Transition].into_iter().min_by_key(unknown).unwrap_or(Self::Run)
    }
}
