"""Long work: its time limit, and its progress on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any

from flowmodels.core.deadline import shared_deadline
from flowmodels.core.text import printable
from flowmodels.solving.job import new_trace, reporting_progress

_QUIET_SECONDS = 1.0


@contextmanager
def time_limited(seconds: float | None) -> Iterator[None]:
    """All the work in this block shares one time limit."""
    clock = new_trace(time_limit=seconds)
    with shared_deadline(lambda: clock.seconds_left):
        yield


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, a spinner with what the solver is doing, once that has taken a while."""
    started = monotonic()
    spinners: list[Any] = []

    def report(doing: str) -> None:
        if (elapsed := monotonic() - started) < _QUIET_SECONDS:
            return
        from rich.console import Console
        from rich.text import Text

        if not spinners:
            spinners.append(stack.enter_context(Console(stderr=True).status("")))
        spinners[0].update(Text(f"{printable(doing)} ({elapsed:.0f} s)"))

    with ExitStack() as stack:
        if sys.stderr.isatty():
            stack.enter_context(reporting_progress(report))
        yield


@contextmanager
def progress_bar(doing: str, total: int) -> Iterator[Callable[..., None]]:
    """On a terminal. Gives a function that counts one more, or so many more, as done."""
    if not sys.stderr.isatty():
        yield lambda count=1: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(doing, total=total)
        yield lambda count=1: bar.advance(task, count)
