//! What a free spin costs in cells, planes and cubes of several sizes, over its cost in the 32×32×32 bulk.
//!
//! `cargo bench --bench lattices -- avx2/cells` runs the tables whose names match.

#[allow(dead_code)]
mod support {
    pub mod timing;
    pub mod workload;
}

use lebwohl::{Backend, Config, SiteKind};
use std::time::Duration;
use support::timing::{Job, best_times, is_selected};
use support::workload::{METHODS, Method, backends, size_name};

const BUDGET: Duration = Duration::from_secs(15);
/// The site updates in a timed call.
const SHORT: u64 = 1 << 19;
/// The base case runs as long as the largest lattice beside it, and so meets as much noise.
const LONG: u64 = 16 << 24;

/// Each with the anchoring of its walls. They are shaped like the tool's.
#[derive(Clone, Copy)]
enum Cell {
    Bulk,
    Film(f64),
    Droplet(f64),
    Colloid(f64),
}

#[derive(Clone, Copy)]
struct Lattice(Cell, [usize; 3]);

const BASE: Lattice = Lattice(Cell::Bulk, [32; 3]);
const CELLS: [Lattice; 9] = [
    Lattice(Cell::Droplet(1.0), [48; 3]),
    Lattice(Cell::Droplet(0.5), [48; 3]),
    Lattice(Cell::Droplet(1.0), [24; 3]),
    Lattice(Cell::Droplet(1.0), [80; 3]),
    Lattice(Cell::Film(1.0), [50, 50, 12]),
    Lattice(Cell::Film(0.5), [50, 50, 12]),
    Lattice(Cell::Film(1.0), [32; 3]),
    Lattice(Cell::Colloid(1.0), [48; 3]),
    Lattice(Cell::Colloid(1.0), [30; 3]),
];
const SMALL: [[usize; 3]; 8] =
    [[50, 50, 1], [100, 100, 1], [256, 256, 1], [8; 3], [10; 3], [12; 3], [16; 3], [50; 3]];
const LARGE: [[usize; 3]; 2] = [[128; 3], [256; 3]];

impl Lattice {
    fn name(self) -> String {
        let size = size_name(self.1);
        match self.0 {
            Cell::Bulk => size,
            Cell::Film(anchoring) => format!("film {size}, anchoring {anchoring}"),
            Cell::Droplet(anchoring) => format!("droplet {size}, anchoring {anchoring}"),
            Cell::Colloid(anchoring) => format!("colloid {size}, anchoring {anchoring}"),
        }
    }

    /// None in the bulk.
    fn kinds(self) -> Vec<SiteKind> {
        let Self(cell, [nx, ny, nz]) = self;
        if let Cell::Bulk = cell {
            return Vec::new();
        }
        let kind = |place: usize| {
            let position = [place % nx, place / nx % ny, place / (nx * ny)];
            let offset = |axis: usize| position[axis] as f64 - (self.1[axis] - 1) as f64 / 2.0;
            let distance = offset(0).hypot(offset(1)).hypot(offset(2));
            match cell {
                Cell::Film(anchoring) if position[2] == 0 || position[2] == nz - 1 => {
                    SiteKind::Pinned(anchoring)
                }
                Cell::Droplet(anchoring) if distance > nx as f64 / 2.0 - 1.0 => SiteKind::Pinned(anchoring),
                Cell::Colloid(anchoring) if distance <= nx as f64 / 6.0 => SiteKind::Pinned(anchoring),
                _ => SiteKind::Free,
            }
        };
        (0..nx * ny * nz).map(kind).collect()
    }

    fn job(self, method: Method, backend: Backend, work: u64) -> Job<'static> {
        let mut system = method.prepare_within(Config::new(self.1).backend(backend), &self.kinds());
        let updates = method.updates_for(&system, work);
        Box::new(move || method.run(&mut system, updates))
    }
}

fn table(title: &str, backend: Backend, work: u64, lattices: &[Lattice]) {
    let title = format!("{}/{title}", backend.name());
    if !is_selected(&title) {
        return;
    }
    let methods = &METHODS[..4];
    let mut jobs = Vec::new();
    for lattice in [&BASE].into_iter().chain(lattices) {
        jobs.extend(methods.iter().map(|&method| lattice.job(method, backend, work)));
    }
    let times = best_times(&mut jobs, BUDGET);
    let (base, others) = times.split_at(methods.len());
    let line = |name: &str, entries: Vec<String>| {
        println!("{name:<36}{}", entries.iter().map(|entry| format!("{entry:>12}")).collect::<String>());
    };
    println!();
    line(&title, methods.iter().map(|method| method.name.into()).collect());
    line(&BASE.name(), base.iter().map(|seconds| format!("{:.2} ns", seconds * 1e9)).collect());
    for (lattice, times) in lattices.iter().zip(others.chunks(methods.len())) {
        line(
            &lattice.name(),
            times.iter().zip(base).map(|(time, base)| format!("{:.2}", time / base)).collect(),
        );
    }
}

fn main() {
    let bulk = |size| Lattice(Cell::Bulk, size);
    for backend in backends() {
        table("cells", backend, SHORT, &CELLS);
        table("small", backend, SHORT, &SMALL.map(bulk));
        // It is too slow to wait for memory.
        if backend != Backend::Portable {
            table("large", backend, LONG, &LARGE.map(bulk));
        }
    }
}
