//! A job in parts gives the files of the single job.

use crate::support::*;
use std::collections::BTreeMap;

/// All files in `folder` but the checkpoints.
fn results(folder: &Folder) -> BTreeMap<String, Vec<u8>> {
    let names =
        folder.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names = names.filter(|name| name.contains('.') && !name.starts_with('.') && !name.ends_with(".ckpt"));
    names.map(|name| (name.clone(), std::fs::read(folder.path(&name)).unwrap())).collect()
}

#[track_caller]
fn assert_same_files(whole: &Folder, folder: &Folder, job: &str) {
    let [expected, found] = [whole, folder].map(results);
    assert_eq!(Vec::from_iter(expected.keys()), Vec::from_iter(found.keys()), "{job}");
    for (name, content) in &expected {
        assert!(*content == found[name], "{name} differs for {job}");
    }
}

#[test]
fn the_merged_parts_are_the_single_job() {
    const SHORT: &str = "--equilibrate 50 --steps 400";
    for job in [
        format!("run --size 6 {SHORT} --lags 4 --correlations c --spectrum w --structure s --average a.vtk --slice a.svg --frames f.npy --frame-every 100 --save-spins last.csv"),
        format!("run --size 6 {SHORT} --sampler overrelax -T 0.5 --frank --stiffness"),
        // The time step is that of the stiffest realization, and the layers are the first one's.
        format!("run --size 6 {SHORT} --sampler langevin --random-anisotropy 3 --vacancies 0.2 --solute 0.2 --solute-strength 3 --profile p"),
        "run --size 6 --equilibrate 20 -T 0:1.3,400:0.6 --field 0:0,400:0.2 --structure s".into(),
        "run --size 8 --sampler brownian -T 0.2 --steps 400 --coarsening q".into(),
        "run --size 6 --sampler relax --vtk m.vtk".into(),
        format!("scan --size 6 {SHORT} --at 1.2,1.1,1.0 --sampler overrelax --reweight r --structure s --lags 4 --correlations c"),
        format!("scan --size 4 {SHORT} --at 1.2,1.0,1.1 --vacancies 0.1 --tempering --reweight r --profile p"),
        // These lose their twist, get trapped, and turn off the axes at some points alone.
        format!("scan --size 4x4x6 {SHORT} --geometry twisted --at 2,0.2,2 --refit=false"),
        "scan --size 12 --equilibrate 0 --steps 40 --start random --at 0.05,3".into(),
        format!("scan --size 6 {SHORT} --elastic 1,0.5,2 --at 0.3,3"),
        format!("scan --size 4 {SHORT} --through polar_field -T 0.5 --at 0.5,0,-0.5 --p1 0.2"),
        format!("scan --size 4 {SHORT} --through field -T 0.8 --at=-0.5,0,0.2 --structure s"),
        format!("scan --size 4 {SHORT} --dispersion 0.3 --vacancies 0.1 --at 0.5,0.45 --reweight r"),
        "scan --size 4x4x8 --geometry planar --start random --through field --sampler relax --at 0,0.5 --profile p".into(),
    ] {
        let (whole, folder, job) = (Folder::new(), Folder::new(), format!("{job} --replicas 5 -o out.csv"));
        whole.said(&job);
        (1..=3).for_each(|part| _ = folder.said(&format!("{job} --part {part}/3 --checkpoint {part}")));
        folder.said(&format!("{} --merge 3 1 2 -o out.csv", job.split(' ').next().unwrap()));
        assert_same_files(&whole, &folder, &job);
    }
}

#[test]
fn the_merged_shells_of_molecules_have_their_order_parameters() {
    let (whole, folder) = (Folder::new(), Folder::new());
    let job = "transition --size 6 --dispersion 0.3 --from=-2.1 --to=-0.4 --shells 8 --sweeps 400 -o out.csv";
    whole.said(job);
    (1..=2).for_each(|part| _ = folder.said(&format!("{job} --part {part}/2 --checkpoint {part}")));
    folder.said("transition --merge 2 1 -o out.csv");
    assert_same_files(&whole, &folder, job);
}

#[test]
fn what_is_wrong_with_the_parts_is_named() {
    let (folder, job) = (Folder::new(), "scan --size 4 --at 1,2 --equilibrate 9 --steps 50 --replicas 4");
    (1..=4).for_each(|part| _ = folder.output(&format!("{job} --part {part}/4 --checkpoint {part}")));
    folder.output(&format!("{job} --part 2/4 --checkpoint again"));
    folder.output(&format!("{job} --part 2/4 --checkpoint other --coupling 2"));
    folder.output(&format!("{job} --part 2/2 --checkpoint even"));
    folder.said(&format!("{job} --checkpoint whole"));
    for (arguments, cause) in [
        ("scan --merge 1 2 4", "part 3 of 4 is missing"),
        ("scan --merge 4 1", "parts 2, 3 of 4 are missing"),
        ("scan --merge 1 2 3 4 again", "part 2 of 4 is doubled, in 2 and again"),
        ("scan --merge 1 even 3 4", "doubled, in even and 4"),
        ("scan --merge 1 other 3 4", "other have other options: --dt, --coupling"),
        ("scan --merge whole", "a whole job"),
        ("run --merge 1 2 3 4", "a part of a `lebwohl scan`"),
        ("scan --merge 1 2 3 4 --seed 5", "another --seed"),
        ("scan --merge 1 2 3 4 --profile p", "another --profile"),
        ("scan --merge 1 2 3 4 -o 3", "two files"),
        ("run --part 1/2 --checkpoint new", "no more than there are --replicas"),
        ("run --part 1/2 --replicas 2", "--checkpoint"),
        ("run --threads 2 --cores 1", "--cores"),
    ] {
        folder.assert_refused(arguments, &[cause]);
    }
    assert_eq!(folder.brief("scan --merge even 3 1"), folder.brief(job));
}

