//! The six crates that the project is required to be built on.

use std::process::Command;

/// The crates that `lebwohl` names itself in dependencies of one `kind`, when it is built for `target`.
fn direct_dependencies(kind: &str, features: &str, target: &str) -> Vec<String> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--locked", "--depth=1", "--prefix=none", "--no-default-features"])
        .args(["--edges", kind, "--features", features, "--target", target])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tree = String::from_utf8(output.stdout).unwrap();
    tree.lines().filter_map(|line| line.split(' ').next()).map(String::from).collect()
}

#[test]
fn the_required_crates_are_built_on_every_target() {
    let required = [
        ("normal", "", &["wide", "rand_core", "rand_xoshiro", "libm"][..]),
        ("build", "capi", &["cbindgen"]),
        ("dev", "", &["criterion"]),
    ];
    for target in ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"] {
        for (kind, features, crates) in required {
            let found = direct_dependencies(kind, features, target);
            for name in crates {
                assert!(found.iter().any(|built| built == name), "{name} is not built for {target}");
            }
        }
    }
}
