"""Whole studies of a system: runs, scans and the transition. Their keywords and defaults are those of the tool."""

from __future__ import annotations

import dataclasses
import difflib
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _farm
from ._core import System
from ._fields import OrderField
from ._progress import Progress, shown

# Stored pickles look for these classes here.
from ._results import Run, Scan, Spectrum, Transition, table_of
from ._table import Table, warn_about

if TYPE_CHECKING:
    from ._core import _Path as PathLike

__all__ = ["Run", "Spectrum", "Transition", "elastic_constants", "run", "scan", "transition"]

Measure: TypeAlias = Mapping[str, Callable[[System], ArrayLike]] | None
Result = TypeVar("Result", bound=Table)
Function = TypeVar("Function", bound=Callable[..., Table])

# The settings that Python spells as a list of points, or as a pair of energies.
_SPELLED_OTHERWISE = {"through", "from", "to", "points", "at"}
# Those that change no number, and that the description of a result leaves out.
_UNTOLD = ("checkpoint", "checkpoint_every", "cores", "frames", "frame_every")

_RAMPED = ("temperature", "field", "polar_field")


def _keywords(study: str, **given: object) -> dict[str, tuple[Any, str, bool]]:
    """For each: its default beside the `given` ones, its help, and whether it asks for a probe's table."""
    return {name: about for name, about in _core.keywords(study, given).items() if name not in _SPELLED_OTHERWISE}


def _with_keywords(function: Function) -> Function:
    """Shows what `**settings` takes in the signature and the docstring."""
    signature = inspect.signature(function)
    keywords = _keywords(function.__name__)
    parameters = [own for own in signature.parameters.values() if own.kind != own.VAR_KEYWORD]
    lines = ["Keywords:"]
    for name, (default, help_text, is_table) in keywords.items():
        if name not in signature.parameters:
            parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
            words = f"whether to measure it, for the result's attribute `{name}`" if is_table else help_text
            lines += textwrap.wrap(f"- `{name}`: {words}", 112, subsequent_indent="  ")
    setattr(function, "__signature__", signature.replace(parameters=parameters))  # noqa: B010
    function.__doc__ = inspect.cleandoc(function.__doc__ or "") + "\n\n" + "\n".join(lines)
    return function


def _complete(study: str, given: dict[str, Any]) -> dict[str, Any]:
    """`given`, with the default for each keyword that is missing or None."""
    known = _keywords(study)
    for name in given.keys() - known.keys():
        nearest = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, n=1))
        raise TypeError(f"{study}() got an unexpected keyword argument {name!r}{nearest}")
    # A probe or a protocol may change the default of another keyword.
    deciding = [name for name in given if known[name][2] or name == "sampler" or (study == "run" and name in _RAMPED)]
    known = _keywords(study, **{name: given[name] for name in deciding})
    return {name: default if given.get(name) is None else given[name] for name, (default, _, _) in known.items()}


def _functions(study: str, measure: Measure) -> list[tuple[str, Callable[[System], ArrayLike]]]:
    if measure is None:
        return []
    if not isinstance(measure, Mapping) or not all(isinstance(key, str) and callable(measure[key]) for key in measure):
        raise TypeError("measure must map names to functions, such as {'zz': function}")
    tables = [name for name, (_, _, is_table) in _keywords(study).items() if is_table]
    for name in measure.keys() & {*dir(Scan), *(field.name for field in dataclasses.fields(Table)), *tables}:
        raise _core.Error(f"a result has an attribute {name!r} of its own; give the measurement another name")
    return list(measure.items())


