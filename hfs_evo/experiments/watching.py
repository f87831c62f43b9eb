"""A progress bar with an estimate of the time left."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

_LINE_SECONDS = 30  # between lines in a log


@contextmanager
def progress_bar(
    shown: bool, noun: str, done: int, total: int, work: float
) -> Iterator[Callable[[float], None]]:
    """Gives a function to call as each item ends, with its part of the `work` that is left."""
    if not shown or done >= total:
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    started = told = time.monotonic()
    worked, console = 0.0, Console(stderr=True)
    bar = Progress(BarColumn(), TextColumn("{task.description}"), console=console, transient=True)
    row = bar.add_task(f"{done} of {total} {noun}", total=total, completed=done)

    def advance(part: float) -> None:
        nonlocal done, worked, told
        done, worked, now = done + 1, worked + part, time.monotonic()
        left = timedelta(seconds=round((now - started) * max(work - worked, 0) / worked))
        text = f"{done} of {total} {noun}, about {left} left"
        bar.update(row, completed=done, description=text)
        if not console.is_terminal and now >= told + _LINE_SECONDS:
            print(text, file=sys.stderr, flush=True)
            told = now

    if console.is_terminal:
        with bar:
            yield advance
    else:
        yield advance
