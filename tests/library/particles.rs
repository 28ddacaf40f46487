//! Smooth particles and their forces.

use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Config, Error, Particle, SiteKind, System};

const EDGE: f64 = 3.0;
/// Two overlap, one lies across the periodic faces, and one has its centre on a site of another image.
const PARTICLES: [Particle; 4] = [
    Particle { centre: [4.3, 3.9, 5.2], radius: 2.4, anchoring: 1.5 },
    Particle { centre: [4.9, 4.6, 5.55], radius: 2.0, anchoring: 1.5 },
    Particle { centre: [-0.4, 9.7, 0.2], radius: 2.5, anchoring: -0.8 },
    Particle { centre: [28.0, -13.0, 3.0], radius: 1.7, anchoring: 0.0 },
];

fn with_particles(mut system: System) -> System {
    furnish(&mut system);
    system.set_particles(&PARTICLES, EDGE).unwrap();
    system
}

fn forces(system: &System) -> [Vector; 4] {
    let mut forces = [[9.0; 3]; 4];
    system.particle_forces(&PARTICLES, EDGE, &mut forces).unwrap();
    forces
}

fn whole_energy(system: &System) -> f64 {
    system.observe().unwrap().energy * system.free_sites() as f64
}

#[test]
fn each_free_site_gets_the_strength_and_the_tensor_of_the_formula() {
    for size in [[12, 10, 8], [12, 10, 1], [1, 10, 8], [1, 1, 8]] {
        let system = with_particles(system(roomy(double(size))));
        let kinds = random_kinds(system.sites(), 1);
        let (strengths, tensors) = (system.strengths().unwrap(), system.site_fields().unwrap());
        for (place, site) in positions(size).enumerate().filter(|&(place, _)| kinds[place] == SiteKind::Free)
        {
            let (mut strength, mut tensor) = (1.0, [[0.0; 3]; 3]);
            for Particle { centre, radius, anchoring } in PARTICLES {
                let offset: Vector = std::array::from_fn(|axis| {
                    let (gap, side) = (site[axis] as f64 - centre[axis], size[axis] as f64);
                    if size[axis] == 1 { 0.0 } else { gap - side * (gap / side).round() }
                });
                let u = ((norm(offset) - radius) / EDGE + 0.5).clamp(0.0, 1.0);
                strength *= 10.0 * u.powi(3) - 15.0 * u.powi(4) + 6.0 * u.powi(5);
                let hold = anchoring * (30.0 * u.powi(2) - 60.0 * u.powi(3) + 30.0 * u.powi(4)) / EDGE;
                for (i, j) in (0..9).map(|entry| (entry / 3, entry % 3)).filter(|_| hold != 0.0) {
                    tensor[i][j] -=
                        hold * (3.0 * offset[i] * offset[j] / dot(offset, offset) - f64::from(i == j));
                }
            }
            assert_close(strengths[place], strength, 1e-13);
            assert!(rms_distance(&tensors[place], &tensor) < 1e-13);
        }
        assert_eq!(
            system.free_sites() as usize,
            kinds.iter().filter(|&&kind| kind == SiteKind::Free).count()
        );
    }
}

#[test]
fn the_force_is_minus_the_slope_of_the_energy_for_every_bond() {
    for size in [[12, 10, 8], [12, 1, 8], [1, 10, 8], [1, 1, 8]] {
        let base = double(size).coupling(0.7);
        for config in
            [base, base.coupling(-1.0)].into_iter().chain(rich_bonds(base)).chain(polar_and_planar(base))
        {
            let mut system = with_particles(system(roomy(config)));
            let found = forces(&system);
            for (number, axis) in (0..12).map(|part| (part / 3, part % 3)) {
                let [ahead, behind] = [1e-5, -1e-5].map(|shift| {
                    let mut moved = PARTICLES;
                    moved[number].centre[axis] += shift;
                    system.set_particles(&moved, EDGE).unwrap();
                    whole_energy(&system)
                });
                assert_close(found[number][axis], (behind - ahead) / 2e-5, 1e-6);
            }
            assert!(found.iter().all(|&force| norm(force) > 1e-3) || size == [1, 1, 8]);
        }
    }
}

