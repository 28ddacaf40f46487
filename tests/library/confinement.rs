use crate::support::*;
use lebwohl::{Config, SiteKind};

#[test]
fn a_cold_twisted_cell_relaxes_to_a_linear_twist() {
    let (size, twist) = ([4, 4, 12], 80.0_f64.to_radians());
    let along = |angle: f64| [angle.cos(), angle.sin(), 0.0];
    let spins: Vec<_> = positions(size).map(|[_, _, z]| along(if z == 11 { twist } else { 0.0 })).collect();
    let kinds: Vec<_> = positions(size)
        .map(|[_, _, z]| if z % 11 == 0 { SiteKind::Pinned(1.0) } else { SiteKind::Free })
        .collect();
    let mut system = system_with(Config::new(size).confined(true), &spins);
    system.set_sites(&kinds).unwrap();
    system.metropolis(0.1, 50).and_then(|_| system.brownian(0.0, 0.02, 4000)).unwrap();
    for ([_, _, z], spin) in positions(size).zip(system.spins()) {
        assert!(norm(cross(spin, along(twist * z as f64 / 11.0))) < 1e-3);
    }
}

#[test]
fn a_droplet_with_radial_anchoring_holds_a_central_defect() {
    let size = [20; 3];
    let offsets: Vec<Vector> =
        positions(size).map(|position| position.map(|coordinate| coordinate as f64 - 9.5)).collect();
    let kinds: Vec<_> = offsets
        .iter()
        .map(|&offset| if norm(offset) < 8.5 { SiteKind::Free } else { SiteKind::Pinned(1.0) })
        .collect();
    let mut system = system_with(Config::new(size).confined(true), &offsets);
    system.set_sites(&kinds).and_then(|()| system.randomize()).unwrap();
    for temperature in [1.1, 0.9, 0.6, 0.3, 0.1, 0.02] {
        system.metropolis(temperature, 2000).unwrap();
    }
    let mut orders = vec![0.0; system.sites()];
    system.local_order(Some(&mut orders), None).unwrap();
    let free = || (0..system.sites()).filter(|&site| kinds[site] == SiteKind::Free);
    let core: Vec<_> = free().filter(|&site| orders[site] < 0.7).collect();
    assert!(!core.is_empty() && core.iter().all(|&site| norm(offsets[site]) < 5.0), "{core:?}");
    let spins = system.spins();
    let radial: Vec<_> = free()
        .filter(|&site| norm(offsets[site]) > 6.0)
        .map(|site| p2(dot(spins[site], offsets[site]) / norm(offsets[site])))
        .collect();
    assert!(radial.iter().sum::<f64>() / radial.len() as f64 > 0.9);
}

#[test]
fn negative_anchoring_lays_spins_in_the_plane() {
    let size = [6, 6, 4];
    let kinds: Vec<_> = positions(size)
        .map(|[_, _, z]| if z == 0 { SiteKind::Pinned(-2.0) } else { SiteKind::Free })
        .collect();
    let mut system = system_with(Config::new(size).confined(true), &[[0.0, 0.0, 1.0]; 144]);
    system.set_sites(&kinds).and_then(|()| system.metropolis(0.1, 2000)).unwrap();
    assert!(system.observe().unwrap().order_tensor[2][2] < -0.45);
}

#[test]
fn taking_walls_and_fields_away_gives_the_bulk_back() {
    let (mut system, start) = twins(roomy(Config::default()));
    system.set_sites(&[SiteKind::Free; 512]).unwrap();
    system.set_field([0.0; 3], 0.0).and_then(|()| system.set_site_fields(None)).unwrap();
    let mut bulk = system_with(Config::default(), &start.spins);
    system.step(0.125, 10).and_then(|()| bulk.step(0.125, 10)).unwrap();
    assert_eq!(bits(&system.spins()), bits(&bulk.spins()));
}

#[test]
fn the_strongest_walls_and_fields_give_finite_results() {
    for config in methods(Config::new([4; 3])).into_iter().map(roomy).flat_map(engines) {
        for (anchoring, strength) in [(1e6, 0.0), (-1e6, 1e100), (1e-300, 1e-300)] {
            let mut system = system(config);
            let kinds: Vec<_> = (0..64)
                .map(|site| if site % 5 == 0 { SiteKind::Free } else { SiteKind::Pinned(anchoring) })
                .collect();
            system.set_sites(&kinds).and_then(|()| system.set_field([1.0; 3], strength)).unwrap();
            let dt = system.max_time_step().min(0.1);
            system
                .langevin(1.0, 1.0, dt, 5)
                .and_then(|()| system.overrelax(2))
                .and_then(|()| system.sample(1.0, 2))
                .and_then(|()| system.metropolis(1.0, 2))
                .unwrap();
            assert!(system.observe().unwrap().torque_squared.is_finite());
            system.spins().into_iter().for_each(|spin| assert_close(norm(spin), 1.0, 1e-6));
        }
    }
}
