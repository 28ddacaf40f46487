//! What a host's calls cost, in units of one step of the default integrator taken alone.
//!
//! `cargo bench --bench host -- avx2` runs the tables whose names match.

#[allow(dead_code)]
mod support {
    pub mod timing;
    pub mod workload;
}

use lebwohl::{Config, Result, SiteKind, System, View};
use std::cell::RefCell;
use std::hint::black_box;
use std::time::Duration;
use support::timing::{Job, best_times, is_selected};
use support::workload::{DT, METHODS, backends, size_name};

const SIZES: [[usize; 3]; 3] = [[32; 3], [50, 26, 30], [64; 3]];
const BUDGET: Duration = Duration::from_secs(6);
/// The first call of a run finds the caches as another call left them.
const REPEATS: usize = 6;

struct Host {
    bulk: System<'static>,
    coupled: System<'static>,
    spins: Vec<[f64; 3]>,
    vectors: Vec<[f64; 3]>,
    numbers: Vec<f64>,
    tensors: Vec<[[f64; 3]; 3]>,
    spins_f32: Vec<[f32; 3]>,
    vectors_f32: Vec<[f32; 3]>,
    numbers_f32: Vec<f32>,
    tensors_f32: Vec<[[f32; 3]; 3]>,
    sums: Vec<[[f64; 3]; 3]>,
    pierced: Vec<[i8; 3]>,
    checkpoint: Vec<u8>,
    confined: System<'static>,
    kinds: Vec<SiteKind>,
    /// The tensors and the vectors, with a ghost layer on each face.
    padded: [Vec<f64>; 2],
}

impl Host {
    fn new(config: Config) -> Self {
        let bulk = METHODS[0].prepare(config);
        let (sites, spins) = (bulk.sites(), bulk.spins());
        // Weak enough for the step to keep its short series, and not of the lattice's own precision.
        let tensors: Vec<_> =
            spins.iter().map(|&spin| spin.map(|row| spin.map(|part| 0.3 * row * part))).collect();
        let mut checkpoint = vec![0; bulk.checkpoint_size()];
        bulk.save(&mut checkpoint).expect("room for the checkpoint");
        let is_wall = |site: usize| site % config.size[0] < 2 || site.is_multiple_of(101);
        let padded_sites: usize = config.size.iter().map(|side| side + 2).product();
        let numbers = tensors.as_flattened().as_flattened().iter().copied().cycle();
        Self {
            confined: System::new(&config.confined(true)).expect("a valid config"),
            kinds: (0..sites)
                .map(|site| if is_wall(site) { SiteKind::Pinned(1.0) } else { SiteKind::Free })
                .collect(),
            padded: [numbers.take(9 * padded_sites).collect(), vec![0.0; 3 * padded_sites]],
            coupled: METHODS[0].prepare(config.site_fields(true)),
            spins_f32: spins.iter().map(|spin| spin.map(|part| part as f32)).collect(),
            tensors_f32: tensors.iter().map(|rows| rows.map(|row| row.map(|entry| entry as f32))).collect(),
            spins: spins.iter().map(|spin| spin.map(|part| 1.1 * part)).collect(),
            vectors: vec![[0.0; 3]; sites],
            numbers: vec![0.0; sites],
            vectors_f32: vec![[0.0; 3]; sites],
            numbers_f32: vec![0.0; sites],
            sums: vec![[[0.0; 3]; 3]; sites],
            pierced: vec![[0; 3]; sites],
            bulk,
            tensors,
            checkpoint,
        }
    }

    /// A box of the padded arrays: all sites, or else a cube.
    fn view(&self, components: usize, side: Option<usize>) -> View {
        let size = self.bulk.config().size;
        let stride = [1, size[0] + 2, (size[0] + 2) * (size[1] + 2)].map(|sites| components * sites);
        View {
            first: [if side.is_some() { 11 } else { 0 }; 3],
            count: side.map_or(size, |side| [side; 3]),
            start: stride.iter().sum(),
            stride: stride.map(|stride| stride as isize),
            component_stride: 1,
        }
    }
}

type Call = fn(&mut Host) -> Result<()>;

