//! Cells of the user's own.

use crate::support::*;
use lebwohl::job::{Job, Study};
use lebwohl::study::vector::{dot, norm, place, position};
use lebwohl::{SiteKind, System};

fn built(text: &str) -> System<'static> {
    found(Study::Run, &format!("steps = 0\nequilibrate = 0\nprecision = 'f64'\n{text}")).systems.remove(0)
}

fn pinned(system: &System) -> Vec<(usize, SiteKind, [f64; 3])> {
    let all = system.site_kinds().into_iter().zip(system.spins()).enumerate();
    all.filter(|(_, (kind, _))| matches!(kind, SiteKind::Pinned(_)))
        .map(|(place, (kind, spin))| (place, kind, spin))
        .collect()
}

#[test]
fn walls_spelled_out_give_the_stock_cells() {
    let plates = |low: &str, high: &str| {
        format!(
            "{{shape = 'box', to = [8, 8, 0], easy = {low}}}, {{shape = 'box', from = [0, 0, 8], easy = {high}}}"
        )
    };
    let cavity = |shape: &str, easy: &str| {
        format!("{{shape = '{shape}', radius = 3.5, outside = true, easy = '{easy}'}}")
    };
    for (geometry, size, walls) in [
        ("film", "8x8x9", plates("'normal'", "'normal'")),
        ("hybrid", "8x8x9", plates("[0, 0, 1]", "[1, 0, 0]")),
        ("droplet", "9", cavity("ellipsoid", "normal")),
        ("bipolar", "9", cavity("ellipsoid", "bipolar")),
        ("toroidal", "9x9x1", cavity("ellipsoid", "toroidal")),
        ("pore", "9x9x4", cavity("cylinder", "normal")),
        ("colloid", "12", "{shape = 'ellipsoid', radius = 2}".into()),
    ] {
        let stock = built(&format!("size = '{size}'\ngeometry = '{geometry}'"));
        let own = built(&format!("size = '{size}'\nwalls = [{walls}]"));
        assert!(stock.site_kinds() == own.site_kinds() && pinned(&stock) == pinned(&own), "{geometry}");
        let agreement = stock.spins().into_iter().zip(own.spins()).map(|(a, b)| dot(a, b).abs());
        assert!(agreement.fold(1.0, f64::min) > 0.99, "the first state of {geometry}");
    }
}

#[test]
fn a_cold_cell_with_unequal_walls_tilts_as_its_torques_balance() {
    let found = found(
        Study::Run,
        "size = [2, 2, 11]\ntemperature = 0\nsampler = 'brownian'\nequilibrate = 0\nsteps = 8000\nevery = 4000\nprofile = true\n\
         walls = [{shape = 'box', to = [1, 1, 0], easy = [1, 0, 0.05], anchoring = 0.25}, {shape = 'box', from = [0, 0, 10], easy = [1, 0, 0.15]}]",
    );
    // Ten springs in a row, of which the first is four times as soft.
    let [low, high] = [0.05_f64, 0.15].map(|slope| slope.atan().to_degrees());
    let tilts = found.table_of("profile").unwrap().column("tilt").unwrap();
    assert_eq!(tilts.len(), 9);
    for (layer, tilt) in (0..).zip(tilts) {
        assert!((90.0 - tilt - low - (high - low) * f64::from(layer + 4) / 13.0).abs() < 0.01, "{tilts:?}");
    }
}

#[test]
fn an_ellipsoid_has_its_sites_and_its_normals_and_a_later_wall_overrides_it() {
    let system = built(
        "size = 12\n[[walls]]\nshape = 'ellipsoid'\nradius = [4, 2, 3]\ncentre = [5, 6, 6]\neasy = 'planar'\nanchoring = 2\n\
         [[walls]]\nshape = 'cylinder'\nradius = 1\naxis = 'x'\nanchoring = 0",
    );
    for (place, (kind, spin)) in system.site_kinds().into_iter().zip(system.spins()).enumerate() {
        let [x, y, z] = position([12; 3], place).map(|at| at as i32);
        let offset = [x - 5, y - 6, z - 6];
        let is_inside = 9 * offset[0].pow(2) + 36 * offset[1].pow(2) + 16 * offset[2].pow(2) <= 144;
        let is_hole = (5..=6).contains(&y) && (5..=6).contains(&z);
        assert_eq!(
            kind,
            if is_hole {
                SiteKind::Empty
            } else if is_inside {
                SiteKind::Pinned(-2.0)
            } else {
                SiteKind::Free
            }
        );
        let normal = [0, 1, 2].map(|axis| f64::from(offset[axis]) / [16.0, 4.0, 9.0][axis]);
        assert!(is_hole || !is_inside || (dot(normal, spin) - norm(normal)).abs() < 1e-12);
    }
}

