#![cfg(unix)]

use crate::support::*;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

const RUN: &str = "run --size 12 --geometry film --field 0.2 --sampler langevin --equilibrate 3000 --steps 6003 --every 7 --lags 20 --correlations c --save-spins s.txt";

/// Starts the tool, and sends it `signal` once the series has `bytes` bytes. A job with a checkpoint must first have
/// replaced that twice, if it saves often, or once: the first time is before its first step.
fn interrupt(folder: &Folder, arguments: &str, series: &str, bytes: usize, signal: &str) -> ExitStatus {
    let stamp = || folder.path("job").metadata().ok().map(|file| (file.ino(), file.modified().unwrap()));
    let mut last = stamp();
    let mut saves_left =
        usize::from(arguments.contains("job")) + usize::from(arguments.contains("--checkpoint-every"));
    let mut child = folder.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let has_rows = || folder.path(series).metadata().is_ok_and(|file| file.len() >= bytes as u64);
    while (saves_left > 0 || !has_rows()) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(300));
        let now = stamp();
        saves_left = saves_left.saturating_sub(usize::from(now != last));
        last = now;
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
    let expected = whole.brief(RUN);
    let mut arguments = format!("{RUN} --checkpoint job {options}");
    for (index, signal) in signals.iter().enumerate() {
        interrupt(&folder, &arguments, series, expected.len() * index / signals.len(), signal);
        arguments = format!("run --resume job --threads {}", 1 + index % 2);
    }
    let stdout = folder.brief(&arguments);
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
    for (signal, code) in [
        ("INT", -libc::SIGINT),
        ("TERM", 143),
        ("USR1", 128 + libc::SIGUSR1),
        ("USR2", 128 + libc::SIGUSR2),
        ("XCPU", 128 + libc::SIGXCPU),
    ] {
        let folder = Folder::new();
        let status =
            interrupt(&folder, "run --steps 1000000000000 --checkpoint job", "job.csv", 2000, signal);
        // After Ctrl-C it dies of the signal, so that a shell's loop stops too.
        assert_eq!(status.code().or(status.signal().map(|number| -number)), Some(code));
        // The checkpoint is that of the last row, so resuming cuts nothing off.
        let series = folder.read("job.csv");
        assert_eq!(interrupt(&folder, "run --resume job", "job.csv", series.len() + 1, "KILL").code(), None);
        assert!(folder.read("job.csv").starts_with(&series));
    }
}

#[test]
fn a_damaged_checkpoint_or_series_is_refused() {
    let folder = Folder::new();
    folder.brief("run --size 2 --steps 50 --checkpoint job -o out.csv");
    let (good, series) = (std::fs::read(folder.path("job")).unwrap(), folder.read("out.csv"));
    for place in (12..good.len()).step_by(97) {
        let mut altered = good.clone();
        altered[place] ^= 1;
        for bytes in [&altered[..], &good[..place]] {
            folder.write("bad", bytes);
            folder.assert_refused("run --resume bad", &["cut short or corrupt"]);
        }
    }
    folder.write("bad", [&good[..8], &[5], &good[9..]].concat());
    folder.assert_refused("run --resume bad", &["newer"]);
    folder.assert_refused("run --resume out.csv", &["not a checkpoint"]);
    folder.assert_refused("run --resume job --steps 9", &["--steps differs"]);
    assert_eq!(folder.read("out.csv"), series);
    folder.write("out.csv", series.replace("seed", "deed"));
    folder.assert_refused("run --resume job", &["not the time series"]);
}

#[test]
fn a_signal_without_a_checkpoint_leaves_whole_rows() {
    let folder = Folder::new();
    assert_eq!(
        interrupt(&folder, "run --steps 1000000000000 -o out.csv", "out.csv", 9000, "TERM").code(),
        Some(143)
    );
    assert!(
        folder.read("out.csv").ends_with('\n')
            && !column(&folder.read("out.csv"), "", "temperature").is_empty()
    );
}

#[test]
fn a_resumed_run_takes_more_steps_and_gives_the_rows_of_an_unbroken_one() {
    let (whole, folder, run) = (
        Folder::new(),
        Folder::new(),
        "run --size 6 --sampler langevin --replicas 3 --every 2 --lags 5 --correlations c",
    );
    let expected = whole.brief(&format!("{run} --steps 5000"));
    folder.brief(&format!("{run} --steps 301 --checkpoint job"));
    folder.brief("run --resume job --steps 2500");
    folder.brief("run --resume job --steps 5000");
    let body = |text: &str| {
        text.lines().filter(|line| !line.contains("--steps=")).map(String::from).collect::<Vec<_>>()
    };
    let resumed = folder.brief("run --resume job");
    assert!(
        body(&resumed) == body(&expected)
            && resumed.contains("--steps=5000")
            && folder.read("c.csv") == whole.read("c.csv")
    );
}

