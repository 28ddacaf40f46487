use crate::support::ranks::on_ranks;
use crate::support::reference::Reference;
use crate::support::*;
use lebwohl::{Config, Error, SiteKind, System};

fn found(system: &System) -> (u64, Vec<[i8; 3]>) {
    let mut pierced = vec![[7; 3]; system.sites()];
    (system.defects(Some(&mut pierced)).unwrap(), pierced)
}

fn by_definition(reference: &Reference, size: [usize; 3]) -> Vec<[i8; 3]> {
    let face = |site: [usize; 3], axis: usize| {
        let corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|steps| {
            let mut at = site;
            (1..3).for_each(|turn| at[(axis + turn) % 3] += steps[turn - 1]);
            at[0] % size[0] + size[0] * (at[1] % size[1] + size[1] * (at[2] % size[2]))
        });
        let bonds = (0..4).map(|n| dot(reference.spins[corners[n]], reference.spins[corners[(n + 1) % 4]]));
        i8::from(
            corners.iter().all(|&corner| reference.kinds[corner] == SiteKind::Free)
                && bonds.product::<f64>() < 0.0,
        )
    };
    positions(size).map(|site| [0, 1, 2].map(|axis| face(site, axis))).collect()
}

#[test]
fn pierced_faces_are_those_of_the_definition() {
    for size in SHAPES.into_iter().chain([[1; 3], [112, 2, 4], [114, 4, 2], [250, 6, 1]]) {
        for config in [Config::new(size), roomy(Config::new(size).threads(2))].into_iter().flat_map(engines) {
            let (system, reference) = twins(config);
            let expected = by_definition(&reference, size);
            let count = expected.as_flattened().iter().map(|&face| face as u64).sum();
            assert!(found(&system) == (count, expected) && system.defects(None) == Ok(count), "{config:?}");
        }
    }
    assert_eq!(system(Config::default()).defects(Some(&mut [])), Err(Error::SiteCount));
}

#[test]
fn a_right_angle_pierces_nothing() {
    let spins = [[1.0, 0.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    assert_eq!(system_with(Config::new([2, 2, 1]), &spins).defects(None), Ok(0));
}

#[test]
fn slabs_find_the_faces_and_the_sums_of_the_whole() {
    for config in
        [[10, 6, 8], [1, 12, 8]].into_iter().flat_map(|size| [Config::new(size), roomy(Config::new(size))])
    {
        let measure = |mut system: System| {
            furnish(&mut system);
            let mut sums = vec![[[0.0; 3]; 3]; system.sites()];
            system.metropolis(2.0, 2).and_then(|_| system.add_order_tensors(&mut sums)).unwrap();
            (found(&system), sums)
        };
        let ((count, pierced), sums) = measure(system(config));
        let parts =
            on_ranks(&[0, 1, 4, 8], |slab, link| measure(System::new_slab(&config, slab, link).unwrap()));
        assert!(count > 0 && parts.iter().all(|part| part.0.0 == count));
        assert!(
            parts.iter().flat_map(|part| &part.0.1).eq(&pierced)
                && parts.iter().flat_map(|part| &part.1).eq(&sums)
        );
    }
}
