"""Copies, processes, threads and Ctrl-C."""

import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest

import lebwohl
from lebwohl import System

ENDLESS = 10**15


def cell():
    system = System((6, 6, 7), geometry="twisted", twist=30, seed=3, threads=2, p4=0.1)
    system.set_field((1, 0, 0), 0.2)
    return system


def advanced(system):
    system.metropolis(0.8, 50)
    return system


@pytest.mark.parametrize("twin", [System.copy, copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_makes_the_same_run_on_its_own(twin):
    system = advanced(cell())
    before, other = system.save(), advanced(twin(system))
    assert system.save() == before and repr(other) == repr(system)
    assert advanced(system).save() == other.save() != before


def test_a_stored_pickle_opens():
    """The file is of `advanced(cell())`, and never changes."""
    system = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert repr(system) == repr(cell()) and system.observe().energy == pytest.approx(-2.6993463, abs=1e-6)


def test_results_pickle():
    found = lebwohl.transition(System(6, seed=1, start="aligned"), sweeps=20_000)
    state, picture = cell().observe(), lebwohl.OrderField.local(cell()).texture()
    again, same_state, same_picture = pickle.loads(pickle.dumps((found, state, picture)))
    assert again.at(1.14) == found.at(1.14) and again.temperature == found.temperature and str(again) == str(found)
    assert same_state == state and same_picture.png == picture.png


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_systems_go_to_other_processes_and_back(method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert {system.save() for system in pool.map(advanced, [cell(), cell()])} == {advanced(cell()).save()}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("is_busy", [False, True])
def test_a_forked_child_uses_an_inherited_system_or_is_refused_it(is_busy):
    system, expected, finished = cell(), advanced(cell()).save(), threading.Event()

    def keep_busy():
        while is_busy and not finished.is_set():
            system.step(0.0, 2000)

    def child():
        try:
            sys.exit(advanced(system).save() != expected and not is_busy)
        except lebwohl.Error as refusal:
            sys.exit(not (is_busy and "forked" in str(refusal)))

    with ThreadPoolExecutor() as pool:
        pool.submit(keep_busy)
        process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
        process.start()
        process.join(60)
        finished.set()
    assert process.exitcode == 0


def test_two_threads_on_one_system_lose_no_step():
    system, alone = System(12, seed=1), System(12, seed=1)

    def work(_):
        for _ in range(20):
            system.step(0.01, 100)
            np.testing.assert_allclose(np.linalg.norm(system.spins, axis=-1), 1, atol=1e-6)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, range(3)))
    alone.step(0.01, 6000)
    assert system.save() == alone.save()


def test_a_nan_that_another_thread_writes_never_enters_a_system():
    system, done = System(24, seed=1), threading.Event()
    spins = np.copy(system.spins, order="K")

    def flicker():
        while not done.is_set():
            spins[0, 0, 0, 0] = np.nan
            spins[0, 0, 0, 0] = 1

    with ThreadPoolExecutor(1) as pool:
        pool.submit(flicker)
        try:
            for _ in range(200):
                with suppress(lebwohl.Error):
                    system.spins = spins
                assert np.isfinite(system.spins).all()
        finally:
            done.set()


@contextmanager
def interrupted(when):
    """Sends Ctrl-C once `when` has returned. It runs only if the GIL is released."""
    # A shell's background job starts with Ctrl-C ignored, and Python keeps that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sender = threading.Thread(target=lambda: (when(), os.kill(os.getpid(), signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        yield
    sender.join()


@pytest.mark.parametrize(
    "move", [("step", 0.01), ("metropolis", 1.0), ("sample", 1.0), ("overrelax",), ("langevin", 1.0, 0.2, 0.01)]
)
def test_ctrl_c_leaves_the_state_after_a_whole_step_every_time(move):
    system = System(16, seed=1)
    for _ in range(2):
        replay, start = system.copy(), system.observe()

        def has_moved(start=start):
            while system.observe() == start:
                pass

        with interrupted(has_moved):
            getattr(system, move[0])(*move[1:], ENDLESS)
        end = system.observe()
        for _ in range(100_000):
            getattr(replay, move[0])(*move[1:], 1)
            if replay.observe() == end:
                break
        assert replay.save() == system.save()


@pytest.mark.parametrize(
    "study",
    [
        lambda system, progress: lebwohl.run(system, steps=ENDLESS, progress=progress),
        lambda system, progress: lebwohl.scan(system, [1.0], steps=ENDLESS, progress=progress),
        lambda system, progress: lebwohl.elastic_constants(system, 0.5, steps=ENDLESS, progress=progress),
        lambda system, progress: lebwohl.transition(system, sweeps=10**11, progress=progress),
    ],
)
def test_ctrl_c_stops_a_study_and_leaves_the_system_as_it_was(study):
    system, started = System(8), threading.Event()
    before = system.save()
    with interrupted(started.wait):
        study(system, lambda done: done > 0 and started.set())
    assert system.save() == before


def test_the_interpreter_ends_cleanly_beside_a_busy_thread():
    program = f"""import lebwohl, threading
system = lebwohl.System(8)
start = system.observe()
threading.Thread(target=system.step, args=(0.01, {ENDLESS}), daemon=True).start()
while system.observe() == start: pass"""
    assert subprocess.run([sys.executable, "-c", program], check=False, timeout=60).returncode == 0
