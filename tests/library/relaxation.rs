//! Sliding to a minimum.

use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Config, Error, Model, Precision, SiteKind, System};
use std::f64::consts::FRAC_PI_2;

/// Along z at the bottom and along x at the top, with all free spins halfway.
fn hybrid(config: Config, anchoring: f64) -> System<'static> {
    let top = config.size[2] - 1;
    let site = |[_, _, z]: [usize; 3]| match z {
        0 => (SiteKind::Pinned(anchoring), [0.0, 0.0, 1.0]),
        _ if z == top => (SiteKind::Pinned(anchoring), [1.0, 0.0, 0.0]),
        _ => (SiteKind::Free, [1.0, 0.1, 1.0]),
    };
    let (kinds, spins): (Vec<_>, Vec<_>) = positions(config.size).map(site).unzip();
    let mut system = system_with(config.confined(true), &spins);
    system.set_sites(&kinds).unwrap();
    system
}

#[test]
fn a_hybrid_cell_reaches_its_known_energy_in_sweeps_that_grow_as_its_side() {
    for layers in [10, 40, 130] {
        for config in engines(Config::new([2, 2, layers])) {
            let mut system = hybrid(config, 1.0);
            let outcome = system.relax(1e-4, 100_000).unwrap();
            let bonds = layers as f64 - 1.0;
            let energy = -2.0 - bonds / (bonds - 1.0) * p2((FRAC_PI_2 / bonds).cos());
            assert_close(system.observe().unwrap().energy, energy, 2e-6);
            assert!(outcome.has_converged && outcome.sweeps < 8 * layers as u64, "{outcome:?}");
        }
    }
}

#[test]
fn every_bond_ends_lower_and_with_the_torque_that_the_reference_has() {
    for size in [[6, 4, 4], [6, 1, 4], [1, 1, 30]] {
        let base = double(size).coupling(0.7);
        let simple = [base, base.coupling(-1.3), base.model(Model::Heisenberg)];
        for config in simple.into_iter().chain(rich_bonds(base)).chain(polar_and_planar(base)) {
            let (mut system, mut twin) = twins(roomy(config));
            let mut energy = system.observe().unwrap().energy;
            for most in [1, 3, 30, 100_000] {
                let outcome = system.relax(1e-8, most).unwrap();
                let before = std::mem::replace(&mut energy, system.observe().unwrap().energy);
                assert!(energy <= before + 1e-13, "{config:?}: {before} rose to {energy}");
                twin.spins = system.spins();
                let torque = |site| {
                    if config.is_planar() { twin.torque(site)[2].abs() } else { norm(twin.torque(site)) }
                };
                let largest = twin.free_sites().into_iter().map(torque).fold(0.0, f64::max);
                assert_close(outcome.largest_torque, largest, 1e-11);
                assert_eq!(outcome.has_converged, largest <= 1e-8 * config.coupling.abs());
                assert!(
                    outcome.has_converged || outcome.sweeps == most && most < 100,
                    "{config:?}: {outcome:?}"
                );
            }
        }
    }
}

#[test]
fn a_tolerance_below_the_rounding_ends_soon_at_the_minimum() {
    for (precision, anchoring, floor) in
        [(Precision::F32, 1.0, 1e-5), (Precision::F64, 1.0, 1e-13), (Precision::F32, 1e6, 1.0)]
    {
        let mut system = hybrid(Config::new([4, 4, 40]).precision(precision), anchoring);
        let outcome = system.relax(0.0, u64::MAX).unwrap();
        assert!(
            !outcome.has_converged && outcome.sweeps < 2000 && outcome.largest_torque < floor,
            "{outcome:?}"
        );
        // The turn is even, so the two middle layers lie to either side of 45 degrees.
        let tilt = |layer: usize| system.spins()[16 * layer][2].abs().acos();
        assert_close(tilt(19) + tilt(20), FRAC_PI_2, 1e-3);
    }
}

#[test]
fn threads_ranks_and_fused_back_ends_give_the_same_bits() {
    for config in [Config::new([6, 4, 8]), rich_bonds(Config::new([6, 4, 8]))[1]].map(roomy) {
        let relaxed = |mut system: System| {
            furnish(&mut system);
            (system.relax(1e-3, 200).unwrap(), bits(&system.spins()))
        };
        let whole = relaxed(system(config));
        assert_eq!(relaxed(system(config.threads(3))), whole);
        if lebwohl::Backend::Avx2.is_available() {
            assert_eq!(relaxed(system(config.backend(lebwohl::Backend::Avx2))), whole);
        }
        let parts =
            on_ranks(&[0, 1, 5, 8], |slab, link| relaxed(System::new_slab(&config, slab, link).unwrap()));
        assert!(parts.iter().all(|(outcome, _)| *outcome == whole.0));
        assert_eq!(Vec::from_iter(parts.into_iter().flat_map(|(_, bits)| bits)), whole.1);
    }
}

#[test]
fn a_bad_tolerance_and_a_state_at_rest_change_nothing() {
    let mut system = system(Config::default());
    let before = saved(&system);
    for tolerance in [-1e-5, f64::NAN, f64::INFINITY] {
        assert_eq!(system.relax(tolerance, 10), Err(Error::Tolerance));
    }
    assert_eq!(system.relax(1e-5, 0).unwrap().sweeps, 0);
    assert_eq!(system.relax(100.0, 10).unwrap().sweeps, 0);
    assert_eq!(saved(&system), before);
}
