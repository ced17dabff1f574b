"""The options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from flowmodels.core.problem import Kind
from flowmodels.lp import LIBRARIES

Command = TypeVar("Command", bound=Callable[..., Any])

alpha_option = click.option(
    "--alpha", metavar="A", help="Take a fuzzy network at this one level, from 0 to 1."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
method_option = click.option(
    "--method",
    metavar="NAME",
    default="auto",
    help="A name from `flowmodels methods`. The default, auto, picks the fastest.",
)


def problem_options(command: Command) -> Command:
    """Passes `source` and `sink` (lists of names) and `problem`."""

    def listed(_context: click.Context, _option: click.Parameter, names: tuple[str, ...]) -> list[str]:
        return list(names)

    kinds = click.Choice([kind.value for kind in Kind])
    options = (
        click.option(
            "--source", metavar="S", multiple=True, callback=listed, help="A source; repeat for several."
        ),
        click.option(
            "--sink", metavar="T", multiple=True, callback=listed, help="A sink; repeat for several."
        ),
        click.option(
            "--problem", type=kinds, help="What to optimise: by default what the file says, else max-flow."
        ),
    )
    return _decorated(command, options)


def solver_options(command: Command) -> Command:
    """Passes the options of the same names that `solve.run.solve` takes."""
    options = (
        click.option("--time-limit", type=float, metavar="SECONDS", help="Give up after this long."),
        click.option(
            "--tolerance", metavar="XI", help="Let gain-preflow stop within this fraction of the optimum."
        ),
        click.option("--inner", metavar="NAME", help="The method that maxmin runs."),
        click.option("--via", type=click.Choice(LIBRARIES), help="Solve the LP through this library."),
        click.option("--exact", is_flag=True, help="Keep to fractions even on a large network with gains."),
    )
    return _decorated(command, options)


def _decorated(command: Command, options: Sequence[Callable[[Command], Command]]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command
