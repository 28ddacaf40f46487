//! Probes, frames and pictures.

use crate::support::*;
use lebwohl::files::State;

#[test]
fn a_saved_average_gives_the_pictures_of_its_run() {
    let folder = Folder::new();
    let pictures = |name: &str| format!("--slice {name}.svg --texture {name}.png --defects {name}-lines");
    let run = "run --size 24 --geometry colloid --radius 7 --anchoring 5 --field 0.01 -T 0.3 --sampler overrelax --equilibrate 300 --steps 600";
    folder.brief(&format!("{run} --average mean.vtk {}", pictures("run")));
    assert!(
        folder.output(&format!("draw --input mean.vtk {}", pictures("draw"))).contains("mean director: 1,")
    );
    let body = |name: &str| {
        Vec::from_iter(folder.read(name).lines().filter(|line| !line.contains("lebwohl")).map(String::from))
    };
    assert!(body("run.svg") == body("draw.svg") && body("run-lines.csv") == body("draw-lines.csv"));
    // The Saturn ring lies about the equator, just off the surface.
    let ring = |name| column(&folder.read("draw-lines.csv"), "", name)[0];
    assert!(
        ring("is_closed") == 1.0 && (ring("z") - 11.5).abs() < 1.0 && (44.0..66.0).contains(&ring("length"))
    );
    assert!(
        folder.read("draw.svg").contains("disclination")
            && std::fs::read(folder.path("draw.png")).unwrap().starts_with(b"\x89PNG")
    );
    assert!(folder.warned("draw --input mean.vtk --profile p --structure s").1.contains("no errors"));
}

#[test]
fn a_large_slice_is_thinned_and_a_planar_wall_is_drawn_as_one() {
    let folder = Folder::new();
    folder.brief("run --size 200x200x1 -T 0.3 --equilibrate 200 --steps 0 --slice large.svg");
    assert!(folder.read("large.svg").len() < 250_000);
    folder.brief(
        "run --size 12 --geometry droplet --anchoring -1 --equilibrate 0 --steps 0 --slice planar.svg",
    );
    assert!(
        folder.read("planar.svg").contains("planar wall")
            && !folder.read("planar.svg").contains("pinned spin")
    );
}

#[test]
fn frames_and_probes_resume_with_the_run() {
    for frames in ["f.dump", "f.vtk"] {
        let (whole, folder) = (Folder::new(), Folder::new());
        let run = format!(
            "run --size 6 -T 0.5 --sampler langevin --equilibrate 33 --every 3 --lags 4 --replicas 2 --frames {frames} --frame-every 40 --average a.vtk --profile p --structure s --spectrum w --coarsening q --frank --save-spins last.dump -o out.csv"
        );
        let summary = |output: String| {
            Vec::from_iter(output.lines().filter(|line| !line.contains("lebwohl")).map(String::from))
        };
        let [whole_output, ..] =
            [(&whole, format!("{run} --steps 200")), (&folder, format!("{run} --steps 85 --checkpoint job"))]
                .map(|(folder, run)| folder.brief(&run));
        let early = std::fs::read(folder.path("job")).unwrap();
        let series = folder.read("out.csv");
        // The second time, the frames go beyond the checkpoint, as they do after a kill.
        for _ in 0..2 {
            folder.write("job", &early);
            folder.write("out.csv", &series);
            assert_eq!(summary(folder.brief("run --resume job --steps 200")), summary(whole_output.clone()));
        }
        let (last, index) =
            if frames == "f.dump" { (frames, frames) } else { ("f-000005.vtk", "f.vtk.series") };
        for name in [index, last, "a.vtk", "p.csv", "s.csv", "w.csv", "q.csv"] {
            assert!(
                std::fs::read(folder.path(name)).unwrap() == std::fs::read(whole.path(name)).unwrap(),
                "{name}"
            );
        }
        assert_eq!(
            folder.read(index).matches(if frames == "f.dump" { "TIMESTEP" } else { "\"time\"" }).count(),
            6
        );
        let spins = |name| State::open(&folder.path(name), None).unwrap().spins;
        assert_eq!(spins(last), spins("last.dump"));
    }
}

#[test]
fn a_scan_through_a_field_finds_the_threshold_of_a_planar_cell() {
    // Cold, it is at 4 sin²(π/18) = 0.12.
    let csv = Folder::new().brief("scan --size 4x4x10 --geometry planar --through field -T 0.01 --from 0.09 --to 0.24 --points 2 --equilibrate 20000 --steps 5000");
    let orders = column(&csv, "0.01,", "field_order");
    assert!(column(&csv, "", "field") == [0.09, 0.24] && orders[0] < -0.47 && orders[1] > 0.3, "{orders:?}");
}

