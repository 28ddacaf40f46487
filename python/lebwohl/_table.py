"""Named columns with their estimates and their plot."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from . import _core, _plot
from ._core import Estimate, ReliabilityWarning

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._core import _Floats as Floats
    from ._core import _Path as PathLike


class Estimates(tuple[Estimate, ...]):
    """The averages of a measurement that gives an array. Each is an `Estimate`, and the attributes are arrays."""

    @property
    def value(self) -> Floats:
        return np.array([mean.value for mean in self])

    @property
    def error(self) -> Floats:
        return np.array([mean.error for mean in self])

    @property
    def correlation_time(self) -> Floats:
        return np.array([mean.correlation_time for mean in self])

    @property
    def is_reliable(self) -> bool:
        """Whether all are."""
        return all(mean.is_reliable for mean in self)

    def __mul__(self, factor: Any) -> Estimates:  # noqa: ANN401
        """Scales each, where a plain tuple would repeat them."""
        return Estimates(mean * factor for mean in self)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Estimates:
        return Estimates(mean / divisor for mean in self)


def _parts(name: str, named: Mapping[str, Any]) -> list[Any]:
    """Those called name[0], name[1] and so on, or with `_error` after that."""
    stem = name.removesuffix("_error")
    parts: list[Any] = []
    while (key := f"{stem}[{len(parts)}]{name[len(stem) :]}") in named:
        parts.append(named[key])
    return parts


@dataclass(eq=False, repr=False, kw_only=True)
class Table(Mapping[str, "Floats"]):
    """What a study has found. `table["name"]` is a column, and `table.name` is a single `Estimate`.

    The columns are those of the tool's CSV, so the standard error of "order" is "order_error". A measurement that gives
    an array has the columns "name[0]", "name[1]" and so on, and `table["name"]` has them side by side.
    Printing a table shows its findings and its warnings.

    >>> table = lebwohl.scan(lebwohl.System(6, seed=1), [0.9, 0.5], sampler="overrelax", steps=20_000)
    >>> table["energy"].round(1).tolist()
    [-1.8, -2.5]
    >>> table.save("scan.csv")
    >>> table.plot().savefig("scan.png")
    """

    title: str
    description: str
    columns: dict[str, Floats]
    estimates: dict[str, Estimate]
    findings: list[str]
    warnings: list[str]
    svg: str
    panels: list[_plot.Panel] = field(default_factory=list)
    is_whole: bool = True

    # Arrays have no one truth value, so a mapping's comparison would raise.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __getitem__(self, name: str) -> Floats:
        if name in self.columns:
            return self.columns[name]
        if parts := _parts(str(name), self.columns):
            return np.stack(parts, axis=-1)
        raise KeyError(f"there is no column {name!r}; there are {', '.join(self.columns)}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __getattr__(self, name: str) -> Any:  # noqa: ANN401
        # While it is being unpickled, a table has no fields.
        estimates: dict[str, Estimate] = vars(self).get("estimates", {})
        if name in estimates:
            return estimates[name]
        if parts := _parts(name, estimates):
            return Estimates(parts)
        hint = f", but a column [{name!r}]" if name in vars(self).get("columns", ()) else ""
        raise AttributeError(f"there is no estimate {name!r}{hint}; the estimates are {list(estimates)}")

    def __array__(self, *_: object, **__: object) -> NoReturn:
        # NumPy and pandas would otherwise take the names for the content.
        raise TypeError("a table is no array; use pandas.DataFrame(dict(table)), or table[name] for a column")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.estimates]

    def __repr__(self) -> str:
        rows = max(map(len, self.columns.values()), default=0)
        names = dict.fromkeys(re.sub(r"\[\d+\]", "[:]", name) for name in self)
        lines = [f"{rows} rows of {', '.join(names)}", *self.findings, *(f"warning: {line}" for line in self.warnings)]
        return "\n  ".join([self.title, *lines])

    def save(self, path: PathLike) -> None:
        """Writes the plot if the name ends in .svg, and else the table as CSV. A further .gz compresses either."""
        suffix = Path(str(Path(path)).lower().removesuffix(".gz")).suffix
        if suffix in (".png", ".pdf", ".jpg", ".eps"):
            raise _core.Error(f"a table is saved as .csv or .svg; for {suffix} use .plot().savefig()")
        if suffix in (".npy", ".npz", ".xlsx", ".json", ".h5", ".parquet", ".zip", ".bz2", ".xz", ".zst"):
            raise _core.Error(f"a table is saved as .csv, .csv.gz or .svg, and not as {suffix}")
        if suffix == ".svg":
            _core.write_bytes(path, self.svg.encode())
        else:
            _core.write_table(path, self)

    def plot(
        self,
        *columns: str | Sequence[str] | _plot.Canvas,
        x: str | None = None,
        figure: Figure | None = None,
        ax: _plot.Canvas = None,
    ) -> Figure:
        """Draws it with matplotlib, in a new figure unless a figure or axes are given.

        With `columns` it draws just those, with their errors, against the column `x`. By default that is the time of a
        run, the field of a scan through one, and otherwise the first column. Each gets a panel, unless `ax` is one pair of axes.
        """
        given: list[Any] = list(columns)
        if len(given) == 1 and isinstance(given[0], list | tuple) and all(isinstance(name, str) for name in given[0]):
            given = list(given[0])
        names = [column for column in given if isinstance(column, str)]
        canvas = _plot.canvas_of(*(column for column in given if not isinstance(column, str)), figure, ax)
        if not names:
            if x is not None:
                raise TypeError("plot() needs the columns to draw against x")
            return self._draw(canvas)
        across = x or self._abscissa(names)
        groups = [names] if _plot.has_one_panel(canvas) else [[name] for name in names]
        return _plot.curves(self.title, [self._panel(across, group) for group in groups], canvas)

    def _panel(self, across: str, names: list[str]) -> _plot.Panel:
        columns = [part for whole in names for part in self._names_of(whole)]
        shown: list[_plot.Curve] = []
        for name in columns:
            errors = self.columns.get(f"{name}_error", np.zeros_like(self[name]))
            # A table may hold a shorter one beside it.
            rows = min(len(self[across]), len(self[name]))
            points = np.column_stack([part[:rows] for part in (self[across], self[name], errors)])
            shown.append((name if len(columns) > 1 else "", len(shown), True, True, points))
        return (across, False), (", ".join(names), False), shown

    def _abscissa(self, names: list[str]) -> str:
        if "g2" in names and "r" in self.columns:
            return "r"
        return next(name for name in ("time", "field", "polar_field", *self) if name in self.columns)

    def _names_of(self, name: str) -> list[str]:
        """The columns of an array, or else just this one."""
        return _parts(name, {column: column for column in self}) or [name]

    def _draw(self, canvas: _plot.Canvas) -> Figure:
        return _plot.curves(self.title, self.panels, canvas)


def warn_about(*tables: Table | None) -> None:
    """For a public function, whose caller the warnings then name."""
    for table in tables:
        for warning in () if table is None else table.warnings:
            warnings.warn(warning, ReliabilityWarning, stacklevel=3)