#[test]
fn a_scan_that_is_stopped_again_and_again_gives_the_same_files() {
    let (whole, folder, scan) = (
        Folder::new(),
        Folder::new(),
        "scan --size 8x8x7 --geometry hybrid --points 8 --steps 12000 --replicas 2",
    );
    let (expected, mut arguments) =
        (whole.brief(scan), format!("{scan} --checkpoint job --checkpoint-every 0.01"));
    for (index, signal) in ["TERM", "KILL", "USR1", "KILL"].iter().enumerate() {
        interrupt(&folder, &arguments, "job.csv", 700 + 200 * index, signal);
        arguments = "scan --resume job --checkpoint-every 0.01".into();
    }
    assert!(folder.brief(&arguments) == expected && folder.read("scan.svg") == whole.read("scan.svg"));
    folder.assert_refused("run --resume job", &["lebwohl scan --resume"]);
}

#[test]
fn a_transition_that_is_stopped_again_and_again_gives_the_same_files() {
    let (whole, folder, job) =
        (Folder::new(), Folder::new(), "transition --size 16 --sweeps 9000 --shells 8");
    let (expected, mut arguments) =
        (whole.brief(job), format!("{job} --checkpoint job --checkpoint-every 0"));
    let mut states = std::collections::HashSet::new();
    for signal in ["TERM", "KILL", "INT", "TERM"] {
        assert!(!interrupt(&folder, &arguments, "job.csv", 1, signal).success());
        states.insert(std::fs::read(folder.path("job")).unwrap());
        arguments = "transition --resume job --threads 1 --checkpoint-every 0".into();
    }
    assert_eq!(states.len(), 4);
    assert!(
        folder.brief(&arguments) == expected && folder.read("transition.svg") == whole.read("transition.svg")
    );
}

