#!/bin/sh
# The crate works outside the checkout, from `cargo package` and from a git URL.
# Arguments: the checkout, and a git repository with a copy of it. Builds are unoptimized, to be quick.
set -eu
root=$1 repository=$2
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

cargo package --quiet --manifest-path "$root/Cargo.toml" --no-verify --allow-dirty --target-dir "$outside"
mkdir "$outside/unpacked"
tar -xzf "$outside"/package/lebwohl-*.crate -C "$outside/unpacked" --strip-components 1

run_dependent() {
    mkdir -p "$outside/dependent/src"
    cp "$root/ffi-tests/packaging/dependent.rs" "$outside/dependent/src/main.rs"
    cp "$root/Cargo.lock" "$outside/dependent"
    printf '[package]\nname = "dependent"\nedition = "2024"\n[dependencies]\nlebwohl = { %s }\n' "$1" \
        > "$outside/dependent/Cargo.toml"
    cargo run --quiet --manifest-path "$outside/dependent/Cargo.toml"
}

# Each of the three compiles the whole crate. Between them they have both sources, and the least, the usual and the most features.
run_dependent "path = \"$outside/unpacked\", default-features = false"
run_dependent "git = \"file://$repository\""
cargo install --quiet --debug --locked --features cli --root "$outside" --path "$outside/unpacked" 2> "$outside/log" \
    || { cat "$outside/log"; exit 1; }
cd "$outside"
bin/lebwohl run --size 4 --equilibrate 10 --steps 100 2> /dev/null | grep -q '^100,'
