//! Boxes of sites in arrays of any layout, beside the calls on whole plain arrays.

use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Config, Error, Model, Precision, System, View};

const UNTOUCHED: f64 = 77.0;

/// A view with room around its numbers, and the length of its array.
fn laid_out(first: [usize; 3], count: [usize; 3], components: usize, layout: usize) -> (View, usize) {
    // The order of the components, x, y and z in memory; the gaps after each; and which of them run backwards.
    let (order, gaps, is_reversed) = [
        ([0, 1, 2, 3], [0, 0, 0, 0], [false; 4]),
        ([0, 1, 2, 3], [0, 2, 1, 0], [false; 4]),
        ([1, 2, 3, 0], [0, 1, 0, 3], [false; 4]),
        ([0, 3, 2, 1], [1, 0, 2, 0], [true, false, true, true]),
    ][layout % 4];
    let (counts, mut strides) = ([components, count[0], count[1], count[2]], [0; 4]);
    let (mut length, mut start) = (1, 0);
    for axis in order {
        strides[axis] = if is_reversed[axis] { -(length as isize) } else { length as isize };
        start += if is_reversed[axis] { length * (counts[axis] - 1) } else { 0 };
        length *= counts[axis] + gaps[axis];
    }
    let [component_stride, stride @ ..] = strides;
    (View { first, count, start, stride, component_stride }, length)
}

/// The whole lattice in each layout, and then random boxes.
fn views(size: [usize; 3], components: usize) -> impl Iterator<Item = (View, usize)> {
    let mut noise = noise(5);
    (0..12).map(move |layout| {
        let mut below = |end: usize| if layout < 4 { 0 } else { (noise().abs() * end as f64) as usize % end };
        let first = size.map(&mut below);
        let count = [0, 1, 2].map(|axis| size[axis] - first[axis] - below(size[axis] - first[axis]));
        laid_out(first, count, components, layout)
    })
}

/// For each number of a box: its place in the plain array of all sites, and in the view's.
fn places(view: &View, size: [usize; 3], components: usize) -> Vec<(usize, usize)> {
    let number = |at: [usize; 3], component: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| view.first[axis] + at[axis]);
        let along: isize = (0..3).map(|axis| at[axis] as isize * view.stride[axis]).sum();
        let own = view.start as isize + along + component as isize * view.component_stride;
        (components * (x + size[0] * (y + size[1] * z)) + component, own as usize)
    };
    positions(view.count).flat_map(|at| (0..components).map(move |component| number(at, component))).collect()
}

fn configs() -> impl Iterator<Item = Config> {
    let shapes = SHAPES.into_iter().chain([[70, 12, 2]]).flat_map(|size| engines(roomy(Config::new(size))));
    let base = Config::new([10, 6, 4]);
    let others = [base.threads(3), base.model(Model::Heisenberg)].into_iter().chain(rich_bonds(base));
    shapes.chain(others.map(roomy)).chain([Config::new([40, 36, 2])])
}

fn torques(system: &System) -> Vec<f64> {
    let mut torques = vec![[0.0; 3]; system.sites()];
    system.torques_and_energies(Some(&mut torques), None).unwrap();
    torques.into_flattened()
}

#[test]
fn a_box_of_spins_or_torques_has_the_bits_of_the_whole_and_nothing_else_is_written() {
    for config in configs() {
        let (system, _) = twins(config);
        let (spins, torques) = (system.spins().into_flattened(), torques(&system));
        for (view, length) in views(config.size, 3) {
            let mut expected = [vec![UNTOUCHED; length], vec![UNTOUCHED; length]];
            let (mut found, mut singles) = (expected.clone(), [vec![77_f32; length], vec![77.0; length]]);
            for (plain, own) in places(&view, config.size, 3) {
                (expected[0][own], expected[1][own]) = (spins[plain], torques[plain]);
            }
            system.get_spins_in(&view, &mut found[0]).unwrap();
            system.torques_in(&view, &mut found[1]).unwrap();
            system.get_spins_in(&view, &mut singles[0]).unwrap();
            system.torques_in(&view, &mut singles[1]).unwrap();
            assert!(found == expected, "{config:?} {view:?}");
            assert!(
                singles.concat().into_iter().eq(expected.concat().into_iter().map(|number| number as f32))
            );
        }
    }
}

#[test]
fn setting_a_box_of_spins_is_setting_the_whole_with_those_changed() {
    let mut noise = noise(3);
    for config in configs() {
        let [mut boxed, mut whole] = [(); 2].map(|()| twins(config).0);
        for (index, (view, length)) in views(config.size, 3).enumerate() {
            let (mut spins, mut singles) = (whole.spins(), vec![f32::NAN; length]);
            for (plain, own) in places(&view, config.size, 3) {
                singles[own] = noise() as f32;
                spins.as_flattened_mut()[plain] = singles[own].into();
            }
            whole.set_spins(&spins).unwrap();
            match index % 3 {
                1 => boxed.set_spins_in(&view, &singles),
                _ => boxed.set_spins_in(&view, &Vec::from_iter(singles.into_iter().map(f64::from))),
            }
            .unwrap();
            [&mut boxed, &mut whole].into_iter().for_each(|system| _ = system.metropolis(1.0, 1).unwrap());
            assert!(saved(&boxed) == saved(&whole), "{config:?} {view:?}");
        }
    }
}

