"""Nothing that was set is dropped in silence."""

import gzip
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import lebwohl
from lebwohl import System

brief = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")


def test_systems_with_other_walls_or_site_fields_are_no_replicas():
    twisted = [System(6, seed=seed, geometry="twisted", twist=twist) for seed, twist in enumerate([30, 90])]
    in_fields = [System(4, seed=seed, site_fields=True) for seed in range(2)]
    in_fields[1].set_site_fields(np.broadcast_to(np.diag([1.0, 0, 0]), (4, 4, 4, 3, 3)))
    for systems in twisted, in_fields:
        with pytest.raises(lebwohl.Error, match="different"):
            lebwohl.run(systems)
    with pytest.raises(lebwohl.Error, match="site fields"):
        lebwohl.elastic_constants(in_fields[1], 0.5)


@brief
def test_a_scan_refits_only_what_the_user_has_not_set():
    def orders(system, **more):
        return lebwohl.scan(system.copy(), [0.3, 0.3], steps=10, equilibrate=0, **more)["order"].tolist()

    cell = System((4, 4, 7), geometry="hybrid", seed=1)
    assert orders(cell) == orders(cell, refit=True) == orders(System.from_checkpoint(cell.save()))
    spins = cell.spins.copy()
    spins[:, :, 1:6] = 0, 1, 0
    cell.spins = spins
    for same in cell, pickle.loads(pickle.dumps(cell)), System.from_checkpoint(cell.save()):
        assert orders(same) == orders(cell, refit=False) != orders(cell, refit=True)


@pytest.mark.parametrize(
    "settings",
    [
        *({"geometry": name} for name in ("film", "planar", "hybrid", "droplet", "bipolar", "toroidal", "pore")),
        {"geometry": "twisted", "twist": -30.5, "anchoring": 2.5},
        {"geometry": "twisted", "twist": 270},
    ],
)
def test_a_checkpoint_brings_its_cell_back(settings):
    size = (8, 8, 10) if settings["geometry"] == "pore" else (8, 8, 9)
    cell = System(size, seed=1, **settings)
    assert System.from_checkpoint(cell.save()).config == cell.config


def test_a_colloid_comes_back_with_its_sites_and_other_walls_as_they_are():
    colloid = System(12, geometry="colloid", radius=3.3)
    assert (System(**System.from_checkpoint(colloid.save()).config).kinds == colloid.kinds).all()
    film = System(6, geometry="film", anchoring=2.0)
    film.set_sites(film.kinds)
    assert film.anchorings.max() == 2
    film.set_sites(np.roll(film.kinds, 1, axis=2))
    assert film.anchorings[0, 0, :2].tolist() == [2, 1]
    assert System.from_checkpoint(film.save()).config["geometry"] == "bulk"


def test_a_keyword_without_effect_warns_at_the_callers_line():
    for call in (
        lambda: System(4, geometry="planar", twist=45),
        lambda: lebwohl.run(System(4), steps=0, layers="z"),
    ):
        with pytest.warns(lebwohl.ReliabilityWarning, match="(twist|layers) has no effect") as caught:
            call()
        assert caught[0].filename == __file__


def test_a_mask_is_not_ignored():
    masked = np.ma.array([1, 2, 3, 1e20], mask=[0, 0, 0, 1])
    for call in lambda: lebwohl.estimate(masked), lambda: lebwohl.estimate(list(masked)):
        with pytest.raises(lebwohl.Error, match="masked"):
            call()
    assert lebwohl.estimate(np.ma.array([1, 2, 3])).value == 2
    with pytest.warns(lebwohl.ReliabilityWarning, match="NaN"):
        found = lebwohl.run(System(4, seed=1), sampler="overrelax", measure={"none": lambda _: np.ma.masked})
    assert np.isnan(found.none.value)


def test_rare_events_are_no_drift():
    noise = np.random.default_rng(1)
    measure = {"rare": lambda _: noise.random(30) < 0.003}
    assert not lebwohl.run(System(6, seed=1), 0.5, sampler="overrelax", measure=measure).warnings


@brief
def test_a_quench_has_no_equilibration_and_a_sound_exponent():
    systems = [System((64, 64, 1), seed=seed) for seed in range(4)]
    found = lebwohl.run(systems, 0.1, sampler="brownian", steps=1000, coarsening=True)
    assert "equilibrate=0" in found.description and found.coarsening.exponent.is_reliable and not found.warnings
    found.save("table.csv.gz")
    assert gzip.decompress(Path("table.csv.gz").read_bytes()).startswith(b"# lebwohl")
    assert lebwohl.load("table.csv.gz").estimates == found.estimates


def test_an_interrupted_write_leaves_nothing_behind():
    def interrupt():
        while not any(name.endswith(".tmp") for name in os.listdir()):
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    system = System(128)
    Path("state.csv").write_text("mine")
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        system.write("state.csv")
    assert os.listdir() == ["state.csv"] and Path("state.csv").read_text() == "mine"


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_study_that_lacks_the_memory_is_refused():
    program = """import resource, lebwohl
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
try:
    lebwohl.run(lebwohl.System(256), average=True)
except lebwohl.Error as refusal:
    print(refusal)"""
    assert (
        "memory" in subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True).stdout
    )
