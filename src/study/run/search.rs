//! The search for a minimum of the energy.
//!
//! A small torque does not prove one, since a symmetric state may rest on a saddle. So the state is nudged and relaxed
//! again, for as long as that leads somewhere else.

use super::motion::{rounding, turning_rate};
use super::stir;
use crate::study::vector::{cross, dot, norm, plus, position, scaled};
use crate::{Descent, Relaxation, Result, SiteKind, System};
use core::array::from_fn;
use core::f64::consts::TAU;
use serde::{Deserialize, Serialize};

/// The turn that all free spins take together, about an axis that no symmetry has.
const COMMON_TURN: [f64; 3] = [0.02, 0.03, 0.01];
/// The size of the random turns that are added: for each of the longest waves along an axis, and for each site.
const RANDOM_TURN: f64 = 0.004;
const WAVES: usize = 8;
/// A state has gone somewhere else if a spin has turned by this many times the most that the nudge turned one.
const ESCAPE: f64 = 1.5;
const MOST_NUDGES: u64 = 12;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Descent")]
struct SavedDescent {
    sweeps: u64,
    is_over: bool,
    left: u64,
    damping: f64,
    angle: f64,
    lowest: f64,
    stale: u64,
    is_polishing: bool,
}

/// The state before the last nudge.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Held {
    spins: Vec<[f64; 3]>,
    energy: f64,
    /// The sine of the nudge's largest turn.
    turn: f64,
}

/// One that is under way. Its course does not depend on how it is cut into calls.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Search {
    #[serde(with = "SavedDescent")]
    descent: Descent,
    /// The sweeps of all descents.
    pub sweeps: u64,
    nudges: u64,
    held: Option<Held>,
    /// Whether a nudge has led back to the same state.
    pub is_over: bool,
}

/// [`System::relax`], with small nudges that take it off any saddle. All its relaxations together have `most_sweeps`.
pub fn relax_past_saddles(system: &mut System, tolerance: f64, most_sweeps: u64) -> Result<Relaxation> {
    let mut search = Search::default();
    search.proceed(system, tolerance, most_sweeps)?;
    search.end(system, tolerance)
}

/// Energies of `system` that differ by less than this are alike but for rounding.
pub(crate) fn energy_margin(system: &System, energy: f64) -> f64 {
    (8.0 * rounding(system)).max(1e-9) * energy.abs().max(turning_rate(system) / 12.0)
}

impl Search {
    /// Takes up to `most` more sweeps.
    pub fn proceed(&mut self, system: &mut System, tolerance: f64, most: u64) -> Result<()> {
        let end = self.sweeps.saturating_add(most);
        while !self.is_over && self.sweeps < end {
            let before = self.descent.sweeps;
            system.descend(&mut self.descent, tolerance, end - self.sweeps)?;
            self.sweeps += self.descent.sweeps - before;
            if self.descent.is_over {
                self.is_over = self.falls_back(system, true)? || self.nudges == MOST_NUDGES;
                if !self.is_over {
                    self.nudge(system)?;
                }
            }
        }
        Ok(())
    }

    /// Leaves `system` in the best state so far. One whose last nudge was cut short has not converged.
    pub fn end(&mut self, system: &mut System, tolerance: f64) -> Result<Relaxation> {
        self.falls_back(system, false)?;
        let mut outcome = system.relax(tolerance, 0)?;
        outcome.sweeps = self.sweeps;
        outcome.has_converged &= self.is_over;
        Ok(outcome)
    }

    /// Takes back the last nudge, unless that has led to a better state. Returns whether it has done so.
    fn falls_back(&mut self, system: &mut System, is_at_rest: bool) -> Result<bool> {
        let Some(held) = self.held.take() else { return Ok(false) };
        let gain = held.energy - system.observe()?.energy;
        let margin = energy_margin(system, held.energy);
        // Just beyond a threshold the spins turn far, and gain less than the rounding of the energy.
        let has_escaped = is_at_rest && largest_turn(&held.spins, &system.spins()) > ESCAPE * held.turn;
        if gain > margin || has_escaped && gain > -margin {
            return Ok(false);
        }
        system.set_spins(&held.spins).map(|()| true)
    }

    fn nudge(&mut self, system: &mut System) -> Result<()> {
        let spins = system.spins();
        let nudged = nudged(system, &spins, stir(system.config().seed, self.nudges));
        let (energy, turn) = (system.observe()?.energy, largest_turn(&spins, &nudged));
        self.held = Some(Held { spins, energy, turn });
        self.nudges += 1;
        self.descent = Descent::default();
        system.set_spins(&nudged)
    }
}

/// Noise at each site would hardly excite a long wave, so the spins also turn together, and in waves.
fn nudged(system: &System, spins: &[[f64; 3]], mut state: u64) -> Vec<[f64; 3]> {
    let mut random = || {
        state = stir(state, 0);
        [0, 21, 42].map(|shift| RANDOM_TURN * ((state >> shift & 0xf_ffff) as f64 / 524_288.0 - 1.0))
    };
    let size = system.config().size;
    let waves = size.map(|side| {
        let mut turns = vec![[0.0; 3]; side];
        for periods in 1..=WAVES.min(side / 2) {
            let [of_sine, of_cosine] = [random(), random()];
            for (at, turn) in turns.iter_mut().enumerate() {
                let (sin, cos) = libm::sincos(TAU * (periods * at) as f64 / side as f64);
                *turn = plus(plus(*turn, sin, of_sine), cos, of_cosine);
            }
        }
        turns
    });
    let turned = |(place, (&spin, kind)): (usize, (&[f64; 3], SiteKind))| {
        let (site, noise) = (position(size, place), random());
        let turn: [f64; 3] = from_fn(|part| {
            COMMON_TURN[part] + noise[part] + (0..3).map(|axis| waves[axis][site[axis]][part]).sum::<f64>()
        });
        let turn = if system.config().is_planar() { [0.0, 0.0, turn[1]] } else { turn };
        let moved = plus(spin, 1.0, cross(turn, spin));
        if kind == SiteKind::Free { scaled(1.0 / norm(moved), moved) } else { spin }
    };
    spins.iter().zip(system.site_kinds()).enumerate().map(turned).collect()
}

/// The sine of the largest angle between two states.
fn largest_turn(before: &[[f64; 3]], after: &[[f64; 3]]) -> f64 {
    let crosses = before.iter().zip(after).map(|(&before, &after)| cross(before, after));
    crosses.map(|cross| dot(cross, cross)).fold(0.0, f64::max).sqrt()
}
