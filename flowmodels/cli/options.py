"""The options that several commands share."""

from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any, TypeVar

import click

from flowmodels.core.question import ALLOWANCES, Question
from flowmodels.export import LIBRARIES
from flowmodels.models.table import MODELS

Command = TypeVar("Command", bound=Callable[..., Any])

_PROBLEMS = click.Choice(list(MODELS))

rank_option = click.option(
    "--rank", is_flag=True, help="Replace each uncertain number by its rank, such as (a + 2b + c) / 4."
)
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

FEATURES = {
    "lower_bounds": "Give arcs lower bounds that some flow meets.",
    "gains": "Give arcs gains, above and below 1.",
    "supplies": "Give nodes supplies; for min-cost, in place of a source and a sink.",
    "decimals": "Use tenths instead of whole numbers.",
    "huge": "Use numbers past 32 and 64 bits.",
    "unlimited": "Give some arcs no limit; the optimum still has one.",
    "infeasible": "Raise lower bounds beyond any flow; in validate, on some networks.",
    "simple": "No loops, and no parallel or opposite arcs.",
    "negative": "For shortest-path: make some lengths negative, but no cycle.",
}


def output_option(text: str, *, required: bool = False) -> Callable[[Command], Command]:
    return click.option("-o", "--output", metavar="FILE", required=required, help=text)


def problem_options(command: Command) -> Command:
    """Passes `source` and `sink` (lists of names) and `problem`."""
    terminal = partial(click.option, multiple=True, callback=lambda _context, _option, names: list(names))
    usual = "by default what the file says, else max-flow"
    options = (
        terminal("--source", metavar="S", help="A source; repeat for several."),
        terminal("--sink", metavar="T", help="A sink; repeat for several."),
        click.option("--problem", type=_PROBLEMS, help=f"What to optimise: {usual}."),
    )
    return _decorated(command, options)


def question_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Passes `question`: those of `allow`, `amount` and `maximize` that were given."""

    @wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        given = {name: options.pop(name) for name in Question.__annotations__}
        return command(
            *arguments, question={name: value for name, value in given.items() if value}, **options
        )

    allow = "surplus: supplies are upper limits. shortage: so are demands, and the most is delivered."
    options = (
        click.option("--allow", type=click.Choice(ALLOWANCES), help=allow),
        click.option("--amount", metavar="K", help="Deliver this much, at the least cost."),
        click.option("--maximize", is_flag=True, help="The costs are profits."),
    )
    return _decorated(gathered, options)


def solver_options(command: Command) -> Command:
    """Passes the options of the same names that `solve` takes."""
    options = (
        click.option(
            "--time-limit", type=float, metavar="SECONDS", help="Stop this long after the file is read."
        ),
        click.option(
            "--tolerance", metavar="XI", help="Let gain-preflow stop within this fraction of the optimum."
        ),
        click.option("--inner", metavar="NAME", help="The method that maxmin runs, or that starts modi."),
        click.option("--via", type=click.Choice(LIBRARIES), help="Solve the LP through this library."),
        click.option("--exact", is_flag=True, help="Keep to fractions even on a large network with gains."),
    )
    return _decorated(command, options)


def feature_options(command: Command) -> Command:
    """Passes `problem` and each of `FEATURES`."""
    problem = click.option(
        "--problem", type=_PROBLEMS, help="By default max-flow; min-flow brings lower bounds."
    )
    flags = [click.option(flag(name), is_flag=True, help=text) for name, text in FEATURES.items()]
    return _decorated(command, [problem, *flags])


def flag(feature: str) -> str:
    return "--" + feature.replace("_", "-")


def _decorated(command: Command, options: Sequence[Callable[[Command], Command]]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command
