//! Biaxial molecules.

use crate::support::ranks::on_ranks;
use crate::support::statistics::{Series, assert_agree};
use crate::support::*;
use lebwohl::{Backend, Config, Error, Observables, Precision, SiteKind, System};

const BIAXIAL: [f64; 2] = [0.3, 0.2];

/// The short axis, the third and the long one.
type Axes = [Vector; 3];

fn axes_of(system: &System) -> Vec<Axes> {
    let pairs = system.short_axes().unwrap().into_iter().zip(system.spins());
    pairs.map(|(x, z)| [x, cross(z, x), z]).collect()
}

/// The energy as a sum of P₂ between like axes, where the kernel has tensors.
struct Reference {
    config: Config,
    kinds: Vec<SiteKind>,
    strengths: Vec<f64>,
    field: (Vector, f64),
    tensors: Vec<[Vector; 3]>,
}

impl Reference {
    fn of(system: &System) -> Self {
        let strengths = system.strengths().unwrap_or(vec![1.0; system.sites()]);
        let tensors = system.site_fields().unwrap_or(vec![[[0.0; 3]; 3]; system.sites()]);
        Self {
            config: *system.config(),
            kinds: system.site_kinds(),
            strengths,
            field: system.field(),
            tensors,
        }
    }

    /// That of the molecule at `place`, if it had the axes `own`. Bonds to free molecules count by `share`.
    fn energy_at(&self, all: &[Axes], place: usize, own: Axes, share: f64) -> f64 {
        let Config { size, biaxial: [gamma, lambda], coupling, .. } = self.config;
        let [x, y, z] = own;
        let mut energy = -self.field.1 * p2(dot(z, self.field.0));
        energy += dot(z, self.tensors[place].map(|row| dot(row, z))) / 2.0;
        for axis in (0..3).filter(|&axis| size[axis] > 1) {
            for step in [1, size[axis] - 1] {
                let mut at = [place % size[0], place / size[0] % size[1], place / (size[0] * size[1])];
                at[axis] = (at[axis] + step) % size[axis];
                let other = at[0] + size[0] * (at[1] + size[1] * at[2]);
                let [other_x, other_y, other_z] = all[other];
                let bond = match self.kinds[other] {
                    SiteKind::Free => {
                        let like = (2.0 * lambda - 2.0 * gamma) * p2(dot(x, other_x))
                            + (2.0 * lambda + 2.0 * gamma) * p2(dot(y, other_y))
                            + (1.0 - lambda) * p2(dot(z, other_z));
                        share * self.strengths[other] * like
                    }
                    SiteKind::Pinned(anchoring) => {
                        anchoring
                            * (p2(dot(z, other_z)) + gamma * (p2(dot(x, other_z)) - p2(dot(y, other_z))))
                    }
                    _ => 0.0,
                };
                energy -= coupling * self.strengths[place] * bond;
            }
        }
        energy
    }

    /// The energy, the squared torque and the Laplacian, of which the last two come from turning each molecule.
    fn means(&self, all: &[Axes]) -> [f64; 3] {
        let free = Vec::from_iter((0..all.len()).filter(|&place| self.kinds[place] == SiteKind::Free));
        let mut sums = [0.0; 3];
        for &place in &free {
            sums[0] += self.energy_at(all, place, all[place], 0.5);
            for pivot in 0..3 {
                let turned = |angle: f64| {
                    let (mut own, [a, b]) = (all[place], [(pivot + 1) % 3, (pivot + 2) % 3]);
                    let mix = |cos: f64, sin: f64| {
                        [0, 1, 2].map(|i| cos * all[place][a][i] + sin * all[place][b][i])
                    };
                    (own[a], own[b]) = (mix(angle.cos(), angle.sin()), mix(-angle.sin(), angle.cos()));
                    self.energy_at(all, place, own, 1.0)
                };
                // The energy is a sine of twice the angle, for which these differences are exact.
                let [back, here, ahead] =
                    [-1.0, 0.0, 1.0].map(|sign| turned(sign * std::f64::consts::FRAC_PI_4));
                sums[1] += (ahead - back).powi(2);
                sums[2] += 2.0 * (ahead + back - 2.0 * here);
            }
        }
        sums.map(|sum| sum / free.len() as f64)
    }
}

