"""One deadline for all the work of a command, however many solves that takes."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from flowmodels.core.errors import TimeLimitError

_clock: ContextVar[Callable[[], float]] = ContextVar("deadline", default=lambda: math.inf)


@contextmanager
def shared_deadline(seconds_left: Callable[[], float]) -> Iterator[None]:
    """Within this block, no work outlasts the clock, whatever time limit of its own it has."""
    token = _clock.set(seconds_left)
    try:
        yield
    finally:
        _clock.reset(token)


def seconds_to_deadline() -> float:
    return _clock.get()()


def check_deadline(work: str) -> None:
    if seconds_to_deadline() < 0:
        raise TimeLimitError(f"{work} reached the time limit without an answer")
