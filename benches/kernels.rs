//! Site updates per second for each method, back end, precision and size.

#[allow(dead_code)]
mod support {
    pub mod workload;
}

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use lebwohl::{Config, Precision};
use std::time::Duration;
use support::workload::{METHODS, backends, size_name};

const UPDATES: u64 = 16;

fn kernels(criterion: &mut Criterion) {
    for (index, method) in METHODS.iter().enumerate() {
        let mut group = criterion.benchmark_group(method.name);
        group.sampling_mode(SamplingMode::Flat);
        for &side in if index < 4 { &[8_usize, 32, 64][..] } else { &[32] } {
            let size = size_name([side; 3]);
            group.throughput(Throughput::Elements(UPDATES * side.pow(3) as u64));
            for (backend, precision) in
                backends().flat_map(|backend| [(backend, Precision::F32), (backend, Precision::F64)])
            {
                let mut system = method.prepare(Config::new([side; 3]).backend(backend).precision(precision));
                let id = BenchmarkId::new(format!("{}-{precision:?}", backend.name()).to_lowercase(), &size);
                group.bench_function(id, |bencher| bencher.iter(|| method.run(&mut system, UPDATES)));
            }
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
    targets = kernels
}
criterion_main!(benches);
