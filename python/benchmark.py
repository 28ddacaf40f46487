"""The package beside the C library, which is called through ctypes. `make bench-python` runs it.

Each figure is the best of many short timings, taken in turn with those that it is compared to.
"""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np

import lebwohl

Work = Callable[[], object]
# The library takes the size of any release's ll_config.
CONFIG_BYTES = 104
library = ctypes.CDLL(sys.argv[1])


def c_twin(system: lebwohl.System) -> ctypes.c_void_p:
    saved, config, handle = system.save(), ctypes.create_string_buffer(CONFIG_BYTES), ctypes.c_void_p()
    length = ctypes.c_size_t(len(saved))
    status = library.ll_checkpoint_config(saved, length, config, ctypes.c_size_t(CONFIG_BYTES))
    if status or library.ll_create(config, ctypes.byref(handle)) or library.ll_restore(handle, saved, length):
        sys.exit("the C library has refused the system")
    return handle


def best(works: list[Work], repeats: int, rounds: int) -> list[float]:
    def seconds(work: Work) -> float:
        start = time.perf_counter()
        for _ in range(repeats):
            work()
        return (time.perf_counter() - start) / repeats

    return [min(each) for each in zip(*([seconds(work) for work in works] for _ in range(rounds)), strict=True)]


def long_call(system: lebwohl.System) -> None:
    in_c = partial(library.ll_step, c_twin(system), ctypes.c_double(0.01), ctypes.c_int64(1000))
    ours, theirs = best([partial(system.step, 0.01, 1000), in_c], 1, 30)
    print(f"1,000 steps: {ours / theirs:.3f} of the time of C")


def short_calls() -> None:
    """Whole calls on two spins, which bound the overhead from above."""
    system = lebwohl.System((2, 1, 1))
    calls: dict[str, Work] = {
        "step": lambda: system.step(0.01),
        "metropolis": lambda: system.metropolis(1.0),
        "observe": lambda: system.observe().energy,
    }
    for name, seconds in zip(calls, best(list(calls.values()), 1000, 100), strict=True):
        print(f"{name} on two spins: {1e6 * seconds:.2f} µs")


def spins(system: lebwohl.System) -> None:
    own, usual, handle = system.spins, np.ascontiguousarray(system.spins), c_twin(system)
    buffer = own.copy("K")
    array = handle, ctypes.c_void_p(buffer.ctypes.data), ctypes.c_size_t(system.free_sites)
    works: list[Work] = [
        partial(library.ll_get_spins, *array),
        partial(library.ll_set_spins, *array),
        lambda: system.spins,
    ]
    works += [partial(setattr, system, "spins", value) for value in (own, usual)]
    get, put, out, back, ordered = best(works, 10, 300)
    print(f"spins out: {out / get:.2f} of C; in: {back / put:.2f}, and {ordered / put:.2f} from an array in C order")


def threads(system: lebwohl.System) -> None:
    def steps(one: lebwohl.System) -> None:
        one.step(0.01, 500)

    both = [system.copy(), system.copy()]
    with ThreadPoolExecutor(2) as pool:
        in_turn, together = best([lambda: list(map(steps, both)), lambda: list(pool.map(steps, both))], 1, 20)
    print(f"two threads on two systems: {in_turn / together:.2f} times as fast")


def long_run(seeds: list[int], executor: Executor | None = None) -> None:
    systems = [lebwohl.System(32, seed=seed, start="aligned") for seed in seeds]
    lebwohl.run(systems, 0.9, sampler="overrelax", steps=20_000, progress=False, executor=executor)


def workers() -> None:
    with ProcessPoolExecutor(2) as pool:
        apart, shared = best([lambda: list(pool.map(long_run, [[1], [2]])), partial(long_run, [1, 2], pool)], 1, 5)
    print(
        f"two workers of an executor: {apart / shared:.0%} of the speed of two separate jobs, which take {apart:.1f} s"
    )


def delay(work: Work, after: float) -> float:
    sent = time.perf_counter() + after
    threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt:
        pass
    return time.perf_counter() - sent


def interrupts() -> None:
    # A shell's background job starts with Ctrl-C ignored, and Python keeps that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for side in 8, 32, 128:
        system = lebwohl.System(side)
        works: list[Work] = [
            partial(system.step, 0.01, 10**15),
            partial(lebwohl.run, system, steps=10**15, progress=False),
        ]
        step, run = (max(delay(work, after) for after in np.linspace(0.1, 0.5, 10)) for work in works)
        print(f"Ctrl-C at {side}³, slowest of ten: {step:.3f} s in step, {run:.3f} s in run")


if __name__ == "__main__":
    cube = lebwohl.System(32, seed=1)
    cube.metropolis(1.1, 500)
    print(f"32³ on {cube.backend}")
    long_call(cube)
    short_calls()
    spins(cube)
    threads(cube)
    workers()
    interrupts()
