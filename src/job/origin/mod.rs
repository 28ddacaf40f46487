//! Where a system came from. The tool, Python, C and Rust all keep it in this one type, so they agree on what a study
//! may assume of a system.

mod build;
pub mod conditions;
mod field_map;
pub mod input;
pub mod replicas;

use super::Job;
use super::keys::lattice::{self, FIELD, FIELD_DIRECTION, POLAR_FIELD, SEED, START, is_of_lattice};
use super::keys::toml_values::toml_of;
use crate::SiteKind;
use crate::study::run::stir;
use crate::study::vector::dot;
use crate::study::{Cell, Geometry, Refusal, Specimen, Start, seed_for_state};
use crate::{Config, System};
use std::path::PathBuf;

/// What a system was built as: its cell, its first state, and whether it is still in that.
///
/// With it a study watches a cell's twist, takes disorder as realizations, and knows the state that fits the walls.
///
/// ```
/// use lebwohl::job::{Job, Origin, Study, Work};
///
/// let cell = Job::parse(Study::Run, "size = [4, 4, 6]\ngeometry = 'twisted'")?;
/// let (mut system, origin) = Origin::build(&cell)?;
/// system.set_field([0.0, 0.0, 1.0], 0.01)?;
/// let scan = Job::parse(Study::Scan, "at = [1.5, 0.2]\nsteps = 1000")?;
/// let found = Work::on(scan, vec![system]).built_as(vec![origin]).run()?;
/// assert!(found.description.contains("twisted"));
/// # Ok::<(), lebwohl::study::Refusal>(())
/// ```
#[derive(Clone)]
pub struct Origin {
    /// The job that built it, if one did, with the choices that were made for it.
    job: Option<Job>,
    /// The seed in it is the first one, which drew the disorder unless that has its own.
    config: Config,
    pub(crate) specimen: Specimen,
    /// As it was asked for.
    start: Start,
    /// The fingerprint of the first spins and walls. None where nothing depends on whether they are still there.
    first_state: Option<u64>,
    /// Whether they are known to be gone.
    has_changed: bool,
    notes: Vec<String>,
    /// Until the systems are made.
    field_map: Option<std::sync::Arc<field_map::FieldMap>>,
}

impl Origin {
    fn new(config: Config, specimen: Specimen, start: Start) -> Self {
        Self {
            job: None,
            config,
            specimen,
            start,
            first_state: None,
            has_changed: false,
            notes: Vec::new(),
            field_map: None,
        }
    }

    /// For a system of which nothing is known.
    pub(crate) fn unknown(system: &System) -> Self {
        let config = *system.config();
        Self::new(config, Cell::new(Geometry::Bulk, config.size).into(), Start::Auto)
    }

    /// The choices that had to be made in reading its file. Show them to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Takes `system` as it is for the first state.
    fn starting_as(mut self, system: &System) -> Self {
        if self.started_fitted() || !self.idle_settings().is_empty() {
            self.first_state = Some(fingerprint(system));
        }
        self
    }

    /// The same, with what has happened to `system` since.
    fn updated(&self, system: &System) -> Self {
        let has_changed = self.first_state.is_some_and(|first| first != fingerprint(system));
        Self { has_changed, ..self.clone() }
    }

    /// What holds for all `systems`, of which each has one of `origins`.
    pub(crate) fn common(origins: &[Self], systems: &[System]) -> Self {
        let each = Vec::from_iter(origins.iter().zip(systems).map(|(origin, system)| origin.updated(system)));
        let Some(mut common) = each.first().cloned() else { return Self::unknown(&systems[0]) };
        common.has_changed = each.iter().any(|origin| origin.has_changed);
        let but_for_seed = |origin: &Self| {
            let mut specimen = origin.specimen.clone();
            specimen.disorder.seed = None;
            specimen
        };
        // Only the same kind of disorder makes realizations.
        if common.specimen.is_disordered()
            && each.iter().any(|own| but_for_seed(own) != but_for_seed(&common))
        {
            common.specimen = common.specimen.cell.into();
        }
        common
    }

    /// Whether its first spins were those that fit the walls.
    pub(crate) fn started_fitted(&self) -> bool {
        self.specimen.settled(self.start, self.config.coupling) == Start::Fitted
    }

    /// Whether it still has those spins and walls. A new field or seed changes neither.
    pub(crate) fn is_fitted(&self) -> bool {
        self.started_fitted() && !self.has_changed
    }

    /// Whether `system` has random spins that nobody has asked for, and that nothing has moved since.
    pub(crate) fn has_automatic_spins(&self, system: &System) -> crate::Result<bool> {
        if self.start != Start::Auto {
            return Ok(false);
        }
        let (present, kinds) = (system.spins(), system.site_kinds());
        for seed in [system.config().seed, self.config.seed] {
            let drawn = System::new(&system.config().seed(seed).threads(1))?.spins();
            let is_kept =
                |place: usize| kinds[place] != SiteKind::Free || dot(drawn[place], present[place]) > 0.99999;
            if (0..kinds.len()).all(is_kept) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The files that it was read from.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.job.iter().flat_map(Job::inputs).collect()
    }

    /// The settings of a study that its job has had beside those of the lattice.
    fn idle_settings(&self) -> Vec<&'static str> {
        let Some(Job { settings, .. }) = &self.job else { return Vec::new() };
        let is_idle = |name: &&str| {
            settings.key(name).is_ok_and(|key| !is_of_lattice(key) && !settings.has_default(key))
        };
        settings.given().map(|(name, _)| name).filter(is_idle).collect()
    }

