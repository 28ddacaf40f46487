//! Reading a 128×128×128 CSV with every digit, beside `numpy.loadtxt` if `python3` has NumPy.
//!
//! Each reader is a process of its own, so that its peak memory shows. That figure needs Linux.

use lebwohl::files::{Format, State};
use lebwohl::{Config, System};
use std::io::{BufWriter, Write};
use std::process::Command;
use std::time::Instant;

/// Tells this program, started again, the file to read.
const TASK: &str = "LEBWOHL_FILE_TO_READ";
const LOADTXT: &str = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=2); print(open('/proc/self/status').read())";

/// The best of three times, and the peak memory in MiB.
fn measure(command: &mut Command) -> Option<(f64, f64)> {
    let mut once = || {
        let begun = Instant::now();
        let status = String::from_utf8(command.output().ok()?.stdout).ok()?;
        let peak: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
        Some((begun.elapsed().as_secs_f64(), peak / 1024.0))
    };
    [once()?, once()?, once()?].into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Some(path) = std::env::var_os(TASK) {
        State::open(path.as_ref(), None)?;
        return Ok(std::io::stdout().write_all(&std::fs::read("/proc/self/status")?)?);
    }
    let mut file = tempfile::NamedTempFile::new()?;
    State::of(&System::new(&Config::new([128; 3]))?).write(
        &mut BufWriter::new(&mut file),
        Format::Csv,
        "random spins",
    )?;
    println!("{:.0} MB", file.as_file().metadata()?.len() as f64 / 1e6);
    let readers = [
        ("lebwohl", measure(Command::new(std::env::current_exe()?).env(TASK, file.path()))),
        ("numpy.loadtxt", measure(Command::new("python3").args(["-c", LOADTXT]).arg(file.path()))),
    ];
    for (name, figures) in readers {
        println!(
            "{name:<15}{}",
            figures.map_or("skipped".into(), |(time, peak)| format!("{time:>6.2} s{peak:>6.0} MiB"))
        );
    }
    Ok(())
}
