//! Walls that leave whole blocks of sites dead, or like the bulk. The sweep treats each kind of block in its own way.

use crate::support::ranks::on_ranks;
use crate::support::reference::Reference;
use crate::support::*;
use lebwohl::{Config, Integrator, Model, Order, SiteKind, System};

const SIZES: [[usize; 3]; 4] = [[14, 14, 10], [68, 6, 8], [40, 1, 12], [4, 36, 8]];

/// A droplet, a film, a colloid and a few vacancies.
fn cells(size: [usize; 3], anchoring: f64) -> [Vec<SiteKind>; 4] {
    let squared_distance = |position: [usize; 3]| -> f64 {
        (0..3).map(|axis| ((2 * position[axis] + 1) as f64 / size[axis] as f64 - 1.0).powi(2)).sum()
    };
    let cell = |is_wall: &dyn Fn([usize; 3]) -> bool, wall: SiteKind| {
        positions(size).map(|position| if is_wall(position) { wall } else { SiteKind::Free }).collect()
    };
    let wall = SiteKind::Pinned(anchoring);
    [
        cell(&|position| squared_distance(position) > 0.5, wall),
        cell(&|[_, _, z]| z < 2 || z + 1 == size[2], wall),
        cell(&|position| squared_distance(position) < 0.2, wall),
        cell(&|[x, y, z]| (x + 5 * y + 11 * z) % 97 == 3, SiteKind::Empty),
    ]
}

fn all_cells(size: [usize; 3]) -> impl Iterator<Item = Vec<SiteKind>> {
    cells(size, 1.0).into_iter().chain(cells(size, -0.5).into_iter().take(3))
}

fn bonds(base: Config) -> [Config; 4] {
    let conic = base.integrator(Integrator::Conic);
    [conic, conic.chirality(0.3), base.model(Model::Heisenberg), base.p4(0.2).elastic(E7)]
}

fn confined(config: Config, kinds: &[SiteKind]) -> System<'static> {
    let mut system = system(config.confined(true));
    system.set_sites(kinds).unwrap();
    system
}

#[test]
fn measurements_are_those_of_the_plain_reference() {
    for size in SIZES {
        for (kinds, base) in
            all_cells(size).flat_map(|kinds| bonds(Config::new(size)).map(|base| (kinds.clone(), base)))
        {
            for strength in [0.0, 0.4] {
                let mut reference = Reference::new(base, system(base).spins());
                reference.kinds.clone_from(&kinds);
                reference.field = ([0.0, 0.6, 0.8], strength);
                let free = reference.free_sites();
                let mut energies = vec![0.0; kinds.len()];
                let mut torques = vec![[0.0; 3]; kinds.len()];
                for &site in &free {
                    energies[site] = reference.energy(site, reference.spins[site], 0.5);
                    torques[site] = reference.torque(site);
                }
                for config in engines(base) {
                    let mut system = confined(config, &kinds);
                    system.set_spins(&reference.spins).unwrap();
                    system.set_field(reference.field.0, strength).unwrap();
                    let mut found_torques = vec![[9.0; 3]; kinds.len()];
                    let mut found_energies = vec![9.0; kinds.len()];
                    system.torques_and_energies(Some(&mut found_torques), Some(&mut found_energies)).unwrap();
                    assert!(rms_distance(&found_torques, &torques) < 1e-5, "{config:?}");
                    for (found, expected) in found_energies.iter().zip(&energies) {
                        assert_close(*found, *expected, 2e-5);
                    }
                    let mean = energies.iter().sum::<f64>() / free.len() as f64;
                    assert_close(system.observe().unwrap().energy, mean, 1e-5);
                }
            }
        }
    }
}

