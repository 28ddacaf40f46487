"""Checkpoints of studies, and results that are read back."""

import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import lebwohl
from lebwohl import System

pytestmark = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")
TOOL = Path(sys.executable).with_name("lebwohl")


def cells():
    return [System((8, 8, 7), geometry="hybrid", seed=seed) for seed in range(2)]


STUDIES = {
    "run": lambda **more: lebwohl.run(cells(), 0.8, sampler="langevin", steps=60_000, every=50, profile=True, **more),
    "scan": lambda **more: lebwohl.scan(cells(), [1.2, 0.9, 0.6], steps=100_000, every=50, profile=True, **more),
    "transition": lambda **more: lebwohl.transition(System(12, seed=1, start="aligned"), sweeps=20_000, **more),
}


def content(table):
    table.save("content.csv")
    tables = (part for part in vars(table).values() if isinstance(part, lebwohl.Table))
    return [Path("content.csv").read_text(), table.svg, *map(content, tables)]


@pytest.mark.parametrize("name", STUDIES)
def test_ctrl_c_saves_a_study_and_the_same_call_finishes_it(name):
    def interrupt(done):
        if done > 0:
            os.kill(os.getpid(), signal.SIGINT)

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        STUDIES[name](checkpoint="job", progress=interrupt)
    seen = []
    found = STUDIES[name](checkpoint=Path("job"), progress=seen.append)
    assert content(found) == content(STUDIES[name]()) and threading.active_count() == threads
    assert 0 < max(seen[0], seen[1]) < 1


