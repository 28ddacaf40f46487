"""Whole studies of a system: runs, scans and the transition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _plot
from ._core import Estimate, System
from ._fields import Layers, OrderField
from ._progress import Progress, Show, shown
from ._table import Table, warn_about

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Sampler = Literal["dynamics", "metropolis", "overrelax", "brownian", "langevin"]
Found = TypeVar("Found")


class Spectrum(Table):
    """S(q, ω), with a row for each pair."""

    def grid(self) -> tuple[_plot.Floats, _plot.Floats, _plot.Floats]:
        """The values of q, those of ω, and the power indexed by both."""
        q = np.unique(self["q"])
        return q, self["omega"].reshape(len(q), -1)[0], self["power"].reshape(len(q), -1)

    def plot(self, figure: Figure | None = None) -> Figure:
        """Draws it as a map with matplotlib, with each wave scaled to its own peak."""
        return _plot.spectrum(self.title, *self.grid(), figure)


@dataclass(eq=False, repr=False, kw_only=True)
class Run(Table):
    """The time series of the first system, and the averages of all.

    The estimates are `energy`, `order`, `magnetization`, the configurational `temperature`, `p4`, `defect_density` and
    `binder`; with a heat bath also `heat_capacity` and `susceptibility`; and with `frank` also `splay`, `twist` and
    `bend`. Each other probe has an attribute of its name, which is None unless it was asked for.
    """

    average: OrderField | None = None
    profile: Table | None = None
    structure: Table | None = None
    coarsening: Table | None = None
    correlations: Table | None = None
    spectrum: Spectrum | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class Transition(Table):
    """The canonical curves around the transition.

    The estimate `temperature` is that of the heat capacity's peak, if there is one. Where the loop is resolved,
    `estimates` also has `equal_areas`, `latent_heat`, `order_jump`, `barrier` and `tension`. `shells` has a row for
    each energy that was run, and `states` has ln Ω with the distribution of the energy.
    """

    shells: Table
    states: Table
    _density: _core.Density

    def at(self, temperature: float) -> dict[str, Estimate]:
        """The averages at any temperature whose weight stays within the range of energies."""
        return self._density.at(temperature)


def _written(name: str, systems: list[System], settings: dict[str, Any]) -> str:
    """The call, which every saved result records."""
    plain = {key: np.asarray(value).tolist() for key, value in settings.items()}
    keywords = "".join(f", {key}={value!r}" for key, value in plain.items())
    return f"lebwohl.{name}({systems[0] if len(systems) == 1 else systems}{keywords})"


def _study(work: Callable[[list[System], dict[str, Any], str, Show | None], Found], arguments: dict[str, Any]) -> Found:
    """`arguments` are all those of the public function."""
    settings = dict(arguments)
    system, progress = settings.pop("system"), settings.pop("progress")
    systems = list(system) if isinstance(system, Iterable) else [system]
    with shown(progress) as show:
        return work(systems, settings, _written(work.__name__, systems, settings), show)


def run(
    system: System | Sequence[System],
    temperature: float = 1.0,
    *,
    sampler: Sampler = "dynamics",
    steps: int = 20_000,
    equilibrate: int = 5000,
    every: int = 10,
    dt: float | None = None,
    damping: float = 0.2,
    energy: float | None = None,
    keep_magnetization: bool = False,
    average: bool = False,
    profile: bool = False,
    layers: Layers | None = None,
    structure: bool = False,
    frank: bool = False,
    coarsening: bool = False,
    correlations: bool = False,
    spectrum: bool = False,
    mode: Sequence[int] = (1, 0, 0),
    lags: int = 100,
    progress: Progress = None,
) -> Run:
    """Equilibrates by Metropolis sweeps, and then takes `steps` steps of `sampler`, with a sample `every` so many.

    "dynamics" stays on one shell of energy, which `energy` may choose; for canonical averages use "overrelax".
    `dt` is a safe one unless it is given. A list of systems, alike but for their seeds, runs side by side as replicas.
    The systems are left in their last state, or as they were if the run is refused or interrupted.

    The keywords from `average` to `spectrum` ask for probes: see `Run`. `layers` are those of the profile, and `mode`
    and `lags` belong to the correlations and the spectrum. `progress` is True, False, or a function that is given the
    fraction that is done. By default a bar shows in a terminal or a notebook.

    >>> cell = lebwohl.System((8, 8, 7), geometry="hybrid", seed=1)
    >>> found = lebwohl.run(cell, 0.7, sampler="overrelax", profile=True)
    >>> found["energy"].shape, round(found.temperature.value, 2), round(found.profile["tilt"][2] / 5) * 5
    ((2001,), 0.7, 45)
    """
    series, sheets, mean = _study(_core.run, locals())
    probes: dict[str, Any] = {
        name: (Spectrum if name == "spectrum" else Table)(**sheet) for name, sheet in sheets.items()
    }
    found = Run(**series, **probes, average=None if mean is None else OrderField(*mean))
    warn_about(found, *probes.values())
    return found


def elastic_constants(
    system: System | Sequence[System], temperature: float, *, steps: int = 50_000, progress: Progress = None
) -> Run:
    """Aligns a bulk system, runs it, and finds the Frank constants `splay`, `twist` and `bend` from its fluctuations.

    >>> round(lebwohl.elastic_constants(lebwohl.System(8, seed=1), 0.05).twist.value)
    3
    """
    found = Run(**_study(_core.elastic_constants, locals())[0])
    warn_about(found)
    return found


def scan(
    system: System | Sequence[System],
    temperature: ArrayLike,
    *,
    field: ArrayLike | None = None,
    field_direction: ArrayLike = (0.0, 0.0, 1.0),
    sampler: Sampler = "metropolis",
    steps: int = 50_000,
    equilibrate: int = 5000,
    every: int = 5,
    dt: float | None = None,
    damping: float = 0.2,
    frank: bool = False,
    refit: bool | None = None,
    progress: Progress = None,
) -> Table:
    """Averages at each of several temperatures, or at one temperature in each of several strengths of a `field`.

    Each point starts from the state of the one before, or with `refit` from the state that fits the walls. By default a
    system that started fitted is refitted. The systems are left in the last state, and in the last field. The other
    keywords are those of `run`, for each point.

    >>> table = lebwohl.scan(lebwohl.System(6, seed=1), 1.5, field=[0.0, 1.0], steps=10_000)
    >>> list(table)[:3], bool(abs(table["field_order"][0]) < 0.01 < table["field_order"][1])
    (['temperature', 'energy', 'energy_error'], True)
    """
    if field is None:
        temperature = np.atleast_1d(temperature)
    elif np.ndim(temperature) > 0 or np.ndim(field) == 0:
        raise _core.Error(
            "give one temperature with several strengths of field; for a fixed field, call set_field first"
        )
    table = Table(**_study(_core.scan, locals()))
    warn_about(table)
    return table


def transition(
    system: System,
    *,
    shells: int = 24,
    sweeps: int = 60_000,
    equilibrate: int | None = None,
    energies: Sequence[float] | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Transition:
    """The transition, from the density of states that runs at `shells` fixed energies give.

    Each starts from `system`, which stays as it is. `start="aligned"` is the quicker start, and that of the tool.
    A shell has about `sweeps` sweeps, after `equilibrate`, which is a tenth of that by default. `energies` are the
    lowest and the highest; by default they are found. `threads` shells run side by side, by default one for each core.

    >>> found = lebwohl.transition(lebwohl.System(8, seed=1, start="aligned"), sweeps=20_000)
    >>> round(found.temperature.value, 2), round(found.at(1.1)["energy"].value, 1)
    (1.13, -1.2)
    """
    settings = {
        "shells": shells,
        "sweeps": sweeps,
        "equilibrate": equilibrate,
        "energies": energies,
        "threads": threads,
    }
    with shown(progress) as show:
        density = _core.Density(system.copy(), settings, show, None)
    curves, runs, states = density.sheets(_written("transition", [system], settings))
    found = Transition(**curves, shells=Table(**runs), states=Table(**states), _density=density)
    warn_about(found)
    return found
