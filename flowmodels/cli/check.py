"""`flowmodels check`."""

from itertools import chain
from typing import Any

import click

from flowmodels.cli.folders import submissions_in
from flowmodels.cli.intake import load, reading_options
from flowmodels.cli.options import alpha_option, json_option, problem_options, question_options
from flowmodels.cli.output import ANSWERED, BAD_INPUT, DISAGREES, complain, json_text
from flowmodels.cli.progress import showing_progress
from flowmodels.core.errors import InputError
from flowmodels.core.question import Question
from flowmodels.formats.files.output import refuse_overwriting, write_atomically
from flowmodels.formats.options import Options
from flowmodels.formats.reading import side_files
from flowmodels.formats.tables.saving import write_table
from flowmodels.grading import verdict_on_files
from flowmodels.models.table import state_problem
from flowmodels.report.verdicts import TABLE_HEADER, graded_data, graded_rows, graded_text
from flowmodels.validation.answers.examiner import Examiner


@click.command("check")
@click.argument("file")
@click.argument("answers", metavar="ANSWER...", nargs=-1, required=True)
@problem_options
@question_options
@alpha_option
@click.option(
    "--end",
    type=click.Choice(["low", "high"]),
    help="The end of an uncertain value that the answers are for.",
)
@click.option(
    "--tolerance", metavar="T", default="0", help="Let each number in an answer be off by this much."
)
@json_option
@click.option("-o", "--output", metavar="FILE", help="Also write the verdicts: .csv, .xlsx or .json.")
@reading_options
def command(
    file: str,
    answers: tuple[str, ...],
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    as_json: bool,
    output: str | None,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Say whether each ANSWER to the network in FILE is right, and if not, why.

    An ANSWER is a file, or a folder with a file or a folder for each student. A file holds a table of from,
    to and flow, what `solve` writes, or lines such as these, alone or together:

    \b
      value: 5
      s -> a -> t: 3
      cut: s, a
      infeasible
    """
    if [file, *answers].count("-") > 1:
        raise InputError("standard input can be read only once")
    inputs = [file, *side_files(reading)]
    submissions = submissions_in(answers, leaving_out=[*inputs, output])
    refuse_overwriting(output, [*inputs, *chain(*submissions.values())])
    with showing_progress():
        examiner = Examiner(state_problem(load(file, reading), source, sink, problem, **question), **options)
    spelling = Options(encoding=reading["encoding"], decimal=reading["decimal"])
    graded = [(name, verdict_on_files(files, examiner, spelling)) for name, files in submissions.items()]
    click.echo(json_text(graded_data(graded)) if as_json else graded_text(graded))
    if output is not None and output.lower().endswith(".json"):
        write_atomically(output, json_text(graded_data(graded)) + "\n")
    elif output is not None:
        write_table(output, TABLE_HEADER, graded_rows(graded))
    if unreadable := [verdict.findings[0] for _, verdict in graded if verdict.status == "unreadable"]:
        others = f" (and {len(unreadable) - 1} more)" if len(unreadable) > 1 else ""
        return complain(unreadable[0] + others, BAD_INPUT)
    return ANSWERED if all(verdict for _, verdict in graded) else DISAGREES
