//! AVX2 instructions for eight sites of a 32×32×32 lattice, counted by valgrind: 20 sweeps less 0 sweeps.
//! Unlike times, these repeat exactly, on any processor.
//!
//! `cargo bench --bench instructions -- conic` counts the methods whose names match.

#[allow(dead_code)]
mod support {
    pub mod timing;
    pub mod workload;
}

use lebwohl::{Backend, Config};
use std::process::Command;
use support::timing::is_selected;
use support::workload::METHODS;

const SWEEPS: u64 = 20;
const SITES: u64 = 32 * 32 * 32;
/// Tells this program, run under valgrind, the method's name and the number of sweeps.
const TASK: &str = "LEBWOHL_COUNTED_TASK";

fn count(method: &str, sweeps: u64) -> Option<u64> {
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--callgrind-out-file=/dev/null"])
        .arg(std::env::current_exe().ok()?)
        .env(TASK, format!("{method} {sweeps:02}"))
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    String::from_utf8_lossy(&output.stderr).split_once("Collected : ")?.1.lines().next()?.parse().ok()
}

fn main() {
    if let Ok(task) = std::env::var(TASK) {
        let (name, sweeps) = task.split_once(' ').expect("a name and a number");
        let method = METHODS.iter().find(|method| method.name == name).expect("a method's name");
        let mut system = method.prepare(Config::new([32; 3]).backend(Backend::Avx2));
        method.run(&mut system, sweeps.parse().expect("a number of sweeps"));
        return;
    }
    for method in METHODS.iter().filter(|method| is_selected(method.name)) {
        let counts = std::thread::scope(|scope| {
            let without = scope.spawn(|| count(method.name, 0));
            count(method.name, SWEEPS).zip(without.join().ok()?)
        });
        match counts {
            Some((with, without)) => {
                println!("{:<19}{:>6.0}", method.name, (with - without) as f64 / (SWEEPS * SITES / 8) as f64)
            }
            None => {
                return println!("skipped: counting instructions needs valgrind, and a processor with AVX2");
            }
        }
    }
}
