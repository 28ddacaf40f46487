use crate::support::*;

/// The table that the tool writes after reading `content`, without its comment.
fn read_back(content: impl AsRef<[u8]>, options: &str) -> String {
    let folder = Folder::new();
    folder.write("in", content);
    folder.output(&format!("run --input in --steps 0 --precision f64 --save-spins out {options}"));
    folder.read("out").split_once('\n').unwrap().1.into()
}

/// The rows of a 4×2×2 lattice, with spins of three decimals, each made by `row` from its indices and spin.
fn rows(row: impl Fn([usize; 3], [f64; 3]) -> String) -> Vec<String> {
    let spin =
        |angle: f64| [0.6 * angle.cos(), 0.6 * angle.sin(), -0.8].map(|part| (part * 1e3).round() / 1e3);
    (0..16).map(|site| row([site % 4, site / 4 % 2, site / 8], spin(site as f64 + 0.5)) + "\n").collect()
}

fn clean_rows() -> Vec<String> {
    rows(|[x, y, z], [a, b, c]| format!("{x} {y} {z} {a} {b} {c}"))
}

#[test]
fn a_known_state_is_read_in_its_place_and_written_without_loss() {
    let folder = Folder::new();
    folder.write("start.txt", data_file("start-T0.7.txt"));
    let csv = folder.output("run --input start.txt --steps 0 --precision f64");
    assert!((column(&csv, "", "energy")[0] + 2.189399903142).abs() < 1e-11);
    let written = read_back(data_file("start-T0.7.txt"), "");
    assert_eq!(read_back(&written, ""), written);
}

#[test]
fn files_as_people_save_them_give_the_same_state() {
    let clean = clean_rows().concat();
    let (expected, headed) = (read_back(&clean, ""), format!("x y z sx sy sz\n{clean}"));
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{headed}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let texts = [
        headed.replace(' ', ","),
        headed.replace(' ', ", "),
        headed.replace(' ', "\t").replace('\n', "\r\n"),
        headed.replace(' ', "\t").replace('.', ","),
        headed.replace(' ', ";").replace('.', ",").replace('\n', ";;\n") + ";;;\n",
        headed.replace(' ', "   ").replace('\n', "\r"),
        headed.lines().map(|line| format!("\"{}\"\n", line.replace(' ', "\",\""))).collect(),
        format!("\u{feff}{}", headed.trim_end()),
        format!(
            "Run 5: 4 x 2 x 2 at T = 1.1\n\n! nx = 4, ny = 2, nz = 2\n16\n{}",
            clean.replace('\n', " # note\n")
        ),
        format!("# columns: I J K N_x N_y N_z\n{}", clean_rows().into_iter().rev().collect::<String>()),
        rows(|[x, y, z], spin| {
            format!(
                "{:4}{:4}{:4}{}",
                x + 1,
                y + 1,
                z + 1,
                spin.map(|part| format!(" {:>8.3}D-01", part * 10.0)).concat()
            )
        })
        .concat(),
        rows(|[x, y, z], [a, b, c]| format!("{x}.0e+00 {y}.0 {z}. {a} {b} {c} -2.5 free")).concat(),
        ",sz,note,sy,sx,z,y,x\n".to_string()
            + &rows(|[x, y, z], [a, b, c]| format!("7,{c},\"a, b\",{b},{a},{z},{y},{x}")).concat(),
        "nx ny nz\n4 2 2\n".to_string() + &rows(|_, [a, b, c]| format!("{a} {b} {c}")).concat(),
    ];
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        [b"# 20 \xb0C\n", clean.as_bytes()].concat(),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(read_back(&content, ""), expected, "{}", String::from_utf8_lossy(&content));
    }
    for (header, extra) in [("", ""), ("nx,ny,nz\n", ""), ("", ",0.25")] {
        assert_eq!(
            read_back(
                header.to_string() + &rows(|_, [a, b, c]| format!("{a},{b},{c}{extra}")).concat(),
                "--size 4x2x2"
            ),
            expected
        );
    }
}