#[test]
fn bad_options_are_refused_before_the_run() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("run --frames f.xyz", "ending"),
        ("run --frames missing/f.vtk", "cannot write"),
        ("run --frame-every 5", "--frames"),
        ("run --frank --field 1", "--field"),
        ("run --frank --geometry film", "bulk"),
        ("run --spectrum w --mode 0,0,0", "no wave"),
        ("run --spectrum w --mode 5,0,0", "no wave"),
        ("run --profile p --structure p", "two files"),
        ("run --geometry colloid --radius 4", "does not fit"),
        ("run --radius 2", "colloid"),
        ("run --slice s.png", "SVG"),
        ("scan --through field --from 0 --to 1", "-T"),
        ("scan --through field -T 1", "--from"),
        ("scan --through field -T 1 --from 0 --to nan", "field"),
        ("scan -T 1", "--through"),
    ] {
        folder.assert_refused(&format!("{arguments} --steps 1000000000"), &[cause]);
    }
    folder.assert_refused("run --average a.vtk --steps 10", &["too short"]);
    folder.brief("run --steps 0 --save-spins s.txt");
    for (arguments, cause) in [
        ("", "nothing"),
        ("--slice s.txt", "two files"),
        ("--texture t.svg --spacing 0", "spacing"),
        ("--texture t.svg --wavelength red", "nm"),
        ("--slice s.svg --slice-plane x=8", "outside"),
    ] {
        folder.assert_refused(&format!("draw --input s.txt {arguments}"), &[cause]);
    }
}

#[test]
fn lines_are_those_of_the_order_and_not_of_noise_or_a_solute() {
    let folder = Folder::new();
    let run = |flags: &str| {
        let common = "run --sampler overrelax --steps 1000 --equilibrate 500 --defects lines -o series.csv";
        folder.said(&format!("{common} {flags}")).contains("noise of an isotropic")
    };
    for hot in [
        "--size 12 -T 1.5",
        "--size 12 -T 1.5 --average a.vtk",
        "--size 32x32x1 --components 2 -T 0.9 --average a.vtk",
    ] {
        assert!(run(hot), "{hot}");
    }
    for size in [6, 12] {
        assert!(!run(&format!("--size {size} --geometry droplet -T 0.3 --average a.vtk")), "{size}");
    }
    for solute in [
        "0.3 --solute-strength 0",
        "0.3 --solute-strength 0 --average a.vtk",
        "0.1 --solute-strength=-1 --average a.vtk",
    ] {
        assert!(!run(&format!("--size 12 -T 0.2 --start aligned --solute {solute}")), "{solute}");
        assert!(crate::support::column(&folder.read("lines.csv"), "", "faces").is_empty(), "{solute}");
    }
    let mean = lebwohl::files::State::open(&folder.path("a.vtk"), None).unwrap();
    assert_eq!(mean.strengths.unwrap().iter().filter(|&&strength| strength == -1.0).count(), 173);
}

#[test]
fn particles_are_drawn_from_an_average_and_from_a_state_that_is_told_of_them() {
    let folder = Folder::new();
    let pictures =
        |name: &str| format!("--slice {name}.svg --texture {name}-light.svg --defects {name}-lines");
    let body = |name: &str| {
        let text = String::from_iter(
            [".svg", "-light.svg", "-lines.csv"].map(|end| folder.read(&format!("{name}{end}"))),
        );
        Vec::from_iter(text.lines().filter(|line| !line.contains("lebwohl")).map(String::from))
    };
    let particle = "--particles {centre=[5.5,5.5,5.5],radius=3}";
    let run = format!("run --size 12 --start aligned {particle}");
    folder.brief(&format!(
        "{run} -T 0.2 --sampler overrelax --equilibrate 100 --steps 200 --average mean.vtk {}",
        pictures("warm")
    ));
    folder.said(&format!("draw --input mean.vtk {}", pictures("mean")));
    assert!(body("warm") == body("mean"));
    folder.said(&format!("{run} --sampler relax --vtk last.vtk --profile cold --layers z"));
    folder.said(&format!("draw --input last.vtk {particle} --slice last.svg --profile read --layers z"));
    assert!(folder.read("last.svg").contains("stroke-width='2.5'"));
    assert_eq!(column(&folder.read("read.csv"), "", "sites"), column(&folder.read("cold.csv"), "", "sites"));
    assert!(folder.said("draw --input last.vtk --slice bare.svg").contains("give these again"));
}
