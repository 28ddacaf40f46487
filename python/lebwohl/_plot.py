"""All that needs matplotlib, which is imported only when something is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Floats: TypeAlias = NDArray[np.float64]
# A label, and whether the axis is logarithmic.
Axis: TypeAlias = tuple[str, bool]
# A name, a colour, whether there is a line, whether there are markers, and rows of x, y and the error of y.
Curve: TypeAlias = tuple[str, int, bool, bool, Floats]
Panel: TypeAlias = tuple[Axis, Axis, list[Curve]]
# Where to draw. None is a new figure, and several axes take one panel each.
Canvas: TypeAlias = "Figure | Axes | Sequence[Axes] | NDArray[Any] | None"

_MOST_MARKERS = 48
_MOST_NAILS = 32
_MOST_LINES = 300


def canvas_of(*given: Canvas) -> Canvas:
    """The one that is not None."""
    chosen = [canvas for canvas in given if canvas is not None]
    if len(chosen) > 1 or not all(hasattr(part, "get_figure") for canvas in chosen for part in _parts(canvas)):
        raise TypeError("plot() draws in one figure of matplotlib, or in its axes")
    return chosen[0] if chosen else None


def _parts(canvas: Canvas) -> list[Any]:
    return list(np.asarray(canvas, dtype=object).flat)


def is_figure(canvas: Canvas) -> bool:
    return canvas is None or hasattr(canvas, "add_subplot")


def has_one_panel(canvas: Canvas) -> bool:
    return not is_figure(canvas) and len(_parts(canvas)) == 1


def _axes(
    canvas: Canvas, count: int = 1, size: tuple[float, float] = (5.5, 4.5), projection: str | None = None
) -> tuple[Figure, list[Any]]:
    if not is_figure(canvas):
        each = _parts(canvas)
        if count != len(each):
            raise ValueError(
                f"this plot has {count} panels; give a figure or as many axes, or name the columns to draw"
            )
        if projection not in (None, each[0].name):
            raise ValueError(f"this plot needs axes with projection={projection!r}")
        return each[0].figure, each
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib; install it, or use save() with a name that ends in .svg") from error
    figure = pyplot.figure(figsize=size, layout="constrained") if canvas is None else cast("Figure", canvas)
    if canvas is None and "inline" in pyplot.get_backend():
        # A notebook shows a cell's value and then its open figures. One that is shown as the first is closed.
        vars(figure)["_repr_latex_"] = partial(pyplot.close, figure)
    return figure, [figure.add_subplot(*_grid(count), place + 1, projection=projection) for place in range(count)]


def _grid(count: int) -> tuple[int, int]:
    rows = 1 if count < 3 else 2
    return rows, -(-count // rows)


def curves(title: str, panels: Sequence[Panel], canvas: Canvas) -> Figure:
    rows, columns = _grid(len(panels))
    figure, each = _axes(canvas, len(panels), (3.6 * columns + 0.6, 3.0 * rows + 0.4))
    if is_figure(canvas):
        figure.suptitle(title)
    explained: set[str] = set()
    for axes, ((across, is_log_x), (up, is_log_y), shown) in zip(each, panels, strict=True):
        axes.set(xlabel=across, ylabel=up)
        axes.set(xscale="log" if is_log_x else "linear", yscale="log" if is_log_y else "linear")
        for name, colour, has_line, has_markers, points in shown:
            x, y, error = points.T
            style = f"C{colour}" + ("-" if has_line else "")
            if has_markers and (len(x) <= _MOST_MARKERS or not has_line):
                axes.errorbar(x, y, error, fmt=style + "o", markersize=4, label=name)
            else:
                axes.plot(x, y, style, label=name)
                axes.fill_between(x, y - error, y + error, color=f"C{colour}", alpha=0.3, linewidth=0)
        if is_log_x:
            # Over a short range matplotlib labels every minor tick, and they collide.
            axes.tick_params("x", which="minor", labelbottom=False)
            axes.locator_params("x", subs=(1, 3) if np.ptp(np.log10(axes.get_xlim())) < 3 else (1,))
            axes.xaxis.set_major_formatter("{x:g}")
        else:
            axes.locator_params("x", nbins=4)
        if names := {curve[0] for curve in shown if curve[0]} - explained:
            axes.legend(fontsize="small")
            explained |= names
    return figure


def spectrum(title: str, q: Floats, omega: Floats, power: Floats, canvas: Canvas) -> Figure:
    figure, (axes,) = _axes(canvas)
    axes.set(title=title, xlabel="q × spacing", ylabel="ω")
    scaled = np.clip(power / np.maximum(power.max(axis=1, keepdims=True), 1e-300), 1e-3, 1)
    across, up = q[0] * (np.arange(len(q) + 1) + 0.5), omega[1] * (np.arange(len(omega) + 1) - 0.5)
    mesh = axes.pcolormesh(across, up, scaled.T, norm="log", cmap="magma", vmin=1e-3, vmax=1)
    figure.colorbar(mesh, ax=axes, label="I over its peak")
    return figure


def lines(size: Sequence[int], shown: Sequence[Floats], canvas: Canvas) -> Figure:
    figure, (axes,) = _axes(canvas, projection="3d")
    axes.set(title="Disclinations")
    for points in shown[:_MOST_LINES]:
        inside = (points + 0.25) % size - 0.25
        # A line that leaves the box comes back on its other side.
        jumps = np.flatnonzero(np.abs(np.diff(inside, axis=0)).max(axis=1) > 1.01) + 1
        axes.plot(*np.insert(inside, jumps, np.nan, axis=0).T, marker="o" if len(points) <= 2 else "", markersize=3)
    for name, side in zip("xyz", size, strict=True):
        axes.set(**{f"{name}label": f"{name} / sites", f"{name}lim": (-0.5, side - 0.5)})
    axes.set_box_aspect(np.maximum(size, max(size) / 10), zoom=0.9)
    return figure


def directors(
    axis: int,
    level: int,
    order: Floats,
    director: Floats,
    spins: Floats | None,
    short_axes: Floats | None,
    canvas: Canvas,
) -> Figure:
    figure, (axes,) = _axes(canvas)
    across, up = (other for other in range(3) if other != axis)
    labels = {"xlabel": f"{'xyz'[across]} / sites", "ylabel": f"{'xyz'[up]} / sites"}
    axes.set(title=f"The plane {'xyz'[axis]} = {level}", facecolor="0.8", **labels)
    order, director = np.moveaxis(order, axis, 0)[level], np.moveaxis(director, axis, 0)[level]
    shaded = np.where(director.any(axis=-1), order, np.nan)
    figure.colorbar(axes.imshow(shaded.T, origin="lower", cmap="YlGnBu_r", vmin=0, vmax=1), ax=axes, label="order")
    stride = -(-max(order.shape) // _MOST_NAILS)
    x, y = np.argwhere(np.isfinite(shaded[::stride, ::stride])).T * stride
    headless: dict[str, Any] = {"headwidth": 1, "headlength": 0, "headaxislength": 0}
    shown, style = (director, headless) if spins is None else (np.moveaxis(spins, axis, 0)[level], {})
    arrows = shown[x, y, across], shown[x, y, up]
    axes.quiver(x, y, *arrows, pivot="middle", scale_units="xy", scale=1.2 / stride, width=0.004, **style)
    if short_axes is not None:
        shown = np.moveaxis(short_axes, axis, 0)[level]
        arrows = shown[x, y, across], shown[x, y, up]
        axes.quiver(x, y, *arrows, pivot="middle", scale_units="xy", scale=2 / stride, color="C1", **headless)
    return figure


def image(pixels: NDArray[np.uint8], sides: dict[str, float], canvas: Canvas) -> Figure:
    figure, (axes,) = _axes(canvas)
    (across, up), (width, height) = sides.keys(), sides.values()
    axes.set(xlabel=f"{across} / µm", ylabel=f"{up} / µm")
    axes.imshow(pixels.swapaxes(0, 1), origin="lower", extent=(0, width, 0, height), interpolation="bilinear")
    return figure
