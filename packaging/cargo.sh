#!/bin/sh
# Runs the `cargo rustc` command in the arguments, and prints the folder in which that has left liblebwohl.a.
# Only cargo knows it, since CARGO_BUILD_TARGET and its own files can change it.
set -eu
for word; do
    shift
    set -- "$@" "$word"
    [ "$word" != rustc ] || set -- "$@" --message-format=json-render-diagnostics
done
messages=$("$@")
folder=$(printf '%s\n' "$messages" | sed -n 's|.*"\([^"]*\)/liblebwohl\.a".*|\1|p')
[ -n "$folder" ] || { echo "cargo has built no liblebwohl.a" >&2; exit 1; }
printf '%s\n' "$folder"