fn furnished(config: Config) -> System<'static> {
    let mut system = system(config);
    furnish(&mut system);
    system
}

fn worst_angle_or_length(system: &System) -> f64 {
    let fault = |[x, _, z]: Axes| dot(x, z).abs().max((norm(x) - 1.0).abs()).max((norm(z) - 1.0).abs());
    axes_of(system).into_iter().map(fault).fold(0.0, f64::max)
}

#[test]
fn the_energy_the_torque_and_the_laplacian_are_those_of_the_reference() {
    for (index, size) in SHAPES.into_iter().enumerate() {
        let base = Config::new(size)
            .biaxial([BIAXIAL, [-0.7, -0.4]][index % 2])
            .coupling([1.0, -2.5, 0.3][index % 3]);
        for config in engines(base).into_iter().flat_map(|config| [config, roomy(config)]) {
            let mut system = furnished(config);
            if config.confined && index % 4 < 2 {
                system.set_strengths(Some(&random_strengths(system.sites()))).unwrap();
            } else if index % 4 == 3 {
                system.set_field(FIELD.0, FIELD.1).unwrap();
            }
            let (state, expected) =
                (system.observe().unwrap(), Reference::of(&system).means(&axes_of(&system)));
            let tolerance = if config.precision == Precision::F64 { 1e-11 } else { 2e-5 };
            for (found, expected) in
                [state.energy, state.torque_squared, state.laplacian].into_iter().zip(expected)
            {
                assert_close(found, expected, tolerance * (1.0 + expected.abs()));
            }
            system.overrelax(3).unwrap();
            assert_close(
                system.observe().unwrap().energy,
                state.energy,
                tolerance * (1.0 + state.energy.abs()),
            );
        }
    }
}

#[test]
fn walls_of_the_plain_strength_have_no_short_axes_either() {
    let mut system = system(double([32, 4, 6]).biaxial(BIAXIAL).confined(true));
    let kind = |[_, _, z]: [usize; 3]| if z == 0 { SiteKind::Pinned(1.0) } else { SiteKind::Free };
    system.set_sites(&Vec::from_iter(positions([32, 4, 6]).map(kind))).unwrap();
    let wall = system.spins()[..128].to_vec();
    system.sample(0.7, 5).unwrap();
    assert_eq!(wall, system.spins()[..128]);
    assert_close(system.observe().unwrap().energy, Reference::of(&system).means(&axes_of(&system))[0], 1e-12);
    system.set_sites(&vec![SiteKind::Free; system.sites()]).unwrap();
    assert!(worst_angle_or_length(&system) < 1e-14);
}

fn assert_known_averages(samples: usize, advance: fn(&mut System, f64)) {
    let parts: [fn(&Observables) -> f64; 5] = [
        |state| state.energy,
        |state| state.order,
        |state| state.phase_biaxiality,
        |state| state.molecular_biaxiality,
        |state| state.biaxial_order,
    ];
    for row in data::biaxial() {
        let mut system = system(Config::default().biaxial([row[0], row[1]]));
        system.align([0.0, 0.0, 1.0]).unwrap();
        let series = Series::record(&mut system, samples, |system| advance(system, row[2]));
        for (part, known) in parts.iter().zip(row[3..].chunks(2)) {
            assert_agree(series.mean(part), (known[0], known[1]));
        }
        assert_agree(series.temperature(), (row[2], 0.0));
    }
}

#[test]
fn metropolis_gives_the_canonical_averages() {
    assert_known_averages(8000, |system, temperature| _ = system.metropolis(temperature, 10).unwrap());
}

#[test]
fn half_turns_and_trials_give_the_canonical_averages() {
    assert_known_averages(8000, |system, temperature| system.sample(temperature, 4).unwrap());
}

#[test]
fn walls_and_fields_keep_the_canonical_temperature() {
    let mut system = furnished(roomy(Config::new([6; 3]).biaxial(BIAXIAL).coupling(0.5)));
    let series = Series::record(&mut system, 20_000, |system| system.sample(0.4, 1).unwrap());
    assert_agree(series.temperature(), (0.4, 0.0));
}

