"""What the commands that make or go through many networks share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from flowmodels.cli.options import Command
from flowmodels.core.problem import Kind

FEATURES = {
    "lower_bounds": "Give arcs lower bounds that some flow meets.",
    "gains": "Give arcs gains, above and below 1.",
    "supplies": "Give nodes supplies; for min-cost, in place of a source and a sink.",
    "decimals": "Use tenths instead of whole numbers.",
    "huge": "Use numbers past 32 and 64 bits.",
    "unlimited": "Give some arcs no limit; the optimum still has one.",
    "infeasible": "Raise lower bounds beyond any flow; in validate, on some networks.",
    "simple": "No loops, and no parallel or opposite arcs.",
}

seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    default=0,
    help="The same seed gives the same networks.",
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Work in this many processes at once."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster here, whose workers see the same files."
)


def flag(feature: str) -> str:
    return "--" + feature.replace("_", "-")


def feature_options(command: Command) -> Command:
    """Passes `problem` and each of `FEATURES`."""
    for name, text in reversed(FEATURES.items()):
        command = click.option(flag(name), is_flag=True, help=text)(command)
    kinds = click.Choice([kind.value for kind in Kind])
    return click.option("--problem", type=kinds, help="By default max-flow; min-flow brings lower bounds.")(
        command
    )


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
