#!/bin/sh
# The crate works outside the checkout, from `cargo package` and from a git URL.
# Arguments: the checkout, and a git repository with a copy of it. Builds are unoptimized, to be quick.
set -eu
root=$1 repository=$2
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

cargo package --quiet --workspace --manifest-path "$root/Cargo.toml" --no-verify --allow-dirty --target-dir "$outside"
mkdir "$outside/unpacked" "$outside/kernel" "$outside/.cargo"
tar -xzf "$outside"/package/lebwohl-[0-9]*.crate -C "$outside/unpacked" --strip-components 1
tar -xzf "$outside"/package/lebwohl-kernel-*.crate -C "$outside/kernel" --strip-components 1
cd "$outside"

run_dependent() {
    mkdir -p dependent/src
    cp "$root/ffi-tests/packaging/dependent.rs" dependent/src/main.rs
    cp "$root/Cargo.lock" dependent
    printf '[package]\nname = "dependent"\nedition = "2024"\n[dependencies]\nlebwohl = { %s }\n' "$1" > dependent/Cargo.toml
    cargo run --quiet --manifest-path dependent/Cargo.toml
}

run_tool() {
    cargo install --quiet --debug --locked --force --features cli --root . "$@" 2> log || { cat log; exit 1; }
    bin/lebwohl run --size 4 --equilibrate 10 --steps 100 2> /dev/null | grep -q '^100,'
}

run_dependent "git = \"file://$repository\""
run_tool --git "file://$repository"

# A package looks for its kernel in the registry. This gives it the one that was just packed.
printf '[patch.crates-io]\nlebwohl-kernel = { path = "kernel" }\n' > .cargo/config.toml
run_dependent "path = \"$outside/unpacked\", default-features = false"
cargo update --quiet --manifest-path unpacked/Cargo.toml lebwohl-kernel
run_tool --path unpacked
