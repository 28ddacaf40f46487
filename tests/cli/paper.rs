use crate::support::*;

#[test]
#[ignore = "slow"]
fn the_three_figures_bear_out_the_paper() {
    let folder = Folder::new();
    let table = folder.output("paper");
    let all_within = |label: &str, count: usize, range: std::ops::Range<f64>| {
        let values = numbers_after(&table, label);
        assert!(
            values.len() == count && values.iter().all(|value| range.contains(value)),
            "{label}: {values:?}"
        );
    };
    all_within("rms distance", 2, 0.0..0.015);
    all_within("slopes", 3, 1.9..2.1);
    // The known ratios are 3.0, 2.5 and 2.0, each from one start. Starts scatter by a fifth.
    let ratios = numbers_after(&table, "by 2 to 3");
    assert_eq!(ratios.len(), 3);
    for (ratio, known) in ratios.into_iter().zip([3.0, 2.5, 2.0]) {
        assert!((ratio / known - 1.0).abs() < 0.2, "{ratio}");
    }
    let fluctuations = column(&folder.read("paper/figure2.csv"), "1.1,32123,0.01,", "energy_rms");
    assert!((0.5e-5..2e-5).contains(&fluctuations[0]));

    let rates = folder.read("paper/figure3.csv");
    let [rate, error, order, magnetization] =
        ["rate", "rate_error", "order", "magnetization"].map(|name| column(&rates, "", name));
    assert_eq!(rate.len(), 32);
    for row in 0..rate.len() {
        // The proportionality is approximate.
        let expected = 12.7 * order[row] * magnetization[row];
        assert!((rate[row] - expected).abs() < 0.15 * expected + 3.0 * error[row], "row {row}");
    }
    assert_eq!(column(&folder.read("paper/figure1.csv"), "dynamics", "energy").len(), 18);
    assert!((1..=3).all(|number| folder.read(&format!("paper/figure{number}.svg")).contains("--seed=1")));
}