#[test]
fn a_vanishing_biaxiality_gives_the_plain_model() {
    let molecules = furnished(roomy(double([8; 3]).biaxial([0.0, 1e-300])));
    let mut plain = furnished(roomy(double([8; 3])));
    plain.set_spins(&molecules.spins()).unwrap();
    let [found, expected] = [&molecules, &plain].map(|system| system.observe().unwrap());
    assert_close(found.energy, expected.energy, 1e-14);
    assert_close(found.temperature, expected.temperature, 1e-12 * expected.temperature.abs());
    assert_eq!((found.order, expected.biaxial_order), (expected.order, 0.0));
    assert_eq!(saved(&system(Config::default().biaxial([0.0, -0.0]))), saved(&system(Config::default())));
}

#[test]
fn relabelled_axes_give_the_same_energy() {
    let [gamma, lambda] = BIAXIAL;
    let mut first = system(double([6; 3]).biaxial(BIAXIAL));
    first.sample(1.0, 50).unwrap();
    let (all, couplings) = (axes_of(&first), [2.0 * (lambda - gamma), 2.0 * (lambda + gamma), 1.0 - lambda]);
    for [x, y, z] in [[1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]] {
        let coupling = couplings[z] + (couplings[x] + couplings[y]) / 4.0;
        let biaxial =
            [couplings[y] - couplings[x], couplings[y] + couplings[x]].map(|part| part / (4.0 * coupling));
        let mut other = system(double([6; 3]).biaxial(biaxial).coupling(coupling));
        let [spins, short_axes] = [z, x].map(|axis| Vec::from_iter(all.iter().map(|axes| axes[axis])));
        other.set_molecules(&spins, &short_axes).unwrap();
        assert_close(other.observe().unwrap().energy, first.observe().unwrap().energy, 1e-13);
    }
}

/// The spins, the short axes and the observables after every kind of move.
fn exercised(system: &mut System) -> (Vec<u64>, Vec<u64>, Observables) {
    furnish(system);
    system.metropolis(0.8, 3).unwrap();
    system.overrelax(2).unwrap();
    system.sample(0.8, 9).unwrap();
    let energy = system.observe().unwrap().energy;
    system.set_energy(energy - 0.05).unwrap();
    (bits(&system.spins()), bits(&system.short_axes().unwrap()), system.observe().unwrap())
}

#[test]
fn back_ends_threads_and_slabs_give_the_same_bits() {
    for (size, precision) in
        [[10, 6, 8], [32, 4, 8], [20, 1, 8], [72, 72, 24]].into_iter().zip(PRECISIONS.into_iter().cycle())
    {
        let base = Config::new(size).biaxial(BIAXIAL).precision(precision);
        for config in [base, roomy(base)] {
            let expected = exercised(&mut system(config));
            assert!(exercised(&mut system(config.threads(3))) == expected);
            if Backend::Avx2.is_available() {
                assert!(exercised(&mut system(config.backend(Backend::Avx2))) == expected);
            }
            let slabs = on_ranks(&[0, 1, 5, size[2]], |slab, link| {
                exercised(&mut System::new_slab(&config, slab, link).unwrap())
            });
            assert!(
                slabs.iter().flat_map(|slab| &slab.0).eq(&expected.0)
                    && slabs.iter().flat_map(|slab| &slab.1).eq(&expected.1)
            );
            assert!(slabs.iter().all(|slab| slab.2 == expected.2));
        }
    }
}

#[test]
fn a_checkpoint_and_a_copy_of_the_axes_lose_no_bit() {
    for config in engines(Config::new([6, 4, 4]).biaxial(BIAXIAL))
        .into_iter()
        .flat_map(|config| [config, roomy(config)])
    {
        let mut first = furnished(config);
        first.sample(0.5, 200).unwrap();
        let bytes = saved(&first);
        first.set_molecules(&first.spins(), &first.short_axes().unwrap()).unwrap();
        first.set_spins(&first.spins()).unwrap();
        assert!(saved(&first) == bytes);
        let mut second = system(Config::from_checkpoint(&bytes).unwrap().backend(config.backend));
        second.restore(&bytes).unwrap();
        [&mut first, &mut second].into_iter().for_each(|system| system.sample(0.5, 3).unwrap());
        assert!(saved(&first) == saved(&second));
        for other in [[0.0; 2], [0.3, 0.1]] {
            assert_eq!(system(config.biaxial(other)).restore(&bytes), Err(Error::CheckpointSettings));
        }
    }
}

