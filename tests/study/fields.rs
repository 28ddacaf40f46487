//! Disclinations and textures, in fields that are planted.

use lebwohl::study::vector::{norm, position};
use lebwohl::study::{Alignment, Cell, Geometry, Optics, OrderField, disclinations};
use lebwohl::{Config, Precision, SiteKind, System};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn field(size: [usize; 3], director: impl Fn([f64; 3]) -> [f64; 3]) -> Vec<[f64; 3]> {
    (0..size.iter().product())
        .map(|place| director(position(size, place).map(|index| index as f64)))
        .collect()
}

fn planted(size: [usize; 3], director: impl Fn([f64; 3]) -> [f64; 3]) -> System<'static> {
    let mut system = System::new(&Config::new(size).precision(Precision::F64)).unwrap();
    system.set_spins(&field(size, director)).unwrap();
    system
}

/// Half the angle under which a point sees two others, at ±`reach` along its first axis.
fn between_two(along: f64, across: f64, reach: f64) -> [f64; 3] {
    let angle = (across.atan2(along - reach) - across.atan2(along + reach)) / 2.0;
    [angle.cos(), angle.sin(), 0.0]
}

#[test]
fn a_planted_loop_is_one_ring_of_its_radius() {
    // It straddles the periodic faces.
    let near = |at: f64| (at + 16.3).rem_euclid(32.0) - 16.0;
    let system = planted([32; 3], |[x, y, z]| between_two(near(x).hypot(near(y)), z - 15.5, 8.0));
    let [ring] = &disclinations(&system).unwrap()[..] else { panic!("not one line") };
    assert!(ring.is_closed && ring.points[0] == ring.points[ring.faces] && ring.faces == 64);
    assert!((ring.length() / (TAU * 8.0) - 1.0).abs() < 0.07);
    assert!(ring.points.iter().all(|&[x, y, z]| z == 15.5 && (near(x).hypot(near(y)) - 8.0).abs() < 0.75));
}

#[test]
fn a_pair_of_half_defects_is_two_points_or_two_straight_lines() {
    for depth in [1, 6] {
        let lines =
            disclinations(&planted([40, 40, depth], |[x, y, _]| between_two(x - 19.5, y - 19.5, 4.0)))
                .unwrap();
        assert_eq!(Vec::from_iter(lines.iter().map(|line| line.points[0][0])), [15.5, 23.5]);
        assert!(
            lines
                .iter()
                .all(|line| line.is_closed && line.length() == depth as f64 && line.points[0][1] == 19.5)
        );
    }
}

#[test]
fn every_pierced_face_is_in_one_line_and_only_walls_end_one() {
    for geometry in [Geometry::Bulk, Geometry::Droplet, Geometry::Film] {
        let cell = Cell::new(geometry, [12, 10, 14]);
        let mut system = System::new(&cell.configure(Config::default())).unwrap();
        cell.build(&mut system).unwrap();
        let lines = disclinations(&system).unwrap();
        assert_eq!(lines.iter().map(|line| line.faces as u64).sum::<u64>(), system.defects(None).unwrap());
        assert_eq!(lines.iter().all(|line| line.is_closed), geometry == Geometry::Bulk);
        let mut steps = lines.iter().flat_map(|line| line.points.windows(2));
        assert!(
            steps
                .all(|pair| (0.5..=1.0).contains(&norm([0, 1, 2].map(|axis| pair[1][axis] - pair[0][axis]))))
        );
    }
}

#[test]
fn a_tensor_gives_back_its_order_biaxiality_and_director() {
    let axes = [[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]].map(|axis| axis.map(|part| part / 3.0));
    for values in [[0.7, -0.2, -0.5], [1.0, -0.5, -0.5], [0.2 + 1e-6, 0.2, -0.4 - 1e-6]] {
        let entry = |i: usize, j: usize| (0..3).map(|n| values[n] * axes[n][i] * axes[n][j]).sum();
        let found = Alignment::of([0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j))));
        assert!(
            (found.order - values[0]).abs() < 1e-14
                && (found.biaxiality - values[1] + values[2]).abs() < 1e-14
        );
        assert!((0..3).all(|i| (found.director[i] - axes[0][i]).abs() < 1e-9));
    }
    let system = planted([2, 2, 1], |[x, y, _]| [1.0, 0.3 * x, -0.2 * y]);
    let directors = OrderField::of_spins(&system).directors();
    assert!(
        directors
            .as_flattened()
            .iter()
            .zip(system.spins().as_flattened())
            .all(|(a, b)| (a - b).abs() < 1e-14)
    );
}

#[test]
fn a_uniform_slab_has_its_closed_form_along_every_axis() {
    for (axis, [across, up]) in [[1, 2], [0, 2], [0, 1]].into_iter().enumerate() {
        for (tilt, azimuth, turn) in [(FRAC_PI_2, 0.6_f64, 0.0_f64), (0.9, 2.0, 25.0), (0.0, 0.3, 0.0)] {
            let (mut optics, mut size, mut director) = (Optics::default(), [3; 3], [0.0; 3]);
            (optics.axis, optics.polarizer, optics.analyzer, optics.magnification) =
                (axis, turn, turn + 90.0, 2);
            (director[across], director[up], director[axis]) =
                (tilt.sin() * azimuth.cos(), tilt.sin() * azimuth.sin(), tilt.cos());
            (size[axis], size[up]) = (17, 4);
            // The lowest layer is isotropic, and signs mean nothing.
            let sign = |site: [f64; 3]| site[axis].min(1.0) * (PI * site[across]).cos();
            let image = optics
                .intensities(size, &field(size, |site| director.map(|part| part * sign(site))), 550.0)
                .unwrap();
            let index = 1.5 * 1.7 / (1.5 * tilt.sin()).hypot(1.7 * tilt.cos());
            let expected = ((2.0 * (azimuth - turn.to_radians())).sin()
                * (PI * (index - 1.5) * 1600.0 / 550.0).sin())
            .powi(2);
            assert!(
                image.size == [6, 8] && image.pixels.iter().all(|pixel| (pixel - expected).abs() < 1e-12)
            );
        }
    }
}

