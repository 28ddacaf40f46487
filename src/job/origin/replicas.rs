//! Whether some systems can be replicas, and whether they are realizations of disorder.

use super::Origin;
use super::conditions::{short_hash, wall_numbers};
use crate::System;
use crate::job::keys::common::REALIZATIONS;
use crate::job::keys::lattice::INPUT;
use crate::study::Refusal;
use crate::study::cell::recognize::have_same_walls;
use crate::study::refusal::require;
use crate::study::settings::Settings;
use crate::study::statistics::FEWEST_RUNS;
use std::collections::HashSet;

/// The disorder of some replicas, and what their results should say of it.
#[derive(Default)]
pub struct Realizations {
    /// Whether the replicas differ in it.
    pub differ: bool,
    pub findings: Vec<String>,
    /// The warning that they are few.
    pub few: Option<String>,
    /// The warning that some are the same.
    pub repeated: Option<String>,
}

impl Realizations {
    pub fn of(systems: &[System], origin: &Origin, settings: &Settings) -> Self {
        let is_disordered = settings.is_on(&REALIZATIONS) || origin.specimen.is_disordered();
        let mut own = Self { differ: is_disordered && !share_their_walls(systems), ..Self::default() };
        if own.differ {
            own.count(systems);
            if settings.is_given(&INPUT) && has_sites_of_its_own(&systems[0], origin) {
                let note = "note: all have the sites of `input`, so the errors leave out the scatter from any disorder in that file";
                own.findings.push(note.into());
            }
        } else if is_disordered {
            own.findings.push(one_realization("give `replicas`, and no `disorder_seed`"));
        }
        if systems[0].has_particles() {
            let liquid =
                systems[0].liquid_kinds().into_iter().filter(|&kind| kind == crate::SiteKind::Free).count();
            let inside = systems[0].free_sites() - liquid as u64;
            own.findings.push(format!(
                "note: the energy and the order are means over all {} free sites, of which {inside} are inside particles; \
                 defects, profiles and pictures leave those out",
                systems[0].free_sites()
            ));
        } else if systems[0].has_strengths() {
            let note =
                "note: each site keeps its strength, so the species can neither mix further nor separate";
            own.findings.push(note.into());
        }
        own
    }

    fn count(&mut self, systems: &[System]) {
        let count = systems.len();
        let distinct = count_realizations(systems);
        self.findings.push(format!(
            "the {count} replicas are realizations of the disorder, and the errors come from their scatter"
        ));
        if count < FEWEST_RUNS {
            let warning =
                "the scatter of so few realizations gives a rough error; use `replicas = 4` at least";
            self.few = Some(warning.into());
        }
        if distinct < count {
            self.repeated = Some(format!(
                "the {count} replicas have only {distinct} different realizations, so the errors are too small; give each its own"
            ));
        }
    }
}

pub fn one_realization(remedy: &str) -> String {
    format!(
        "note: this is one realization of the disorder, and the errors leave out the scatter between those; for that {remedy}"
    )
}

/// Whether it has pinned or empty sites, or strengths, that no setting has made.
fn has_sites_of_its_own(system: &System, Origin { specimen, .. }: &Origin) -> bool {
    let has_fixed_sites = system.free_sites() < system.sites() as u64;
    let has_own_walls = has_fixed_sites && !specimen.has_walls() && !specimen.disorder.takes_sites();
    has_own_walls || system.has_strengths() && !system.has_particles() && specimen.disorder.solute == 0.0
}

/// How many of them differ in their walls, site fields or strengths.
fn count_realizations(systems: &[System]) -> usize {
    let hash = |system: &System| {
        let fields = system.site_fields().into_iter().flatten().flatten().flatten();
        short_hash(wall_numbers(system).chain(fields).chain(system.strengths().into_iter().flatten()))
    };
    HashSet::<String>::from_iter(systems.iter().map(hash)).len()
}

/// Whether all have the same walls, site fields and strengths.
fn share_their_walls(systems: &[System]) -> bool {
    systems[1..].iter().all(|system| {
        system.site_fields() == systems[0].site_fields()
            && system.strengths() == systems[0].strengths()
            && have_same_walls(system, &systems[0])
    })
}

/// Those that `are_realizations` may differ in their walls and site fields.
pub fn check_replicas(systems: &[System], are_realizations: bool) -> Result<(), Refusal> {
    let settings =
        |system: &System| (system.config().seed(0).threads(1), system.field(), system.polar_field());
    require(
        systems.iter().all(|system| settings(system) == settings(&systems[0])),
        "the replicas have different settings or fields; make them alike but for their seeds",
    )?;
    require(
        are_realizations || share_their_walls(systems),
        "the replicas have different settings, walls or fields; make them alike but for their seeds, or say that they are `realizations` of disorder",
    )?;
    require(
        HashSet::<u64>::from_iter(systems.iter().map(|system| system.config().seed)).len() == systems.len(),
        "two replicas have the same seed, and would make the same run; give each its own",
    )
}