#[test]
fn threads_ranks_and_fused_back_ends_give_the_same_forces() {
    let config = roomy(rich_bonds(Config::new([12, 10, 8]))[1]);
    // More than one round of gathering holds.
    let crowd = Vec::from_iter((0..23).map(|number| Particle {
        centre: [1.7, 2.3, 0.9].map(|step| step * f64::from(number)),
        ..PARTICLES[0]
    }));
    let outcome = |mut system: System| {
        furnish(&mut system);
        system.set_particles(&crowd, EDGE).unwrap();
        system.sample(0.8, 2).unwrap();
        let mut forces = vec![[0.0; 3]; crowd.len()];
        system.particle_forces(&crowd, EDGE, &mut forces).unwrap();
        (bits(&forces), system.max_time_step())
    };
    let whole = outcome(system(config));
    assert_eq!(outcome(system(config.threads(3))), whole);
    if lebwohl::Backend::Avx2.is_available() {
        assert_eq!(outcome(system(config.backend(lebwohl::Backend::Avx2))), whole);
    }
    let parts = on_ranks(&[0, 1, 5, 8], |slab, link| {
        outcome(System::new_slab(&config.threads(2), slab, link).unwrap())
    });
    assert!(parts.iter().all(|part| *part == whole));
}

#[test]
fn version_4_of_the_checkpoint_brings_particles_back() {
    let config = roomy(Config::new([8, 8, 1]));
    let pinned = include_bytes!("../data/version-4.checkpoint");
    let mut original = with_particles(system(config));
    original.align([1.0, 0.0, 0.0]).unwrap();
    for bytes in [&saved(&original)[..], pinned] {
        let mut restored = system(config);
        restored.restore(bytes).unwrap();
        assert_eq!(restored.liquid_kinds(), original.liquid_kinds());
        assert!(rms_distance(&forces(&restored), &forces(&original)) < 1e-5);
    }
    assert_ne!(original.liquid_kinds(), original.site_kinds());
}

#[test]
fn without_particles_the_lattice_is_plain_again() {
    let mut system = system(roomy(Config::new([12, 10, 8])));
    let before = saved(&system);
    system.set_particles(&PARTICLES, EDGE).unwrap();
    system.set_particles(&[], EDGE).unwrap();
    assert_eq!(saved(&system), before);
}

#[test]
fn the_inside_has_no_defects() {
    let mut system = system(roomy(double([16; 3])));
    let hot = system.spins();
    system.set_particles(&[Particle { centre: [8.0; 3], radius: 5.0, anchoring: 0.0 }], 4.0).unwrap();
    let spin = |(strength, hot)| if strength > 0.5 { [0.0, 0.0, 1.0] } else { hot };
    system.set_spins(&Vec::from_iter(system.strengths().unwrap().into_iter().zip(hot).map(spin))).unwrap();
    assert_eq!(system.defects(None), Ok(0));
    system.set_strengths(system.strengths().as_deref()).unwrap();
    assert!(system.defects(None).unwrap() > 0);
}

#[test]
fn bad_particles_are_refused_and_change_nothing() {
    let config = Config::new([12, 10, 8]);
    assert_eq!(system(config.site_fields(true)).set_particles(&PARTICLES, EDGE), Err(Error::NotConfined));
    assert_eq!(system(config.confined(true)).set_particles(&PARTICLES, EDGE), Err(Error::NoSiteFields));
    let mut system = with_particles(system(roomy(config)));
    let (before, good) = (saved(&system), PARTICLES[0]);
    let mut force = [[9.0; 3]; 2];
    for (bad, edge, error) in [
        (Particle { centre: [0.0, f64::NAN, 0.0], ..good }, EDGE, Error::Particle),
        (Particle { anchoring: f64::INFINITY, ..good }, EDGE, Error::Particle),
        (Particle { radius: 0.0, ..good }, EDGE, Error::Particle),
        (good, 0.0, Error::Particle),
        (good, f64::NAN, Error::Particle),
        (Particle { radius: 2.51, ..good }, EDGE, Error::ParticleTooLarge),
    ] {
        assert_eq!(system.set_particles(&[good, bad], edge), Err(error));
        assert_eq!(system.particle_forces(&[good, bad], edge, &mut force), Err(error));
    }
    let moved = Particle { centre: [-0.4, 9.7, 0.201], ..PARTICLES[2] };
    assert_eq!(system.particle_forces(&[good, moved], EDGE, &mut force), Err(Error::ParticlesNotSet));
    let mut otherwise = PARTICLES;
    otherwise[1].anchoring = 1.0;
    assert_eq!(system.particle_forces(&otherwise, EDGE, &mut [[0.0; 3]; 4]), Err(Error::ParticlesNotSet));
    assert_eq!(system.particle_forces(&PARTICLES, EDGE, &mut force), Err(Error::ForceCount));
    assert!(saved(&system) == before && force == [[9.0; 3]; 2]);
    system.set_sites(&vec![SiteKind::Free; system.sites()]).unwrap();
    assert_eq!(system.particle_forces(&PARTICLES, EDGE, &mut [[0.0; 3]; 4]), Err(Error::ParticlesNotSet));
    system.set_particles(&[good, good], EDGE).unwrap();
    system.set_site_fields(None).unwrap();
    assert_eq!(system.particle_forces(&[good, good], EDGE, &mut force), Err(Error::ParticlesNotSet));
}
