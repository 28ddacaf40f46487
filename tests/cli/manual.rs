//! The commands in the manual and in `--help` work. They are cut short here, and `paper` has its own test.
#![cfg(unix)]

use crate::support::*;
use std::process::Command;

const SHORTENED: &str = r#"lebwohl() {
    case "$*" in
        paper*) "$TOOL" "$@" --help ;;
        *--resume* | *--help | draw* | *--merge*) "$TOOL" "$@" ;;
        transition*) "$TOOL" "$@" --size 6 --sweeps 100 ;;
        run*) "$TOOL" "$@" --equilibrate 2 --steps 8 --every 1 --lags 2 ;;
        *--at*) "$TOOL" "$@" --equilibrate 2 --steps 8 --every 1 ;;
        *) "$TOOL" "$@" --equilibrate 2 --steps 8 --every 1 --points 2 ;;
    esac
}"#;

fn run_commands(text: &str) -> usize {
    let (folder, text) = (Folder::new(), text.replace("\\\n", " "));
    let is_command = |line: &&str| {
        ["lebwohl run", "lebwohl scan", "lebwohl draw", "lebwohl transition", "lebwohl paper"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let commands: Vec<_> = text.lines().map(str::trim).filter(is_command).collect();
    let script = format!("{SHORTENED}\n{}", commands.join("\n"));
    let output = Command::new("sh")
        .args(["-ec", &script])
        .env("TOOL", TOOL)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{commands:?}: {}", String::from_utf8_lossy(&output.stderr));
    commands.len()
}

#[test]
fn the_commands_in_the_manual_run() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let pages = pages.filter(|page| page.extension().is_some_and(|suffix| suffix == "md"));
    assert!(pages.map(|page| run_commands(&std::fs::read_to_string(page).unwrap())).sum::<usize>() > 0);
}

#[test]
fn the_examples_in_the_help_run() {
    for command in ["", "run", "scan", "draw", "transition", "paper"] {
        assert!(run_commands(&Folder::new().output(&format!("{command} --help"))) >= 2);
    }
}
