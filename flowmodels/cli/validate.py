"""`flowmodels validate`."""

import os
import shlex
import subprocess
from collections.abc import Callable
from itertools import count
from typing import Any

import click

from flowmodels.cli.options import (
    FEATURES,
    Command,
    feature_options,
    flag,
    jobs_option,
    json_option,
    output_option,
    scheduler_option,
    seed_option,
    time_limit_option,
    tolerance_option,
)
from flowmodels.cli.output import ANSWERED, DISAGREES, complain, json_text
from flowmodels.cli.progress import progress_bar
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.writing import write
from flowmodels.models.table import model_named, state_problem
from flowmodels.report.validations import validation_data, validation_text
from flowmodels.validation.algorithms import validating
from flowmodels.validation.algorithms.programs import Program
from flowmodels.validation.algorithms.runner import Subject
from flowmodels.validation.algorithms.subjects import InFile
from flowmodels.validation.algorithms.validating import DEFAULT_RUNS, DEFAULT_TIME_LIMIT, Plan, Validation
from flowmodels.validation.batch import runs as blocks
from flowmodels.validation.batch.journal import Journal
from flowmodels.validation.networks.cases import DEFAULT_MOST_ARCS
from flowmodels.validation.networks.features import Features


def _counted(name: str, default: int, text: str) -> Callable[[Command], Command]:
    return click.option(
        name, type=click.IntRange(1), metavar="N", default=default, show_default=True, help=text
    )


@subcommand("validate", "Test your own algorithm on many networks.")
@click.argument("target", metavar="[FILE.py:FUNCTION]", required=False)
@click.option(
    "--command", "program", metavar="CMD", help="Test a program that reads DIMACS and prints its answer."
)
@click.option("--method", metavar="NAME", help="Test a method that `flowmodels methods` lists.")
@_counted("--runs", DEFAULT_RUNS, "How many networks to try.")
@seed_option
@_counted("--arcs", DEFAULT_MOST_ARCS, "The number of arcs in the largest network.")
@feature_options
@click.option(
    "--network",
    "files",
    metavar="FILE",
    multiple=True,
    help="Test on this network, and not on random ones. May be repeated.",
)
@time_limit_option("Stop the algorithm after this long on one network.", DEFAULT_TIME_LIMIT)
@tolerance_option
@json_option
@output_option("Where to save a counterexample. The default is counterexample.csv.")
@jobs_option
@scheduler_option
@click.option("--log", metavar="FILE", help="Record finished runs in this CSV file, and skip them next time.")
def command(
    target: str | None,
    program: str | None,
    method: str | None,
    files: tuple[str, ...],
    as_json: bool,
    output: str | None,
    **options: Any,
) -> int:
    """Test an algorithm on many tricky networks. The first that it gets wrong is made as small as possible.

    FUNCTION(network, source, sink) must return the value, or the flows in the order of the arcs. A program
    reads DIMACS on standard input and prints the value. It may also print the flows.
    """
    if [target, program, method].count(None) != 2:
        raise InputError("name one algorithm: FILE.py:FUNCTION, --command CMD or --method NAME")
    wanted: Any = {name: options[name] for name in ("problem", *FEATURES)}
    if program is not None and model_named(options["problem"]).meets_supplies:
        wanted["supplies"] = True
    features = Features.of(wanted)
    if target is not None:
        subject: Subject = InFile.parse(target)
        refuse_overwriting(output, [target.rpartition(":")[0], *files])
    elif program is not None:
        subject = Program.of(program, features)
    else:
        subject = validating.own_method(method or "", features)
    plan = Plan.of(
        subject, features, *(options[name] for name in ("seed", "arcs", "time_limit", "tolerance"))
    )
    if files:
        name = options["problem"]
        problems: list[Problem] = [
            state_problem(read_quietly(file, problem=name), name=name) for file in files
        ]
        validation = validating.replay(plan, problems)
    else:
        validation = _explored(plan, *(options[name] for name in ("runs", "jobs", "scheduler", "log")))

    saved = repeat = None
    if validation.counterexample is not None:
        saved = (
            files[validation.runs - 1] if files else _saved(validation.counterexample.network, plan, output)
        )
        who = [target] if target else ["--command", program] if program else ["--method", str(method)]
        repeat = _repeating(who, saved if validation.is_repeatable else None, options)
    if as_json:
        click.echo(json_text(validation_data(validation) | {"file": saved, "repeat": repeat}))
    else:
        footer = [f"Saved as {saved}."] if saved and not files else []
        click.echo(validation_text(validation, [*footer, "To repeat it:", f"  {repeat}"] if repeat else []))
    return ANSWERED if validation else DISAGREES


def _explored(plan: Plan, runs: int, jobs: int | None, scheduler: str | None, log: str | None) -> Validation:
    with progress_bar("Validating", runs) as advance:
        if jobs in (None, 1) and scheduler is None and log is None and (jobs or runs <= 4 * blocks.BLOCK):
            return validating.explore(plan, runs, advance)
        return blocks.explore_in_blocks(plan, runs, Journal(log, blocks.COLUMNS), jobs, scheduler, advance)


def _saved(network: Network, plan: Plan, output: str | None) -> str | None:
    """Failing to save must not hide the counterexample."""
    is_dimacs = isinstance(plan.subject, Program) and not plan.subject.extras
    extension = (".min" if plan.features.problem.has_costs else ".max") if is_dimacs else ".csv"
    extension = ".gr" if is_dimacs and plan.features.problem.finds_routes else extension
    names = (f"counterexample{f'-{number}' if number > 1 else ''}{extension}" for number in count(1))
    path = output or next(name for name in names if not os.path.lexists(name) or _holds(name, network))
    try:
        write(network, path, renumber=True)
    except InputError as error:
        complain(f"the counterexample is not saved: {error}", DISAGREES)
        return None
    return path


def _holds(path: str, network: Network) -> bool:
    try:
        return read_quietly(path) == network
    except InputError:
        return False


def _repeating(who: list[str], saved: str | None, options: dict[str, Any]) -> str:
    """On the saved network if that is enough, and else through all the same runs."""
    defaults = {"problem": None, "time_limit": DEFAULT_TIME_LIMIT, "tolerance": "0"}
    if saved is None:
        defaults |= {"runs": DEFAULT_RUNS, "seed": None, "arcs": DEFAULT_MOST_ARCS}
    words = ["flowmodels", "validate", *who]
    # The flags decide the columns of a program's input.
    words += [flag(name) for name in FEATURES if options[name] and (saved is None or who[0] == "--command")]
    for name, default in defaults.items():
        words += [] if options[name] == default else [flag(name), str(options[name])]
    words += [] if saved is None else ["--network", saved]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
