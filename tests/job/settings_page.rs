//! The tables in docs/settings.md are made from the settings themselves. `REWRITE=1` makes them afresh.

use lebwohl::job::{Job, Study};
use lebwohl::study::settings::{Group, Key, Settings};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/settings.md");
/// The page is written by hand up to here.
const FIRST_HEADING: &str = "## The lattice\n";

/// How Python spells a setting of the study `function`, unless that is a keyword of the same name.
fn in_python(function: &str, name: &str) -> Option<&'static str> {
    Some(match (function, name) {
        ("transition", "from" | "to") => "`energies=`",
        (_, "through" | "from" | "to" | "points" | "at") => "a list",
        (_, "field") => "`System.set_field`",
        (_, "polar_field") => "`System.set_polar_field`",
        (_, "field_direction") => "those calls' first argument",
        (_, "input") => "`lebwohl.read`",
        (_, "input_sha256") => "none",
        (_, "replicas") => "a list of systems",
        (_, "save_spins" | "vtk") => "`System.write`",
        (_, "slice" | "slice_plane") => "`OrderField.slice`",
        (_, "texture") => "`OrderField.texture`",
        (_, "defects") => "`lebwohl.disclinations`",
        (_, "output" | "plot" | "tables") => "`Table.save`",
        (_, "part") => "`executor=`",
        _ => return None,
    })
}

fn meaning(key: &dyn Key, settings: &Settings) -> String {
    let about = key.about();
    let (help, stated) = about.help.split_once(" [default: ").unwrap_or((about.help, ""));
    let mut text = format!("{help}.");
    if !key.choices().is_empty() {
        text += &format!(" One of `{}`.", key.choices().join("`, `"));
    }
    if let Some((_, words)) = about.condition {
        text += &format!(" It acts only {words}.");
    }
    let default = key.default_in(settings).map(|checked| format!("`{}`", checked.text.display()));
    format!(
        "{} | {}",
        stated.strip_suffix(']').map(String::from).or(default).unwrap_or_default(),
        text.replace('|', "\\|")
    )
}

fn rows(study: Study, function: &str, is_shown: &dyn Fn(&dyn Key) -> bool) -> Vec<String> {
    let job = Job::new(study);
    let row = |&key: &&dyn Key| {
        let name = key.about().name;
        let python = in_python(function, name).map(|words| format!(" Python: {words}.")).unwrap_or_default();
        format!("| `{name}` | {}{python} |\n", meaning(key, job.settings()))
    };
    job.settings().keys().iter().filter(|&&key| is_shown(key)).map(row).collect()
}

#[test]
fn the_page_of_settings_is_up_to_date() {
    let is_in = |group: Group| move |key: &dyn Key| key.about().group == group;
    let is_own = |key: &dyn Key| matches!(key.about().group, Group::Study | Group::Files);
    let run = rows(Study::Run, "run", &is_own);
    let scan = rows(Study::Scan, "scan", &is_own);
    let transition =
        rows(Study::Transition, "transition", &|key| is_own(key) || key.about().name == "threads");
    let (shared, run): (Vec<_>, _) = run.into_iter().partition(|row| scan.contains(row));
    let (of_all, of_both): (Vec<_>, _) = shared.iter().cloned().partition(|row| transition.contains(row));
    let unshared = |rows: Vec<String>| rows.into_iter().filter(|row| !shared.contains(row)).collect();
    let tables = [
        ("The lattice", rows(Study::Run, "run", &is_in(Group::Lattice))),
        ("The kernel", rows(Study::Run, "run", &is_in(Group::Kernel))),
        ("Every study", of_all),
        ("A run or a scan", of_both),
        ("A run", run),
        ("A scan", unshared(scan)),
        ("A transition", unshared(transition)),
    ]
    .map(|(heading, rows)| {
        format!("## {heading}\n\n| key | default | meaning |\n| --- | --- | --- |\n{}", rows.concat())
    });
    let page = std::fs::read_to_string(PAGE).unwrap();
    let fresh = page.split(FIRST_HEADING).next().unwrap().to_owned() + &tables.join("\n");
    if std::env::var_os("REWRITE").is_some() {
        return std::fs::write(PAGE, fresh).unwrap();
    }
    assert!(page == fresh, "run `REWRITE=1 cargo test --features job --test job settings_page`");
}
