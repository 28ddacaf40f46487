"""Studies whose replicas or shells are done by other processes."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from operator import methodcaller
from pathlib import Path

import numpy as np
import pytest

import lebwohl

pytestmark = pytest.mark.filterwarnings("ignore::lebwohl.ReliabilityWarning")

SHORT = {"equilibrate": 50, "steps": 400}


def systems(size=6, **settings):
    return [lebwohl.System(size, seed=seed, **settings) for seed in range(3)]


def tilted():
    made = systems(p1=0.1)
    for system in made:
        system.set_field([1, 1, 0], 0.0)
    return made


def one_has_moved():
    made = systems((4, 4, 6), geometry="hybrid")
    made[1].metropolis(1.0, 1)
    return made


STUDIES = [
    (lebwohl.run, lambda: systems(random_anisotropy=3.0), {"sampler": "langevin", "profile": True, "average": True}),
    (lebwohl.run, tilted, {"temperature": [(0, 1.2), (400, 0.5)], "field": [(0, 0.0), (400, 0.5)]}),
    (lebwohl.run, lambda: systems(backend="portable"), {"measure": {"p4_z": methodcaller("order_p4", [0, 0, 1])}}),
    (lebwohl.scan, one_has_moved, {"temperature": [2.0, 0.3], "profile": True}),
    (lebwohl.scan, lambda: systems(vacancies=0.1), {"temperature": [1.1, 1.0], "tempering": True, "reweight": True}),
    (lebwohl.scan, lambda: systems((4, 4, 8), geometry="planar"), {"field": [0, 0.5], "sampler": "relax"}),
    (lebwohl.transition, lambda: lebwohl.System(6, seed=1, start="aligned"), {"sweeps": 400, "shells": 6}),
]


def numbers(found):
    """All that a result holds, with its probes' tables."""
    held = [repr(found.estimates), found.warnings, found.description, {name: found[name].tobytes() for name in found}]
    for part in vars(found).values():
        if isinstance(part, lebwohl.Table):
            held.append(numbers(part))
        elif isinstance(part, lebwohl.OrderField):
            held.append(part.tensors.tobytes())
    return held


def assert_same_numbers(executor):
    for study, make, settings in STUDIES:
        settings = settings if study is lebwohl.transition else {**SHORT, **settings}
        here, there, done = make(), make(), []
        found = study(there, executor=executor, progress=done.append, **settings)
        assert numbers(found) == numbers(study(here, **settings)), settings
        assert [system.save() for system in np.atleast_1d(here)] == [system.save() for system in np.atleast_1d(there)]
        assert done == sorted(done) and any(0 < fraction < 1 for fraction in done)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_process_pool_gives_the_same_numbers(method):
    with ProcessPoolExecutor(2, get_context(method)) as pool:
        assert_same_numbers(pool)


def in_own_process(program, *before):
    Path("program.py").write_text(f"from test_executors import *\nif __name__ == '__main__':{program}")
    return subprocess.Popen(
        [*before, "program.py"], env={**os.environ, "PYTHONPATH": os.path.dirname(__file__)}, start_new_session=True
    )


def test_dask_gives_the_same_numbers_and_sends_a_lambda():
    program = """
        from distributed import Client
        with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
            assert_same_numbers(client.get_executor())
            found = lebwohl.run(systems(), measure={"two": lambda _: 2}, executor=client.get_executor(), **SHORT)
            assert found.two.value == 2
            with pytest.raises(TypeError, match="get_executor"):
                lebwohl.run(systems(), executor=client)
    """
    assert in_own_process(program, sys.executable).wait() == 0


def test_mpi4py_gives_the_same_numbers():
    program = """
        from mpi4py.futures import MPIPoolExecutor
        with MPIPoolExecutor() as pool:
            assert_same_numbers(pool)
    """
    ranks = ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "-n", "3"]
    assert in_own_process(program, *ranks, sys.executable, "-m", "mpi4py.futures").wait() == 0