#[test]
fn free_spins_follow_the_plain_reference_and_the_others_keep_their_bits() {
    for size in SIZES {
        for kinds in all_cells(size) {
            let base = double(size).integrator(Integrator::Conic).order(Order::Fourth);
            let start = system(base).spins();
            let mut reference = Reference::new(base, start.clone());
            reference.kinds.clone_from(&kinds);
            reference.runge_kutta(0.002, 5);
            for backend in backends() {
                let mut system = confined(base.backend(backend), &kinds);
                system.step(0.005, 2).unwrap();
                assert!(rms_distance(&system.spins(), &reference.spins) < 1e-7);
                system.sample(0.9, 2).and_then(|()| system.brownian(0.9, 0.002, 2)).unwrap();
                for ((now, before), kind) in system.spins().iter().zip(&start).zip(&kinds) {
                    assert_eq!(now == before, *kind != SiteKind::Free);
                }
            }
        }
    }
}

/// Without a coupling every trial is taken, so the spins show the random numbers alone.
#[test]
fn walls_do_not_change_which_random_numbers_a_site_gets() {
    for (size, config) in SIZES.into_iter().flat_map(|size| {
        engines(Config::new(size).coupling(0.0)).into_iter().map(move |config| (size, config))
    }) {
        let mut bulk = system(config);
        bulk.metropolis(1.0, 3).unwrap();
        let expected = bulk.spins();
        bulk.randomize().unwrap();
        for kinds in all_cells(size) {
            let mut system = confined(config, &kinds);
            assert_eq!(system.metropolis(1.0, 3), Ok(1.0));
            for ((found, expected), kind) in system.spins().iter().zip(&expected).zip(&kinds) {
                assert_eq!(found == expected, *kind == SiteKind::Free);
            }
            // The streams of dead planes have advanced too.
            system.set_sites(&vec![SiteKind::Free; kinds.len()]).and_then(|()| system.randomize()).unwrap();
            assert!(system.spins() == bulk.spins());
        }
    }
}

/// The spins, and all that was measured.
fn outcome(system: &mut System, kinds: &[SiteKind]) -> (Vec<u64>, String) {
    let plane = kinds.len() / system.config().size[2];
    system.set_sites(&kinds[system.planes().start * plane..system.planes().end * plane]).unwrap();
    system.sample(0.9, 3).and_then(|()| system.step(0.005, 3)).unwrap();
    let numbers = (system.metropolis(0.9, 2), system.observe(), system.max_time_step());
    (bits(&system.spins()), format!("{numbers:?}"))
}

#[test]
fn back_ends_threads_and_ranks_give_the_same_bits() {
    for size in SIZES {
        for kinds in all_cells(size) {
            for config in bonds(Config::new(size).confined(true)) {
                let expected = outcome(&mut system(config), &kinds);
                // The portable one may not fuse its multiply-adds.
                for backend in backends().into_iter().skip(1) {
                    assert!(outcome(&mut system(config.backend(backend)), &kinds) == expected, "{config:?}");
                }
                assert!(outcome(&mut system(config.threads(3)), &kinds) == expected, "{config:?}");
                let slabs = on_ranks(&[0, 1, 5, size[2]], |slab, link| {
                    outcome(&mut System::new_slab(&config, slab, link).unwrap(), &kinds)
                });
                assert!(slabs.iter().all(|slab| slab.1 == expected.1), "{config:?}");
                assert!(slabs.into_iter().flat_map(|slab| slab.0).eq(expected.0), "{config:?}");
            }
        }
    }
}

#[test]
fn a_wavefront_through_a_droplet_gives_the_bits_of_plain_sweeps() {
    let config = Config::new([48; 3]).confined(true);
    let [droplet, ..] = cells(config.size, 1.0);
    // Shares of two planes are too thin for a wavefront.
    assert!(outcome(&mut system(config), &droplet) == outcome(&mut system(config.threads(24)), &droplet));
}

#[test]
fn new_or_restored_walls_replace_the_old_ones_whole() {
    let config = Config::new(SIZES[0]).confined(true);
    let [droplet, film, colloid, _] = cells(config.size, 2.0);
    let expected = outcome(&mut system(config), &colloid);
    assert!(outcome(&mut confined(config, &droplet), &colloid) == expected);

    let (mut first, mut second) = (confined(config, &colloid), confined(config, &film));
    second.restore(&saved(&first)).unwrap();
    first.sample(0.9, 2).and_then(|()| second.sample(0.9, 2)).unwrap();
    assert_eq!(saved(&first), saved(&second));
}
