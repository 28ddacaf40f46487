//! The helicity modulus, against the torque of a twisted cell.

use lebwohl::study::vector::dot;
use lebwohl::study::{Cell, Geometry, Series, Start, estimate};
use lebwohl::{Config, System};

#[test]
#[ignore = "slow"]
fn the_modulus_gives_the_torque_of_a_twisted_cell() {
    let mut bulk = System::new(&Config::new([24; 3])).unwrap();
    bulk.align([1.0, 0.0, 0.0]).and_then(|()| bulk.sample(0.7, 2000)).unwrap();
    let mut moduli = Series::default();
    for _ in 0..10_000 {
        bulk.sample(0.7, 2).unwrap();
        let sums = bulk.stiffness_sums().unwrap();
        let each = (0..3).map(|axis| sums.curvature[axis] - dot(sums.torque[axis], sums.torque[axis]) / 0.7);
        moduli.add([each.sum::<f64>() / (6.0 * 24_f64.powi(3))]);
    }
    // The angle over the torque grows with the thickness as 1/K. The difference of two cells removes their surfaces.
    let compliance = |bonds: usize| {
        let mut cell = Cell::new(Geometry::Twisted, [24, 24, bonds + 1]);
        cell.twist = 3.0 * bonds as f64;
        let mut system = cell.system(Config::default(), Start::Fitted).unwrap();
        system.sample(0.7, 5000).unwrap();
        let torques = Vec::from_iter((0..100_000).map(|_| {
            system.sample(0.7, 2).unwrap();
            system.stiffness_sums().unwrap().torque[2][2] / (576 * bonds) as f64
        }));
        let torque = estimate(&torques);
        let value = cell.twist.to_radians() / torque.value;
        (value, value * torque.error / torque.value)
    };
    let (thin, thick, modulus) = (compliance(10), compliance(22), moduli.estimate(|[mean]| mean));
    let from_torque = 12.0 / (thick.0 - thin.0);
    let error = from_torque * thick.1.hypot(thin.1) / (thick.0 - thin.0);
    println!("modulus {modulus}, from the torque {from_torque} +- {error}");
    // A twist of 3 degrees a layer, and the longest waves that a cell lacks, each count for some tenths of a per cent.
    assert!((from_torque - modulus.value).abs() < 4.0 * error + 0.01 * modulus.value);
}
