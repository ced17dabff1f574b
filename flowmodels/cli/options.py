"""The options that several commands share."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from typing import Any, TypeVar

import click

from flowmodels.cli.usage import HeadedOption
from flowmodels.core.problem import ENDS
from flowmodels.core.question import ALLOWANCES, Question
from flowmodels.core.text import listed
from flowmodels.export import LIBRARIES
from flowmodels.models.table import MODELS

Command = TypeVar("Command", bound=Callable[..., Any])

_problem_option = partial(click.option, "--problem", type=click.Choice(list(MODELS)), metavar="NAME")
_PROBLEMS = f"The problem: {listed(list(MODELS), most=len(MODELS), word='or')}."

rank_option = click.option(
    "--rank", is_flag=True, help="Replace each uncertain number by one number, such as (a + 2b + c) / 4."
)
alpha_option = click.option(
    "--alpha", metavar="A", help="Use only this level of a fuzzy network, from 0 to 1."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
method_option = click.option(
    "--method",
    metavar="NAME",
    default="auto",
    help="The method to use; `flowmodels methods` lists them. The default, auto, picks the fastest.",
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
    "--scheduler", metavar="ADDRESS", help="Use this Dask cluster. Its workers must see the same files."
)
tolerance_option = click.option(
    "--tolerance", metavar="T", default="0", help="Let each number in an answer be off by this much."
)

FEATURES = {
    "lower_bounds": "Give arcs lower bounds. A feasible flow still exists.",
    "gains": "Give arcs gains, above and below 1.",
    "supplies": "Give nodes supplies. For min-cost, they replace the source and the sink.",
    "decimals": "Use tenths instead of whole numbers.",
    "huge": "Use numbers that are too large for 32 or 64 bits.",
    "unlimited": "Give some arcs no capacity limit. The optimum stays finite.",
    "infeasible": "Raise lower bounds until no flow meets them. validate does so on some networks.",
    "simple": "Make no loops, and no parallel or opposite arcs.",
    "negative": "For shortest-path, make some lengths negative. No cycle becomes negative.",
}


def output_option(text: str, *, required: bool = False) -> Callable[[Command], Command]:
    return click.option("-o", "--output", metavar="FILE", required=required, help=text)


def end_option(text: str) -> Callable[[Command], Command]:
    return click.option("--end", type=click.Choice(ENDS), help=text)


def time_limit_option(
    text: str = "Stop after this long. Reading the file does not count.", default: float | None = None
) -> Callable[[Command], Command]:
    return click.option(
        "--time-limit", type=float, metavar="SECONDS", default=default, show_default=True, help=text
    )


def under_heading(heading: str, options: Mapping[str, Any], command: Command, prefix: str = "") -> Command:
    """`options` gives Click's settings by name. The command receives each name with the `prefix`."""
    option = partial(click.option, cls=HeadedOption, heading=heading)
    return _decorated(command, [option(flag(name), prefix + name, **own) for name, own in options.items()])


def problem_options(command: Command) -> Command:
    """Passes `source` and `sink` (lists of names) and `problem`."""
    terminal = partial(click.option, multiple=True, callback=lambda _context, _option, names: list(names))
    options = (
        terminal("--source", metavar="S", help="The source node. Repeat it for several sources."),
        terminal("--sink", metavar="T", help="The sink node. Repeat it for several sinks."),
        _problem_option(help=f"{_PROBLEMS} The default is what the file says, or else max-flow."),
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

    allow = (
        "With surplus, a node may send less than its supply. With shortage, a node may also get less than "
        "its demand, and as much as possible is delivered."
    )
    options = (
        click.option("--allow", type=click.Choice(ALLOWANCES), help=allow),
        click.option("--amount", metavar="K", help="Deliver this much, at the least cost."),
        click.option("--maximize", is_flag=True, help="Treat the costs as profits, and maximise them."),
    )
    return _decorated(gathered, options)


def solver_options(command: Command) -> Command:
    """Passes the options of the same names that `solve` takes."""
    options = {
        "tolerance": {"metavar": "XI", "help": "Let gain-preflow stop within this fraction of the optimum."},
        "inner": {"metavar": "NAME", "help": "The method that maxmin runs, or that gives modi its start."},
        "via": {"type": click.Choice(LIBRARIES), "help": "Solve the linear program through this library."},
        "exact": {"is_flag": True, "help": "Use exact fractions even on a large network with gains."},
    }
    return time_limit_option()(under_heading("Options of single methods", options, command))


def feature_options(command: Command) -> Command:
    """Passes `problem` and each of `FEATURES`."""
    flags = {name: {"is_flag": True, "help": text} for name, text in FEATURES.items()}
    problem = _problem_option(help=f"{_PROBLEMS} The default is max-flow. min-flow adds lower bounds.")
    return problem(under_heading("Features of the networks", flags, command))


def flag(feature: str) -> str:
    return "--" + feature.replace("_", "-")


def _decorated(command: Command, options: Sequence[Callable[[Command], Command]]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command
