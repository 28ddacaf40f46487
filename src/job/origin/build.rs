//! The systems that some settings make, each with its origin.

use super::Origin;
use super::field_map::FieldMap;
use super::input::read_input;
use crate::System;
use crate::files::State;
use crate::job::Job;
use crate::job::keys::lattice::{
    self, FIELD, FIELD_DIRECTION, INPUT, INPUT_SHA256, POLAR_FIELD, REPLICAS, SIZE, START,
};
use crate::job::keys::part::Part;
use crate::study::memory::require_room;
use crate::study::refusal::require;
use crate::study::settings::{Key, Settings, Size};
use crate::study::{Refusal, Start, replica_seed, seed_for_state};

impl Origin {
    /// The system that the lattice settings of `job` describe, with its cell, fields and first state.
    pub fn build(job: &Job) -> Result<(System<'static>, Self), Refusal> {
        job.check()?;
        let mut settled = job.clone();
        let (mut systems, origin) = require(
            job.settings.has_default(&REPLICAS),
            "a system is one replica; for more `replicas`, give the job to a study with no system",
        )
        .and_then(|()| Self::build_replicas(&mut settled.settings, Part::WHOLE))
        .map_err(|refusal| job.blame(refusal))?;
        let system = systems.remove(0);
        let origin = Self { job: Some(settled), ..origin }.starting_as(&system);
        Ok((system, origin))
    }

    /// One system for each replica of `part`. `settings` learns what start was chosen, and the hash of the input.
    ///
    /// Where disorder makes the replicas differ, two more come before those of a part: the first of all, and that
    /// of the others which needs the shortest time step.
    pub(crate) fn build_replicas(
        settings: &mut Settings,
        part: Part,
    ) -> Result<(Vec<System<'static>>, Self), Refusal> {
        let input = read_input(settings)?;
        let mut origin =
            Self::described_by(settings, input.as_ref().map(|state| state.size).unwrap_or_default())?;
        if input.is_none() {
            settings.settle(&START, origin.specimen.settled(origin.start, origin.config.coupling));
        }
        origin.specimen.check()?;
        origin.field_map = FieldMap::of(settings, origin.specimen.cell.size)?.map(Into::into);
        let replicas = settings.need(&REPLICAS)? as usize;
        if let Some(state) = &input {
            origin.config.confined = state.is_confined();
            origin.notes.clone_from(&state.notes);
            origin
                .notes
                .extend(state.note_on_short_axes(&origin.config).map(|note| format!("`input`: {note}")));
        }
        require(
            part.number <= part.count && part.count <= replicas,
            "there is no such `part`; count them from 1, and use no more than there are `replicas`",
        )?;
        let each = System::workspace_size(&origin.specimen.configure(origin.config))? as f64;
        let fewer = if replicas > 1 { "fewer `replicas`, or " } else { "" };
        require_room(each * part.among(replicas).len() as f64, &format!("give {fewer}a smaller `size`"))?;
        let direction = settings.need(&FIELD_DIRECTION)?;
        let build = |index: usize| {
            let mut system = origin.first_system(replica_seed(origin.config.seed, index), input.as_ref())?;
            system.set_field(direction, settings.need(&FIELD)?.first())?;
            system.set_polar_field(direction, settings.need(&POLAR_FIELD)?.first())?;
            Ok::<_, Refusal>(system)
        };
        let mut systems = Vec::new();
        if part.count > 1 && origin.specimen.is_disordered() {
            let stiffer = |known: System<'static>, index| {
                build(index)
                    .map(|next| if next.max_time_step() < known.max_time_step() { next } else { known })
            };
            systems = vec![build(0)?, (2..replicas).try_fold(build(1)?, stiffer)?];
        }
        for index in part.among(replicas) {
            systems.push(build(index)?);
        }
        Ok((systems, Self { field_map: None, ..origin }))
    }

    /// That of the systems of a job. `lattice` is their size, which serves where the job gives none.
    pub(crate) fn described_by(settings: &Settings, lattice: [usize; 3]) -> Result<Self, Refusal> {
        let origin = Self::sized(settings, settings.get(&SIZE).map_or(lattice, |Size(size)| size))?;
        // The spins of a file stay as they are, as those of a new system do.
        Ok(if settings.is_given(&INPUT) { Self { start: Start::Random, ..origin } } else { origin })
    }

    fn sized(settings: &Settings, size: [usize; 3]) -> Result<Self, Refusal> {
        Ok(Self::new(
            lattice::config(settings, size)?,
            lattice::specimen(settings, size)?,
            settings.need(&START)?,
        ))
    }

    fn first_system(&self, seed: u64, input: Option<&State>) -> Result<System<'static>, Refusal> {
        let mut system = System::new(&self.specimen.configure(self.config.seed(seed)))?;
        if let Some(state) = input {
            state.apply(&mut system)?;
            // A run from the end of another with the same seed must not replay its noise.
            system.reseed(seed_for_state(seed, &state.spins))?;
        }
        // The realization is that of the seed which was given, so a run can go on from the last state of another.
        let mut specimen = self.specimen.clone();
        specimen.disorder.seed.get_or_insert(seed);
        specimen.prepare(&mut system, self.start)?;
        self.field_map.iter().try_for_each(|map| map.add_to(&mut system))?;
        Ok(system)
    }
}

// For a front that has the size, any file and the fields apart from the other settings.
#[doc(hidden)]
impl Origin {
    /// Those that [`of_cell`](Self::of_cell) reads, with none given.
    pub fn cell_settings() -> Settings {
        let others: [&dyn Key; 7] =
            [&SIZE, &INPUT, &INPUT_SHA256, &FIELD, &POLAR_FIELD, &FIELD_DIRECTION, &REPLICAS];
        let is_read = |key: &&dyn Key| others.iter().all(|other| other.about().name != key.about().name);
        Settings::new(lattice::keys().into_iter().filter(is_read).collect())
    }

    /// For a system that is still to be made.
    pub fn of_cell(settings: &Settings, size: [usize; 3]) -> Result<Self, Refusal> {
        settings.check()?;
        let field_map = FieldMap::of(&mut settings.clone(), size)?.map(Into::into);
        Ok(Self { field_map, ..Self::sized(settings, size)? })
    }

    /// The same, with the memory for walls or site fields that the system will be given later.
    #[must_use]
    pub fn with_room(self, confined: bool, site_fields: bool) -> Self {
        Self {
            config: self.config.confined(confined).site_fields(site_fields || self.config.site_fields),
            ..self
        }
    }

    /// Makes it, from the state in a file if there is one.
    pub fn make(mut self, input: Option<&State>) -> Result<(System<'static>, Self), Refusal> {
        self.specimen.check()?;
        self.config.confined |= input.is_some_and(State::is_confined);
        let system = self.first_system(self.config.seed, input)?;
        self.field_map = None;
        let origin = self.starting_as(&system);
        Ok((system, origin))
    }

    /// Makes it in the state of a checkpoint. Its first state is built again, to tell whether that is another.
    pub fn restore(self, checkpoint: &[u8]) -> crate::Result<(System<'static>, Self)> {
        let first = self.started_fitted().then(|| self.first_system(self.config.seed, None).ok()).flatten();
        let mut system = System::new(&self.specimen.configure(self.config))?;
        system.restore(checkpoint)?;
        let origin = self.starting_as(first.as_ref().unwrap_or(&system));
        Ok((system, origin))
    }
}
