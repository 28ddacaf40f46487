//! Errors of series whose statistics are known exactly.

use lebwohl::study::{Estimate, Series, estimate};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Gaussian, with the mean 0, the variance 1 and the autocorrelation `memory` to the power of the lag.
fn process(seed: u64, memory: f64) -> impl Iterator<Item = f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut uniform = move || ((generator.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64;
    let mut normal = move || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
    let mut value = normal();
    std::iter::repeat_with(move || {
        value = memory * value + (1.0 - memory * memory).sqrt() * normal();
        value
    })
}

fn correlation_time(memory: f64) -> f64 {
    0.5 * (1.0 + memory) / (1.0 - memory)
}

fn of(samples: impl Iterator<Item = f64>, count: usize) -> Estimate {
    estimate(&samples.take(count).collect::<Vec<_>>())
}

fn share(estimates: &[Estimate], holds: impl Fn(&Estimate) -> bool) -> f64 {
    estimates.iter().filter(|estimate| holds(estimate)).count() as f64 / estimates.len() as f64
}

/// Errors may be a little too large, and never too small. 400 trials give each share to about 0.025.
#[track_caller]
fn assert_covers(estimates: &[Estimate], exact: f64) {
    let within =
        |errors: f64| share(estimates, |estimate| (estimate.value - exact).abs() < errors * estimate.error);
    assert!(
        (0.62..0.82).contains(&within(1.0)) && within(2.0) > 0.92 && within(3.0) > 0.985,
        "{:?}",
        [1.0, 2.0, 3.0].map(within)
    );
}

#[test]
fn errors_cover_the_mean_and_sound_series_are_reliable() {
    for (memory, count) in [(0.0, 300), (0.8, 1500), (0.98, 20_000)] {
        let estimates: Vec<_> = (0..400).map(|seed| of(process(seed, memory), count)).collect();
        assert_covers(&estimates, 0.0);
        assert!(share(&estimates, |estimate| !estimate.is_reliable) < 0.02);
        let time = estimates.iter().map(|estimate| estimate.correlation_time).sum::<f64>() / 400.0;
        assert!((0.95..1.35).contains(&(time / correlation_time(memory))), "{time} for {memory}");
    }
}

#[test]
fn correlation_times_are_right_in_the_median_and_seldom_far_off() {
    for (memory, count) in [(0.0, 1000), (0.8, 2000), (0.9, 20_000), (0.98, 30_000)] {
        let ratio = |seed| of(process(seed, memory), count).correlation_time / correlation_time(memory);
        let mut ratios = Vec::from_iter((0..400).map(ratio));
        ratios.sort_by(f64::total_cmp);
        assert!(
            (ratios[200] - 1.0).abs() < 0.1 && ratios[360] < 1.35,
            "{} and {} for {memory}",
            ratios[200],
            ratios[360]
        );
    }
}

#[test]
fn a_slow_tail_behind_fast_noise_or_an_oscillation_is_found() {
    let slow = |seed| process(seed, 0.99).map(|value| 0.2 * value);
    let noisy = |seed: u64| of(slow(seed).zip(process(!seed, 0.0)).map(|(slow, fast)| slow + fast), 30_000);
    let swinging =
        |seed: u64| of(slow(seed).zip(process(!seed, -0.9)).map(|(slow, fast)| slow + fast), 30_000);
    assert_covers(&(0..400).map(noisy).collect::<Vec<_>>(), 0.0);
    assert_covers(&(0..400).map(swinging).collect::<Vec<_>>(), 0.0);
}

#[test]
fn errors_cover_a_function_of_several_means() {
    let variance = |seed| {
        let mut series = Series::default();
        process(seed, 0.8).take(5000).for_each(|value| series.add([value + 100.0, (value + 100.0).powi(2)]));
        series.estimate(|[mean, square]| square - mean * mean)
    };
    assert_covers(&(0..400).map(variance).collect::<Vec<_>>(), 1.0);
}

#[test]
fn a_short_or_drifting_series_is_not_reliable() {
    // Ten correlation times. One that happens to look like fifty cannot be told from a sound series.
    let short: Vec<_> = (0..400).map(|seed| of(process(seed, 0.99), 1000)).collect();
    assert!(share(&short, |estimate| estimate.is_reliable) < 0.02);
    let settling = |seed| {
        process(seed, 0.5).enumerate().map(|(time, value)| value + 5.0 * (-(time as f64) / 50.0).exp())
    };
    let settling: Vec<_> = (0..100).map(|seed| of(settling(seed), 4000)).collect();
    assert!(share(&settling, Estimate::is_drifting) > 0.9);
}

#[test]
fn replicas_disagree_only_where_one_is_off() {
    let replicas = |first: u64, offset: f64| {
        [0, 1, 2, 3].map(|index| {
            of(process(4 * first + index, 0.5).map(|value| value + offset * f64::from(index == 0)), 1000)
        })
    };
    assert_covers(&(0..400).map(|first| Estimate::pooled(&replicas(first, 0.0))).collect::<Vec<_>>(), 0.0);
    assert!((0..400).filter(|&first| Estimate::disagree(&replicas(first, 0.0))).count() <= 4);
    assert!((0..50).all(|first| Estimate::disagree(&replicas(first, 0.6))));
}

#[test]
fn a_long_series_keeps_few_blocks_and_its_exact_mean() {
    let mut series = Series::default();
    (0..3_000_001).for_each(|index| series.add([f64::from(index)]));
    assert!((512..1024).contains(&series.blocks()));
    assert_eq!(series.estimate(|[mean]| mean).value, 1.5e6);
    assert_eq!((estimate(&[2.5; 100]).error, estimate(&[2.5; 100]).is_reliable), (0.0, true));
    assert!(estimate(&[1.0]).error.is_nan() && !estimate(&[]).is_reliable);
}
