//! The torques and energies of pinned sites.

use crate::support::*;
use lebwohl::{Config, Error, Model, SiteKind, System};

fn reactions(system: &System) -> (Vec<[f64; 3]>, Vec<f64>) {
    let (mut torques, mut energies) = (vec![[9.0; 3]; system.sites()], vec![9.0; system.sites()]);
    system.wall_reactions(Some(&mut torques), Some(&mut energies)).unwrap();
    (torques, energies)
}

#[test]
fn a_pinned_site_feels_its_free_neighbours_as_in_the_reference() {
    for size in [[6, 4, 4], [2, 2, 4], [6, 1, 4], [1, 6, 4], [6, 4, 1], [1, 1, 30]] {
        let base = double(size).coupling(0.7);
        let models =
            [base, base.model(Model::Heisenberg), base.chirality(0.4)].into_iter().chain(rich_bonds(base));
        for config in models
            .flat_map(|config| backends().into_iter().map(move |backend| roomy(config).backend(backend)))
        {
            let (system, twin) = twins(config.threads(2));
            let (torques, energies) = reactions(&system);
            // A free spin with no field, among its free neighbours alone.
            let mut bare = reference::Reference::new(config, twin.spins.clone());
            bare.kinds = twin
                .kinds
                .iter()
                .map(|&kind| if kind == SiteKind::Free { kind } else { SiteKind::Empty })
                .collect();
            for (site, kind) in twin.kinds.iter().enumerate() {
                let anchoring = if let SiteKind::Pinned(anchoring) = kind { *anchoring } else { 0.0 };
                assert_close(energies[site], anchoring * bare.energy(site, bare.spins[site], 1.0), 1e-12);
                for (found, expected) in torques[site].into_iter().zip(bare.torque(site)) {
                    assert_close(found, anchoring * expected, 1e-12);
                }
            }
            assert!(energies.iter().any(|&energy| energy != 0.0));
        }
    }
}

#[test]
fn the_walls_of_a_twisted_cell_feel_the_slope_of_its_energy() {
    let (size, twist) = ([4, 4, 10], 1.0_f64);
    let mut system = system(double(size).confined(true));
    let kind = |[_, _, z]: [usize; 3]| match z {
        0 | 8 => SiteKind::Pinned(1.0),
        9 => SiteKind::Empty,
        _ => SiteKind::Free,
    };
    system.set_sites(&Vec::from_iter(positions(size).map(kind))).unwrap();
    // The free spins start untwisted, and find their own helix.
    let angle = |z: usize| if z == 8 { twist } else { 0.0 };
    system
        .set_spins(&Vec::from_iter(positions(size).map(|[_, _, z]| [angle(z).cos(), angle(z).sin(), 0.0])))
        .unwrap();
    system.brownian(0.0, 0.01, 10_000).unwrap();
    // A column of eight bonds has the energy -8 P2(cos(twist / 8)). dH/ds x s points against the turn that raises it.
    let slope = 1.5 * (2.0 * twist / 8.0).sin();
    let (torques, _) = reactions(&system);
    for (z, expected) in [(0, slope), (8, -slope)] {
        assert_close(torques[16 * z..][..16].iter().map(|torque| torque[2]).sum(), 16.0 * expected, 1e-9);
    }
}

#[test]
fn a_system_without_room_for_walls_is_refused() {
    assert_eq!(system(Config::default()).wall_reactions(None, None), Err(Error::NotConfined));
}
