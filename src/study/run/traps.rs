//! States that a run cannot leave by itself: a tangle of defects, and a saddle at T = 0.

use crate::study::vector::{cross, dot, norm, place, plus, position};
use crate::{Model, Result, SiteKind, System};

/// Above this mean bond a lattice in three dimensions is well ordered. Its order is then above that mean too.
const COLD_BOND: f64 = 0.48;
/// An order below this part of the mean bond is that of a trapped state.
const TRAPPED: f64 = 0.8;
/// With this part of its sites bonded, a diluted lattice is far from falling into pieces.
const WELL_BONDED: f64 = 0.75;
/// The turn that all free spins take together, about an axis that no symmetry has.
const NUDGE: [f64; 3] = [0.02, 0.03, 0.01];
/// Energies that differ by less than this part of their size are alike.
const ALIKE: f64 = 1e-7;

/// Whether the ground state of `system` is uniform, whatever its uniform fields.
pub fn orders_uniformly(system: &System) -> bool {
    let config = system.config();
    let is_bulk = bonded_part(system).is_some_and(|part| part >= WELL_BONDED);
    let is_ferroic = config.coupling > 0.0 && config.p1 >= 0.0 && config.p4 >= 0.0;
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
        _ => 1.13,
    };
    // A plane has about half of that, and a chain no order.
    let share = [0.0, 0.0, 0.5, 1.0][dimensions];
    let dilution = bonded_part(system).unwrap_or(1.0);
    share * dilution * config.coupling * (in_three + 0.6 * config.p4 + 1.45 * config.p1)
}

/// The order of a bulk and the least that its bonds imply, if it is far below that.
pub fn missing_order(system: &System) -> Option<[f64; 2]> {
    let config = system.config();
    let [shortest, longest] = [config.size.into_iter().min()?, config.size.into_iter().max()?];
    // In a thin lattice long waves take the order away, and no trap is needed.
    if !orders_uniformly(system) || shortest < 4 || longest > 4 * shortest {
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

/// If `system` rests on a saddle, has it slide off, for up to `most` steps. Any other state stays as it is.
///
/// Noise at each site would hardly excite a long wave, so all spins are turned together.
pub fn leave_saddle(system: &mut System, most: u64) -> Result<()> {
    let before = system.observe()?;
    let dt = system.max_time_step() / 2.0;
    let is_at_rest = dt < 1e300 && before.torque_squared * dt * dt < 1e-13;
    if !is_at_rest {
        return Ok(());
    }
    let mut trial = system.try_clone()?;
    nudge(&mut trial)?;
    let margin = ALIKE * before.energy.abs().max(1e-3 / dt);
    let mut energy = trial.observe()?.energy;
    for _ in 0..most.div_ceil(100) {
        trial.brownian(0.0, dt, 100)?;
        let earlier = core::mem::replace(&mut energy, trial.observe()?.energy);
        if earlier - energy < 0.1 * margin {
            break;
        }
    }
    if energy < before.energy - 10.0 * margin { system.set_spins(&trial.spins()) } else { Ok(()) }
}

fn nudge(system: &mut System) -> Result<()> {
    let axis = if system.config().is_planar() { [0.0, 0.0, norm(NUDGE)] } else { NUDGE };
    let mut spins = system.spins();
    for (spin, kind) in spins.iter_mut().zip(system.site_kinds()) {
        if kind == SiteKind::Free {
            *spin = plus(*spin, 1.0, cross(axis, *spin));
        }
    }
    system.set_spins(&spins)
}
