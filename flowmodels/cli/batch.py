"""`flowmodels batch`."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import groupby
from typing import Any

import click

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
from flowmodels.cli.usage import subcommand
from flowmodels.core.question import Question
from flowmodels.core.text import counted, printable
from flowmodels.validation.batch.function import batch
from flowmodels.validation.batch.rows import BatchRow


@subcommand("batch", "Solve many files at once.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@problem_options
@question_options
@click.option("--compare", is_flag=True, help="Run every method that applies, and give a row for each.")
@click.option("--method", metavar="NAME", multiple=True, help="The method. With --compare, may be repeated.")
@alpha_option
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="Give each method this long per file.",
)
@output_option("Write the rows to this CSV file. If it exists, the files that are done are skipped.")
@jobs_option
@scheduler_option
@reading_options
def command(
    files: tuple[str, ...], output: str | None, question: Question, reading: dict[str, Any], **options: Any
) -> int:
    """Solve each FILE, or each file in a folder, on all cores. Each file gives one row of CSV."""
    output = output or "-"
    with _Progress() as progress:
        try:
            rows = batch(files, output=output, progress=progress, **question, **(reading | options))
        except _ReaderLeftError:
            return _exit_status(progress.rows)
    click.echo(printable(_summary(rows, progress.resumed or 0, output)), err=True)
    return _exit_status(rows)


class _ReaderLeftError(Exception):
    """Nobody reads the rows any more, as after `| head`."""


class _Progress(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[BatchRow] = []
        self.resumed: int | None = None

    def __call__(self, done: int, total: int, rows: list[BatchRow]) -> None:
        self.rows += rows
        if self.resumed is None:
            self.resumed, self._advance = done, self.enter_context(progress_bar("Solving", total))
            self._advance(done)
            return
        self._advance()
        if reader_has_left():
            raise _ReaderLeftError


def _first_rows(rows: Sequence[BatchRow]) -> list[BatchRow]:
    """Of each file."""
    return [next(group) for _, group in groupby(rows, key=lambda row: row.file)]


def _summary(rows: Sequence[BatchRow], resumed: int, output: str) -> str:
    counts = Counter(row.status for row in _first_rows(rows))
    parts = [f"{count:,} {status}" for status, count in counts.most_common()]
    if disagreeing := {row.file for row in rows if row.failed}:
        parts.append(f"an exact method disagrees on {len(disagreeing):,}")
    summary = f"{counted(counts.total(), 'file')}: {', '.join(parts)}."
    if resumed:
        summary += f" {resumed:,} had been done before."
    return summary if output == "-" else f"{summary} The rows are in {output}."


def _exit_status(rows: Sequence[BatchRow]) -> int:
    if any(row.failed for row in rows):
        return DISAGREES
    if any(row.method is None for row in rows):
        return BAD_INPUT
    return max((exit_status(row.status) for row in _first_rows(rows)), default=ANSWERED)
