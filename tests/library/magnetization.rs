use crate::support::*;
use lebwohl::{Config, SiteKind, System};

fn total(system: &System) -> f64 {
    norm(system.observe().unwrap().magnetization) * system.sites() as f64
}

#[test]
fn thermal_states_lose_their_magnetization_by_flips_alone() {
    for size in [[8, 8, 8], [10, 6, 4], [50, 50, 1], [24, 24, 24], [600, 1, 1]] {
        for (seed, temperature) in (1..).zip([0.1, 0.3, 0.7, 0.7, 0.7, 1.1, 1.1, 1.5]) {
            let mut system = system(Config::new(size).seed(seed));
            system.align([1.0, 2.0, 3.0]).and_then(|()| system.metropolis(temperature, 200)).unwrap();
            let (spins, before) = (system.spins(), system.observe().unwrap());
            system.minimize_magnetization().unwrap();
            assert!(total(&system) < 0.1, "{} on {size:?} at T = {temperature}", total(&system));
            assert!(
                system
                    .spins()
                    .iter()
                    .zip(spins)
                    .all(|(&new, old)| new == old || new == old.map(|part| -part))
            );
            let after = system.observe().unwrap();
            assert_eq!((after.energy, after.order), (before.energy, before.order));
        }
    }
}

#[test]
fn no_region_of_an_aligned_lattice_keeps_a_magnetization() {
    let size = [32; 3];
    let mut system = system(Config::new(size));
    system.align([0.0, 0.0, 1.0]).and_then(|()| system.minimize_magnetization()).unwrap();
    assert_eq!(total(&system), 0.0);
    let regions: [&dyn Fn([usize; 3]) -> usize; 5] =
        [&|[x, y, z]| x / 8 + y / 8 * 4 + z / 8 * 16, &|at| at[0], &|at| at[1], &|at| at[2], &|[x, y, z]| {
            (x + y + z) % 2
        }];
    for region_of in regions {
        let mut sums = [(0.0, 0.0); 64];
        for (position, spin) in positions(size).zip(system.spins()) {
            let (sum, count) = &mut sums[region_of(position)];
            (*sum, *count) = (*sum + spin[2], *count + 1.0);
        }
        assert!(sums.iter().all(|&(sum, count): &(f64, f64)| sum.abs() <= 4.5 * count.sqrt()));
    }
}

#[test]
fn flips_reach_a_chosen_magnetization() {
    let mut system = system_with(Config::default(), &data::spins("start", "0.7"));
    let director = system.observe().unwrap().director;
    let across = cross(director, [0.0, 0.0, 1.0]);
    for target in
        [director.map(|part| 0.5 * part), director.map(|part| -0.05 * part), across.map(|part| 0.1 * part)]
    {
        system.flip_toward(target).unwrap();
        assert!(rms_distance(&[system.observe().unwrap().magnetization], &[target]) < 0.2 / 512.0);
    }
}

#[test]
fn fixed_sites_are_neither_moved_nor_counted() {
    let (mut system, start) = twins(roomy(Config::new([12; 3])));
    system.align([1.0, 0.0, 0.0]).and_then(|()| system.randomize()).unwrap();
    system
        .metropolis(1.0, 20)
        .and_then(|_| system.overrelax(2))
        .and_then(|()| system.langevin(1.0, 0.5, 0.01, 5))
        .unwrap();
    system.minimize_magnetization().unwrap();
    assert!(total(&system) < 0.1);
    for ((after, before), kind) in system.spins().iter().zip(&start.spins).zip(&start.kinds) {
        assert_eq!(after == before, *kind != SiteKind::Free);
    }
}
