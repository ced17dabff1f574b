"""`flowmodels batch`."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

import click

from flowmodels.cli.folders import files_in
from flowmodels.cli.intake import reading_options
from flowmodels.cli.options import (
    alpha_option,
    jobs_option,
    output_option,
    problem_options,
    question_options,
    scheduler_option,
)
from flowmodels.cli.output import ANSWERED, BAD_INPUT, DISAGREES, exit_status
from flowmodels.cli.progress import progress_bar
from flowmodels.cli.streams import reader_has_left
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import non_negative
from flowmodels.core.problem import level
from flowmodels.core.question import read_question
from flowmodels.core.text import counted, printable
from flowmodels.formats.reading import side_files
from flowmodels.formats.tables.saving import csv_row
from flowmodels.solving.methods import method_named
from flowmodels.validation.batch.files import COLUMNS, Request, outstanding, solve_files
from flowmodels.validation.batch.journal import Journal, Row


@click.command("batch")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@problem_options
@question_options
@click.option("--compare", "compares", is_flag=True, help="Run every method that applies, a row for each.")
@click.option(
    "--method",
    "methods",
    metavar="NAME",
    multiple=True,
    help="The method; with --compare, repeat for several.",
)
@alpha_option
@click.option(
    "--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="For each method on each file."
)
@output_option("Write the rows to this CSV file, and resume from it.")
@jobs_option
@scheduler_option
@reading_options
def command(
    files: tuple[str, ...], output: str | None, jobs: int | None, scheduler: str | None, **options: Any
) -> int:
    """Solve each FILE, or each file in a folder, on all cores, and give a CSV row for each as it finishes."""
    request = _checked(Request(**options))
    if "-" in (*files, *side_files(request.reading)):
        raise InputError("batch reads files, not standard input")
    output = None if output == "-" else output
    journal = Journal(output, COLUMNS)
    # A pattern such as *.csv takes in the rows of the run that is being resumed.
    names = files_in(files, leaving_out=[output, *side_files(request.reading)])
    if output is not None:
        names = [name for name in names if not (os.path.exists(name) and os.path.samefile(name, output))]
    if not names:
        raise InputError("there is no file to solve, apart from the output")
    items = outstanding(names, request, journal)
    if output is None:
        click.echo(csv_row(COLUMNS), nl=False)
    with progress_bar("Solving", len(names)) as advance:
        advance(len(names) - len(items))
        for rows in solve_files(items, journal, jobs, scheduler) if items else ():
            for row in rows if output is None else ():
                print(csv_row(printable(row.get(column, "")) for column in COLUMNS), end="", flush=True)
            advance()
            if reader_has_left():
                return _exit_status(list(journal.items.values()))
    journal.rewrite(names)
    results = [journal.items[name] for name in names]
    click.echo(printable(_summary(results, len(names) - len(items), output)), err=True)
    return _exit_status(results)


def _checked(request: Request) -> Request:
    """A mistake in the options is said once, and not in every row."""
    if len(request.methods) > 1 and not request.compares:
        raise InputError("several methods need --compare")
    for name in set(request.methods) - {"auto"}:
        method_named(name)
    read_question(**request.question)
    if request.alpha is not None:
        level(request.alpha)
    if request.time_limit is not None:
        non_negative("time_limit", request.time_limit)
    return request


def _summary(results: Sequence[Sequence[Row]], resumed: int, output: str | None) -> str:
    counts = Counter(rows[0]["status"] for rows in results)
    parts = [f"{count:,} {status}" for status, count in counts.most_common()]
    if disagreeing := sum(map(_disagrees, results)):
        parts.append(f"an exact method disagrees on {disagreeing:,}")
    summary = f"{counted(len(results), 'file')}: {', '.join(parts)}."
    if resumed:
        summary += f" {resumed:,} had been done before."
    return f"{summary} The rows are in {output}." if output else summary


def _disagrees(rows: Sequence[Row]) -> bool:
    return any(row.get("agrees") == "FAILED" or row["status"] == "rejected" for row in rows)


def _exit_status(results: Sequence[Sequence[Row]]) -> int:
    if any(map(_disagrees, results)):
        return DISAGREES
    if any(not rows[0].get("method") for rows in results):
        return BAD_INPUT
    return max((exit_status(rows[0]["status"]) for rows in results), default=ANSWERED)
