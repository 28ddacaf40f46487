"""C, the tool and Python give the same bits, and read each other's files."""

import ctypes
import importlib.metadata
import inspect
import os
import platform
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import lebwohl
from lebwohl import System

ROOT = Path(__file__).parents[2]
LIBRARY = Path(os.environ.get("LEBWOHL_LIBRARY", ROOT / "target/lib/liblebwohl.a"))
TOOL = Path(sys.executable).with_name("lebwohl")
brief = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")


def tool(line):
    return subprocess.run([TOOL, *line.split()], check=True, capture_output=True, text=True).stdout


def rows(csv):
    return [line for line in csv.splitlines() if not line.startswith("#")]


def saved(table):
    table.save("saved.csv")
    return rows(Path("saved.csv").read_text())


def compile_c(*arguments):
    subprocess.run(["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", f"-I{ROOT}/include", *arguments], check=True)


@brief
def test_one_seed_gives_the_same_bits_from_c_the_tool_and_python():
    compile_c(Path(__file__).with_name("bits.c"), LIBRARY, "-lpthread", "-ldl", "-lm", "-o", "bits")
    from_c = subprocess.run(["./bits"], check=True, capture_output=True).stdout
    by_hand, by_run = System(8, seed=7, chirality=0.25), System(8, seed=7, chirality=0.25, threads=2)
    by_hand.metropolis(0.9, 700)
    by_hand.minimize_magnetization()
    by_hand.step(0.005, 900)
    found = lebwohl.run(by_run, 0.9, equilibrate=700, dt=0.005, steps=900)
    assert from_c == by_hand.save() == by_run.save()

    csv = tool("run --seed 7 --chirality 0.25 -T 0.9 --equilibrate 700 --dt 0.005 --steps 900 --save-spins last.npy")
    np.testing.assert_array_equal(np.load("last.npy"), by_hand.spins)
    series = np.genfromtxt(rows(csv), delimiter=",", names=True)
    assert series.dtype.names == tuple(found) and all((series[name] == found[name]).all() for name in found)


@brief
def test_probes_give_the_tools_tables():
    names = ["profile", "structure", "spectrum", "coarsening", "correlations"]
    options = " ".join(f"--{name} {name}" for name in names)
    tool(f"run --size 8x6x7 --geometry hybrid --sampler langevin --steps 900 --lags 8 --average mean.vtk {options}")
    cell = System((8, 6, 7), geometry="hybrid", seed=1)
    found = lebwohl.run(cell, sampler="langevin", steps=900, lags=8, average=True, **dict.fromkeys(names, True))
    for name in names:
        assert saved(getattr(found, name)) == rows(Path(f"{name}.csv").read_text())
    found.average.write("own.vtk")
    for path in "mean.vtk", "own.vtk":
        np.testing.assert_allclose(lebwohl.OrderField.read(path).tensors, found.average.tensors, atol=1e-7)


@brief
def test_scans_and_the_transition_give_the_tools_tables():
    cell = System((4, 4, 8), geometry="planar", seed=1)
    theirs = tool("scan --size 4x4x8 --geometry planar --through field -T 0.5 --from 0 --to 1 --points 3 --steps 500")
    assert saved(lebwohl.scan(cell, 0.5, field=[0, 0.5, 1], steps=500)) == rows(theirs)
    found = lebwohl.transition(System(6, seed=1, start="aligned"), sweeps=3000)
    assert saved(found) == rows(tool("transition --size 6 --sweeps 3000 --tables t"))
    assert saved(found.shells) == rows(Path("t-shells.csv").read_text())


@pytest.mark.parametrize("name", ["s.txt", "s.csv.gz", "s.dump", "s.vtk"])
def test_a_state_comes_back_with_its_walls(name):
    droplet = System((8, 10, 7), geometry="droplet", anchoring=2.5, start="random")
    droplet.write(Path(name))
    again = lebwohl.read(name)
    np.testing.assert_array_equal(again.spins, droplet.spins)
    np.testing.assert_array_equal(again.anchorings, droplet.anchorings)


def test_files_fail_as_python_users_expect():
    with pytest.raises(FileNotFoundError):
        lebwohl.read("missing.csv")
    with pytest.raises(OSError, match="cannot write"):
        System(4).write("missing/state.csv")
    with pytest.warns(lebwohl.ReliabilityWarning, match="pinned"):
        System(4, geometry="film").write("walls.npy")
    Path("bad.txt").write_text("1 2 3\n")
    with pytest.raises(lebwohl.Error, match="bad.txt"):
        lebwohl.read("bad.txt")


def test_the_command_has_the_tools_statuses_and_signals():
    assert subprocess.run([TOOL, "run", "--size", "7"], check=False, capture_output=True).returncode == 1
    assert lebwohl.__version__ in tool("--version")
    endless = [TOOL, "run", "--steps", "1000000000000", "--checkpoint", "job"]
    with subprocess.Popen(endless, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as job:
        job.stdout.readline()
        job.send_signal(signal.SIGINT)
        assert job.communicate()[1].startswith("lebwohl: stopped") and job.returncode == -signal.SIGINT


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it sets the control register of x86")
def test_another_librarys_rounding_changes_no_bit():
    Path("mode.c").write_text("void set_mode(unsigned bits) { __builtin_ia32_ldmxcsr(bits); }\n")
    compile_c("-shared", "-fPIC", "mode.c", "-o", "mode.so")
    set_mode, states = ctypes.CDLL("./mode.so").set_mode, []
    for bits in 0xFFC0, 0x1F80:
        set_mode(bits)
        system = System(6, seed=1, threads=2)
        system.langevin(1.0, 0.25, 0.0078125, 50)
        states.append(system.save())
    assert states[0] == states[1]


def test_the_page_of_settings_names_keywords_that_exist():
    page = (Path(__file__).parents[2] / "docs/settings.md").read_text()
    tables = re.findall(r"## (.*?)\n(.*?)(?=\n## |\Z)", page, re.DOTALL)
    assert len(tables) == 7
    for heading, table in tables:
        shown = set(re.findall(r"^\| `(\w+)` (?!.*Python: )", table, re.MULTILINE))
        assert shown
        if heading.startswith("The"):
            lebwohl.System(**dict.fromkeys(shown))
        for study in "run", "scan", "transition":
            if study in heading or heading == "Every study":
                assert shown <= set(inspect.signature(getattr(lebwohl, study)).parameters)
    assert lebwohl.__version__ == importlib.metadata.version("lebwohl")
