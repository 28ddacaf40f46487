//! Tensors, masks, spacings and boxes, as other programs write them.

use crate::data;
use lebwohl::SiteKind;
use lebwohl::files::State;

fn sample(name: &str) -> String {
    std::fs::read_to_string(data(&format!("starts/{name}"))).unwrap()
}

fn read(text: &str) -> Result<State, String> {
    State::read(text.as_bytes(), None).map_err(|error| error.to_string())
}

#[test]
fn a_tensor_gives_its_director_under_any_of_its_names() {
    let text = sample("order-tensor.txt");
    let state = read(&text).unwrap();
    assert!(state.notes[0].contains("order tensor"));
    for names in ["Q11 Q12 Q13 Q22 Q23", "q_xx q_yx q_zx q_yy q_zy", "Sxx Sxy Sxz Syy Syz"] {
        assert_eq!(read(&text.replace("Qxx Qxy Qxz Qyy Qyz", names)).unwrap().spins, state.spins);
    }
    assert!(read(&text.replace("Qyz", "other")).unwrap_err().contains("tensor"));
    // Its first three columns are nearly unit vectors.
    assert!(read(text.split_once('\n').unwrap().1).unwrap_err().contains("tensor"));
}

#[test]
fn what_may_be_a_mask_is_refused_by_its_name() {
    for file in ["domain-mask.csv", "domain-mask.vtk"] {
        let text = sample(file);
        let kinds = read(&text.replace("0.5\n", "0\n")).unwrap().kinds.unwrap();
        assert_eq!(kinds.iter().filter(|&&kind| kind == SiteKind::Empty).count(), 18);
        for name in ["particle_mask", "vtkValidPointMask", "boundary", "occupancy", "is_wall", "inside"] {
            let message = read(&text.replace("domain_mask", name)).unwrap_err();
            assert!(message.to_lowercase().contains(&name.to_lowercase()), "{file}: {message}");
        }
        let unknown = text.replace("domain_mask", "region").replace("0.5\n", "0\n").replace("-1\n", "1\n");
        assert!(read(&unknown).unwrap().notes[0].contains("region"), "{file}");
    }
}

#[test]
fn a_negative_spacing_reverses_its_axis_and_an_uneven_one_is_noted() {
    let text = sample("domain-mask.vtk");
    let [plain, reversed, uneven] = ["2 2 2", "1 1 -1", "1 1 2"]
        .map(|spacing| read(&text.replace("SPACING 1 1 1", &format!("SPACING {spacing}"))).unwrap());
    assert_eq!(Vec::from_iter(reversed.spins.chunks(8).rev().flatten().copied()), plain.spins);
    assert_eq!(
        Vec::from_iter(reversed.kinds.unwrap().chunks(8).rev().flatten().copied()),
        plain.kinds.unwrap()
    );
    assert!(plain.notes.is_empty() && uneven.notes[0].contains("uneven"));
}

#[test]
fn a_box_is_triclinic_only_if_it_is_tilted() {
    let text = sample("box-as-matrix.dump");
    let (matrix, state) = ("abc origin pp pp pp\n4 0 0 -0.5\n0 2 0 -0.5\n0 0 6 -0.5", read(&text).unwrap());
    let tilted =
        |tilt| text.replace(matrix, &format!("xy xz yz pp pp pp\n-0.5 3.5 {tilt}\n-0.5 1.5 0\n-0.5 5.5 0"));
    assert_eq!(read(&tilted(0)).unwrap(), state);
    assert!(
        [tilted(1), text.replace("0 2 0 -0.5", "1 2 0 -0.5")]
            .iter()
            .all(|text| read(text).unwrap_err().contains("triclinic"))
    );

    let mut frame = Vec::new();
    state.write_frame(&mut frame, 7).unwrap();
    let frame = String::from_utf8(frame).unwrap();
    assert!(frame.starts_with("ITEM: TIME\n7\n") && frame.contains(" x y z spx spy spz mux muy muz\n"));
    assert_eq!(read(&frame).unwrap(), state);
}
