//! States that a run cannot leave by itself: a tangle of defects, and a saddle at T = 0.

use super::{Motion, relax_past_saddles};
use crate::study::vector::{dot, norm, place, position};
use crate::study::{Cell, Run, molecules};
use crate::{Model, Result, SiteKind, System};

/// Above this mean bond a lattice in three dimensions is well ordered. Its order is then above that mean too.
const COLD_BOND: f64 = 0.48;
/// An order below this part of the mean bond is that of a trapped state.
const TRAPPED: f64 = 0.8;
/// With this part of its sites bonded, a diluted lattice is far from falling into pieces.
const WELL_BONDED: f64 = 0.75;

/// Whether the ground state of `system` is uniform, whatever its uniform fields.
pub fn orders_uniformly(system: &System) -> bool {
    let config = system.config();
    let is_bulk = bonded_part(system).is_some_and(|part| part >= WELL_BONDED);
    let is_ferroic =
        config.coupling > 0.0 && config.p1 >= 0.0 && config.p4 >= 0.0 && molecules::prefer_parallel(config);
    is_bulk && is_ferroic && config.chirality == 0.0 && config.flexo == 0.0 && system.site_fields().is_none()
}

/// The mean strength of all sites, of which none counts for more than 1. None if some are pinned or have a negative
/// strength, since those frustrate the order, where empty and weak ones only dilute it.
fn bonded_part(system: &System) -> Option<f64> {
    if system.free_sites() == system.sites() as u64 && !system.has_strengths() {
        return Some(1.0);
    }
    let strengths = system.strengths();
    let part =
        |(place, kind): (usize, SiteKind)| match (kind, strengths.as_ref().map_or(1.0, |all| all[place])) {
            (SiteKind::Empty, _) => Some(0.0),
            (SiteKind::Free, strength) if strength >= 0.0 => Some(strength.min(1.0)),
            _ => None,
        };
    let sum: Option<f64> = system.site_kinds().into_iter().enumerate().map(part).sum();
    Some(sum? / system.sites() as f64)
}

/// About the temperature below which such a system orders.
pub fn ordering_temperature(system: &System) -> f64 {
    let config = system.config();
    let dimensions = config.size.iter().filter(|&&side| side > 1).count();
    let in_three = match config.model {
        Model::Heisenberg => 1.45,
        _ if config.is_planar() => 1.66,
        _ => 1.13 * molecules::gain_in_temperature(config),
    };
    // A plane has about half of that, and a chain no order.
    let share = [0.0, 0.0, 0.5, 1.0][dimensions];
    let dilution = bonded_part(system).unwrap_or(1.0);
    share * dilution * config.coupling * (in_three + 0.6 * config.p4 + 1.45 * config.p1)
}

/// The order of a bulk and the least that its bonds imply, if it is far below that.
fn missing_order(system: &System) -> Option<[f64; 2]> {
    let config = system.config();
    let [shortest, longest] = [config.size.into_iter().min()?, config.size.into_iter().max()?];
    // In a thin lattice long waves take the order away, and no trap is needed.
    if !orders_uniformly(system)
        || shortest < 4
        || longest > 4 * shortest
        || molecules::favours_another_axis(config)
    {
        return None;
    }
    let state = system.observe().ok()?;
    let order = if config.model == Model::Heisenberg { norm(state.magnetization) } else { state.order };
    // No bond is larger than 1, and none is cold without a low energy.
    if order > TRAPPED || state.energy > -3.0 * COLD_BOND * config.coupling {
        return None;
    }
    let bond = mean_bond(system);
    (bond > COLD_BOND && order < TRAPPED * bond).then_some([order, bond])
}

/// The mean over the bonds of free sites of what the order is the mean of, for spins that are far apart.
fn mean_bond(system: &System) -> f64 {
    let config = system.config();
    let spins = system.spins();
    let kinds = system.site_kinds();
    let (mut sum, mut count) = (0.0, 0.0);
    for (index, &spin) in spins.iter().enumerate().filter(|&(index, _)| kinds[index] == SiteKind::Free) {
        for axis in 0..3 {
            let mut next = position(config.size, index);
            next[axis] = (next[axis] + 1) % config.size[axis];
            let next = place(config.size, next);
            if kinds[next] != SiteKind::Free {
                continue;
            }
            let cosine = dot(spin, spins[next]);
            count += 1.0;
            sum += match config.model {
                Model::Heisenberg => cosine,
                _ if config.is_planar() => 2.0 * cosine * cosine - 1.0,
                _ => 1.5 * cosine * cosine - 0.5,
            };
        }
    }
    sum / count
}

/// If `system` rests on a saddle, has it slide off, for up to `most` sweeps. Any other state stays as it is.
pub fn leave_saddle(system: &mut System, most: u64) -> Result<()> {
    // Molecules have only Monte Carlo, whose trials leave a saddle by themselves.
    if !system.config().has_molecules() && system.relax(Motion::USUAL_TOLERANCE, 0)?.has_converged {
        relax_past_saddles(system, Motion::USUAL_TOLERANCE, most)?;
    }
    Ok(())
}

/// What is wrong with the last state of a run. A part of a scan keeps this in place of that state.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Verdict {
    missing_order: Option<[f64; 2]>,
    lost_twist: Option<String>,
}

impl Verdict {
    pub fn of(run: &Run, cell: Option<Cell>) -> Self {
        Self { missing_order: run.missing_order(), lost_twist: run.lost_twist(cell) }
    }
}

impl Run {
    pub(super) fn missing_order(&self) -> Option<[f64; 2]> {
        self.verdict.as_ref().map_or_else(|| missing_order(&self.system), |verdict| verdict.missing_order)
    }

    pub(super) fn lost_twist(&self, cell: Option<Cell>) -> Option<String> {
        self.verdict
            .as_ref()
            .map_or_else(|| cell?.lost_twist(&self.system), |verdict| verdict.lost_twist.clone())
    }
}
