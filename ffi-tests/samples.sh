#!/bin/sh
# Writes each code sample of one language in the manual to a file of its own, in the current folder.
# Arguments: the checkout, the language as its fences name it, and the files' suffix.
set -eu
awk -v fence="\`\`\`$2" -v suffix="$3" '
    $0 == "```" { file = "" }
    file { print > file }
    $0 == fence { file = "sample-" ++count "." suffix }
' "$1/README.md" "$1"/docs/*.md
