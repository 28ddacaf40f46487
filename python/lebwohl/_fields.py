"""Order tensors for each site, and what is seen in them: slices, disclinations and textures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _plot
from ._core import System
from ._plot import Floats
from ._table import Table, warn_about

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._core import _Path as PathLike

Axis = Literal["x", "y", "z"]
Layers = Literal["x", "y", "z", "shells", "cylinders"]


@dataclass(frozen=True, eq=False)
class Picture:
    """A slice or a texture. A notebook shows it as it is."""

    svg: str = field(repr=False)
    png: bytes | None = field(repr=False)
    _draw: Callable[[_plot.Canvas], Figure] = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, path: PathLike) -> None:
        """Writes it as .svg, or a texture's bare image as .png. Neither needs matplotlib."""
        content = {".svg": self.svg.encode(), ".png": self.png}.get(Path(path).suffix.lower())
        if content is None:
            raise _core.Error("a picture is saved as .svg, or a texture as .png; for others use .plot().savefig()")
        _core.write_bytes(path, content)

    def plot(self, figure: _plot.Canvas = None, *, ax: Axes | None = None) -> Figure:
        """Draws it with matplotlib, in a new figure unless a figure or axes are given."""
        return self._draw(_plot.canvas_of(figure, ax))


@dataclass(eq=False, repr=False, kw_only=True)
class Disclinations(Table):
    """A row for each line, longest first. `lines` has the points of each, which run on beyond the periodic box."""

    size: tuple[int, int, int]
    lines: list[Floats]

    def _draw(self, canvas: _plot.Canvas) -> Figure:
        return _plot.lines(self.size, self.lines, canvas)


@dataclass(frozen=True, eq=False, repr=False)
class OrderField:
    """An order tensor for each site: `tensors` has the shape (nx, ny, nz, 3, 3).

    `run(..., average=True).average` is the time average, which also has the standard `errors` of a component.
    `kinds`, `anchorings` and `strengths` are those of the system. Where the signs of the spins count, `polarization`
    has each spin or its time average, of the shape (nx, ny, nz, 3), and a slice shows those as arrows. It shows
    the `short_axes` of biaxial molecules too.

    >>> droplet = lebwohl.OrderField.local(lebwohl.System(16, geometry="bipolar"))
    >>> droplet.director.shape, round(float(droplet.order[8, 8, 8]), 2)
    ((16, 16, 16, 3), 1.0)
    >>> droplet.slice("y").save("slice.svg")
    >>> droplet.texture(axis="x", polarizer=45).save("texture.png")
    """

    tensors: Floats
    kinds: ArrayLike
    anchorings: ArrayLike = 1.0
    errors: Floats | None = None
    polarization: Floats | None = None
    strengths: Floats | None = None
    short_axes: Floats | None = None

    @classmethod
    def local(cls, system: System) -> OrderField:
        """The order and the director of each site with its neighbours."""
        return cls(*_core.field_of(system, True))

    @classmethod
    def of_spins(cls, system: System) -> OrderField:
        """The tensor of each single spin."""
        return cls(*_core.field_of(system, False))

    @classmethod
    def read(cls, path: PathLike) -> OrderField:
        """What `write` or the tool's --average has written."""
        return cls(*_core.read_field(path))

    def write(self, path: PathLike) -> None:
        """Writes it as VTK, for ParaView and `lebwohl draw`."""
        _core.write_field(self, path)

    def __repr__(self) -> str:
        return f"<OrderField of the size {np.shape(self.kinds)}>"

    @cached_property
    def _alignments(self) -> list[Floats]:
        return _core.alignments(self)

    @property
    def order(self) -> Floats:
        """The largest eigenvalue of each free site's tensor, and 0 at the others. Shape (nx, ny, nz)."""
        return self._alignments[0]

    @property
    def biaxiality(self) -> Floats:
        """The gap between the other two, likewise."""
        return self._alignments[1]

    @property
    def director(self) -> Floats:
        """The axis of the largest, likewise. Shape (nx, ny, nz, 3)."""
        return self._alignments[2]

    def profile(self, layers: Layers | None = None) -> Table:
        """The order and the director of each layer. A single field gives no errors: `run(profile=True)` does."""
        table = Table(**_core.field_sheet(self, "profile", layers))
        warn_about(table)
        return table

    def structure(self) -> Table:
        """I(q), G2(r) and the `correlation_length`, with no errors: `run(structure=True)` has those."""
        table = Table(**_core.field_sheet(self, "structure", None))
        warn_about(table)
        return table

    def slice(self, axis: Axis | None = None, level: int | None = None) -> Picture:
        """The directors in the plane at `level` along `axis`. By default that is the middle one across y."""
        chosen, level, svg = _core.slice(self, axis, level)
        shown = self.order, self.director, self.polarization, self.short_axes
        return Picture(svg, None, partial(_plot.directors, chosen, level, *shown))

    def plot(self, figure: _plot.Canvas = None, *, ax: Axes | None = None) -> Figure:
        """Draws the default slice with matplotlib."""
        return self.slice().plot(figure, ax=ax)

    def texture(
        self,
        ordinary: float = 1.5,
        extraordinary: float = 1.7,
        spacing: float = 100.0,
        wavelength: float | None = None,
        *,
        axis: Axis = "z",
        polarizer: float = 0.0,
        analyzer: float | None = None,
    ) -> Picture:
        """The picture that the tool draws, in white light and with its defaults.

        `lebwohl.texture` has the numbers. Its defaults differ: a `spacing` of 10 nm for 100, and light of 550 nm.
        """
        optics: dict[str, Any] = dict(locals())
        pixels, svg, png = _core.texture_picture(optics.pop("self"), optics)
        sides = {
            name: side * spacing / 1000 for name, side in zip("xyz", np.shape(self.kinds), strict=True) if name != axis
        }
        return Picture(svg, png, partial(_plot.image, pixels, sides))