def _study(
    study: str,
    system: System | Sequence[System],
    keywords: dict[str, Any],
    settings: dict[str, Any],
    measure: Measure,
    progress: Progress,
    executor: Executor | None = None,
) -> tuple[dict[str, Any], dict[str, Any], bytes, str | None]:
    """`keywords` are recorded as the call, and `settings` are the same in a job's spelling."""
    systems = list(system) if isinstance(system, Iterable) else [system]
    functions = _functions(study, measure)
    told = {name: np.asarray(value).tolist() for name, value in keywords.items() if name not in _UNTOLD}
    words = [repr(systems[0] if len(systems) == 1 else systems), *(f"{name}={value!r}" for name, value in told.items())]
    if functions:
        names = (f"{name!r}: {getattr(function, '__name__', type(function).__name__)}" for name, function in functions)
        words.append(f"measure={{{', '.join(names)}}}")
    call = f"lebwohl.{study}({', '.join(words)})"
    with shown(progress) as show, ExitStack() as stack:
        folder = _farm.folder_of(settings["checkpoint"])
        if executor is not None:
            _farm.check_workers(executor, functions)
        elif folder and folder.is_dir():
            # An executor has begun these parts.
            executor = stack.enter_context(ThreadPoolExecutor(settings["cores"] or os.cpu_count()))
        farm = None if executor is None else _farm.Farm(executor, study, systems, settings, functions, show)
        table, parts, sums, failure = _core.study(study, systems, settings, functions, call, show, farm)
    if failure is None:
        _farm.clear(settings["checkpoint"])
    others: dict[str, Any] = {name: None for name, (_, _, is_table) in _keywords(study).items() if is_table}
    others.update((name, table_of(part) if isinstance(part, dict) else OrderField(*part)) for name, part in parts)
    return table, others, sums, failure


def _unless(failure: str | None, found: Result) -> Result:
    """`found`, or the error of a study that has finished and could not be saved."""
    if failure is None:
        return found
    error = OSError(f"{failure}; the study has finished, and this error's attribute `result` has what it found")
    vars(error)["result"] = found
    raise error


@_with_keywords
def run(
    system: System | Sequence[System],
    temperature: float | Sequence[Sequence[float]] | None = None,
    *,
    measure: Measure = None,
    checkpoint: PathLike | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    **settings: object,
) -> Run:
    """Equilibrates by Metropolis sweeps, and then takes `steps` steps of `sampler`, with a sample `every` so many.

    "dynamics" stays on one shell of energy, which `energy` may choose; for canonical averages use "overrelax".
    `dt` is a safe one unless it is given. A list of systems, alike but for their seeds, runs side by side as replicas.
    The systems are left in their last state, or as they were if the run is refused or interrupted.

    `sampler="relax"` slides to a minimum of the energy instead, in at most `steps` sweeps, and reports that one state.
    Of several systems the first then gets the lowest state, and the attribute `minima` lists all.

    Systems with disorder are realizations of it. With `realizations=True`, so are those with walls or site fields of
    your own.

    The `temperature`, and the strength of a `field` or `polar_field`, may be a list of (step, value). The rows are
    then means over the systems, each with an `_error` column, and "bath" has the temperature. There are no time averages.

    `measure` maps names to functions. Each is given a copy of the system at every sample, and returns a number or an
    array. It gets a column and an estimate of that name, with the warnings.

    With a `checkpoint` the run saves itself there at intervals and on Ctrl-C. The same call, on systems that are made
    in the same way, goes on from that file. If the last save fails, the OSError has the run as its `result`.

    An `executor`, such as a `ProcessPoolExecutor`, has its workers do the replicas. The numbers stay the same.

    `progress` is True, False, or a function that is given the fraction that is done. By default a bar shows in a
    terminal or a notebook.

    >>> cell = lebwohl.System((8, 8, 7), geometry="hybrid", seed=1)
    >>> middle = {"zz": lambda system: (system.spins[:, :, 3, 2] ** 2).mean()}
    >>> found = lebwohl.run(cell, 0.7, sampler="overrelax", profile=True, measure=middle)
    >>> found["energy"].shape, round(found.temperature.value, 2), round(found.profile["tilt"][2] / 5) * 5
    ((2001,), 0.7, 45)
    >>> round(found.zz.value, 1)
    0.5
    """
    keywords = _complete("run", {"temperature": temperature, "checkpoint": checkpoint, **settings})
    series, probes, _, failure = _study("run", system, keywords, keywords, measure, progress, executor)
    found = Run(**series)
    vars(found).update(probes)
    warn_about(found, *(probe for probe in probes.values() if isinstance(probe, Table)))
    return _unless(failure, found)


