"""A study whose replicas or shells are done by the workers of an executor.

Each is a part, which travels as bytes. A worker hands it back after a few seconds, and it is then sent out again. So
workers need no files, and one that dies loses little.
"""

import hashlib
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._core import System
from ._progress import Show

Functions: TypeAlias = list[tuple[str, Callable[[System], ArrayLike]]]
Shift: TypeAlias = Future[tuple[bytes, float, bool]]


def _version(*_: object) -> str:
    return _core.VERSION


def _advance(
    study: str, system: System, settings: dict[str, Any], functions: Functions, part: bytes
) -> tuple[bytes, float, bool]:
    return _core.advance_part(study, system, settings, functions, part)


def check_workers(executor: Executor, functions: Functions) -> None:
    """Only the executor knows what it can send. This also starts a pool's processes, before they could inherit the
    lock of a checkpoint."""
    if not callable(getattr(executor, "submit", None)):
        raise TypeError("executor must be a concurrent.futures.Executor, such as ProcessPoolExecutor()")
    trial = executor.submit(_version)
    if not isinstance(trial, Future):
        raise TypeError("executor must be a concurrent.futures.Executor; of a Dask client, give client.get_executor()")
    if trial.result() != _core.VERSION:
        raise _core.Error(f"the workers have lebwohl {trial.result()}, and this is {_core.VERSION}; install one on all")
    for name, function in functions:
        try:
            executor.submit(_version, function).result()
        except Exception as error:
            raise _core.Error(
                f"the measurement {name!r} cannot be sent to the workers ({error}); define it at the top of a module "
                "that they can import"
            ) from error


def folder_of(checkpoint: str | os.PathLike[str] | None) -> Path | None:
    """Where the parts of an unfinished study are kept."""
    return None if checkpoint is None else Path(f"{os.fsdecode(checkpoint)}.parts")


@dataclass
class _Part:
    state: bytes
    system: System
    file: Path | None
    done: float = 0.0
    is_finished: bool = False
    is_saved: bool = True

    def load(self) -> None:
        for ending in (".done", ".begun"):
            if self.file and self.file.with_suffix(ending).exists():
                self.state = self.file.with_suffix(ending).read_bytes()
                self.is_finished = ending == ".done"
                self.done = float(self.is_finished)
                return

    def save(self) -> None:
        if self.file and not self.is_saved:
            self.file.parent.mkdir(exist_ok=True)
            _core.write_bytes(self.file.with_suffix(".done" if self.is_finished else ".begun"), self.state)
            if self.is_finished:
                self.file.with_suffix(".begun").unlink(missing_ok=True)
        self.is_saved = True


@dataclass
class Farm:
    executor: Executor
    study: str
    systems: Sequence[System]
    settings: dict[str, Any]
    functions: Functions
    show: Show | None

    def __call__(self, states: list[bytes], done_before: float) -> list[bytes]:
        """Takes all parts to their ends."""
        folder = folder_of(self.settings["checkpoint"])
        parts = []
        for index, state in enumerate(states):
            # Named by its first state, a file cannot be taken for that of another part or study.
            file = folder and folder / hashlib.sha256(state).hexdigest()
            parts.append(_Part(state, self.systems[index % len(self.systems)], file))
            parts[-1].load()
        try:
            self._finish(parts, done_before)
        finally:
            for part in parts:
                part.save()
        return [part.state for part in parts]

    def _finish(self, parts: list[_Part], done_before: float) -> None:
        # A worker is one core, unless the caller says otherwise.
        cores = self.settings["cores"] or self.systems[0].config["threads"]
        settings = {**self.settings, "checkpoint": None, "checkpoint_every": None, "cores": cores}
        returned: SimpleQueue[Shift] = SimpleQueue()
        running: dict[Shift, _Part] = {}

        def send(part: _Part) -> None:
            if not part.is_finished:
                shift = self.executor.submit(_advance, self.study, part.system, settings, self.functions, part.state)
                running[shift] = part
                shift.add_done_callback(returned.put)

        def take(shift: Shift) -> _Part:
            part = running.pop(shift)
            part.state, part.done, part.is_finished = shift.result()
            part.is_saved = False
            return part

        last_saved = time.monotonic()
        try:
            for part in parts:
                send(part)
            while running:
                if self.show:
                    self.show(done_before + (1 - done_before) * sum(part.done for part in parts) / len(parts))
                try:
                    # Windows cannot interrupt a wait that has no end.
                    part = take(returned.get(timeout=0.5))
                except Empty:
                    continue
                send(part)
                if part.is_finished:
                    part.save()
                if time.monotonic() - last_saved >= self.settings["checkpoint_every"]:
                    for part in parts:
                        part.save()
                    last_saved = time.monotonic()
        finally:
            for shift in list(running):
                if not shift.cancel() and shift.done() and shift.exception() is None:
                    take(shift)


def clear(checkpoint: str | os.PathLike[str] | None) -> None:
    """Once the checkpoint itself has the finished study."""
    folder = folder_of(checkpoint)
    if folder and folder.is_dir():
        for file in [*folder.glob("*.done"), *folder.glob("*.begun")]:
            file.unlink()
        if not any(folder.iterdir()):
            folder.rmdir()
