"""What commands share on the way out: exit statuses, messages, JSON and progress."""

import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any

import click

from flowmodels.report.terminal import plain

ANSWERED, DISAGREES, BAD_INPUT, NO_OPTIMUM, INTERRUPTED = 0, 1, 2, 3, 130

_QUIET_SECONDS = 1.0


def complain(message: object, status: int) -> int:
    click.echo(f"flowmodels: {plain(message)}", err=True)
    return status


def exit_status(status: str) -> int:
    return NO_OPTIMUM if status in ("infeasible", "unbounded") else ANSWERED


def json_text(data: dict[str, Any]) -> str:
    """A line for each key, and for each object in a list: easy to read, and quick on large results."""

    def spelt(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return encode(value)

    encode = json.JSONEncoder(allow_nan=False).encode
    return "{\n" + ",\n".join(f" {encode(key)}: {spelt(value)}" for key, value in data.items()) + "\n}"


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, a spinner with what the solver is doing, once that has taken a while."""
    from flowmodels.solving.job import reporting_progress

    started = monotonic()
    spinners: list[Any] = []

    def report(doing: str) -> None:
        if (elapsed := monotonic() - started) < _QUIET_SECONDS:
            return
        from rich.console import Console
        from rich.text import Text

        if not spinners:
            spinners.append(stack.enter_context(Console(stderr=True).status("")))
        spinners[0].update(Text(f"{plain(doing)} ({elapsed:.0f} s)"))

    with ExitStack() as stack:
        if sys.stderr.isatty():
            stack.enter_context(reporting_progress(report))
        yield
