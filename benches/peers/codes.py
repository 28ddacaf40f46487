"""lebwohl through its C interface, on a cubic lattice with J = 1, and what the comparisons with other codes share."""

import ctypes
import math
import time
from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Spins = NDArray[np.float64]

DEFAULT = 0
AXES_32123 = 1
CONIC = 3
HEISENBERG = 1
F32 = 0
F64 = 1


class Code(Protocol):
    def step(self, dt: float, steps: int) -> None: ...

    def spins(self) -> Spins: ...


class Config(ctypes.Structure):
    """The front of ll_config, as far as it is needed."""

    _fields_ = (
        ("struct_size", ctypes.c_uint32),
        ("size", ctypes.c_int32 * 3),
        ("coupling", ctypes.c_double),
        ("seed", ctypes.c_uint64),
        ("model", ctypes.c_int32),
        ("precision", ctypes.c_int32),
        ("integrator", ctypes.c_int32),
        ("order_backend_and_threads", ctypes.c_int32 * 3),
        ("confined", ctypes.c_int32),
        ("site_fields", ctypes.c_int32),
        ("other_terms", ctypes.c_double * 5),
        ("p1", ctypes.c_double),
    )


class Relaxation(ctypes.Structure):
    _fields_ = (("largest_torque", ctypes.c_double), ("sweeps", ctypes.c_int64), ("has_converged", ctypes.c_int32))


class Lebwohl:
    def __init__(
        self,
        library: str,
        side: int,
        integrator: int,
        start: Spins | None = None,
        *,
        model: int = 0,
        precision: int = F32,
        p1: float = 0.0,
        pinned: NDArray[np.bool_] | None = None,
    ) -> None:
        self.library = ctypes.CDLL(library)
        self.library.ll_status_message.restype = ctypes.c_char_p
        self.library.ll_backend_name.restype = ctypes.c_char_p
        self.handle = ctypes.c_void_p()
        self.sites = ctypes.c_size_t(side**3)
        config = Config()
        known_bytes = Config.p1.offset + Config.p1.size
        self.call("config_init", ctypes.byref(config), ctypes.c_size_t(known_bytes))
        config.size[:] = [side] * 3
        config.integrator = integrator
        config.model = model
        config.p1 = p1
        config.precision = precision
        config.confined = pinned is not None
        self.call("create", ctypes.byref(config), ctypes.byref(self.handle))
        if pinned is not None:
            self.call("set_sites", self.handle, pinned.astype(np.int32).ctypes, None, self.sites)
        if start is not None:
            self.call("set_spins", self.handle, start.ctypes, self.sites)

    def call(self, name: str, *arguments: object) -> None:
        if status := getattr(self.library, f"ll_{name}")(*arguments):
            raise RuntimeError(self.library.ll_status_message(status).decode())

    def backend(self) -> str:
        number = ctypes.c_int32()
        self.call("get_backend", self.handle, ctypes.byref(number))
        return str(self.library.ll_backend_name(number).decode())

    def equilibrate(self, temperature: float) -> None:
        self.call("align", self.handle, (ctypes.c_double * 3)(0, 0, 1))
        self.metropolis(temperature, 3000)

    def metropolis(self, temperature: float, sweeps: int) -> None:
        self.call("metropolis", self.handle, ctypes.c_double(temperature), ctypes.c_int64(sweeps))

    def step(self, dt: float, steps: int) -> None:
        self.call("step", self.handle, ctypes.c_double(dt), ctypes.c_int64(steps))

    def relax(self, tolerance: float, most_sweeps: int) -> Relaxation:
        outcome = Relaxation()
        self.call("relax", self.handle, ctypes.c_double(tolerance), ctypes.c_int64(most_sweeps), ctypes.byref(outcome))
        return outcome

    def spins(self) -> Spins:
        spins = np.empty((self.sites.value, 3))
        self.call("get_spins", self.handle, spins.ctypes, self.sites)
        return spins


def best_nanoseconds(jobs: Mapping[str, tuple[Callable[[], object], int]], rounds: int) -> dict[str, float]:
    """For each job, given with the site updates that it makes, the best of many short runs, taken in turn."""
    best = dict.fromkeys(jobs, math.inf)
    for _ in range(rounds):
        for name, (job, site_updates) in jobs.items():
            begun = time.perf_counter()
            job()
            best[name] = min(best[name], 1e9 * (time.perf_counter() - begun) / site_updates)
    return best


def distance(first: Spins, second: Spins) -> float:
    """The root mean square over the spins."""
    return math.sqrt(3 * ((first - second) ** 2).mean())


def bond_cosines(spins: Spins, side: int) -> NDArray[np.float64]:
    """s·k for the three bonds of each site."""
    grid = spins.reshape(side, side, side, 3)
    return np.array([(grid * np.roll(grid, 1, axis)).sum(axis=-1) for axis in range(3)])
