//! What probes measure with, and walls that are looked for near themselves.

use lebwohl::study::vector::{cross, dot, norm, plus, position};
use lebwohl::study::{Batch, Cell, Easy, Geometry, OrderField, Shape, Specimen, Start, Wall};
use lebwohl::{Config, SiteKind};

#[test]
fn batches_have_each_spin_and_each_free_tensor_once_for_any_threads() {
    for (size, components) in [([20, 18, 10], 3), ([50, 46, 1], 2), ([1, 1, 1100], 3), ([2, 2, 2], 3)] {
        let mut specimen = Specimen::from(Cell::new(Geometry::Bulk, size));
        specimen.disorder.vacancies = 0.2;
        let [one, three] = [1, 3].map(|threads| {
            let system = specimen
                .system(Config::default().components(components).threads(threads), Start::Random)
                .unwrap();
            let batches = Batch::map(&system, |batch| {
                (batch.places(), batch.spins().to_vec(), batch.components().to_vec())
            });
            let (spins, field) = (system.spins(), OrderField::of_spins(&system));
            assert!(batches.iter().flat_map(|batch| batch.0.clone()).eq(0..system.sites()));
            for (places, own_spins, tensors) in &batches {
                assert_eq!(own_spins[..], spins[places.clone()]);
                for (place, &parts) in places.clone().zip(tensors) {
                    let expected = if field.kinds[place] == SiteKind::Free {
                        field.tensors[place]
                    } else {
                        [[0.0; 3]; 3]
                    };
                    let mut gaps = Batch::tensor_of(parts)
                        .into_iter()
                        .zip(expected)
                        .map(|(a, b)| norm(plus(a, -1.0, b)));
                    assert!(gaps.all(|gap| gap < 1e-6));
                }
            }
            batches
        });
        assert_eq!(one, three);
    }
}

#[test]
fn a_slanted_cylinder_holds_every_site_within_its_radius() {
    let size = [14, 12, 10];
    for axis in [[1.0, 2.0, 3.0], [1.0, -1.0, 1.0], [-5.0, 0.1, 0.0], [0.0, 1.0, 0.0]] {
        for centre in [[6.2, 5.1, 4.3], [-1.1, 12.4, 0.3]] {
            let mut wall = Wall::new(Shape::Cylinder(2.7), Easy::Normal);
            (wall.axis, wall.centre) = (Some(axis), Some(centre));
            let mut specimen = Specimen::from(Cell::new(Geometry::Bulk, size));
            specimen.walls.push(wall);
            for (place, kind) in specimen.kinds().into_iter().enumerate() {
                let across = cross(plus(position(size, place).map(|at| at as f64), -1.0, centre), axis);
                assert_eq!(kind != SiteKind::Free, dot(across, across) <= 2.7 * 2.7 * dot(axis, axis));
            }
        }
    }
}
