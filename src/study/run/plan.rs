//! What a run does.

use super::{Motion, Sampler};
use crate::System;
use crate::study::Refusal;
use crate::study::refusal::require;

/// The steps of a run, and when it measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The steps that come first, and are not measured.
    pub warm_up: Motion,
    /// Their number.
    pub equilibrate: u64,
    /// The steps that are measured.
    pub motion: Motion,
    /// Their number.
    pub steps: u64,
    /// The steps between samples, which is 1 at least.
    pub every: u64,
    /// Whether no spins are flipped to keep the director from precessing.
    pub keeps_magnetization: bool,
    /// The direction of [`Report::order_along`](crate::study::Report::order_along), which is z at first.
    pub axis: [f64; 3],
    /// The energy per free spin at which the equilibration runs and ends, in place of `warm_up`.
    pub energy: Option<f64>,
    /// Whether the replicas are realizations of disorder, which are not expected to agree.
    pub has_realizations: bool,
}

impl Plan {
    /// With Metropolis sweeps for the equilibration.
    pub fn new(motion: Motion, equilibrate: u64, steps: u64, every: u64) -> Self {
        let warm_up = Motion { sampler: Sampler::Metropolis, ..motion };
        Self {
            warm_up,
            equilibrate,
            motion,
            steps,
            every: every.max(1),
            keeps_magnetization: false,
            axis: [0.0, 0.0, 1.0],
            energy: None,
            has_realizations: false,
        }
    }

    /// The steps of both kinds.
    pub fn length(&self) -> u64 {
        self.equilibrate.saturating_add(self.steps)
    }

    /// Finds out before the first step whether `system` can follow it. The system stays as it is.
    pub fn check(&self, system: &System) -> Result<(), Refusal> {
        system.observe()?;
        check_fields(system)?;
        if let Some(energy) = self.energy {
            require(
                !system.config().has_molecules(),
                "molecules have no dynamics that would keep `energy`; give a `temperature`",
            )?;
            require(
                self.motion.keeps_energy(),
                "a heat bath or a relaxation does not keep `energy`; use `sampler = \"dynamics\"`",
            )?;
            system.try_clone()?.set_energy(energy)?;
        }
        require(
            self.steps.checked_add(self.equilibrate).is_some(),
            "the run is too long to count; give fewer `steps`",
        )
    }

    /// The samples that it averages.
    pub fn samples(&self) -> u64 {
        if self.relaxes() { 1 } else { self.steps / self.every.max(1) }
    }

    /// Whether it looks for a minimum, and takes no averages.
    pub(crate) fn relaxes(&self) -> bool {
        self.motion.sampler == Sampler::Relax
    }
}

/// Whether the spins of `system` can feel its fields.
pub(crate) fn check_fields(system: &System) -> Result<(), Refusal> {
    let is_felt = |([x, y, _], strength): ([f64; 3], f64)| strength == 0.0 || x != 0.0 || y != 0.0;
    require(
        !system.config().is_planar() || is_felt(system.field()) && is_felt(system.polar_field()),
        "rotors do not feel a field along z; give a `field_direction` in their plane",
    )
}
