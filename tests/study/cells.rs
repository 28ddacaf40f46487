use lebwohl::study::{Cell, Geometry};
use lebwohl::{Config, Precision, SiteKind, System};

fn fitted(cell: Cell) -> System<'static> {
    let mut system = System::new(&cell.configure(Config::default().precision(Precision::F64))).unwrap();
    cell.build(&mut system).and_then(|()| cell.fit(&mut system)).unwrap();
    system
}

#[test]
fn a_twisted_cell_of_any_thickness_starts_in_its_ground_state() {
    for (layers, twist) in [(8, 90.0), (9, 180.0), (7, -120.0_f64)] {
        let mut cell = Cell::new(Geometry::Twisted, [4, 4, layers]);
        cell.twist = twist;
        let (system, bonds) = (fitted(cell), layers as f64 - 1.0);
        let (state, bond) =
            (system.observe().unwrap(), 1.5 * (twist.to_radians() / bonds).cos().powi(2) - 0.5);
        assert!(
            (state.energy + 2.0 + bond * bonds / (bonds - 1.0)).abs() < 1e-12 && state.torque_squared < 1e-24
        );
        assert!((cell.present_twist(&system).unwrap() - twist).abs() < 1e-9);
    }
}

#[test]
fn a_droplet_of_odd_diameter_is_padded_with_empty_sites() {
    let system = fitted(Cell::new(Geometry::Droplet, [7; 3]));
    let empty = system.site_kinds().into_iter().filter(|&kind| kind == SiteKind::Empty).count();
    // 81 points of the cubic lattice lie within 2.5 of one.
    assert_eq!((system.config().size, empty, system.free_sites()), ([8; 3], 512 - 343, 81));
}
