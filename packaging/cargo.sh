#!/bin/sh
# Runs the `cargo rustc` command in the arguments, and prints the path of the static library that it has left, without
# the ending. Only cargo knows that, since CARGO_BUILD_TARGET and its own files can change it.
set -eu
for word; do
    shift
    set -- "$@" "$word"
    [ "$word" != rustc ] || set -- "$@" --message-format=json-render-diagnostics
done
messages=$("$@")
library=$(printf '%s\n' "$messages" | sed -n 's|.*"\([^"]*/liblebwohl[a-z_]*\)\.a".*|\1|p')
[ -n "$library" ] || { echo "cargo has built no static library" >&2; exit 1; }
printf '%s\n' "$library"
