"""The progress of a long study, in a terminal or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Show = Callable[[float], object]
Progress = bool | Show | None

_WIDTH = 30


@contextmanager
def shown(progress: Progress) -> Iterator[Show | None]:
    """None draws a bar where somebody watches, once a second has passed. True draws it anywhere, and at once."""
    # A notebook paints standard error red.
    is_notebook = "ipykernel" in sys.modules
    stream = sys.stdout if is_notebook else sys.stderr
    if callable(progress):
        yield progress
        progress(1.0)
        return
    if stream is None or not (is_notebook or stream.isatty() if progress is None else progress):
        yield None
        return

    start, line = time.monotonic(), ""

    def draw(done: float) -> None:
        nonlocal line
        seconds = time.monotonic() - start
        left = f", {seconds * (1 - done) / done:.0f} s left" if done > 0 else ""
        new = f"[{'#' * round(done * _WIDTH):-<{_WIDTH}}] {done:4.0%}{left}"
        if new != line and (progress or seconds > 1):
            print(f"\r{new:<{len(line)}}", end="", file=stream, flush=True)
            line = new

    try:
        yield draw
    finally:
        if line:
            print(f"\r{'':<{len(line)}}\r", end="", file=stream, flush=True)
