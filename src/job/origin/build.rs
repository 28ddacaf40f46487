//! The systems that a job's settings make.

use super::Front;
use super::input::read_input;
use super::keys::lattice::{
    self, FIELD, FIELD_DIRECTION, INPUT, INPUT_SHA256, POLAR_FIELD, REPLICAS, SIZE, START,
};
use crate::files::State;
use crate::study::memory::require_room;
use crate::study::settings::{Key, Settings, Size};
use crate::study::{Refusal, Specimen, Start, replica_seed, seed_for_state};
use crate::{Config, System};

/// What one system is made from, before any file or field.
#[allow(missing_docs)]
pub struct Recipe {
    pub config: Config,
    pub specimen: Specimen,
    pub start: Start,
}

impl Recipe {
    /// The settings that [`new`](Self::new) reads, with none given.
    pub fn settings() -> Settings {
        let others: [&dyn Key; 7] =
            [&SIZE, &INPUT, &INPUT_SHA256, &FIELD, &POLAR_FIELD, &FIELD_DIRECTION, &REPLICAS];
        let is_read = |key: &&dyn Key| others.iter().all(|other| other.about().name != key.about().name);
        Settings::new(lattice::keys().into_iter().filter(is_read).collect())
    }

    /// For a cell of `size`.
    pub fn new(settings: &Settings, size: [usize; 3]) -> Result<Self, Refusal> {
        settings.check()?;
        Ok(Self {
            config: lattice::config(settings, size)?,
            specimen: lattice::specimen(settings, size)?,
            start: settings.need(&START)?,
        })
    }
}

/// One system for each replica. `settings` learns what start was chosen, and the hash of the input.
pub fn build(settings: &mut Settings, front: &mut dyn Front) -> Result<Vec<System<'static>>, Refusal> {
    let input = read_input(settings, front)?;
    let size = settings.get(&SIZE).map(|Size(size)| size).or(input.as_ref().map(|state| state.size));
    let Recipe { config, mut specimen, mut start } = Recipe::new(settings, size.unwrap_or_default())?;
    if start == Start::Auto && input.is_none() {
        start = specimen.settled(start, config.coupling);
        settings.settle(&START, start);
    }
    specimen.check()?;
    let config = specimen.configure(config.confined(input.as_ref().is_some_and(State::is_confined)));
    let replicas = settings.need(&REPLICAS)?;
    if replicas > 1 {
        require_room(
            System::workspace_size(&config)? as f64 * replicas as f64,
            "give fewer `replicas`, or a smaller `size`",
        )?;
    }
    let shared_seed = specimen.disorder.seed;
    let replica = |index: usize| {
        let seed = replica_seed(config.seed, index);
        let mut system = System::new(&config.seed(seed))?;
        if let Some(state) = &input {
            state.apply(&mut system)?;
            system.reseed(seed_for_state(seed, &state.spins))?;
        }
        // The realization is that of the seed which was given, so a run can go on from the last state of another.
        specimen.disorder.seed = shared_seed.or(Some(seed));
        specimen.prepare(&mut system, if input.is_some() { Start::Random } else { start })?;
        system.set_field(settings.need(&FIELD_DIRECTION)?, settings.need(&FIELD)?.first())?;
        system.set_polar_field(settings.need(&FIELD_DIRECTION)?, settings.need(&POLAR_FIELD)?.first())?;
        Ok(system)
    };
    (0..replicas as usize).map(replica).collect()
}
