"""The tool, Python, C and Rust assume the same of one system, whatever has happened to it."""

import json
import os
import pickle
import subprocess
from pathlib import Path

import pytest
from test_fronts import LIBRARY, ROOT, compile_c, rows, tool

import lebwohl

pytestmark = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")
RUST = os.environ.get("LEBWOHL_RUST_FRONT", ROOT / "target/release/examples/front")
Y = (0, 1, 0)
BRIEF = {"steps": 40, "equilibrate": 10}

CHANGES = {
    "field": lambda system: system.set_field(Y, 0.125),
    "polar": lambda system: system.set_polar_field(Y, 0),
    "heat": lambda system: system.metropolis(1.5, 10),
    "align": lambda system: system.align(Y),
    "reseed": lambda system: system.reseed(7),
}
BULK = {"size": 4, "seed": 1}
CELL = {"size": [4, 4, 6], "geometry": "twisted", "seed": 1}

# Each is the study, its keys in a job, its keywords in Python, and its flags.
FIELDS = (
    "scan",
    {"through": "field", "temperature": 0.5, "at": [0.125, 1.0]},
    {"temperature": 0.5, "field": [0.125, 1.0]},
    "--through field -T 0.5 --at 0.125,1",
)
COOLING = ("scan", {"at": [1.5, 0.3]}, {"temperature": [1.5, 0.3]}, "--at 1.5,0.3")
POLAR = {"temperature": 0.5, "polar_field": [[0, 0.0], [40, 2.0]]}
RAMP = ("run", POLAR, POLAR, "-T 0.5 --polar-field 0:0,40:2")


@pytest.fixture(scope="module")
def c_front(tmp_path_factory):
    program = tmp_path_factory.mktemp("c") / "front"
    compile_c(ROOT / "tests/fronts/front.c", LIBRARY, "-lpthread", "-ldl", "-lm", "-o", program)
    return program


def toml(keys):
    return "".join(f"{name} = {json.dumps(value)}\n" for name, value in keys.items())


def numbers(csv):
    heading, *lines = rows(csv)
    return [heading, *([repr(float(cell)) for cell in line.split(",")] for line in lines)]


def agreed(c_front, lattice, changes, study, **more):
    """The table that Python, C and Rust all give."""
    name, keys, keywords, _ = study
    system = lebwohl.System(**lattice)
    for change in changes:
        if change == "copy":
            system = pickle.loads(pickle.dumps(system.copy()))
        else:
            CHANGES[change](system)
    getattr(lebwohl, name)(system, **keywords, **BRIEF, **more).save("python.csv")
    for program in c_front, RUST:
        subprocess.run([program, toml(lattice), *changes, name, toml({**keys, **BRIEF, **more})], check=True)
    python, c, rust = (numbers(Path(f"{front}.csv").read_text()) for front in ("python", "c", "rust"))
    assert python == c == rust
    return python


@pytest.mark.parametrize(
    ("lattice", "changes", "study", "flags"),
    [
        (BULK, [], FIELDS, ""),
        (BULK, ["field"], FIELDS, "--field-direction 0,1,0"),
        ({**BULK, "components": 2}, [], FIELDS, ""),
        (BULK, ["polar"], RAMP, "--field-direction 0,1,0"),
        (BULK, ["polar", "copy"], RAMP, "--field-direction 0,1,0"),
        (CELL, [], COOLING, "--refit"),
        (CELL, ["field", "copy"], COOLING, "--refit --field 0.125 --field-direction 0,1,0"),
    ],
)
def test_all_fronts_give_the_tools_table(c_front, lattice, changes, study, flags):
    Path("job.toml").write_text(toml({**lattice, **BRIEF}))
    assert agreed(c_front, lattice, changes, study) == numbers(tool(f"{study[0]} --job job.toml {study[3]} {flags}"))


@pytest.mark.parametrize(
    ("changes", "is_refitted"),
    [(["reseed"], True), (["field"], True), (["heat"], False), (["align"], False), (["heat", "copy"], False)],
)
def test_a_cell_is_refitted_as_long_as_it_has_its_first_spins(c_front, changes, is_refitted):
    by_default = agreed(c_front, CELL, changes, COOLING)
    assert ("no longer in its first state" in Path("c.csv").read_text()) != is_refitted
    assert by_default == agreed(c_front, CELL, changes, COOLING, refit=is_refitted)
    assert by_default != agreed(c_front, CELL, changes, COOLING, refit=not is_refitted)