#[test]
fn the_order_sets_the_birefringence() {
    let seen = |tensor: [[f64; 3]; 3], axis: usize| {
        let field = OrderField::new([5; 3], vec![SiteKind::Free; 125], vec![tensor; 125], None).unwrap();
        let mut optics = Optics::default();
        (optics.polarizer, optics.analyzer, optics.axis) = (45.0, 135.0, axis);
        optics.intensities_of(&field, 550.0).unwrap().pixels[0]
    };
    // From the parts of the molecules that lie along the two polarizations.
    let expected = |parts: [f64; 2]| {
        let [slow, fast] = parts.map(|part| (1.5 * 1.5 + part * (1.7 * 1.7 - 1.5 * 1.5)).sqrt());
        (PI * (slow - fast) * 500.0 / 550.0).sin().powi(2)
    };
    for order in [0.0, 0.7, 0.98] {
        let spins = [[order, 0.0, 0.0], [0.0, -order / 2.0, 0.0], [0.0, 0.0, -order / 2.0]];
        assert!((seen(spins, 2) - expected([(1.0 + 2.0 * order) / 3.0, (1.0 - order) / 3.0])).abs() < 1e-12);
        assert!(seen(spins, 0) < 1e-20);
    }
    let rotors = [[0.6, 0.0, 0.0], [0.0, -0.6, 0.0], [0.0; 3]];
    assert!((seen(rotors, 2) - expected([0.8, 0.2])).abs() < 1e-12);
    assert!((seen(rotors, 0) - expected([0.2, 0.0])).abs() < 1e-12);
}

#[test]
fn a_quarter_turn_has_its_closed_form() {
    let size = [1, 1, 400];
    let directors =
        field(size, |[.., z]| [f64::cos, f64::sin, |_| 0.0].map(|part| part(FRAC_PI_2 * (z + 0.5) / 400.0)));
    for spacing in [1.0, 3.0, 5.95, 11.0] {
        let mut optics = Optics::default();
        optics.spacing = spacing;
        let root = (2.0 * 0.2 * 400.0 * spacing / 550.0_f64).hypot(1.0);
        let expected = 1.0 - ((FRAC_PI_2 * root).sin() / root).powi(2);
        assert!((optics.intensities(size, &directors, 550.0).unwrap().pixels[0] - expected).abs() < 1e-5);
    }
}

#[test]
fn white_light_runs_through_the_interference_colours() {
    let colour = |delay: f64, analyzer: f64| {
        let mut optics = Optics::default();
        (optics.spacing, optics.analyzer) = (delay / 0.2, analyzer);
        optics.colours([1; 3], &[[1.0, 1.0, 0.0]]).unwrap().pixels[0]
    };
    assert_eq!([colour(1e-3, 90.0), colour(1e-3, 0.0)], [[0; 3], [255; 3]]);
    // White, orange, purple and blue, as on the chart of Michel-Lévy.
    let [white, orange, purple, blue] = [260.0, 440.0, 550.0, 660.0].map(|delay| colour(delay, 90.0));
    assert!(white.iter().all(|&level| level > 235) && orange[0] > orange[1] && orange[1] > orange[2]);
    assert!(purple[1] < purple[0] && purple[1] < purple[2] && blue[2] > blue[1] && blue[1] > blue[0]);
}

#[test]
fn bad_optics_are_refused() {
    let mut optics = Optics::default();
    assert!(
        optics.intensities([2; 3], &[[1.0; 3]], 550.0).is_err()
            && optics.intensities([1; 3], &[[1.0; 3]], 0.0).is_err()
    );
    assert!(optics.colours([1; 3], &[[f64::NAN; 3]]).is_err());
    optics.ordinary = -1.0;
    assert!(optics.check().unwrap_err().to_string().contains("refractive index"));
}

#[test]
fn a_texture_has_the_same_hand_along_every_axis() {
    // One twisted slab, turned so that the viewer sees the same across, up and towards them.
    let seen = |axis: usize| {
        let mut size = [1; 3];
        size[axis] = 20;
        let director = |level: usize| {
            let towards = if axis == 1 { 19 - level } else { level };
            let (up, across) = (0.06 * towards as f64).sin_cos();
            [[0.0, across, up], [across, 0.0, up], [across, up, 0.0]][axis]
        };
        let mut optics = Optics::default();
        optics.axis = axis;
        optics.analyzer = 50.0;
        optics.intensities(size, &Vec::from_iter((0..20).map(director)), 550.0).unwrap().pixels[0]
    };
    assert!(seen(0) == seen(2) && seen(1) == seen(2) && seen(2) > 0.5);
}