#[test]
fn version_5_of_the_checkpoint_brings_molecules_back() {
    let pinned = include_bytes!("../data/version-5.checkpoint");
    let mut restored = system(Config::from_checkpoint(pinned).unwrap());
    restored.restore(pinned).unwrap();
    assert_eq!((restored.config().biaxial, restored.site_kinds()[0]), (BIAXIAL, SiteKind::Pinned(1.0)));
    for (place, [short, _, long]) in axes_of(&restored).into_iter().enumerate().skip(1) {
        let (sin, cos) = (0.1 * place as f64).sin_cos();
        let expected = [[cos, sin, 0.0], [-sin, cos, 1.0].map(|part| part / 2f64.sqrt())];
        assert!(rms_distance(&[long, short], &expected) < 1e-14);
    }
}

#[test]
fn new_molecules_are_isotropic_and_aligned_ones_are_perfect() {
    let mut system = system(Config::new([32; 3]).dispersion(0.3));
    let state = system.observe().unwrap();
    // Each entry is a mean of 32³ numbers whose spread is about 1/2.
    assert!(
        state.biaxial_tensor.as_flattened().iter().all(|entry| entry.abs() < 0.012) && state.order < 0.012
    );
    system.align([1.0, 2.0, 3.0]).unwrap();
    let state = system.observe().unwrap();
    assert_close(state.energy, -3.0 * (1.0 + 3.0 * 0.06), 1e-5);
    assert_close(state.biaxial_order, 0.5, 1e-6);
    assert_close(state.phase_biaxiality.abs() + state.molecular_biaxiality.abs(), 0.0, 1e-6);
}

fn assert_orthonormal_after(sweeps: u64) {
    let mut system = system(Config::new([4, 8, 2]).biaxial(BIAXIAL));
    system.sample(0.7, sweeps).unwrap();
    system.overrelax(sweeps).unwrap();
    assert!(worst_angle_or_length(&system) < 3.0 * f64::from(f32::EPSILON));
}

#[test]
fn the_axes_stay_orthonormal() {
    assert_orthonormal_after(10_000);
}

#[test]
#[ignore = "long"]
fn the_axes_stay_orthonormal_over_a_billion_turns() {
    // A pair of sweeps turns each of the 64 molecules six times at least.
    assert_orthonormal_after(2_700_000);
}

#[test]
fn what_is_not_made_for_molecules_is_refused_and_changes_nothing() {
    let base = Config::new([4; 3]).biaxial(BIAXIAL);
    for config in rich_bonds(base)
        .into_iter()
        .chain(polar_and_planar(base))
        .chain([base.pitch(20.0), base.model(lebwohl::Model::Heisenberg)])
    {
        assert_eq!(System::new(&config).err(), Some(Error::MoleculeBond));
    }
    assert_eq!(System::new(&base.dispersion(f64::NAN)).err(), Some(Error::BondTerm));
    let mut molecules = furnished(roomy(base));
    let (before, spins, mut numbers) = (saved(&molecules), molecules.spins(), vec![0.0; 64]);
    let moves = [
        molecules.step(0.001, 1),
        molecules.langevin(1.0, 0.1, 0.001, 1),
        molecules.brownian(1.0, 0.001, 1),
        molecules.relax(1e-3, 1).map(drop),
    ];
    assert_eq!(moves, [Err(Error::MoleculeDynamics); 4]);
    let others = [
        molecules.set_polar_field([0.0, 0.0, 1.0], 0.1),
        molecules.set_particles(&[], 4.0),
        molecules.stiffness_sums().map(drop),
        molecules.torques_and_energies(None, Some(&mut numbers)),
        molecules.wall_reactions(None, Some(&mut numbers)),
    ];
    assert_eq!(others, [Err(Error::NotForMolecules); 5]);
    for last in [spins[63].map(|part| -2.0 * part), [0.0; 3], [f64::NAN, 1.0, 0.0], [f64::INFINITY, 0.0, 0.0]]
    {
        let mut short_axes = vec![[1.0, 0.0, 0.0]; 64];
        short_axes[63] = last;
        assert_eq!(molecules.set_molecules(&spins, &short_axes), Err(Error::ShortAxis));
    }
    assert!(saved(&molecules) == before);
    assert_eq!(system(Config::new([4; 3])).set_molecules(&spins, &spins), Err(Error::NoMolecules));
}
