//! The tables in docs/settings.md are made from the settings themselves. `REWRITE=1` makes them afresh.

use lebwohl::job::{Job, Origin, Study};
use lebwohl::study::settings::{Group, Key, Settings};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/settings.md");
/// The page is written by hand up to here.
const FIRST_HEADING: &str = "## The lattice\n";

/// How Python spells a setting of the study `function`.
fn in_python(function: &str, key: &dyn Key, job: &Job) -> String {
    let about = key.about();
    let name = about.name;
    let is_of_system = name == "size" || Origin::cell_settings().key(name).is_ok();
    match (function, name) {
        ("transition", "from" | "to") => "`energies=`".into(),
        ("transition", "threads") | (_, "checkpoint" | "checkpoint_every" | "frames") => format!("`{name}=`"),
        (_, "through" | "from" | "to" | "points" | "at") => "a list as `temperature=` or `field=`".into(),
        (_, "field" | "polar_field") => format!("`System.set_{name}`, or points as `{name}=` of `run`"),
        (_, "field_direction") => "that call's first argument, or `field_direction=`".into(),
        (_, "input") => "`lebwohl.read`".into(),
        (_, "replicas") => "a list of systems".into(),
        (_, "save_spins" | "vtk") => "`System.write`".into(),
        (_, "slice" | "slice_plane") => "`OrderField.slice`".into(),
        (_, "texture") => "`OrderField.texture`".into(),
        (_, "defects") => "`lebwohl.disclinations`".into(),
        (_, "output" | "plot" | "tables") => "the result's `save`".into(),
        (_, "part") => "`executor=`".into(),
        _ if is_of_system => format!("`System({name}=)`"),
        _ if job.probe_names().contains(&name) => format!("`{name}=True`"),
        _ if about.group == Group::Study => format!("`{name}=`"),
        _ => String::new(),
    }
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

fn table(heading: &str, study: Study, function: &str, is_shown: &dyn Fn(&dyn Key) -> bool) -> String {
    let job = Job::new(study);
    let mut text = format!(
        "## {heading}\n\n| key | flag | Python | default | meaning |\n| --- | --- | --- | --- | --- |\n"
    );
    for &key in job.settings().keys().iter().filter(|&&key| is_shown(key)) {
        let (name, python) = (key.about().name, in_python(function, key, &job));
        text += &format!(
            "| `{name}` | `--{}` | {python} | {} |\n",
            name.replace('_', "-"),
            meaning(key, job.settings())
        );
    }
    text
}

#[test]
fn the_page_of_settings_is_up_to_date() {
    let is_in = |group: Group| move |key: &dyn Key| key.about().group == group;
    let is_own = |key: &dyn Key| matches!(key.about().group, Group::Study | Group::Files);
    let tables = [
        table("The lattice", Study::Run, "run", &is_in(Group::Lattice)),
        table("The kernel", Study::Run, "run", &is_in(Group::Kernel)),
        table("A run", Study::Run, "run", &is_own),
        table("A scan", Study::Scan, "scan", &is_own),
        table("A transition", Study::Transition, "transition", &|key| {
            is_own(key) || key.about().name == "threads"
        }),
    ];
    let page = std::fs::read_to_string(PAGE).unwrap();
    let fresh = page.split(FIRST_HEADING).next().unwrap().to_owned() + &tables.join("\n");
    if std::env::var_os("REWRITE").is_some() {
        return std::fs::write(PAGE, fresh).unwrap();
    }
    assert!(page == fresh, "run `REWRITE=1 cargo test --features job --test job settings_page`");
}