#[test]
fn a_checkpoint_behind_a_link_is_replaced_whole_or_not_at_all() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    std::fs::create_dir(folder.path("store")).unwrap();
    std::os::unix::fs::symlink("store/job", folder.path("link")).unwrap();
    folder.brief("run --size 16 --equilibrate 0 --steps 10 -o /dev/null --checkpoint link");
    std::fs::set_permissions(folder.path("store/job"), PermissionsExt::from_mode(0o640)).unwrap();
    let before = std::fs::read(folder.path("link")).unwrap();
    let limited = Command::new("sh")
        .args(["-c", r#"ulimit -f 20; exec "$0" run --resume link"#, TOOL])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(
        limited.status.code() == Some(1)
            && String::from_utf8_lossy(&limited.stderr).contains("cannot write link")
    );
    assert!(
        std::fs::read(folder.path("link")).unwrap() == before
            && folder.path("store").read_dir().unwrap().count() == 1
    );

    folder.brief("run --resume link --steps 20");
    assert!(folder.path("link").is_symlink() && std::fs::read(folder.path("link")).unwrap() != before);
    assert_eq!(folder.path("link").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_that_cannot_be_written_in_is_found_before_the_run() {
    Folder::new()
        .assert_refused("run --steps 1000000000000 --save-spins /sys/s.txt", &["cannot write /sys/s.txt"]);
}

/// Every digit of every value in the rows, and the printed averages. Errors depend on how they are estimated, and a
/// profile's angles on how replicas are pooled.
#[track_caller]
fn assert_same_numbers(found: &str, expected: &str) {
    let heading = |text: &str| text.lines().find(|line| !line.starts_with('#')).unwrap().to_owned();
    assert_eq!(heading(found), heading(expected));
    let is_kept = |name: &&str| {
        !["_error", "_correlation_time", "tilt", "azimuth"].iter().any(|ending| name.ends_with(ending))
    };
    for name in heading(found).split(',').filter(is_kept) {
        let [own, other] = [found, expected].map(|text| column(text, "", name));
        // Probes add their terms in another order than that release did, and `frank` does so in the spins' precision.
        let rounding = if ["splay", "twist", "bend"].contains(&name) { f32::EPSILON.into() } else { 1e-12 };
        let is_alike = |(own, other): (&f64, &f64)| {
            (own - other).abs() < rounding * (1.0 + other.abs()) || own.is_nan() && other.is_nan()
        };
        assert!(
            own.len() == other.len() && own.iter().zip(&other).all(is_alike),
            "{name}: {own:?} for {other:?}"
        );
    }
    for line in expected.lines().filter(|line| line.contains(" +- ") && !line.contains("warning")) {
        let label = line.split_once(" +- ").unwrap().0.rsplit_once(' ').unwrap().0;
        let [own, other] = [found, expected].map(|text| numbers_after(text, &format!("\n{label}")));
        let error = own[1].max(other[1]);
        assert!(
            own[0] == other[0] || (own[0] - other[0]).abs() < 0.11 * error || other[0].is_nan(),
            "{line}"
        );
    }
}

/// The files are from a finished run of 40 steps. They never change.
#[test]
fn version_2_resumes_with_its_sums() {
    let folder = Folder::new();
    folder.write("job", data_file("version-2.run"));
    folder.write("series.csv", data_file("version-2.csv"));
    folder.brief("run --resume job");
    assert_same_numbers(&folder.read("series.csv"), &String::from_utf8(data_file("version-2.csv")).unwrap());
    assert_eq!(column(&folder.read("c.csv"), "", "c2").len(), 5);
}

#[test]
fn a_scan_of_version_2_goes_on_with_its_own_columns() {
    let folder = Folder::new();
    folder.write("job", data_file("version-2.scan"));
    folder.write("rows.csv", data_file("version-2-scan.csv"));
    folder.brief("scan --resume job");
    let csv = folder.read("rows.csv");
    assert!(csv.lines().filter(|line| !line.starts_with('#')).all(|row| row.split(',').count() == 13));
    assert_eq!(column(&csv, "", "temperature"), [1.5, 1.0, 0.5]);
}

/// The files are from a finished run of 16 steps with every probe. They never change.
#[test]
fn version_3_resumes_with_its_sums() {
    let folder = Folder::new();
    folder.write("job", data_file("version-3.run"));
    folder.write("series.csv", data_file("version-3.csv"));
    assert!(folder.command("run --resume job").output().unwrap().status.success());
    assert_same_numbers(&folder.read("series.csv"), &String::from_utf8(data_file("version-3.csv")).unwrap());
    for (file, row, name, value) in [
        ("p.csv", "0,", "order", 0.900_569_621_811_893),
        ("s.csv", "0,", "factor", 49.417_188_460_398_8),
        ("w.csv", "1.5707963267948966,78.5", "power", 0.003_336_632_062_106_5),
    ] {
        assert!((column(&folder.read(file), row, name)[0] - value).abs() < 1e-12, "{file}");
    }
    assert!(column(&folder.read("q.csv"), "", "time").len() == 7 && folder.path("a.vtk").exists());
}

/// The files are from a run that was stopped at its tenth row. They never change.
#[test]
fn version_1_resumes_with_its_sums() {
    let folder = Folder::new();
    folder.write("job", data_file("version-1.run"));
    folder.write("series.csv", data_file("version-1.csv"));
    folder.brief("run --resume job");
    assert!(
        column(&folder.read("c.csv"), "0,", "c2_error")[0] < 1e-6
            && column(&folder.read("c.csv"), "", "c2").len() == 5
    );
    let series = folder.read("series.csv");
    let (orders, printed) = (column(&series, "", "order"), numbers_after(&series, "# order"));
    assert_eq!(orders.len(), 41);
    assert!((orders[1..].iter().sum::<f64>() / 40.0 - printed[0]).abs() < 0.06 * printed[1]);
}

/// The files are those of release 197d5d6: jobs that a signal stopped on their way, and the same jobs unbroken.
#[test]
fn version_3_goes_on_from_the_middle_of_each_command() {
    let files = |name: String| {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/version-3").join(name);
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        Vec::from_iter(paths.map(|path| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), std::fs::read(path).unwrap())
        }))
    };
    // Without a fused multiply-add the last bits differ, and the trajectories part.
    let has_same_bits = lebwohl::Backend::Avx2.is_available() || !cfg!(target_arch = "x86_64");
    for command in ["run", "scan", "transition"] {
        let folder = Folder::new();
        files(format!("{command}/stopped")).into_iter().for_each(|(name, bytes)| folder.write(&name, bytes));
        // The second time it is a checkpoint of the present version.
        for _ in 0..2 {
            assert!(folder.command(&format!("{command} --resume job")).output().unwrap().status.success());
            for (name, bytes) in files(format!("{command}/unbroken")) {
                let [found, expected] = [folder.read(&name), String::from_utf8(bytes).unwrap()];
                match name.as_str() {
                    _ if !has_same_bits => assert_eq!(found.lines().nth(1), expected.lines().nth(1)),
                    "f.dump" => assert!(found == expected),
                    _ => assert_same_numbers(&found, &expected),
                }
            }
        }
    }
}