#[test]
fn the_same_command_goes_on_and_another_is_refused() {
    let (folder, job) = (Folder::new(), "run --size 4 --sampler overrelax --replicas 2");
    folder.said(&format!("{job} --steps 100 --checkpoint job --cores 1"));
    let saved = std::fs::read(folder.path("job")).unwrap();
    folder
        .assert_refused(&format!("{job} --steps 100 --checkpoint job -T 2"), &["another job", "-T differs"]);
    folder.assert_refused("scan --checkpoint job", &["another job"]);
    assert!(saved == std::fs::read(folder.path("job")).unwrap());
    let longer = folder.brief(&format!("{job} --steps 300 --checkpoint job"));
    assert_eq!(
        column(&longer, "", "energy"),
        column(&folder.brief(&format!("{job} --steps 300")), "", "energy")
    );
}

#[test]
fn a_transition_keeps_no_number_of_cores_that_was_not_given() {
    let folder = Folder::new();
    for (name, option) in [("open", ""), ("given", "--threads 3")] {
        folder.said(&format!("transition --size 6 --sweeps 100 --checkpoint {name} {option}"));
        let job = folder.output(&format!("transition --resume {name} --print-job"));
        assert_eq!(
            job.lines().find(|line| line.starts_with("threads")),
            (name == "given").then_some("threads = 3")
        );
    }
}

/// The manual's script, with stand-ins for SLURM's two commands.
#[cfg(unix)]
#[test]
fn an_array_that_is_killed_at_random_gives_the_single_job() {
    use rand_core::{Rng, SeedableRng};
    use std::process::{Command, Stdio};

    const STAND_INS: &str = r#"srun() { shift; sh -c 'echo $$ > pid; exec "$@"' - "$TOOL" "$@"; }
        scontrol() { echo "$@" >> queue; }"#;
    const STUDY: &str = "size = 8\nreplicas = 5\nvacancies = 0.1\nat = [1.1, 1.0, 0.9]\nequilibrate = 500\n\
        steps = 20000\nsampler = 'overrelax'\nreweight = 'curves'\n";
    let page = include_str!("../../docs/parallel.md");
    let script =
        page.split("```").find(|block| block.contains("#SBATCH")).unwrap().strip_prefix("sh").unwrap();
    let merge = page.split('`').find_map(|code| code.strip_prefix("lebwohl scan --merge")).unwrap();
    let (whole, folder) = (Folder::new(), Folder::new());
    whole.write("study.toml", STUDY);
    whole.said("scan --job study.toml -o scan.csv");
    folder.write("study.toml", format!("{STUDY}checkpoint_every = 0.005"));

    let shell = |script: &str| {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", script])
            .current_dir(folder.path(""))
            .env("TOOL", TOOL)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        shell
    };
    let (mut random, mut stops) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for part in 1..=3 {
        let task = format!(
            "SLURM_ARRAY_TASK_ID={part} SLURM_ARRAY_TASK_COUNT=3 SLURM_JOB_ID=7\n{STAND_INS}\n{script}"
        );
        // The waits grow, so that a slow machine gets to the end too.
        for longest in (10..).step_by(5) {
            let mut child = shell(&task).spawn().unwrap();
            wait_until(|| folder.path("pid").metadata().is_ok_and(|file| file.len() > 0));
            std::thread::sleep(std::time::Duration::from_millis(random.next_u64() % longest));
            let signal = ["KILL", "USR1"][stops % 2];
            shell(&format!("kill -{signal} $(cat pid); rm pid")).status().unwrap();
            let status = child.wait().unwrap().code();
            if status == Some(0) {
                break;
            }
            assert!(matches!(status, Some(137 | 138)), "{status:?}");
            stops += 1;
        }
    }
    assert!(stops > 2 && folder.read("queue").starts_with("requeue 7\n"));
    assert!(shell(&format!("\"$TOOL\" scan --merge {merge}")).status().unwrap().success());
    folder.write("study.toml", STUDY);
    assert_same_files(&whole, &folder, "the array");
}

#[cfg(unix)]
#[test]
fn a_part_that_was_stopped_is_named() {
    let folder = Folder::new();
    let mut part = folder
        .command("run --size 4 --replicas 2 --steps 1000000000000 --part 2/2 --checkpoint 2")
        .spawn()
        .unwrap();
    wait_until(|| folder.path("2").exists());
    part.kill().unwrap();
    part.wait().unwrap();
    folder.assert_refused("run --merge 2", &["part 2 of 2 is not finished"]);
}

#[test]
fn parts_leave_the_merged_output_alone_and_the_first_names_the_files() {
    let (folder, job) = (Folder::new(), "run --size 4 --steps 50 --replicas 2 -o out.csv");
    let first = format!("{job} --part 1/2 --checkpoint 1 --vtk one.vtk --cores 1");
    folder.said(&first);
    folder.said(&format!("{job} --part 2/2 --checkpoint 2 --vtk two.vtk"));
    assert!(folder.read("out.csv").contains("part 1 of 2 is finished"));
    assert!(folder.said("run --merge 2 1 -o out.csv").contains("the parts differ in --vtk"));
    let merged = folder.read("out.csv");
    assert!(folder.said(&first).is_empty() && merged == folder.read("out.csv"));
    assert!(folder.path("one.vtk").exists() && !merged.contains("cores"));
}
