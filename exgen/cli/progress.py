"""Progress on standard error: a bar on a terminal, a line now and then in a log, nothing for short work."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack

from exgen.cli.speech import translate

LOG_SECONDS = 2  # between two lines of a log

# A step that fails leaves its bar on screen. Closing this takes it away, before the error is told.
bars = ExitStack()


def watch(step: str, size: int) -> Callable[[int], None]:
    """What to tell how much more of the step is done."""
    return (_bar if sys.stderr.isatty() else _log)(translate(step), size)


def _bar(step: str, size: int) -> Callable[[int], None]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    console = Console(stderr=True, soft_wrap=True)
    bar = Progress(*columns, TimeRemainingColumn(), console=console, transient=True, redirect_stdout=False)
    task = bar.add_task(step, total=size)
    if size:
        bars.enter_context(bar)

    def advance(more: int) -> None:
        bar.advance(task, more)
        if bar.finished:
            bar.stop()

    return advance


def _log(step: str, size: int) -> Callable[[int], None]:
    done, shown, last = 0, False, time.monotonic()

    def advance(more: int) -> None:
        nonlocal done, shown, last
        was, done = done, done + more
        if (shown and done >= size > was) or (done < size and time.monotonic() - last > LOG_SECONDS):
            print(f"{step} {min(done, size)}/{size}", file=sys.stderr, flush=True)
            shown, last = True, time.monotonic()

    return advance