#[test]
fn a_box_of_fields_leaves_the_bits_of_the_others_however_strong_it_is() {
    let mut noise = noise(4);
    for config in configs().filter(|config| config.site_fields) {
        let [mut boxed, mut whole] = [(); 2].map(|()| twins(config).0);
        let tolerance = if config.precision == Precision::F32 { 2e-7 } else { 1e-15 };
        for (index, (view, length)) in views(config.size, 9).enumerate() {
            let strength = [1.0, 30.0, 0.01][index % 3] * (1 + index) as f64;
            let before = boxed.site_fields().unwrap();
            let (mut tensors, mut data) = (before.clone(), vec![f64::NAN; length]);
            let mut is_in_box = vec![false; tensors.len()];
            for (plain, own) in places(&view, config.size, 9) {
                data[own] = strength * noise();
                tensors.as_flattened_mut().as_flattened_mut()[plain] = data[own];
                is_in_box[plain / 9] = true;
            }
            whole.set_site_fields(Some(&tensors)).unwrap();
            boxed.set_site_fields_in(&view, &data).unwrap();
            let [found, expected] = [&boxed, &whole].map(|system| system.site_fields().unwrap());
            for site in 0..found.len() {
                if !is_in_box[site] {
                    assert_eq!(found[site], before[site], "{config:?} {view:?}");
                    continue;
                }
                for (found, expected) in found[site].as_flattened().iter().zip(expected[site].as_flattened())
                {
                    assert_close(*found, *expected, 4.0 * tolerance * strength);
                }
            }
            assert!(boxed.max_time_step() <= whole.max_time_step() * (1.0 + 4.0 * tolerance));
            assert!(index >= 4 || saved(&boxed) == saved(&whole), "{config:?} {view:?}");
        }
        whole.restore(&saved(&boxed)).unwrap();
        assert_eq!(torques(&whole), torques(&boxed));
    }
}

#[test]
fn strides_of_zero_give_each_site_of_a_box_one_value() {
    let mut system = system(double([4, 4, 4]).site_fields(true));
    let view = View { first: [1, 2, 3], count: [2, 1, 1], start: 0, stride: [0; 3], component_stride: 1 };
    system.set_site_fields_in(&view, &[0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]).unwrap();
    for (site, tensor) in system.site_fields().unwrap().into_iter().enumerate() {
        assert_close(tensor[0][1], f64::from(site == 57 || site == 58), 1e-15);
    }
}

#[test]
fn a_bad_box_or_number_is_refused_and_changes_nothing() {
    let (mut system, _) = twins(roomy(Config::new([6, 4, 4])));
    let before = saved(&system);
    let (good, length) = laid_out([1, 1, 1], [5, 3, 3], 9, 1);
    let mut data = vec![1.0; length];
    let bad = [
        View { first: [2, 1, 1], ..good },
        View { first: [1, 1, usize::MAX], ..good },
        View { count: [5, usize::MAX, 3], ..good },
        View { start: length, ..good },
        View { stride: [9, isize::MAX, isize::MIN], ..good },
        View { component_stride: -1, ..good },
    ];
    for view in bad {
        let calls = [
            system.set_spins_in(&view, &data),
            system.set_site_fields_in(&view, &data),
            system.get_spins_in(&view, &mut data),
            system.torques_in(&view, &mut data),
        ];
        assert_eq!(calls, [Err(Error::View); 4], "{view:?}");
    }
    for stride in [[0, 63, 252], [2, 63, 252], [9, 63, 63]] {
        assert_eq!(system.get_spins_in(&View { stride, ..good }, &mut data), Err(Error::View));
    }
    assert!(data.iter().all(|&number| number == 1.0));
    let last = places(&good, [6, 4, 4], 3).last().unwrap().1;
    data[last] = f64::NAN;
    assert_eq!(system.set_spins_in(&good, &data), Err(Error::SpinNotFinite));
    assert_eq!(system.set_site_fields_in(&good, &data), Err(Error::FieldStrength));
    data[last - 2..=last].fill(0.0);
    assert_eq!(system.set_spins_in(&good, &data), Err(Error::SpinZero));
    system.set_spins_in::<f64>(&View { count: [5, 0, 3], ..good }, &[]).unwrap();
    assert!(saved(&system) == before);
}

#[test]
fn a_box_across_slabs_gives_the_bits_of_one_lattice() {
    let config = roomy(Config::new([6, 4, 8]));
    let mut noise = noise(6);
    let data = Vec::from_iter((0..9 * 3 * 2 * 4).map(|_| 5.0 * noise()));
    // The box has z from 1 to 4, and misses the last slab.
    let work = |system: &mut System| {
        furnish(system);
        let planes = system.planes();
        let [from, to] = [1, 5].map(|z: usize| z.clamp(planes.start, planes.end));
        let (first, count) = ([2, 1, from - planes.start], [3, 2, to - from]);
        let view = View { first, count, start: 54 * (from - 1), stride: [9, 27, 54], component_stride: 1 };
        system.set_spins_in(&view, &data).unwrap();
        system.set_site_fields_in(&view, &data).unwrap();
        let beyond = View { first: [if planes.start == 0 { 4 } else { 2 }, 1, first[2]], ..view };
        assert_eq!(system.set_spins_in(&beyond, &data), Err(Error::View));
        system.step(0.005, 3).unwrap();
        let mut torques = vec![0.0; data.len()];
        system.torques_in(&view, &mut torques).unwrap();
        let mut reactions = vec![[0.0; 3]; system.sites()];
        system.wall_reactions(Some(&mut reactions), None).unwrap();
        (system.spins(), reactions, torques)
    };
    let whole = work(&mut system(config));
    let parts =
        on_ranks(&[0, 3, 6, 8], |slab, link| work(&mut System::new_slab(&config, slab, link).unwrap()));
    assert!(Vec::from_iter(parts.iter().flat_map(|part| part.0.clone())) == whole.0);
    assert!(Vec::from_iter(parts.iter().flat_map(|part| part.1.clone())) == whole.1);
    assert!(
        (0..data.len()).all(|place| parts.iter().map(|part| part.2[place]).sum::<f64>() == whole.2[place])
    );
}
