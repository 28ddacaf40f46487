//! The main file of an outside crate that depends on lebwohl, with `std` or without.

use lebwohl::{Config, System};

fn main() -> Result<(), lebwohl::Error> {
    let mut workspace = [0; 16 << 10];
    let mut system = System::in_workspace(&Config::default(), &mut workspace)?;
    system.metropolis(0.7, 20)?;
    let before = system.observe()?.energy;
    system.step(0.01, 2)?;
    assert!(before < -0.8 && (system.observe()?.energy - before).abs() < 1e-3);
    Ok(())
}
