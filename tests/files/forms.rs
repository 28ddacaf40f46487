//! One state in many spellings, and doubtful files.

use lebwohl::SiteKind;
use lebwohl::files::State;
use lebwohl::study::vector::position;

const SIZE: [usize; 3] = [6, 4, 2];

fn angles(place: usize) -> [f64; 2] {
    [0.1 + 0.06 * place as f64, (2.4 * place as f64) % 6.2]
}

fn spin(place: usize) -> [f64; 3] {
    let [polar, azimuth] = angles(place);
    [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()]
}

/// A line for each site, in the order of `place = step * row`, from its place, position and spin.
fn rows(step: usize, line: impl Fn(usize, [f64; 3], [f64; 3]) -> String) -> String {
    (0..48)
        .map(|row| step * row % 48)
        .map(|place| line(place, position(SIZE, place).map(|index| index as f64), spin(place)) + "\n")
        .collect()
}

fn spins_alone() -> String {
    rows(1, |_, _, [a, b, c]| format!("{a} {b} {c}"))
}

fn dump(names: &str, atoms: &str) -> String {
    format!(
        "ITEM: TIMESTEP\n5\nITEM: NUMBER OF ATOMS\n48\nITEM: BOX BOUNDS pp pp pp\n-3 9\n0 8\n1 5\nITEM: ATOMS {names}\n{atoms}"
    )
}

fn npy(kind: &str, order: &str, shape: &str, data: impl Iterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes())
        .chain(header.bytes())
        .chain(data)
        .collect()
}

#[track_caller]
fn assert_reads(content: &[u8], size: Option<[usize; 3]>) -> State {
    let shown = String::from_utf8_lossy(&content[..content.len().min(300)]);
    let state = State::read(content, size).unwrap_or_else(|error| panic!("{error} in {shown}"));
    let is_right = |(place, found): (usize, &[f64; 3])| {
        (0..3).all(|axis| (found[axis] - spin(place)[axis]).abs() < 1e-5)
    };
    assert!(state.size == SIZE && state.spins.iter().enumerate().all(is_right), "{shown}");
    state
}

