//! Reading and writing states, through the public interface.

mod foreign;
mod forms;
mod properties;
mod samples;

use lebwohl::files::State;
use lebwohl::{Config, Observables, Precision, System};
use std::path::PathBuf;

fn data(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/data", name].iter().collect()
}

fn system_of(state: &State) -> System<'static> {
    let mut system = System::new(&Config::new(state.size).precision(Precision::F64).confined(true)).unwrap();
    state.apply(&mut system).unwrap();
    system
}

fn observe(state: &State) -> Observables {
    system_of(state).observe().unwrap()
}
