"""Spin dynamics and Monte Carlo for the Lebwohl-Lasher model of nematic liquid crystals.

Unit spins sit on a periodic cubic lattice, and each pair of neighbours has the energy -J P2(s·k).
A `System` has the kernel's moves and measurements. `run`, `scan` and `transition` make whole studies of one.

>>> system = lebwohl.System(8, seed=1)
>>> found = lebwohl.run(system, 0.9, sampler="overrelax")
>>> round(found.order.value, 1), found.order.is_reliable
(0.7, True)
"""

from typing import Final

from ._core import (
    VERSION,
    Error,
    Estimate,
    Observables,
    Relaxation,
    ReliabilityWarning,
    System,
    estimate,
    read,
    read_frames,
)
from ._fields import Disclinations, OrderField, Picture, disclinations, texture
from ._results import Run, Scan, Spectrum, Transition, load
from ._studies import elastic_constants, run, scan, transition
from ._table import Estimates, Table

__version__: Final = VERSION

FREE: Final = 0
PINNED: Final = 1
EMPTY: Final = 2

__all__ = [
    "EMPTY",
    "FREE",
    "PINNED",
    "Disclinations",
    "Error",
    "Estimate",
    "Estimates",
    "Observables",
    "OrderField",
    "Picture",
    "Relaxation",
    "ReliabilityWarning",
    "Run",
    "Scan",
    "Spectrum",
    "System",
    "Table",
    "Transition",
    "disclinations",
    "elastic_constants",
    "estimate",
    "load",
    "read",
    "read_frames",
    "run",
    "scan",
    "texture",
    "transition",
]
