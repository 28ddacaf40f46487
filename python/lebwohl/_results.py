"""What the studies give, and reading it back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core, _plot
from ._core import Estimate
from ._fields import OrderField
from ._table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._core import _Path as PathLike


class Spectrum(Table):
    """I(q, ω), with a row for each pair. Its plot is a map, with each wave scaled to its own peak."""

    def grid(self) -> tuple[_plot.Floats, _plot.Floats, _plot.Floats]:
        """The values of q, those of ω, and the power indexed by both."""
        q = np.unique(self["q"])
        return q, self["omega"].reshape(len(q), -1)[0], self["power"].reshape(len(q), -1)

    def _draw(self, canvas: _plot.Canvas) -> Figure:
        return _plot.spectrum(self.title, *self.grid(), canvas)


@dataclass(eq=False, repr=False, kw_only=True)
class Run(Table):
    """The time series of the first system, and the averages of all.

    The estimates are `energy`, `order`, `magnetization`, the configurational `temperature`, `p4`, `defect_density` and
    `binder`; with a heat bath also `heat_capacity` and `susceptibility`; and with `frank` also `splay`, `twist` and
    `bend`, and with `stiffness` that. Each function of `measure` adds its own. Each other probe has an attribute of its name, which is None
    unless it was asked for. A relaxation has `largest_torque`, `sweeps` and the table `minima`. With particles,
    `particle_force` has x, y and z for each in turn.
    """

    average: OrderField | None = None
    profile: Table | None = None
    structure: Table | None = None
    coarsening: Table | None = None
    correlations: Table | None = None
    spectrum: Spectrum | None = None
    minima: Table | None = None


class Scan(Table):
    """A row of averages for each point.

    Each probe that has a table is an attribute of its name, which is None unless it was asked for. It has the tables
    of all points, one below the other, with the temperature or the field in its first column. `reweight` has
    the smooth curves, and then the estimates are the places of their peaks.
    """

    def at(self, temperature: float) -> dict[str, Estimate]:
        """The averages at any temperature between those of the scan, by reweighting. It is refused where the energies
        of the neighbouring runs do not overlap.

        >>> found = lebwohl.scan(lebwohl.System(6, seed=1), [1.0, 1.05, 1.1], sampler="overrelax", tempering=True)
        >>> round(found.at(1.03)["energy"].value, 1)
        -1.5
        """
        curves: _core.Curves | None = vars(self).get("_curves")
        if curves is None:
            raise _core.Error("this scan has no histograms to reweight; make one through temperatures")
        return curves.at(temperature)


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


def table_of(parts: dict[str, Any]) -> Table:
    is_spectrum = list(parts["columns"])[:2] == ["q", "omega"]
    return (Spectrum if is_spectrum else Table)(**parts)


def load(path: PathLike) -> Table:
    """A table that the tool or `Table.save` has written, in any release, with its estimates, warnings and description.

    It has every digit of the result. If the file lacks a part, as that of a stopped job does, `is_whole` is False and
    a warning says why. The tool's tables from before 0.1.2 have only the digits that it printed.

    >>> lebwohl.run(lebwohl.System(8, seed=1), 0.9, sampler="overrelax").save("series.csv")
    >>> found = lebwohl.load("series.csv")
    >>> round(found.order.value, 1), found["energy"].shape, found.warnings
    (0.7, (2001,), [])
    """
    parts, words = _core.load(path)
    parts["columns"] = {**{name: np.array(cells) for name, cells in words}, **parts["columns"]}
    return table_of(parts)