const CALLS: [(&str, Call); 29] = [
    ("step", |host| host.bulk.step(DT, 1)),
    ("get_spins", |host| host.bulk.get_spins(&mut host.vectors)),
    ("get_spins_f32", |host| host.bulk.get_spins_f32(&mut host.vectors_f32)),
    ("set_spins", |host| host.bulk.set_spins(&host.spins)),
    ("set_spins_f32", |host| host.bulk.set_spins_f32(&host.spins_f32)),
    ("correlate", |host| host.bulk.correlate(&host.spins).map(|result| _ = black_box(result))),
    ("order_mode", |host| host.bulk.order_mode([1, 2, 3]).map(|result| _ = black_box(result))),
    ("set_site_fields", |host| host.coupled.set_site_fields(Some(&host.tensors))),
    ("set_site_fields_f32", |host| host.coupled.set_site_fields_f32(Some(&host.tensors_f32))),
    ("torques_and_energies", |host| {
        host.bulk.torques_and_energies(Some(&mut host.vectors), Some(&mut host.numbers))
    }),
    ("torques_and_energies_f32", |host| {
        host.bulk.torques_and_energies_f32(Some(&mut host.vectors_f32), Some(&mut host.numbers_f32))
    }),
    ("local_order", |host| host.bulk.local_order(Some(&mut host.numbers), Some(&mut host.vectors))),
    ("observe", |host| host.bulk.observe().map(|result| _ = black_box(result))),
    ("order_p4", |host| host.bulk.order_p4(None).map(|result| _ = black_box(result))),
    ("stiffness_sums", |host| host.bulk.stiffness_sums().map(|result| _ = black_box(result))),
    ("add_order_tensors", |host| host.bulk.add_order_tensors(&mut host.sums)),
    ("defects", |host| host.bulk.defects(Some(&mut host.pierced)).map(drop)),
    ("save", |host| host.bulk.save(&mut host.checkpoint)),
    ("restore", |host| host.bulk.restore(&host.checkpoint)),
    ("minimize_magnetization", |host| host.bulk.minimize_magnetization()),
    ("randomize", |host| host.coupled.randomize()),
    ("fields, step, spins", |host| {
        host.coupled.set_site_fields(Some(&host.tensors))?;
        host.coupled.step(DT, 1).and_then(|()| host.coupled.get_spins(&mut host.vectors))
    }),
    ("the same with floats", |host| {
        host.coupled.set_site_fields_f32(Some(&host.tensors_f32))?;
        host.coupled.step(DT, 1).and_then(|()| host.coupled.get_spins_f32(&mut host.vectors_f32))
    }),
    ("the same with ghost layers", |host| {
        host.coupled.set_site_fields_in(&host.view(9, None), &host.padded[0])?;
        host.coupled.step(DT, 1)?;
        host.coupled.get_spins_in(&host.view(3, None), &mut host.padded[1])
    }),
    ("set_sites", |host| host.confined.set_sites(&host.kinds)),
    ("get_spins_in 8x8x8", |host| host.coupled.get_spins_in(&host.view(3, Some(8)), &mut host.padded[1])),
    ("set_spins_in 8x8x8", |host| host.coupled.set_spins_in(&host.view(3, Some(8)), &host.padded[0])),
    ("set_site_fields_in 8x8x8", |host| {
        host.coupled.set_site_fields_in(&host.view(9, Some(8)), &host.padded[0])
    }),
    ("torques_in 8x8x8", |host| host.coupled.torques_in(&host.view(3, Some(8)), &mut host.padded[1])),
];

fn main() {
    for (backend, size) in backends().flat_map(|backend| SIZES.map(|size| (backend, size))) {
        let title = format!("{}/{}", backend.name(), size_name(size));
        if !is_selected(&title) {
            continue;
        }
        let host = &RefCell::new(Host::new(Config::new(size).backend(backend)));
        let mut jobs = CALLS.map(|(_, call)| -> Job {
            Box::new(move || {
                (0..REPEATS).for_each(|_| call(&mut host.borrow_mut()).expect("valid arguments"));
                (REPEATS * size.iter().product::<usize>()) as f64
            })
        });
        let times = best_times(&mut jobs, BUDGET);
        println!("\n{title:<26}{:>9}{:>8}", "ns a site", "steps");
        for ((name, _), time) in CALLS.iter().zip(&times) {
            println!("{name:<26}{:>9.2}{:>8.3}", time * 1e9, time / times[0]);
        }
    }
}
