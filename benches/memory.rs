//! The memory of each measurement of `lebwohl run`.
//!
//! Each run is a process of its own, whose peak memory GNU `time` reports.

use std::error::Error;
use std::path::Path;
use std::process::Command;

/// The first is so small that it costs only what starting the tool does, and is subtracted from the other.
const SIDES: [u32; 2] = [4, 128];
const RUN: &str =
    "run --start aligned -T 0.7 --equilibrate 20 --keep-magnetization --steps 40 --every 1 -o rows.csv";
const MEASUREMENTS: [&str; 9] = [
    "",
    "--average mean.vtk",
    "--profile layers",
    "--structure shells",
    "--frank",
    "--spectrum waves --lags 10",
    "--defects lines",
    "--texture texture.png",
    "--frames frame.vtk --frame-every 20",
];

/// In bytes.
fn peak(folder: &Path, side: u32, flags: &str) -> Result<f64, Box<dyn Error>> {
    let output = Command::new("time")
        .args(["-f", "%M", "-o", "peak", env!("CARGO_BIN_EXE_lebwohl")])
        .args(format!("{RUN} --size {side} {flags}").split_whitespace())
        .current_dir(folder)
        .output()
        .map_err(|error| format!("cannot start GNU time: {error}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let kibibytes: f64 = std::fs::read_to_string(folder.join("peak"))?.trim().parse()?;
    Ok(1024.0 * kibibytes)
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let [small, large] = SIDES;
    println!("lebwohl {RUN} --size {large}\npeak bytes for each site");
    for flags in MEASUREMENTS {
        let bytes = peak(folder.path(), large, flags)? - peak(folder.path(), small, flags)?;
        println!("{flags:<38}{:>6.0}", bytes / f64::from(large.pow(3)));
    }
    Ok(())
}
