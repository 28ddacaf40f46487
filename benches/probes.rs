//! The time and memory of each measurement of `lebwohl run`, on a small lattice and a large one.
//!
//! Each run is a process of its own, whose peak memory GNU `time` reports.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// The first is so small that it costs only what starting the tool does, and is subtracted from the others.
const SIDES: [u32; 3] = [4, 32, 128];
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

/// The best of three runs: its seconds, and its peak memory in bytes.
fn cost(folder: &Path, side: u32, flags: &str) -> Result<[f64; 2], Box<dyn Error>> {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..3 {
        let begun = Instant::now();
        let output = Command::new("time")
            .args(["-f", "%M", "-o", "peak", env!("CARGO_BIN_EXE_lebwohl")])
            .args(format!("{RUN} --size {side} {flags}").split_whitespace())
            .current_dir(folder)
            .output()
            .map_err(|error| format!("cannot start GNU time: {error}"))?;
        let seconds = begun.elapsed().as_secs_f64();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        let kibibytes: f64 = std::fs::read_to_string(folder.join("peak"))?.trim().parse()?;
        best = [best[0].min(seconds), best[1].min(1024.0 * kibibytes)];
    }
    Ok(best)
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    println!("lebwohl {RUN}\nmicroseconds and bytes for each site, at sides {:?}", &SIDES[1..]);
    for flags in MEASUREMENTS {
        let [start_seconds, start_bytes] = cost(folder.path(), SIDES[0], flags)?;
        print!("{flags:<38}");
        for &side in &SIDES[1..] {
            let ([seconds, bytes], sites) = (cost(folder.path(), side, flags)?, f64::from(side.pow(3)));
            print!("{:>10.2}{:>6.0}", 1e6 * (seconds - start_seconds) / sites, (bytes - start_bytes) / sites);
        }
        println!();
    }
    Ok(())
}
