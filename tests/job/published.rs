//! Published transition temperatures. Each test prints what it has found.

use crate::support::*;
use lebwohl::job::Study;
use lebwohl::study::Sheet;

/// Where a straight line through two points of `gap`, each with its error, is 0.
fn root(temperatures: [f64; 2], gap: impl Fn(usize) -> (f64, f64)) -> (f64, f64) {
    let ((cold, cold_error), (hot, hot_error)) = (gap(0), gap(1));
    let (part, width) = (cold / (cold - hot), temperatures[1] - temperatures[0]);
    let error = ((1.0 - part) * cold_error).hypot(part * hot_error) * width / (cold - hot).abs();
    (temperatures[0] + part * width, error)
}

fn rotors(size: &str, temperatures: [f64; 2], steps: u64) -> Sheet {
    let text = format!(
        "components = 2\nsize = {size}\nstart = 'aligned'\nsampler = 'overrelax'\nat = {temperatures:?}\nsteps = {steps}\nstiffness = true"
    );
    found(Study::Scan, &text).table
}

/// Deng, Blöte and Nightingale, Phys. Rev. E 72, 016128 (2005). At the transition K L does not depend on the side L.
#[test]
#[ignore = "slow"]
fn rotors_order_at_the_temperature_of_the_xy_model() {
    let temperatures = [1.645, 1.658];
    let [small, large] = ["12", "24"].map(|side| rotors(side, temperatures, 200_000));
    let crossing = root(temperatures, |row| {
        let [small, large] = [&small, &large].map(|sheet| cell(sheet, "stiffness", row));
        (24.0 * large.0 - 12.0 * small.0, (24.0 * large.1).hypot(12.0 * small.1))
    });
    println!("rotors in three dimensions: T = {crossing:?}");
    assert!(crossing.1 < 0.001);
    assert_agrees(crossing, (1.651_379, 0.0));
}

/// On a side L the stiffness at the transition is 8T/π times 1 + 1/(2 ln L + C): Weber and Minnhagen, Phys. Rev. B 37,
/// 5986 (1988). Two sides remove C.
#[test]
#[ignore = "slow"]
fn the_stiffness_of_rotors_in_a_plane_jumps_by_its_universal_amount() {
    let temperatures = [0.664, 0.676];
    let [small, large] = ["[16, 16, 1]", "[64, 64, 1]"].map(|size| rotors(size, temperatures, 400_000));
    let crossing = root(temperatures, |row| {
        let logarithm = |sheet: &Sheet| {
            let ((stiffness, error), jump) =
                (cell(sheet, "stiffness", row), 8.0 * temperatures[row] / std::f64::consts::PI);
            let value = 1.0 / (stiffness / jump - 1.0);
            (value, value * value * error / jump)
        };
        let (small, large) = (logarithm(&small), logarithm(&large));
        (large.0 - small.0 - 2.0 * 4_f64.ln(), large.1.hypot(small.1))
    });
    println!("rotors in two dimensions: T = {crossing:?}");
    // The formula leaves out terms of the order of ln ln L / ln² L, which are worth some thousandths here.
    assert!(crossing.1 < 0.002 && (crossing.0 - 0.670).abs() < 0.005 + 4.0 * crossing.1);
}

/// Dhakal and Selinger, Phys. Rev. E 81, 031704 (2010), whose figure gives each to 0.02.
#[test]
#[ignore = "slow"]
fn polar_order_sets_in_where_it_is_published() {
    for (p1, published) in [(0.2, 0.80), (0.4, 1.20), (0.6, 1.44)] {
        let text = format!(
            "size = [21, 21, 20]\np1 = {p1}\nflexo = 0.3\nstart = 'aligned'\nsampler = 'overrelax'\nsteps = 10000\nequilibrate = 2000\n\
             from = {}\nto = {}\npoints = 11\n\
             walls = [{{shape = 'box', to = [0, 20, 19], anchoring = 0}}, {{shape = 'box', to = [20, 0, 19], anchoring = 0}}]",
            published - 0.05,
            published + 0.05
        );
        let table = found(Study::Scan, &text).table;
        let susceptibility = |row: &usize| cell(&table, "magnetization_susceptibility", *row).0;
        let peak = (0..11).max_by(|a, b| susceptibility(a).total_cmp(&susceptibility(b))).unwrap();
        let found = table.column("temperature").unwrap()[peak];
        println!("p1 = {p1}: the susceptibility of |m| is largest at {found}");
        // The reading of the figure, and a step of this grid.
        assert!((found - published).abs() <= 0.0301);
    }
}
