"""`flowmodels check`."""

import os
from itertools import chain
from typing import Any

import click

from flowmodels.cli.intake import reading_options
from flowmodels.cli.options import (
    alpha_option,
    end_option,
    json_option,
    output_option,
    problem_options,
    question_options,
    rank_option,
    tolerance_option,
)
from flowmodels.cli.output import ANSWERED, BAD_INPUT, DISAGREES, complain, json_text
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.progress import showing_progress
from flowmodels.cli.students import matched, name_in
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.question import Question
from flowmodels.formats.files.folders import files_in, make_folder, submissions_in
from flowmodels.formats.files.output import refuse_overwriting, write_atomically
from flowmodels.formats.options import Options
from flowmodels.formats.reading import side_files
from flowmodels.formats.tables.saving import write_table
from flowmodels.grading import verdict_on_files
from flowmodels.models.table import state_problem
from flowmodels.report.verdicts import Graded, graded_data, graded_table, graded_text, gradescope_data
from flowmodels.validation.answers.examiner import Examiner, Verdict
from flowmodels.validation.marks import USUAL_POINTS, read_points


@subcommand("check", "Say whether an answer is right, and if not, why.")
@click.argument("file")
@click.argument("answers", metavar="ANSWER...", nargs=-1, required=True)
@problem_options
@question_options
@alpha_option
@rank_option
@end_option("Which end of an uncertain value the answers are for.")
@tolerance_option
@click.option("--together", is_flag=True, help="Treat all the files as one student's answer.")
@click.option(
    "--marks",
    is_flag=True,
    help="Give marks: 3 points each for a feasible flow, an optimal flow, the cut and the value.",
)
@click.option(
    "--points", metavar="RUBRIC", help="Give marks with your own points, as in optimal=5,cut=3,value=2."
)
@click.option(
    "--gradescope",
    metavar="PATH",
    help="Write the marks for Gradescope. Name a .json file for one student, or a folder for a class.",
)
@json_option
@output_option("Also write the verdicts to a .csv, .xlsx or .json file.")
@time_options
@reading_options
def command(
    file: str,
    answers: tuple[str, ...],
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    rank: bool,
    together: bool,
    marks: bool,
    points: str | None,
    gradescope: str | None,
    as_json: bool,
    output: str | None,
    time: Time,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Say whether each ANSWER to the network in FILE is right, and if not, why.

    An ANSWER is a file, or a folder in which each student has a file or a subfolder. A file may hold a table
    with the columns from, to and flow, or the output of `solve`. It may also hold any lines such as these:

    \b
      value: 5
      s -> a -> t: 3
      cut: s, a
      infeasible

    If FILE is a folder of networks, each answer is checked against the network that has its name.
    """
    if [file, *answers].count("-") > 1:
        raise InputError("standard input can be read only once")
    rubric = _rubric(points) if points is not None or marks or gradescope is not None else None
    has_own_networks, outputs = os.path.isdir(file), [output, gradescope]
    beside = [*side_files(reading), *time.files]
    networks = files_in([file], leaving_out=[*beside, *outputs])
    inputs = [*networks, *beside]
    submissions = submissions_in(answers, leaving_out=[file, *inputs, *outputs])
    for path in outputs:
        refuse_overwriting(path, [*inputs, *chain(*submissions.values())])
    if together and has_own_networks:
        raise InputError("--together is for one student, so name that student's network and not the folder")
    if together:
        submissions = {", ".join(answers): list(chain(*submissions.values()))}
    students, strays = matched(networks, submissions) if has_own_networks else ([], {})
    names = {student.name: student.name for student in students} or {
        path: name_in(path) for path in submissions
    }
    results = {} if gradescope is None else _gradescope_files(gradescope, names)
    spelling = Options(encoding=reading["encoding"], decimal=reading["decimal"])

    def examiner_of(path: str) -> Examiner:
        network, sources, sinks = time.load(path, reading, source, sink, problem, question)
        try:
            with showing_progress():
                return Examiner(
                    state_problem(network, sources, sinks, problem, rank=rank, **question), **options
                )
        except InputError as error:
            raise InputError(f"{path}: {error}" if has_own_networks else str(error)) from None

    verdicts: dict[str, Verdict] = {}
    for name, network, own in students:
        verdicts[name] = verdict_on_files(own or None, examiner_of(network), spelling, rubric)
    if not has_own_networks:
        examiner = examiner_of(file)
        verdicts = {
            name: verdict_on_files(own, examiner, spelling, rubric) for name, own in submissions.items()
        }
    graded = Graded(verdicts, has_own_networks, strays)
    click.echo(json_text(graded_data(graded)) if as_json else graded_text(graded))
    if output is not None and output.lower().endswith(".json"):
        write_atomically(output, json_text(graded_data(graded)) + "\n")
    elif output is not None:
        write_table(output, *graded_table(graded))
    for name, path in results.items():
        make_folder(os.path.dirname(path) or ".")
        write_atomically(path, json_text(gradescope_data(verdicts[name])) + "\n")
    return _exit_status(graded)


def _rubric(text: str | None) -> dict[str, Number]:
    if text is None:
        return read_points(USUAL_POINTS)
    pairs = [[side.strip() for side in entry.split("=")] for entry in text.split(",")]
    if any(len(pair) != 2 for pair in pairs) or len(dict(pairs)) < len(pairs):
        raise InputError("--points must name each part once, as in feasible=2,optimal=3,cut=2.5,value=2.5")
    return read_points(dict(pairs))


def _gradescope_files(path: str, names: dict[str, str]) -> dict[str, str]:
    """Gradescope reads a file for each student. `names` gives the student behind each answer."""
    if path.lower().endswith(".json"):
        if len(names) > 1:
            advice = "name a folder, or add --together if the files are all one student's"
            raise InputError(f"{path} holds one student's marks, but there are {len(names)}; {advice}")
        return dict.fromkeys(names, path)
    if len({name.casefold() for name in names.values()}) < len(names):
        raise InputError("two answers have the same name; give each student one file or one folder")
    return {answer: os.path.join(path, name, "results.json") for answer, name in names.items()}


def _exit_status(graded: Graded) -> int:
    unchecked = [
        verdict.findings[0] for verdict in graded.verdicts.values() if verdict.status == "unreadable"
    ]
    unchecked += [f"{path}: {why}" for path, why in graded.strays.items()]
    if unchecked:
        others = f" (and {len(unchecked) - 1} more)" if len(unchecked) > 1 else ""
        return complain(unchecked[0] + others, BAD_INPUT)
    return ANSWERED if all(graded.verdicts.values()) else DISAGREES
