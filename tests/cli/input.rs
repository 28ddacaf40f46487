//! Input that could be taken for something else.

use crate::support::Folder;

const BRIEF: &str = "--equilibrate 0 --steps 0";

#[test]
fn a_second_flag_of_walls_adds_to_the_first() {
    let folder = Folder::new();
    let [floor, ball] = ["{shape='box',to=[7,7,0]}", "{shape='ellipsoid',radius=2}"];
    let job = |flags: String| folder.output(&format!("run --size 8 --print-job {flags}"));
    let both = job(format!("--walls [{floor},{ball}]"));
    assert!(both.contains("box") && both.contains("ellipsoid"));
    assert_eq!(job(format!("--walls {floor} --walls {ball}")), both);
    assert_eq!(job(format!("--walls [{floor},] --walls [] --walls [{ball}]")), both);
}

#[test]
fn free_surfaces_are_not_taken_for_the_padding_of_an_odd_side() {
    let folder = Folder::new();
    for (geometry, size) in
        [("film", "8"), ("film", "8x8x7"), ("droplet", "8"), ("droplet", "9"), ("pore", "8")]
    {
        let cell = format!("--geometry {geometry} --anchoring 0 {BRIEF}");
        folder.said(&format!("run --size {size} {cell} --save-spins first.csv"));
        let notes = folder.said(&format!("run --input first.csv {cell} --save-spins second.csv"));
        let kinds = |name| lebwohl::files::State::open(&folder.path(name), None).unwrap().kinds;
        assert!(kinds("first.csv") == kinds("second.csv"), "{geometry} {size}: {notes}");
    }
}

#[test]
fn the_state_from_a_checkpoint_is_named_if_it_is_not_the_last() {
    let folder = Folder::new();
    folder.said("transition --size 4 --from=-1.6 --to=-0.8 --shells 8 --sweeps 2000 --checkpoint shells");
    folder.said("scan --size 4 --at 1.2,1.1 --tempering --sampler overrelax --steps 200 --checkpoint ladder");
    folder.said("scan --size 4 --at 1.2,1.1 --steps 200 --checkpoint plain");
    let notes = |name: &str| folder.said(&format!("run --input {name} {BRIEF}"));
    assert!(notes("shells").contains("started from"));
    assert!(notes("ladder").contains("first temperature") && !notes("ladder").contains("several replicas"));
    assert!(!notes("plain").contains("note"));
}

#[test]
fn binary_vtk_keeps_the_sign_of_each_type() {
    let kinds = |kind: &str, marks: &[u8]| {
        let mut bytes = b"# vtk DataFile Version 3.0\nmask\nBINARY\nDATASET STRUCTURED_POINTS\n".to_vec();
        bytes.extend(b"DIMENSIONS 2 1 1\nPOINT_DATA 2\nVECTORS spin float\n");
        bytes.extend([0.0_f32, 0.0, 1.0].repeat(2).iter().flat_map(|part| part.to_be_bytes()));
        bytes.extend(format!("\nSCALARS domain_mask {kind}\nLOOKUP_TABLE default\n").bytes());
        bytes.extend(marks);
        let kinds = lebwohl::files::State::read(&mut &bytes[..], None).unwrap().kinds;
        kinds.is_some_and(|kinds| kinds[1] != lebwohl::SiteKind::Free)
    };
    for (kind, width) in [("char", 1), ("short", 2), ("int", 4), ("long", 8)] {
        let marks = [vec![0; width], vec![255; width]].concat();
        assert!(kinds(kind, &marks) && !kinds(&format!("unsigned_{kind}"), &marks), "{kind}");
    }
    assert!(kinds("signed_char", &[1, 255]));
}

#[test]
fn a_slip_in_a_job_file_is_named_with_its_line() {
    let folder = Folder::new();
    let ball = "[[walls]]\nshape = 'ellipsoid'\nradius = 2\n";
    let points = String::from_iter((0..500).map(|step| format!("[{step}, 1.0],\n")));
    for (text, causes) in [
        ("sampler = “overrelax”".into(), ["line 2", "curly"]),
        ("field = −0.1".into(), ["line 2", "minus"]),
        ("field =\u{a0}0.1".into(), ["line 2", "space"]),
        ("temperature = 0,7 # warm".into(), ["line 2", "decimal point"]),
        ("temperature = .90".into(), ["line 2", "both sides"]),
        ("temperature = 1.".into(), ["line 2", "both sides"]),
        ("field = 1.0d-2".into(), ["line 2", "exponent"]),
        (format!("{ball}{ball}colour = 3"), ["line 5", "wall 2"]),
        (format!("{ball}{ball}centre = [90, 90, 90]\noutside = true"), ["line 5", "wall 2"]),
        (format!("temperature = [\n{points}[7, 1.0]]"), ["line 503", "point 501"]),
        (format!("temperature = [\n[0, 1],\n[2.5, 1],\n{points}]"), ["line 4", "point 2"]),
        (format!("{} = 1", "k".repeat(1 << 20)), ["line 2", "64 letters"]),
        (format!("{ball}{} = 1", "k".repeat(1 << 20)), ["line 2", "64 letters"]),
        (format!("sampler = '{}'", "k".repeat(1 << 20)), ["line 2", "overrelax"]),
        ("#".repeat(17 << 20), ["job.toml", "16 MiB"]),
    ] {
        folder.write("job.toml", format!("size = 8\n{text}\n"));
        folder.assert_refused("run --job job.toml", &causes);
        assert!(folder.command("run --job job.toml").output().unwrap().stderr.len() < 400);
    }
    folder.assert_refused("run -T 0,7", &["decimal point"]);
    folder.assert_refused("run --field=−0.1", &["minus"]);
}

#[test]
fn the_recorded_command_has_the_probes() {
    let folder = Folder::new();
    folder.said("run --size 8 --sampler brownian --steps 40 --every 2 --coarsening decay --profile layers -o series.csv");
    let series = folder.read("series.csv");
    let line = series.lines().next().unwrap();
    assert!(line.contains("--coarsening=decay") && line.contains("--profile=layers"), "{line}");
}