def test_what_cannot_travel_is_refused_at_once(tmp_path):
    with ProcessPoolExecutor(1) as pool:
        with pytest.raises(lebwohl.Error, match="'two' cannot be sent"):
            lebwohl.run(systems(), steps=10**12, measure={"two": lambda _: 2}, executor=pool)
        with pytest.raises(lebwohl.Error, match="frames"):
            lebwohl.run(systems(), steps=10**12, frames=tmp_path / "f.npy", executor=pool)


def counted(system):
    """Notes each sample in the file that the environment names, and may die at those of the last replica."""
    with open(os.environ["SAMPLES"], "a") as file:
        file.write(f"{system.seed}\n")
    if system.seed == 2 and "VICTIM" in os.environ:
        time.sleep(1)
        os.kill(os.getpid() if os.environ["VICTIM"] == "worker" else os.getppid(), signal.SIGKILL)
        del os.environ["VICTIM"]
    return 1.0


def counted_scan(checkpoint, executor):
    return lebwohl.scan(
        systems(), [1.2, 1], measure={"one": counted}, checkpoint=checkpoint, executor=executor, **SHORT
    )


@pytest.mark.parametrize("victim", ["worker", "caller"])
def test_finished_parts_are_not_repeated(victim, tmp_path, monkeypatch):
    checkpoint, samples = tmp_path / "scan.ckpt", tmp_path / "samples"
    monkeypatch.setenv("SAMPLES", str(samples))
    expected = counted_scan(None, None)
    program = f"""
        from concurrent.futures.process import BrokenProcessPool
        os.environ["VICTIM"] = {victim!r}
        with pytest.raises(BrokenProcessPool):
            counted_scan({str(checkpoint)!r}, ProcessPoolExecutor(1, get_context("fork")))
    """
    caller = in_own_process(program, sys.executable)
    assert caller.wait() == (0 if victim == "worker" else -signal.SIGKILL)
    monkeypatch.setenv("SAMPLES", str(samples := tmp_path / "later"))
    # The dead caller's worker is still there, and must not hold the checkpoint.
    found = counted_scan(checkpoint, ThreadPoolExecutor(1) if victim == "worker" else None)
    if victim == "caller":
        os.killpg(caller.pid, signal.SIGKILL)
    assert numbers(found) == numbers(expected) and set(samples.read_text().split()) == {"2"}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["later", "program.py", "samples", "scan.ckpt"]


def test_ctrl_c_leaves_the_systems_and_frees_the_workers(tmp_path):
    def interrupt(done):
        if done > 0:
            signal.raise_signal(signal.SIGINT)

    made = systems()
    with ProcessPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        lebwohl.run(made, steps=10**12, every=10**6, checkpoint=tmp_path / "run", executor=pool, progress=interrupt)
    assert [system.save() for system in made] == [system.save() for system in systems()]
    assert len(list((tmp_path / "run.parts").glob("*.begun"))) >= 1


def test_an_executor_takes_up_what_was_begun_without_one(tmp_path):
    left = iter(range(400))

    def gives_up(_):
        return next(left) * 0.0

    settings = {"checkpoint": tmp_path / "scan", "measure": {"zero": gives_up}, **SHORT}
    with pytest.raises(StopIteration):
        lebwohl.scan(systems(), [1.2, 1.1, 1.0], **settings)
    left = iter(range(10**6))
    found = lebwohl.scan(systems(), [1.2, 1.1, 1.0], executor=ThreadPoolExecutor(2), **settings)
    assert next(left) < 3 * 3 * 81 - 390
    assert numbers(found) == numbers(lebwohl.scan(systems(), [1.2, 1.1, 1.0], **{**settings, "checkpoint": None}))


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(1)])
@pytest.mark.parametrize("settings", [{}, {"tempering": True}])
def test_a_measurement_whose_length_differs_between_replicas_is_refused(executor, settings):
    made = systems(vacancies=0.1)
    uneven = {"x": lambda system: np.ones(1 + system.kinds.argmax())}
    with pytest.raises(lebwohl.Error, match="different lengths"):
        lebwohl.scan(made, [1.1, 1.0], measure=uneven, executor=executor, **SHORT, **settings)