#[test]
fn files_that_say_where_their_spins_are() {
    let decoy = rows(1, |_, [x, y, z], _| format!("{x} {y} {z} 0 0 1"));
    let indexed = rows(5, |_, [x, y, z], [a, b, c]| format!("{x} {y} {z} {a} {b} {c}"));
    let texts = [
        rows(7, |_, [x, y, z], [a, b, c]| {
            format!("{:.3} {:.3} {:.3} {a} {b} {c}", x / 3.0 - 7.0, y * 1.1e-1, 1e3 + z)
        }),
        rows(7, |place, [x, y, z], [a, b, c]| format!("{} {x} {y} {z} {a} {b} {c}", place + 1)),
        format!("48\nframe one\n{}", rows(5, |_, [x, y, z], [a, b, c]| format!("H {x} {y} {z} {a} {b} {c}"))),
        "id,Director Z,director_x,director_y,pos_x,pos_y,pos_z,fx,fy,fz\n".to_string()
            + &rows(11, |_, [x, y, z], [a, b, c]| format!("9,{c},{a},{b},{x}e-9,{y}e-9,{z}e-9,3,{a},{b}")),
        "qx qy qz s1 s2 s3\n".to_string() + &indexed,
        "\"V1\" \"V2\" \"V3\" \"V4\" \"V5\" \"V6\"\n".to_string()
            + &rows(5, |place, [x, y, z], [a, b, c]| format!("\"{}\" {x} {y} {z} {a} {b} {c}", place + 1)),
        "0,1,2,3,4,5\n".to_string() + &indexed.replace(' ', ","),
        "x y z sx sy sz\nnm nm nm - - -\n".to_string() + &indexed,
        "k j i phi (deg) theta (deg)\n".to_string()
            + &rows(5, |place, [x, y, z], _| {
                format!("{z} {y} {x} {} {}", angles(place)[1].to_degrees(), angles(place)[0].to_degrees())
            }),
        "# size 6x4x2\ntheta,phi\n".to_string()
            + &rows(1, |place, _, _| {
                format!("{},{}", angles(place)[0].to_degrees(), angles(place)[1].to_degrees())
            }),
        format!("! nx = 6, ny = 4, nz = 2\n{}", spins_alone()),
        format!("# lattice: 6 4 2\n{}", rows(1, |_, _, [a, b, c]| format!("{a} {b} {c}")).replace('\n', " ")),
        format!("{decoy}{decoy}{}", rows(1, |_, [x, y, z], [a, b, c]| format!("{x} {y} {z} {a} {b} {c}"))),
        "x y z sx sy sz\n".to_string()
            + &rows(1, |place, [x, y, z], [a, b, c]| {
                format!("{}{x} {y} {z} {a} {b} {c}", if place == 24 { "x y z sx sy sz\n" } else { "" })
            }),
        format!("step 1\n{decoy}\nstep 2\n{indexed}"),
        format!("6 4 2\n{}6 4 2\n{}", "0 0 1\n".repeat(48), spins_alone()),
        format!(
            "step x y z sx sy sz\n{}{}",
            decoy.lines().map(|row| format!("0 {row}\n")).collect::<String>(),
            indexed.lines().map(|row| format!("50 {row}\n")).collect::<String>()
        ),
        dump(
            "id xs ys zs ix iy iz mux muy muz",
            &rows(7, |place, [x, y, z], [a, b, c]| {
                format!(
                    "{} {:.6} {} {} 1 0 {x} {a} {b} {c}",
                    48 - place,
                    if x == 0.0 && y > 1.0 { 1.0 } else { x / 6.0 },
                    y / 4.0,
                    z / 2.0
                )
            }),
        ),
        dump("x y z spx spy spz", &decoy)
            + &dump(
                "id c_s[1] c_s[2] c_s[3] c_s[4]",
                &rows(7, |place, _, [a, b, c]| format!("{} 2.2 {a} {b} {c}", place + 1)),
            ),
        format!(
            "# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 7 5 3\nCELL_DATA 48\nSCALARS s float\nLOOKUP_TABLE default\n{}\nVECTORS flow float\n{}\nNORMALS d float\n{}",
            "1 ".repeat(48),
            "5 ".repeat(144),
            spins_alone()
        ),
    ];
    let planar = || (0..144).map(|index| spin(index % 48)[index / 48]);
    let arrays = [
        npy("<f4", "True", "6, 4, 2, 3", planar().flat_map(|part| (part as f32).to_le_bytes())),
        npy(">f8", "True", "6, 4, 2, 3", planar().flat_map(f64::to_be_bytes)),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain(arrays) {
        assert_reads(&content, None);
        assert_reads(&content, Some(SIZE));
        assert!(State::read(&content[..], Some([4, 6, 2])).is_err());
    }
}

#[test]
fn files_that_need_a_size() {
    let numbers: Vec<String> = (0..48).flat_map(spin).map(|part| format!("{part:14.7E}")).collect();
    for content in [
        ",sx,sy,sz\n".to_string() + &rows(5, |place, _, [a, b, c]| format!("{place},{a},{b},{c}")),
        rows(5, |place, _, [a, b, c]| format!("{} {a} {b} {c}", place + 1)),
        "x y z\n".to_string() + &spins_alone(),
        numbers.chunks(5).map(|line| line.concat() + "\n").collect(),
        (0..144).map(|index| format!("{:>600}", spin(index % 48)[index / 48])).collect(),
        format!("# first\n{}# second\n{}", "0 0 1\n".repeat(48), spins_alone()),
    ] {
        assert_reads(content.as_bytes(), Some(SIZE));
        assert!(State::read(content.as_bytes(), None).unwrap_err().to_string().contains("`size`"));
    }
}

#[test]
fn walls_come_from_words_numbers_and_flags() {
    let [free, empty, pinned] = [SiteKind::Free, SiteKind::Empty, SiteKind::Pinned(1.0)];
    for (names, cells, kinds) in [
        ("kind,anchoring", ["Free,", "pinned,-2.5", "empty,"], [free, SiteKind::Pinned(-2.5), empty]),
        ("kind", ["0", "1", "2"], [free, pinned, empty]),
        ("pt", ["1", "2", "0"], [free, free, empty]),
        ("pinned", ["False", "True", "0"], [free, pinned, free]),
    ] {
        let content = format!("x,y,z,sx,sy,sz,{names}\n")
            + &rows(5, |place, [x, y, z], [a, b, c]| format!("{x},{y},{z},{a},{b},{c},{}", cells[place % 3]));
        assert_eq!(assert_reads(content.as_bytes(), None).kinds.unwrap(), kinds.repeat(16));
    }
}

#[test]
fn what_could_change_the_reading_is_never_ignored() {
    let with = |name: &str, cell: fn(usize) -> usize| {
        format!("sx sy sz {name}\n") + &rows(1, |place, _, [a, b, c]| format!("{a} {b} {c} {}", cell(place)))
    };
    let indexed = rows(1, |_, [x, y, z], [a, b, c]| format!("{x} {y} {z} {a} {b} {c}"));
    for (content, cause) in [
        (with("layer", |place| place % 2), "\"layer\""),
        (with("mask", |place| place % 2), "\"mask\""),
        (with("anchoring", |_| 1), "kind"),
        (with("kind", |_| 3), "no kind"),
        (with("id", |place| 2 * place), "\"id\""),
        (format!("# 6 4 4\n{}", spins_alone()), "6x4x4"),
        (format!("96\n{indexed}"), "96 sites"),
        (format!("x y z sx sy sz\n{indexed}x y z sx sy sz\n0 0 0 0 0 1\n"), "the next 1"),
        (format!("{}\n{indexed}", indexed.lines().next().unwrap()), "repeated from line 1"),
        (dump("x y z spx spy spz", &indexed[..indexed.trim_end().rfind('\n').unwrap()]), "47 of its 48"),
        (
            dump("id spx spy spz", &rows(1, |place, _, _| format!("{place} 0 0 1"))).replace("-3 9", "0 30"),
            "box",
        ),
        ("x y z theta phi\n".to_string() + &rows(1, |_, [x, y, z], _| format!("{x} {y} {z} {x} 1")), "theta"),
        ("PK\x03\x04".into(), "zip"),
        ("# OOMMF OVF 2.0\n".into(), "OVF"),
    ] {
        let message = State::read(content.as_bytes(), Some(SIZE)).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause} is not in: {message}");
    }
    assert!(State::read(&b"\x89HDF\r\n\x1a\n"[..], None).unwrap_err().to_string().contains("HDF5"));
    let cube = |header: &str| {
        State::read((header.to_string() + &"0 0 1\n".repeat(512)).as_bytes(), None).unwrap().size
    };
    assert_eq!([cube(""), cube("# 16 x 16 x 2\n"), cube("4 8 16\n")], [[8; 3], [16, 16, 2], [4, 8, 16]]);
}

#[test]
fn a_size_beyond_the_limit_is_refused_from_its_header() {
    for content in [
        npy("<f8", "False", "4096, 4096, 4096, 3", [].into_iter()),
        dump("x y z spx spy spz", "").replace("48", "99999999999").into(),
        b"# vtk DataFile Version 3.0\nt\nBINARY\nDIMENSIONS 4096 4096 4096\nPOINT_DATA 68719476736\n".into(),
        b"# 4096 4096 4096\n0 0 1\n".into(),
    ] {
        assert!(State::read(&content[..], None).unwrap_err().to_string().contains("limit"));
    }
    assert!(State::read(std::io::repeat(b'7'), None).unwrap_err().to_string().contains("limit"));
}
