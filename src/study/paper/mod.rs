//! The figures and claims of M. P. Allen, arXiv cond-mat/0509271, measured afresh on 8×8×8.

mod averages;
mod fluctuations;
mod precession;

use super::Refusal;
use super::plot::Panel;
use crate::{Config, System};

type MakeFigure = fn(Config) -> Result<Figure, Refusal>;

/// What makes each of the three.
pub const FIGURES: [MakeFigure; 3] = [averages::figure, fluctuations::figure, precession::figure];

pub struct Figure {
    pub title: &'static str,
    pub csv: String,
    pub panels: Vec<Panel<'static>>,
    /// What the paper says, and what was measured.
    pub claims: Vec<(&'static str, String)>,
}

/// Brings a system from an aligned start to equilibrium.
fn equilibrate(system: &mut System, temperature: f64) -> crate::Result<()> {
    system.align([0.0, 0.0, 1.0])?;
    system.metropolis(temperature, 3000).map(drop)
}

/// An equilibrium state whose energy is near the mean, so that dynamics from it has about that temperature.
fn typical_state(system: &mut System, temperature: f64) -> crate::Result<Vec<[f64; 3]>> {
    equilibrate(system, temperature)?;
    let mut states = Vec::new();
    for _ in 0..101 {
        system.metropolis(temperature, 100)?;
        states.push((system.observe()?.energy, system.spins()));
    }
    states.sort_by(|a, b| a.0.total_cmp(&b.0));
    system.set_spins(&states[states.len() / 2].1)?;
    system.minimize_magnetization()?;
    Ok(system.spins())
}

fn listed(values: &[f64], decimals: usize) -> String {
    values.iter().map(|value| format!("{value:.decimals$}")).collect::<Vec<_>>().join(", ")
}