def test_a_killed_study_goes_on_from_its_last_interval():
    program = """import os, lebwohl
calls = iter(range(10**6))
measure = {"x": lambda system: system.spins[0, 0, 0, 0] if next(calls) < 700 else os._exit(9)}
lebwohl.run(lebwohl.System(8, seed=1), measure=measure, checkpoint="job", checkpoint_every=0)"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 9
    calls = []
    measure = {"x": lambda system: calls.append(0) or system.spins[0, 0, 0, 0]}
    resumed, unbroken = System(8, seed=1), System(8, seed=1)
    found = lebwohl.run(resumed, measure=measure, checkpoint="job")
    assert 1300 < len(calls) < 2001
    assert content(found) == content(lebwohl.run(unbroken, measure=measure)) and resumed.save() == unbroken.save()


def test_an_exception_in_a_measurement_loses_no_sample():
    calls = []

    def corner(system):
        calls.append(0)
        if len(calls) == 50:
            raise KeyboardInterrupt
        return system.spins[0, 0, 1]

    def study(**more):
        return lebwohl.run(cells(), steps=400, measure={"corner": corner}, **more)

    with pytest.raises(KeyboardInterrupt):
        study(checkpoint="job")
    found = study(checkpoint="job")
    assert len(calls) == 2 * 41 + 1 and content(found) == content(study())


def test_the_checkpoint_of_another_job_is_refused_and_kept():
    in_field = System(4, seed=1)
    in_field.set_field([0, 0, 1], 0.5)
    lebwohl.run(System(4, seed=1), steps=100, checkpoint="job")
    saved = Path("job").read_bytes()
    for other in [
        lambda: lebwohl.run(System(4, seed=1), 2.0, steps=100, checkpoint="job"),
        lambda: lebwohl.run(System(4, seed=2), steps=100, checkpoint="job"),
        lambda: lebwohl.run(in_field, steps=100, checkpoint="job"),
        lambda: lebwohl.run(System(4, seed=1), steps=100, checkpoint="job", measure={"one": lambda _: 1}),
        lambda: lebwohl.scan(System(4, seed=1), 1.0, steps=100, checkpoint="job"),
    ]:
        with pytest.raises(lebwohl.Error, match="another job"):
            other()
    refused = subprocess.run([TOOL, "run", "--resume", "job"], check=False, capture_output=True, text=True)
    assert "same call" in refused.stderr and Path("job").read_bytes() == saved
    Path("notes.txt").write_text("mine")
    with pytest.raises(lebwohl.Error, match="not a checkpoint"):
        lebwohl.run(System(4), checkpoint="notes.txt")
    with pytest.raises(OSError, match="cannot write"):
        lebwohl.run(System(4), checkpoint="missing/job")
    assert Path("notes.txt").read_text() == "mine"


def test_a_saved_result_comes_back_whole():
    measure = {"corner": lambda system: system.spins[0, 0, 0]}
    found = lebwohl.run(System(4, seed=1), sampler="overrelax", steps=200, lags=4, spectrum=True, measure=measure)
    for table in found, found.spectrum:
        table.save("table.csv")
        again = lebwohl.load("table.csv")
        assert list(again) == list(table) and again.plot().axes[0].has_data()
        for part in "description", "estimates", "findings", "warnings":
            assert getattr(again, part) == getattr(table, part)
    assert again.grid()[2].shape == (2, 5) and found.warnings
    found.save("table.csv")
    np.testing.assert_array_equal(lebwohl.load("table.csv")["corner"], found["corner"])


def test_the_tools_table_has_pythons_estimates_and_its_last_description():
    for words in "--sampler overrelax -T 0.9 --steps 100 --checkpoint job -o series.csv", "--resume job --steps 20000":
        subprocess.run([TOOL, "run", *words.split()], check=True, capture_output=True)
    table, found = lebwohl.load("series.csv"), lebwohl.run(System(8, seed=1), 0.9, sampler="overrelax")
    assert "--steps=20000" in table.description and (table["order"] == found["order"]).all()
    for name in "energy", "order", "temperature", "p4", "defect_density", "binder":
        assert str(table.estimates[name]) == str(found.estimates[name])
    assert table.order.correlation_time == pytest.approx(found.order.correlation_time, abs=0.005)
    with pytest.raises(FileNotFoundError):
        lebwohl.load("missing.csv")


def test_what_an_earlier_release_saved_opens():
    """The files are from release 197d5d6, with the pictures taken out of the pickle. They never change."""
    folder = Path(__file__).parent
    table = lebwohl.load(folder / "version-1.csv")
    run, curves = pickle.loads((folder / "results-1.pickle").read_bytes())
    assert (table["order"] == run["order"]).all() and table.description == run.description
    assert table.warnings == run.warnings and str(table.order) == str(run.order)
    assert run.profile["order"].shape == (4,) and run.structure is None
    assert curves.at(curves["temperature"][50])["energy"].value == pytest.approx(curves["energy"][50], abs=1e-12)


def test_a_description_has_the_fields_and_walls_in_force():
    def description(change):
        system = System(4, seed=1, geometry="film", site_fields=True)
        change(system)
        return lebwohl.run(system, steps=0, equilibrate=0).description

    tensors = np.random.default_rng(1).normal(size=(4, 4, 4, 3, 3))
    assert "the geometry's walls" in description(lambda system: None)
    assert "the field 0.5 along" in description(lambda system: system.set_field([0, 0, 1], 0.5))
    assert "walls of its own" in description(lambda system: system.set_sites(system.kinds, 2.0))
    assert "no walls" in description(lambda system: system.set_sites(np.zeros((4, 4, 4))))
    hashes = {description(lambda system, k=k: system.set_site_fields(k * tensors)).split("; ")[1] for k in (1, 2)}
    assert len(hashes) == 2 and all(words.startswith("site fields, hash") for words in hashes)


@pytest.mark.parametrize(("precision", "tolerance"), [("f32", 1e-6), ("f64", 1e-14)])
def test_the_fields_can_be_read_back(precision, tolerance):
    system = System((4, 6, 2), site_fields=True, precision=precision)
    assert system.site_fields is None and system.field[1] == 0
    tensors = np.random.default_rng(1).normal(size=(4, 6, 2, 3, 3))
    system.set_site_fields(tensors)
    system.set_field([0, 3, 4], -0.5)
    symmetric = (tensors + tensors.swapaxes(-1, -2)) / 2
    traceless = symmetric - np.trace(symmetric, axis1=-1, axis2=-2)[..., None, None] * np.eye(3) / 3
    np.testing.assert_allclose(system.site_fields, traceless, atol=tolerance)
    assert system.field == (pytest.approx((0, 0.6, 0.8)), -0.5)


def test_the_signatures_show_the_tools_defaults():
    printed = subprocess.run([TOOL, "scan", "--print-job"], check=True, capture_output=True, text=True).stdout
    defaults = inspect.signature(lebwohl.scan).parameters
    assert all(f"\n{name} = {defaults[name].default}\n" in printed for name in ("steps", "every", "damping", "lags"))
    with pytest.raises(TypeError, match="did you mean 'steps'"):
        lebwohl.run(System(4), stpes=1)
