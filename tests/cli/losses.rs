//! What goes wrong around a job, and must not cost its results.

use crate::support::{Folder, wait_until};
use std::process::{Child, Stdio};

const BRIEF: &str = "run --size 4 --sampler overrelax --equilibrate 10";

/// A job that waits for its standard output to be read, so that a test decides when it ends.
fn held_up(folder: &Folder, flags: &str, begun: &str) -> Child {
    let mut command = folder.command(&format!("{BRIEF} --steps 4000 --every 1 {flags}"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| folder.path(begun).exists());
    child
}

#[test]
fn only_listed_frames_are_removed() {
    let folder = Folder::new();
    folder.said(&format!("{BRIEF} --steps 0 --vtk state-20261225.vtk"));
    folder.said(&format!("{BRIEF} --steps 0 --vtk state-000009.vtk"));
    for steps in [40, 20] {
        folder.said(&format!("{BRIEF} --steps {steps} --frames state.vtk --frame-every 10"));
    }
    let has = |number: &str| folder.path(&format!("state-{number}.vtk")).exists();
    assert!(has("20261225") && has("000009") && has("000002") && !has("000003") && !has("000004"));
}

#[test]
fn the_files_of_a_running_job_are_not_replaced() {
    let folder = Folder::new();
    folder.said(&format!("{BRIEF} --steps 0 --save-spins state.csv"));
    let running = held_up(&folder, "--checkpoint a", "a");
    for flags in ["--profile a", "--save-spins a.csv", "--vtk a", "-o a"] {
        folder.assert_refused(&format!("{BRIEF} {flags}"), &["in use"]);
    }
    folder.assert_refused("draw --input state.csv --profile a", &["in use"]);
    let output = running.wait_with_output().unwrap();
    assert!(output.status.success() && output.stdout == folder.read("a.csv").as_bytes());
}

#[cfg(unix)]
#[test]
fn a_folder_that_vanishes_costs_only_its_own_files() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("scratch")).unwrap();
    let flags = "--checkpoint scratch/job --profile scratch/layers --save-spins last.csv --slice slice.svg";
    let running = held_up(&folder, flags, "scratch/job");
    std::fs::remove_dir_all(folder.path("scratch")).unwrap();
    let output = running.wait_with_output().unwrap();
    let [rows, message] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(1));
    for lost in ["scratch/job:", "scratch/job.csv: it was removed", "layers.csv", "layers.svg"] {
        assert!(message.contains(lost), "{lost}: {message}");
    }
    assert!(
        rows.contains("# energy") && folder.path("last.csv").exists() && folder.path("slice.svg").exists()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_console_that_fails_leaves_a_job_that_can_go_on() {
    let folder = Folder::new();
    let whole = folder.brief(&format!("{BRIEF} --steps 200"));
    let mut command = folder.command(&format!("{BRIEF} --steps 200 --checkpoint job"));
    let output = command.stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("standard output"));
    assert_eq!(folder.brief("run --resume job"), whole);
}

#[test]
fn threads_that_cannot_start_change_no_result() {
    let folder = Folder::new();
    for job in
        [&format!("{BRIEF} --steps 200 --replicas 4"), "scan --size 4 --points 2 --steps 200 --replicas 3"]
    {
        let usual = folder.command(job).output().unwrap();
        let starved = folder.command(job).env("RUST_MIN_STACK", (1_u64 << 60).to_string()).output().unwrap();
        assert!(usual.status.success() && starved == usual, "{}", String::from_utf8_lossy(&starved.stderr));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf_8_is_resumed() {
    let folder = Folder::new();
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"s\xe9rie.csv");
    let first =
        folder.command(&format!("{BRIEF} --steps 100 --checkpoint job -o")).arg(name).output().unwrap();
    assert!(first.status.success());
    folder.said("run --resume job --steps 200");
    assert!(std::fs::read_to_string(folder.path("").join(name)).unwrap().contains("\n200,"));
}

#[test]
fn altered_histograms_are_refused() {
    use ciborium::Value;
    use lebwohl::files::checkpoint::sections;

    fn alter(value: &mut Value, key: &str, with: &Value) {
        match value {
            Value::Array(parts) => parts.iter_mut().for_each(|part| alter(part, key, with)),
            Value::Map(entries) => {
                let is_histogram = entries.iter().any(|(name, _)| name.as_text() == Some("free_sites"));
                for (name, part) in entries {
                    if is_histogram && name.as_text() == Some(key) {
                        *part = with.clone();
                    }
                    alter(part, key, with);
                }
            }
            _ => {}
        }
    }
    let folder = Folder::new();
    folder.said("scan --size 4 --at 1.2,1.19 --steps 400 --reweight curves --checkpoint job");
    let bytes = std::fs::read(folder.path("job")).unwrap();
    let (version, parts) = sections(&bytes).unwrap();
    let one_bin = |sums: Vec<Value>| Value::Array(vec![Value::Map(vec![(0.into(), Value::Array(sums))])]);
    for (key, with) in [
        ("samples", 0.into()),
        ("width", 0.0.into()),
        ("blocks", Value::Array(Vec::new())),
        ("blocks", one_bin(Vec::new())),
        ("blocks", one_bin(vec![0.0.into(); 11])),
        ("none", Value::Null),
    ] {
        let (mut contents, mut first): (Value, _) = (ciborium::from_reader(parts[0]).unwrap(), Vec::new());
        alter(&mut contents, key, &with);
        ciborium::into_writer(&contents, &mut first).unwrap();
        let mut altered = [&bytes[..8], &version.to_le_bytes()].concat();
        for section in [&first[..]].iter().chain(&parts[1..]) {
            altered.extend((section.len() as u64).to_le_bytes().iter().chain(*section));
        }
        altered.extend(crc32fast::hash(&altered).to_le_bytes());
        folder.write("job", altered);
        if key == "none" {
            folder.said("scan --resume job");
        } else {
            folder.assert_refused("scan --resume job", &["does not fit"]);
        }
    }
}
