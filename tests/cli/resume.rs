#![cfg(unix)]

use crate::support::*;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

const RUN: &str = "run --size 12 --geometry film --field 0.2 --sampler langevin --equilibrate 3000 --steps 6003 --every 7 --lags 20 --correlations c --save-spins s.txt";

/// Starts the tool, and sends it `signal` a moment after the series has `bytes` bytes.
fn interrupt(folder: &Folder, arguments: &str, series: &str, bytes: usize, signal: &str) -> ExitStatus {
    let mut child = folder.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let has_arrived = || {
        folder.path("job").exists()
            && folder.path(series).metadata().is_ok_and(|file| file.len() >= bytes as u64)
    };
    while !has_arrived() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(300));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -{signal} {}", child.id())])
        .stderr(Stdio::null())
        .status()
        .unwrap();
    child.wait().unwrap()
}

fn assert_resumes(series: &str, options: &str, signals: &[&str]) {
    let (whole, folder) = (Folder::new(), Folder::new());
    let expected = whole.output(RUN);
    let mut arguments = format!("{RUN} --checkpoint job {options}");
    for (index, signal) in signals.iter().enumerate() {
        interrupt(&folder, &arguments, series, expected.len() * index / signals.len(), signal);
        arguments = format!("run --resume job --threads {}", 1 + index % 2);
    }
    let stdout = folder.output(&arguments);
    assert!(expected == if series == "job.csv" { stdout } else { folder.read(series) });
    assert!(["c.csv", "c.svg", "s.txt"].iter().all(|name| folder.read(name) == whole.read(name)));
}

#[test]
fn a_run_that_is_killed_again_and_again_gives_the_same_files() {
    assert_resumes("out.csv", "-o out.csv --checkpoint-every 0.002", &["KILL"; 12]);
}

#[test]
fn standard_output_is_whole_after_a_resume() {
    assert_resumes("job.csv", "", &["INT", "TERM", "KILL", "TERM"]);
}

#[test]
fn a_signal_saves_the_run_and_says_so_in_the_status() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let folder = Folder::new();
        assert_eq!(
            interrupt(&folder, "run --steps 1000000000000 --checkpoint job", "job.csv", 1, signal).code(),
            Some(code)
        );
        let saved_length = (folder.read("job.csv").len() as u64).to_le_bytes();
        assert!(std::fs::read(folder.path("job")).unwrap().windows(8).any(|bytes| bytes == saved_length));
    }
}

#[test]
fn a_damaged_checkpoint_or_series_is_refused() {
    let folder = Folder::new();
    folder.output("run --size 2 --steps 50 --checkpoint job -o out.csv");
    let (good, series) = (std::fs::read(folder.path("job")).unwrap(), folder.read("out.csv"));
    for place in (12..good.len()).step_by(97) {
        let mut altered = good.clone();
        altered[place] ^= 1;
        for bytes in [&altered[..], &good[..place]] {
            folder.write("bad", bytes);
            folder.assert_refused("run --resume bad", &["cut short or corrupt"]);
        }
    }
    folder.write("bad", [&good[..8], &[2], &good[9..]].concat());
    folder.assert_refused("run --resume bad", &["newer"]);
    folder.assert_refused("run --resume out.csv", &["not a checkpoint"]);
    folder.assert_refused("run --resume job --steps 99", &["--steps differs"]);
    assert_eq!(folder.read("out.csv"), series);
    folder.write("out.csv", series.replace("seed", "deed"));
    folder.assert_refused("run --resume job", &["not the time series"]);
}

/// The files are from a run that was stopped at its tenth row. They never change.
#[test]
fn version_1_resumes_with_its_sums() {
    let folder = Folder::new();
    folder.write("job", data_file("version-1.run"));
    folder.write("series.csv", data_file("version-1.csv"));
    folder.output("run --resume job");
    assert!(
        column(&folder.read("c.csv"), "0,", "c2_error")[0] < 1e-6
            && column(&folder.read("c.csv"), "", "c2").len() == 5
    );
    let series = folder.read("series.csv");
    let (orders, printed) = (column(&series, "", "order"), numbers_after(&series, "# order"));
    assert_eq!(orders.len(), 41);
    assert!((orders[1..].iter().sum::<f64>() / 40.0 - printed[0]).abs() < 0.06 * printed[1]);
}