#[test]
fn a_doubtful_file_is_refused_with_the_line_and_the_cause() {
    let with_row = |index: usize, row: &str| {
        let mut rows = clean_rows();
        rows[index] = row.into();
        rows.concat()
    };
    let spins_alone = rows(|_, [a, b, c]| format!("{a} {b} {c}")).concat();
    let folder = Folder::new();
    for (content, causes) in [
        (with_row(5, ""), ["line 5", "(1, 1, 0) of 4x2x2 is missing"]),
        (with_row(5, "0 0 0 0 0 1\n"), ["line 6", "repeated from line 1"]),
        (with_row(5, "1 1 0 0 0 0.5\n"), ["line 6", "length 0.5"]),
        (with_row(5, "1 1 0 0 NaN 1\n"), ["line 6", "NaN"]),
        (with_row(0, "0 0 0 0 ***** 1\n"), ["line 1", "*****"]),
        (with_row(15, "3 1 1 0.6"), ["line 16", "4 cells"]),
        (with_row(5, "1.5 1 0 0 0 1\n"), ["line 6", "no site index"]),
        (with_row(5, "-1 1 0 0 0 1\n"), ["line 6", "no site index"]),
        (with_row(5, "4 1 0 0 0 1\n"), ["line 6", "even"]),
        (with_row(5, "99999 99999 99999 0 0 1\n"), ["line 6", "limit"]),
        (format!("sx sy sz nx ny nz\n{}", clean_rows().concat()), ["line 1", "both"]),
        (
            format!("x y z sx sy\n{}", rows(|[x, y, z], [a, b, _]| format!("{x} {y} {z} {a} {b}")).concat()),
            ["line 1", "lacks"],
        ),
        (
            rows(|[x, y, z], [a, b, c]| format!("{a} {b} {c} {x} {y} {z}")).concat(),
            ["line 1", "add a header"],
        ),
        (rows(|[x, ..], [a, b, c]| format!("{x} {a} {b} {c}")).concat(), ["line 1", "add a header"]),
        (spins_alone, ["lines 1 to 16", "--size"]),
        (String::new(), ["no line", "three numbers"]),
    ] {
        folder.write("in", content);
        folder.assert_refused("run --input in", &causes);
    }
    folder.write("in", clean_rows().concat());
    folder.assert_refused("run --input in --size 2", &["line 3", "outside 2x2x2"]);
    folder.assert_refused("run --input in --size 4096", &["limit"]);
}

#[test]
fn all_that_the_tool_writes_comes_back_with_its_walls() {
    let (folder, cell) =
        (Folder::new(), "run --size 7 --geometry droplet --anchoring -1.5 --equilibrate 30 --steps 0");
    for (option, name) in [
        ("save-spins", "s.txt"),
        ("save-spins", "s.csv.gz"),
        ("save-spins", "s.dump"),
        ("vtk", "s.vtk"),
        ("checkpoint", "job"),
    ] {
        let row = |output: String| output.lines().find(|line| line.starts_with("0,")).unwrap().to_string();
        let expected = row(folder.output(&format!("{cell} --{option} {name}")));
        assert_eq!(row(folder.output(&format!("run --input {name} --steps 0"))), expected, "{name}");
        let piped = folder
            .command("run --input - --steps 0")
            .stdin(std::fs::File::open(folder.path(name)).unwrap())
            .output()
            .unwrap();
        assert_eq!(row(String::from_utf8(piped.stdout).unwrap()), expected, "{name}");
    }
    assert!(
        std::fs::read(folder.path("s.csv.gz")).unwrap().starts_with(b"\x1f\x8b")
            && folder.read("s.dump").starts_with("ITEM:")
    );
    folder.assert_refused("run --input s.txt --anchoring 2", &["own anchoring"]);
}

#[test]
fn a_choice_is_said_in_one_line() {
    let folder = Folder::new();
    folder.write("in", clean_rows().concat().repeat(3));
    let output = folder.command("run --input in --steps 0").output().unwrap();
    assert_eq!(
        String::from_utf8(output.stderr).unwrap(),
        "lebwohl: note: in: the file has 3 frames, and the last was taken\n"
    );
}
