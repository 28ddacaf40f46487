#!/bin/sh
# Installs the package as a user gets it, from a source archive into a fresh environment outside the checkout,
# and runs that environment's Python there with the arguments. PYTHON chooses the interpreter.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

"${PYTHON:-python3}" -m venv "$outside/environment"
python=$outside/environment/bin/python
"$python" -m pip install --quiet maturin
(cd "$root" && "$python" -m maturin sdist --out "$outside")
cd "$outside"
"$python" -m pip wheel --quiet --no-deps --no-cache-dir lebwohl-*.tar.gz
"$python" -m pip install --quiet "$(echo lebwohl-*.whl)[test]"
"$python" "$@"