#[test]
fn stripes_make_one_surface_and_rough_walls_follow_the_seed() {
    let walls = "size = [8, 8, 6]\nwalls = [{shape = 'box', to = [7, 7, 0], easy = 'random-planar'}, {shape = 'box', to = [0, 7, 0]}]";
    let [one, other] = [1, 2].map(|seed| pinned(&built(&format!("seed = {seed}\n{walls}"))));
    assert!(one.iter().all(|&(place, _, [_, _, z])| z == f64::from(place % 8 == 0)));
    assert!(one != other && one == pinned(&built(&format!("seed = 5\ndisorder_seed = 1\n{walls}"))));
}

#[test]
fn one_wall_in_an_odd_side_touches_both_ends_as_in_an_even_one() {
    let system = built("size = [4, 4, 5]\nwalls = [{shape = 'box', to = [3, 3, 0], easy = [1, 0, 0]}]");
    assert_eq!(system.site_kinds()[place([4, 4, 6], [1, 1, 5])], SiteKind::Pinned(1.0));
    assert!((system.observe().unwrap().energy + (2.0 * 4.0 + 5.0) / 4.0).abs() < 1e-12);
}

#[test]
fn a_printed_job_has_the_same_walls() {
    let text = "size = 8\n[[walls]]\nshape = 'cylinder'\nradius = 2\naxis = [1, 1, 0]\neasy = 'toroidal'\ncentre = [3, 3, 3]";
    let printed = Job::parse(Study::Run, text).unwrap().to_toml();
    assert_eq!(Job::parse(Study::Run, &printed).unwrap().to_toml(), printed);
    let again = found(Study::Run, &printed.replace("steps = 20000", "steps = 0").replace("f32", "f64"));
    assert_eq!(pinned(&again.systems[0]), pinned(&built(text)));
}

#[test]
fn a_bad_wall_is_refused_by_its_number() {
    for (wall, cause) in [
        ("shape = 'ellipsoid', radius = 0.2", "holds no site"),
        ("shape = 'box', from = [9, 0, 0]", "holds no site"),
        ("shape = 'ellipsoid', radius = 20", "leaves no free site"),
        ("shape = 'box', from = [0, 0, 1]", "leaves no free site"),
        ("shape = 'sphere', radius = 2", "cannot have shape"),
        ("shape = 'ellipsoid'", "has no radius"),
        ("shape = 'ellipsoid', radius = nan", "has a radius"),
        (
            "shape = 'ellipsoid', radius = 2, center = [1, 1, 1]",
            "has no key \"center\"; the nearest is centre",
        ),
        ("shape = 'box', radius = 2", "has the shape box, which takes no radius"),
        ("shape = 'box', to = [-1, 2, 2]", "cannot have to"),
        ("shape = 'box', to = [2, 2, 2], easy = [0, 0, 0]", "has an easy vector"),
        ("shape = 'box', to = [2, 2, 2], easy = 'bipolar'", "is a box"),
        ("shape = 'box', to = [2, 2, 2], anchoring = inf", "has an anchoring"),
    ] {
        let text = format!("walls = [{{shape = 'box', to = [7, 7, 0]}}, {{{wall}}}]");
        assert_refused(Study::Run, &text, &format!("line 1: wall 2 of `walls` {cause}"));
    }
    assert_refused(
        Study::Run,
        "model = 'heisenberg'\nwalls = {shape = 'box', to = [1, 1, 1], easy = 'planar'}",
        "is planar",
    );
}

#[test]
fn a_cell_with_one_plate_and_an_odd_side_goes_on_from_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.csv");
    let cell = "walls = [{shape = 'box', to = [5, 5, 0], easy = [1, 0, 0]}]\nfrozen = 0.1\nsteps = 0\n";
    let first = found(Study::Run, &format!("{cell}size = [6, 6, 7]\nsave_spins = {path:?}"));
    let second = found(Study::Run, &format!("{cell}input = {path:?}"));
    assert!(first.systems[0].site_kinds() == second.systems[0].site_kinds());
}

#[test]
fn a_cylinder_in_a_flat_cell_is_a_disc() {
    for size in [[12, 12, 1], [12, 1, 12], [1, 12, 12]] {
        let text = format!(
            "size = {size:?}\nwalls = [{{shape = 'cylinder', radius = 3}}]\nsteps = 0\nequilibrate = 0"
        );
        assert_eq!(found(Study::Run, &text).systems[0].free_sites(), 112);
    }
}
