//! The sums for the helicity modulus.

use crate::support::reference::{bond_energy, cross, dot};
use crate::support::*;
use lebwohl::{Config, Error, Model, SiteKind};

/// By `angle`, about the axis with this number.
fn turned(spin: Vector, axis: usize, angle: f64) -> Vector {
    let unit = [0, 1, 2].map(|other| f64::from(other == axis));
    let (across, along) = (cross(unit, spin), dot(unit, spin));
    [0, 1, 2].map(|part| {
        angle.cos() * (spin[part] - along * unit[part]) + angle.sin() * across[part] + along * unit[part]
    })
}

#[test]
fn they_are_the_slopes_and_curvatures_of_the_reference_under_a_twist() {
    for size in [[6, 4, 4], [2, 2, 4], [34, 4, 2], [6, 1, 4], [1, 6, 4], [6, 4, 1], [1, 1, 30]] {
        let base = double(size).coupling(0.7);
        let bonds = [base, base.model(Model::Heisenberg), base.p4(0.3), base.p4(0.3).p1(-0.4)];
        let all = bonds.into_iter().flat_map(|config| [config, roomy(config)]);
        for config in
            all.flat_map(|config| backends().into_iter().map(move |backend| config.backend(backend)))
        {
            let (system, twin) = twins(config.threads(2));
            let sums = system.stiffness_sums().unwrap();
            for along in 0..3 {
                let bond = |(site, mut ahead): (usize, [usize; 3]), axis, angle| {
                    ahead[along] = (ahead[along] + 1) % size[along];
                    let other = ahead[0] + size[0] * (ahead[1] + size[1] * ahead[2]);
                    let [one, two] = [site, other].map(|end| twin.kinds[end]);
                    let counts = size[along] > 1 && (one == SiteKind::Free || two == SiteKind::Free);
                    let (spin, next) = (twin.spins[site], turned(twin.spins[other], axis, angle));
                    let energy = match config.model {
                        Model::Heisenberg => -dot(spin, next),
                        _ => bond_energy(&config, spin, next, [1.0, 0.0, 0.0]),
                    };
                    let weight = |kind: SiteKind, end: usize| {
                        if kind == SiteKind::Free { twin.strengths[end] } else { kind.code().1 }
                    };
                    f64::from(counts) * config.coupling * weight(one, site) * weight(two, other) * energy
                };
                let energy = |axis, angle| {
                    positions(size).enumerate().map(|site| bond(site, axis, angle)).sum::<f64>()
                };
                let curvature = (0..3)
                    .map(|axis| (energy(axis, 1e-4) - 2.0 * energy(axis, 0.0) + energy(axis, -1e-4)) / 1e-8);
                assert_close(sums.curvature[along], curvature.sum(), 1e-4);
                for axis in 0..3 {
                    assert_close(
                        sums.torque[along][axis],
                        (energy(axis, 1e-5) - energy(axis, -1e-5)) / 2e-5,
                        1e-6,
                    );
                }
            }
        }
    }
}

#[test]
fn a_bond_with_a_direction_is_refused() {
    for config in [Config::default().chirality(0.1), Config::default().elastic([1.5, 1.0, 2.0])] {
        assert_eq!(system(config).stiffness_sums(), Err(Error::DirectedBond));
    }
}