    /// A note for each of those that the first `study` of the system does not repeat.
    pub(crate) fn idle_notes(&self, study: &Job) -> Vec<String> {
        let mut notes = Vec::new();
        for name in self.idle_settings() {
            if !self.has_changed && study.settings.given().all(|(own, _)| own != name) {
                notes.push(format!(
                    "`{name}` has no effect where a system is built; give it to the study too"
                ));
            }
        }
        notes
    }

    /// A system that is handed in stays as it is. So `study` may say of its lattice only what it was built with.
    pub(crate) fn check_agrees(&self, study: &Job) -> Result<(), Refusal> {
        for (name, given) in study.settings.given() {
            let key = study.key(name)?;
            let agrees = |built: &Job| {
                let was_automatic =
                    name == START.about.name && given.text == "auto" && self.start == Start::Auto;
                was_automatic || built.settings.in_force(key).is_some_and(|own| own.text == given.text)
            };
            if !is_of_lattice(key) || study.reads_of_lattice(name) || self.job.as_ref().is_some_and(agrees) {
                continue;
            }
            let cause = if self.job.is_none() { "brings its own" } else { "was built with another" };
            let remedy = match name {
                "field" | "field_direction" => "call set_field on the system",
                "polar_field" => "call set_polar_field on the system",
                _ => "build the system with it",
            };
            return Err(Refusal::Study(format!("the system {cause} `{name}`; leave that out, or {remedy}")));
        }
        Ok(())
    }

    /// The lattice settings of its job, with the present `seed`. The fields are left out, since they can change.
    pub(crate) fn description(&self, seed: u64) -> Option<String> {
        let changeable =
            [SEED.about.name, FIELD.about.name, POLAR_FIELD.about.name, FIELD_DIRECTION.about.name];
        let mut entries = String::new();
        for (key, checked) in self.job.as_ref()?.described() {
            let name = key.about().name;
            if is_of_lattice(key) && !changeable.contains(&name) {
                entries += &format!("{name} = {}, ", toml_of(&checked.value));
            }
        }
        if let Some(first) = self.replaced_seed(seed) {
            entries += &format!("{} = {first}, ", lattice::DISORDER_SEED.about.name);
        }
        Some(format!("{{ {entries}seed = {seed} }}"))
    }
}

// These serve the project's own fronts, and may change between releases.
#[doc(hidden)]
impl Origin {
    /// For a system from a checkpoint. If its walls are those of a geometry, it has that geometry again.
    pub fn recognized(system: &System) -> crate::Result<Self> {
        let (cell, start) = Cell::recognized(system)?;
        Ok(Self::new(*system.config(), cell.into(), start).starting_as(system))
    }

    pub fn specimen(&self) -> &Specimen {
        &self.specimen
    }

    /// The same with other particles, if its walls and its disorder allow them.
    pub fn with_particles(mut self, list: &[crate::Particle], edge: f64) -> Result<Self, Refusal> {
        let specimen = &mut self.specimen;
        specimen.particles = crate::study::Particles { list: list.into(), edge };
        specimen.check()?;
        if specimen.has_walls() {
            specimen.particles.check_walls(specimen.lattice_size(), &specimen.kinds())?;
        }
        Ok(self)
    }

    pub fn start(&self) -> Start {
        self.start
    }

    /// The seed that drew its disorder, if that was its own and is not the present `seed`.
    pub fn replaced_seed(&self, seed: u64) -> Option<u64> {
        let has_drawn = self.specimen.is_disordered() && self.specimen.disorder.seed.is_none();
        (has_drawn && self.config.seed != seed).then_some(self.config.seed)
    }

    /// The fields and walls that `system` has now, and a hash of its state.
    pub fn conditions(&self, system: &System) -> crate::Result<String> {
        conditions::conditions(core::slice::from_ref(system), &self.specimen, None)
    }
}

fn fingerprint(system: &System) -> u64 {
    let (mut spins, kinds) = (system.spins(), system.site_kinds());
    // What an empty site holds comes from the seed, and acts on nothing.
    for (spin, _) in spins.iter_mut().zip(&kinds).filter(|(_, kind)| **kind == SiteKind::Empty) {
        *spin = [0.0; 3];
    }
    let mut state = seed_for_state(0, &spins);
    if let Some(axes) = system.short_axes() {
        let of_free = axes.iter().zip(&kinds).filter(|(_, kind)| **kind == SiteKind::Free);
        state = seed_for_state(state, &Vec::from_iter(of_free.map(|(&axis, _)| axis)));
    }
    for kind in kinds {
        let (code, weight) = kind.code();
        state = stir(stir(state, code.into()), weight.to_bits());
    }
    state
}
