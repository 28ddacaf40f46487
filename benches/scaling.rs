//! Two threads on one 128×128×128 lattice, against two independent runs of one thread each.

mod support {
    pub mod timing;
    #[allow(dead_code)]
    pub mod workload;
}

use lebwohl::Config;
use std::time::Duration;
use support::timing::{Job, best_times, is_selected};
use support::workload::METHODS;

fn main() {
    if !is_selected("threads") {
        return;
    }
    println!("{:<12}{:>14}{:>18}{:>12}", "128x128x128", "2 threads ns", "2 independent ns", "ratio");
    for method in &METHODS[..4] {
        let config = Config::new([128; 3]);
        let (mut shared, mut first, mut second) =
            (method.prepare(config.threads(2)), method.prepare(config), method.prepare(config));
        let mut jobs: [Job; 2] = [
            Box::new(|| method.run(&mut shared, 16) + method.run(&mut shared, 16)),
            Box::new(|| {
                std::thread::scope(|scope| {
                    let other = scope.spawn(|| method.run(&mut second, 16));
                    method.run(&mut first, 16) + other.join().expect("a run that succeeds")
                })
            }),
        ];
        let times = best_times(&mut jobs, Duration::from_secs(10));
        println!(
            "{:<12}{:>14.3}{:>18.3}{:>10.0} %",
            method.name,
            times[0] * 1e9,
            times[1] * 1e9,
            100.0 * times[1] / times[0]
        );
    }
}
