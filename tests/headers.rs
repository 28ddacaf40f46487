//! The committed C headers are the generated ones, and the Fortran interfaces say the same.

use std::collections::BTreeMap;

const HEADER: &str = include_str!("../include/lebwohl.h");
const FORTRAN: &str = include_str!("../include/lebwohl.f90");
const STUDY_HEADER: &str = include_str!("../include/lebwohl_study.h");
const STUDY_FORTRAN: &str = include_str!("../include/lebwohl_study.f90");

/// Each function and struct with its result or nothing, and then its parts in order, and each constant with its value.
type Interface = BTreeMap<String, Vec<String>>;

fn without_comments(text: &str, mark: &str) -> String {
    text.lines().map(|line| line.split(mark).next().unwrap().trim()).collect::<Vec<_>>().join("\n")
}

/// A C declaration as Fortran must give it.
fn c_part(declaration: &str, is_argument: bool) -> String {
    let plain = declaration.replace("const ", "").replace("struct ", "");
    let (kind, rest) = plain.trim().split_once(' ').unwrap();
    let (stars, name) = (rest.matches('*').count(), rest.trim_start_matches('*'));
    let (name, length) =
        name.split_once('[').map_or((name, "1"), |(name, length)| (name, length.trim_end_matches(']')));
    let (kind, is_by_value) = match kind {
        "ll_system" | "ll_result" => ("type(c_ptr)".into(), stars == 1),
        "double" if stars == 2 => ("type(c_ptr)".into(), false),
        "char" => ("character(kind=c_char)".into(), false),
        "void" if !is_argument || ["workspace", "data"].contains(&name) => ("type(c_ptr)".into(), true),
        "void" => ("type(*)".into(), false),
        "double" => ("real(c_double)".into(), stars == 0),
        "float" => ("real(c_float)".into(), stars == 0),
        "ll_status" => ("integer(c_int32_t)".into(), true),
        _ if kind.ends_with("_fn") => ("type(c_funptr)".into(), true),
        _ if kind.ends_with("_t") => (format!("integer(c_{})", kind.trim_start_matches('u')), stars == 0),
        _ => (format!("type({kind})"), false),
    };
    format!("{name} {kind} {}", if is_argument { is_by_value.to_string() } else { length.into() })
}

fn c_interface(header: &str) -> Interface {
    let (text, mut found) = (without_comments(header, "//"), Interface::new());
    for line in text.lines() {
        if let ["#define", name, value] | [name, "=", value] =
            line.trim_end_matches(',').split(' ').collect::<Vec<_>>()[..]
        {
            found.insert(name.into(), vec![value.into()]);
        }
    }
    for (name, rest) in text
        .split("typedef struct ")
        .filter_map(|part| part.split_once(" {\n"))
        .filter(|(name, _)| !name.contains(' '))
    {
        let fields = rest.split_once(";\n}").unwrap().0.split(';');
        found.insert(name.into(), fields.map(|field| c_part(field, false)).collect());
    }
    let functions = text.split_once("extern \"C\" {\n#endif").unwrap().1.split_once("#ifdef").unwrap().0;
    for (start, arguments) in functions.split(");").filter_map(|function| function.trim().split_once('(')) {
        let (result, name) = start.rsplit_once([' ', '*']).unwrap();
        let result = match result {
            "void" => "",
            "ll_status" | "int32_t" => "integer(c_int32_t)",
            "int64_t" => "integer(c_int64_t)",
            _ => "type(c_ptr)",
        };
        let arguments = arguments
            .split(',')
            .filter(|&argument| argument != "void")
            .map(|argument| c_part(argument, true));
        found.insert(name.into(), [result.into()].into_iter().chain(arguments).collect());
    }
    found
}

/// Each name that `lines` declare, with its type, whether it goes by value, and its length.
fn fortran_parts<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<(String, String, bool, usize)> {
    let mut parts = Vec::new();
    for (attributes, names) in
        lines.take_while(|line| !line.starts_with("end ")).filter_map(|line| line.split_once(" :: "))
    {
        for name in names.replace("(3, 3)", "(9)").split(", ").flat_map(|name| name.split(" = ").next()) {
            let (name, length) = name.split_once('(').map_or((name, 1), |(name, length)| {
                (name, length.trim_end_matches(')').parse().unwrap_or(0))
            });
            parts.push((
                name.into(),
                attributes.split(',').next().unwrap().into(),
                attributes.contains("value"),
                length,
            ));
        }
    }
    parts
}

fn fortran_interface(modules: &str) -> Interface {
    let text = without_comments(modules.split_once("end module").unwrap().0, "!")
        .replace("&\n", "")
        .replace("pure ", "");
    let (mut lines, mut found) = (text.lines(), Interface::new());
    while let Some(line) = lines.next() {
        if let Some(constants) = line.strip_prefix("integer(c_int32_t), parameter :: ") {
            let pairs = constants.split(", ").map(|constant| constant.split_once(" = ").unwrap());
            found.extend(pairs.map(|(name, value)| (name.into(), vec![value.into()])));
        } else if let Some(name) = line.strip_prefix("type, bind(c) :: ") {
            let fields = fortran_parts(&mut lines)
                .into_iter()
                .map(|(name, kind, _, length)| format!("{name} {kind} {length}"));
            found.insert(name.into(), fields.collect());
        } else if let Some(start) = line.strip_suffix(") bind(c)") {
            let (result, call) =
                start.split_once(" function ").or_else(|| start.split_once("subroutine ")).unwrap();
            let ((name, arguments), parts) = (call.split_once('(').unwrap(), fortran_parts(&mut lines));
            let arguments =
                arguments.split(", ").filter_map(|argument| parts.iter().find(|part| part.0 == argument));
            let arguments =
                arguments.map(|(name, kind, is_by_value, _)| format!("{name} {kind} {is_by_value}"));
            found.insert(name.into(), [result.into()].into_iter().chain(arguments).collect());
        }
    }
    found
}

#[test]
fn the_committed_headers_are_the_generated_ones() {
    let generated = [
        include_str!(concat!(env!("OUT_DIR"), "/lebwohl.h")),
        include_str!(concat!(env!("OUT_DIR"), "/lebwohl_study.h")),
    ];
    assert!([HEADER, STUDY_HEADER] == generated, "a header in include/ is stale: run `make header`");
}

#[test]
fn fortran_has_the_functions_constants_and_structs_of_the_headers() {
    let kernel = ["ll_step", "ll_flip_toward", "ll_config", "ll_slab", "LL_OK", "LL_ERROR_INTERNAL"];
    let study = ["ll_run", "ll_result_destroy", "ll_average"];
    for (header, modules, some) in [(HEADER, FORTRAN, &kernel[..]), (STUDY_HEADER, STUDY_FORTRAN, &study)] {
        let (c, fortran) = (c_interface(header), fortran_interface(modules));
        assert!(some.iter().all(|&name| c.contains_key(name)));
        for name in c.keys().chain(fortran.keys()) {
            assert_eq!(c.get(name), fortran.get(name), "{name}");
        }
    }
}