@_with_keywords
def elastic_constants(
    system: System | Sequence[System], temperature: float, *, progress: Progress = None, **settings: object
) -> Run:
    """Aligns a bulk system, runs it, and finds the Frank constants `splay`, `twist` and `bend` from its fluctuations.

    >>> round(lebwohl.elastic_constants(lebwohl.System(8, seed=1), 0.05).twist.value)
    3
    """
    keywords = _complete("elastic_constants", {"temperature": temperature, **settings})
    series, _, _, failure = _study("elastic_constants", system, keywords, keywords, None, progress)
    found = Run(**series)
    warn_about(found)
    return _unless(failure, found)


@_with_keywords
def scan(
    system: System | Sequence[System],
    temperature: ArrayLike | None = None,
    *,
    field: ArrayLike | None = None,
    polar_field: ArrayLike | None = None,
    measure: Measure = None,
    checkpoint: PathLike | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    **settings: object,
) -> Scan:
    """Averages at each of several temperatures, or at one temperature in each of several strengths of a `field`
    or a `polar_field`. Where the signs of the spins count, the column "field_magnetization" shows hysteresis.

    Each point starts from the state of the one before, or with `refit` from the state that fits the walls. By default a
    system that started fitted is refitted, unless its spins or walls have changed since. A `field` lies along that of
    the system, unless you give `field_direction`. The systems are left in the last state, and in the last field. The other
    keywords are those of `run`, for each point. With `tempering=True` the temperatures run side by side, and swap
    their states. `Scan.at` gives the averages between them.

    >>> table = lebwohl.scan(lebwohl.System(6, seed=1), 1.5, field=[0.0, 1.0], steps=10_000)
    >>> list(table)[:3], bool(abs(table["field_order"][0]) < 0.01 < table["field_order"][1])
    (['temperature', 'energy', 'energy_error'], True)
    """
    keywords = _complete("scan", {"temperature": temperature, "checkpoint": checkpoint, **settings})
    points: dict[str, object]
    fields = {name: at for name, at in {"field": field, "polar_field": polar_field}.items() if at is not None}
    if not fields:
        if temperature is None:
            raise TypeError("scan() needs temperatures, or the strengths of a field")
        points = {"temperature": None, "at": np.atleast_1d(temperature)}
    else:
        (through, strengths), *others = fields.items()
        if others or np.ndim(0 if temperature is None else temperature) > 0 or np.ndim(strengths) == 0:
            raise _core.Error(
                "give one temperature with several strengths of one field; for a fixed field, call set_field or "
                "set_polar_field first"
            )
        points = {"through": through, "at": strengths}
    told = {**keywords, "field": field, **fields}
    rows, probes, histograms, failure = _study(
        "scan", system, told, {**keywords, **points}, measure, progress, executor
    )
    found = Scan(**rows)
    vars(found).update(probes, _curves=_core.Curves(histograms) if histograms else None)
    warn_about(found, probes["reweight"])
    return _unless(failure, found)


@_with_keywords
def transition(
    system: System,
    *,
    energies: Sequence[float] | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    **settings: object,
) -> Transition:
    """The transition, from the density of states that runs at `shells` fixed energies give.

    Each starts from `system`, which stays as it is. `start="aligned"` is the quicker start, and that of the tool.
    A shell has about `sweeps` sweeps, after `equilibrate`, which is a tenth of that by default. `energies` are the
    lowest and the highest; by default they are found. `threads` shells run side by side, by default one for each core.
    `checkpoint` and `progress` are those of `run`. An `executor` gets the shells.

    >>> found = lebwohl.transition(lebwohl.System(8, seed=1, start="aligned"), sweeps=20_000)
    >>> round(found.temperature.value, 2), round(found.at(1.1)["energy"].value, 1)
    (1.13, -1.2)
    """
    keywords = _complete("transition", {"checkpoint": checkpoint, **settings})
    if energies is not None and np.shape(energies) != (2,):
        raise _core.Error("energies are the lowest and the highest; give two numbers")
    ends = {} if energies is None else {"from": energies[0], "to": energies[1]}
    start = system.copy()
    told = {**keywords, "energies": energies}
    curves, tables, sums, failure = _study("transition", start, told, {**keywords, **ends}, None, progress, executor)
    counts = {name: keywords[name] and int(keywords[name]) for name in ("shells", "sweeps", "equilibrate")}
    density = _core.Density(start, {**counts, "energies": energies}, None, sums)
    found = Transition(**curves, **tables, _density=density)
    warn_about(found)
    return _unless(failure, found)
