//! What the studies need to know of biaxial molecules.

use crate::{Config, Observables, SiteKind, System};

/// The factors on P₂ in a bond, for the long axes and for the other pair that has the larger one.
fn couplings(config: &Config) -> [f64; 2] {
    let [gamma, lambda] = config.biaxial;
    [1.0 - lambda, 2.0 * lambda + 2.0 * gamma.abs()]
}

/// Whether another axis than the long one is the most strongly bound to its like, and so orders first.
pub fn favours_another_axis(config: &Config) -> bool {
    let [long, other] = couplings(config);
    other > long + 1e-3
}

/// About the factor by which they order at a higher temperature than spins do.
pub fn gain_in_temperature(config: &Config) -> f64 {
    couplings(config)[1].max(1.0 + config.biaxial[1])
}

/// Whether two molecules are best off side by side with all their axes.
pub fn prefer_parallel(config: &Config) -> bool {
    let [gamma, lambda] = config.biaxial;
    lambda >= 0.999 * gamma * gamma
}

/// The values of [`BIAXIAL_ORDERS`](super::quantities::BIAXIAL_ORDERS).
pub fn biaxial_orders(state: &Observables) -> [f64; 3] {
    [state.phase_biaxiality, state.molecular_biaxiality, state.biaxial_order]
}

/// The spins, with the short axes where there are any.
pub fn set_axes(
    system: &mut System,
    spins: &[[f64; 3]],
    short_axes: Option<&[[f64; 3]]>,
) -> crate::Result<()> {
    match short_axes.filter(|_| system.config().has_molecules()) {
        Some(short_axes) => system.set_molecules(spins, short_axes),
        None => system.set_spins(spins),
    }
}

/// The axis of the box that is the furthest from some `spins` on the whole.
pub fn furthest_axis<'a>(spins: impl Iterator<Item = &'a [f64; 3]> + Clone) -> [f64; 3] {
    let nearness = |axis: usize| spins.clone().map(|spin| spin[axis] * spin[axis]).sum::<f64>();
    let furthest = (0..3).min_by(|&a, &b| nearness(a).total_cmp(&nearness(b)));
    [0, 1, 2].map(|axis| f64::from(Some(axis) == furthest))
}

/// Turns the short axes, if there are any, towards one axis of the box, so that they start with few defects too.
pub fn comb(system: &mut System) -> crate::Result<()> {
    if !system.config().has_molecules() {
        return Ok(());
    }
    let (spins, kinds) = (system.spins(), system.site_kinds());
    let common = furthest_axis(
        spins.iter().zip(&kinds).filter(|(_, kind)| **kind == SiteKind::Free).map(|(spin, _)| spin),
    );
    let short = |spin: &[f64; 3]| match super::vector::dot(*spin, common).abs() < 0.999 {
        true => common,
        false => furthest_axis([spin].into_iter()),
    };
    system.set_molecules(&spins, &Vec::from_iter(spins.iter().map(short)))
}
