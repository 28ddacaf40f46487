//! No file is lost or mixed up.
#![cfg(unix)]

use crate::support::*;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output, Stdio};

fn shell(folder: &Folder, script: &str) -> Output {
    Command::new("bash").args(["-c", script, TOOL]).current_dir(folder.path("")).output().unwrap()
}

#[track_caller]
fn assert_fails(output: Output, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains(cause), "{}: {message}", output.status);
}

#[test]
fn writers_leave_other_files_alone_and_never_mix() {
    let folder = Folder::new();
    folder.write("s.txt.new", "mine");
    let write = |seed| {
        folder
            .command(&format!("run --size 32 --seed {seed} --equilibrate 0 --steps 0 --save-spins s.txt"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    for mut writer in [1, 2, 3, 4].map(write) {
        assert!(writer.wait().unwrap().success());
    }
    let seed = folder.read("s.txt").split_once("--seed=").unwrap().1[..1].parse().unwrap();
    let mixed = folder.read("s.txt");
    write(seed).wait().unwrap();
    assert!(folder.read("s.txt") == mixed && folder.read("s.txt.new") == "mine");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn a_running_job_keeps_its_files_to_itself() {
    let folder = Folder::new();
    let mut job = folder.command("run --steps 1000000000000 --checkpoint job -o out.csv").spawn().unwrap();
    wait_until(|| folder.path("job").exists());
    folder.assert_refused("run --resume job", &["job is in use"]);
    folder.assert_refused("run -o out.csv", &["out.csv is in use"]);
    job.kill().and_then(|()| job.wait()).unwrap();
    assert!(folder.read("out.csv").starts_with("# lebwohl"));
    folder.assert_refused("run --resume job --steps 5", &["smaller"]);
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = Folder::new();
    folder.output("run --size 4 --steps 0 --vtk f-000001.vtk --save-spins s.csv");
    std::fs::hard_link(folder.path("s.csv"), folder.path("link.csv")).unwrap();
    folder.write("job.toml", "steps = 10");
    let contents =
        || ["s.csv", "f-000001.vtk", "job.toml"].map(|name| std::fs::read(folder.path(name)).unwrap());
    let before = contents();
    for arguments in [
        "--input s.csv -o link.csv",
        "--input f-000001.vtk --frames f.vtk",
        "--vtk f-000001.vtk --frames f.vtk",
        "--job job.toml -o job.toml",
    ] {
        folder.assert_refused(&format!("run {arguments}"), &["two files"]);
    }
    assert_fails(shell(&folder, r#""$0" run --profile film > film.csv"#), "two files");
    assert_fails(shell(&folder, r#""$0" run --input - -o s.csv < s.csv"#), "two files");
    assert!(contents() == before);
}

#[test]
fn a_job_finds_its_files_from_anywhere_and_after_a_move() {
    let (whole, run) = (Folder::new(), "run --size 4 --save-spins s.txt --profile p -o out.csv");
    whole.said(&format!("{run} --steps 400"));
    for checkpoint in ["job", "saved/job"] {
        let folder = Folder::new();
        std::fs::create_dir_all(folder.path("first/saved")).unwrap();
        let status = folder
            .command(&format!("{run} --steps 100 --checkpoint {checkpoint}"))
            .current_dir(folder.path("first"))
            .output();
        assert!(status.unwrap().status.success());
        folder.write("s.txt", "mine");
        folder.said(&format!("run --resume first/{checkpoint} --steps 200"));
        std::fs::rename(folder.path("first"), folder.path("second")).unwrap();
        folder.said(&format!("run --resume second/{checkpoint} --steps 400"));
        assert!(
            ["s.txt", "p.csv"].iter().all(|name| folder.read(&format!("second/{name}")) == whole.read(name))
        );
        assert!(folder.read("s.txt") == "mine" && folder.path("").read_dir().unwrap().count() == 2);
    }
}

#[test]
fn a_job_of_version_3_finds_its_files_from_another_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("old")).unwrap();
    folder.write("old/job", data_file("version-3.run"));
    folder.write("old/series.csv", data_file("version-3.csv"));
    folder.said("run --resume old/job");
    assert!(folder.path("old/p.csv").exists() && !folder.path("p.csv").exists());
}

#[test]
fn the_frames_of_an_earlier_run_are_removed_and_no_other_file() {
    let folder = Folder::new();
    folder.write("f-000009.vtk", "mine");
    for steps in [50, 20] {
        folder.said(&format!("run --size 2 --frames f.vtk --frame-every 10 --steps {steps}"));
    }
    let present = Vec::from_iter((0..10).filter(|frame| folder.path(&format!("f-{frame:06}.vtk")).exists()));
    assert_eq!(present, [0, 1, 2, 9]);
}

#[test]
fn a_study_that_lacks_the_memory_is_refused_before_it_starts() {
    let folder = Folder::new();
    for options in [
        "--size 256 --average a.vtk",
        "--size 256 --slice s.svg",
        "--size 128 --replicas 100",
        "--size 1x1x400000 --profile p",
    ] {
        let script = format!(r#"ulimit -v 1500000; "$0" run {options} --steps 1000000000 -o out.csv"#);
        assert_fails(shell(&folder, &script), "memory");
    }
    assert!(!folder.path("out.csv").exists());
}

#[test]
fn an_ignored_interrupt_stays_ignored_and_a_late_signal_is_heeded() {
    let folder = Folder::new();
    let stopped = |setup: &str, options: &str, has_come: &dyn Fn() -> bool, signals: &str| {
        let script = format!(r#"{setup} exec "$0" run {options} -o out.csv"#);
        let mut child = Command::new("sh")
            .args(["-c", &script, TOOL])
            .current_dir(folder.path(""))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(has_come);
        shell(&folder, &signals.replace("PID", &child.id().to_string()));
        child.wait().unwrap()
    };
    let has_line =
        |start: &str| std::fs::read_to_string(folder.path("out.csv")).is_ok_and(|text| text.contains(start));
    let status = stopped(
        "trap '' INT;",
        "--steps 1000000000000",
        &|| has_line("\n0,"),
        "kill -INT PID; sleep 0.3; kill -TERM PID",
    );
    assert_eq!(status.code(), Some(128 + libc::SIGTERM));
    let slow_picture = "--size 128 --equilibrate 0 --steps 0 --texture t.svg";
    let status = stopped("", slow_picture, &|| has_line("too few rows"), "kill -INT PID");
    assert!(status.signal() == Some(libc::SIGINT) && !folder.path("t.svg").exists(), "{status}");
}

#[test]
fn asking_for_help_does_not_end_the_caller() {
    assert_eq!(lebwohl::tool::main(["lebwohl", "--version"].map(Into::into).into()), 0);
}

#[test]
fn a_strange_name_breaks_no_picture_or_table_and_is_recorded_as_a_shell_reads_it() {
    let folder = Folder::new();
    let name = "a]]>,=1+1,'$b.txt";
    folder.output(&format!("run --size 2 --steps 0 --save-spins {name}"));
    let csv = folder.output(&format!("run --input {name} --steps 0 --slice s.svg"));
    assert!(!folder.read("s.svg").contains("]]>") && !csv.contains(",="));
    let command = csv.lines().next().unwrap().split_once(": lebwohl ").unwrap().1;
    assert_eq!(shell(&folder, &format!(r#""$0" {command}"#)).stdout, csv.as_bytes());
}

#[test]
fn a_name_that_ends_in_gz_is_compressed_or_refused() {
    let folder = Folder::new();
    folder.output("run --size 2 --steps 0 --vtk s.vtk.gz --slice s.svg.gz");
    assert!(
        ["s.vtk.gz", "s.svg.gz"]
            .iter()
            .all(|name| std::fs::read(folder.path(name)).unwrap().starts_with(b"\x1f\x8b"))
    );
    folder.assert_refused("run -o out.csv.gz", &["compressed"]);
}