def disclinations(source: System | OrderField) -> Disclinations:
    """The defect lines in the directors of a field, or in the local directors of a system.

    >>> x, y = np.meshgrid(np.arange(32) - 15.5, np.arange(32) - 15.5, indexing="ij")
    >>> angle = (np.arctan2(y, x + 4) - np.arctan2(y, x - 4)) / 2
    >>> system = lebwohl.System((32, 32, 1))
    >>> system.spins = np.stack([np.cos(angle), np.sin(angle), 0 * angle], axis=-1)[:, :, None]
    >>> sorted(lebwohl.disclinations(system)["x"].tolist())
    [11.5, 19.5]
    """
    if not isinstance(source, System | OrderField):
        raise TypeError(
            f"give a System or an OrderField, not {type(source).__name__}; an array can be a system's spins"
        )
    order = OrderField.local(source) if isinstance(source, System) else source
    return Disclinations(**_core.field_sheet(order, "defects", None))


@overload
def texture(
    directors: ArrayLike | System | OrderField,
    ordinary: float = ...,
    extraordinary: float = ...,
    spacing: float = ...,
    wavelength: float = ...,
    *,
    axis: Axis = ...,
    polarizer: float = ...,
    analyzer: float | None = ...,
    magnification: int = ...,
) -> Floats: ...
@overload
def texture(
    directors: ArrayLike | System | OrderField,
    ordinary: float = ...,
    extraordinary: float = ...,
    spacing: float = ...,
    *,
    wavelength: None,
    axis: Axis = ...,
    polarizer: float = ...,
    analyzer: float | None = ...,
    magnification: int = ...,
) -> NDArray[np.uint8]: ...
def texture(
    directors: ArrayLike | System | OrderField,
    ordinary: float = 1.5,
    extraordinary: float = 1.7,
    spacing: float = 10.0,
    wavelength: float | None = 550.0,
    *,
    axis: Axis = "z",
    polarizer: float = 0.0,
    analyzer: float | None = None,
    magnification: int = 1,
) -> NDArray[Any]:
    """The light that passes between two polarizers, as a part of what passed the first.

    `directors` has the shape (nx, ny, nz, 3), with zeros where it is isotropic and perfect order elsewhere. It may also
    be an `OrderField`, or a `System` for its local order. The order then sets the birefringence, and walls have none.

    The light runs along `axis`, and the result is indexed by the other two: (nx, ny) for z. `spacing`, between sites,
    and `wavelength` are in nm. With `wavelength=None` the light is white, and the result has a further axis for red,
    green and blue, from 0 to 255. Angles are in degrees from the first axis, and the `analyzer` is crossed unless it is
    given. `magnification` is the number of pixels along a site's side. The light comes towards the viewer, so along y
    it runs from high to low. `OrderField.texture` has other defaults: a `spacing` of 100 nm for 10, and white light.

    >>> half_wave_plate = np.broadcast_to([1.0, 1.0, 0.0], (2, 1, 25, 3))
    >>> lebwohl.texture(half_wave_plate, spacing=55.0).round(6).tolist()
    [[1.0], [1.0]]
    """
    optics: dict[str, Any] = dict(locals())
    del optics["directors"]
    if isinstance(directors, System):
        directors = OrderField.local(directors)
    if isinstance(directors, OrderField):
        return _core.field_texture(directors, optics)
    return _core.texture(directors, optics)
