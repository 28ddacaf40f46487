#!/bin/sh
# Makes a static library that defines ll_* alone from the one that cargo built, which also defines Rust's own
# cbrt, fmod and unwinding. Those would replace the host's, or clash with another Rust library's.
# Arguments: cargo's archive, and the new one. LD, OBJCOPY, NM and AR name another target's tools.
set -eu
if [ "$(uname -s)" != Linux ]; then
    exec cp "$1" "$2"
fi
archive=$1 object="$2.o"
# nm remarks on each member that has no symbols, so what it says is shown only if it fails.
list() { "${NM:-nm}" --defined-only --extern-only "$1"; }
symbols=$(list "$1" 2> /dev/null) || { list "$1" > /dev/null; exit 1; }
roots=$(printf '%s\n' "$symbols" | sed -n 's/.* T \(ll_[a-z0-9_]*\)$/-u \1/p')
[ -n "$roots" ] || { echo "${NM:-nm} finds no ll_ function in $1" >&2; exit 1; }
# A section group could be dropped for the host's own of that name, though its symbols are local here.
# shellcheck disable=SC2086
join() { "${LD:-ld}" -r "$@" --force-group-allocation $roots "$archive" -o "$object"; }
join --gc-sections
# The ld of binutils 2.35 spoils the unwinding tables when it drops code, which only a later link reports.
if LC_ALL=C "${LD:-ld}" -shared --eh-frame-hdr "$object" -o "$object.so" 2>&1 | grep -q 'no \.eh_frame_hdr table'; then
    join
fi
rm -f "$object.so"
"${OBJCOPY:-objcopy}" --wildcard --keep-global-symbol='ll_*' --strip-unneeded --remove-section=.llvmbc --remove-section=.llvmcmd "$object"
rm -f "$2"
"${AR:-ar}" rcsD "$2" "$object"
rm "$object"
