//! The six crates that the project is required to be built on.

use std::process::Command;

/// The crates that `package` names itself in dependencies of one `kind`, when it is built for `target`.
fn direct_dependencies(package: &str, kind: &str, features: &str, target: &str) -> Vec<String> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--locked", "--depth=1", "--prefix=none", "--no-default-features"])
        .args(["--package", package, "--edges", kind, "--features", features, "--target", target])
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
        ("lebwohl-kernel", "normal", "", &["wide", "rand_core", "rand_xoshiro", "libm"][..]),
        ("lebwohl", "build", "capi", &["cbindgen"]),
        ("lebwohl", "dev", "", &["criterion"]),
    ];
    for target in ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"] {
        for (package, kind, features, crates) in required {
            let found = direct_dependencies(package, kind, features, target);
            for name in crates {
                assert!(found.iter().any(|built| built == name), "{name} is not built for {target}");
            }
        }
    }
}
