"""`flowmodels report`."""

from typing import Any

import click

from flowmodels.cli.intake import reading_options, start_option
from flowmodels.cli.options import (
    alpha_option,
    method_option,
    output_option,
    problem_options,
    question_options,
    rank_option,
    solver_options,
)
from flowmodels.cli.output import ANSWERED, exit_status, require_writable
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.cli.students import name_in
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem, level
from flowmodels.core.question import Question
from flowmodels.core.text import printable
from flowmodels.formats.files.folders import files_in
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import side_files
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.solving.methods import METHODS, method_named
from flowmodels.solving.run import solve


@subcommand("report", "Write a worked solution, a picture or an exercise.")
@click.argument("file")
@click.argument("others", metavar="[FILE]...", nargs=-1)
@problem_options
@question_options
@method_option
@alpha_option
@rank_option
@output_option("The page to write (.html), or only a picture (.svg, .png or .pdf).", required=True)
@click.option(
    "--plot",
    is_flag=True,
    help="Plot the optimum against a capacity, or the membership function of a fuzzy value.",
)
@click.option(
    "--question",
    "is_question",
    is_flag=True,
    help="Write an exercise, without the answer. Several files, or a folder, make one sheet.",
)
@click.option(
    "--key", metavar="FILE", help="With --question, also write the answers: .html, .txt, .csv or .xlsx."
)
@solver_options
@time_options
@reading_options
@start_option
def command(
    file: str,
    others: tuple[str, ...],
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    rank: bool,
    output: str,
    plot: bool,
    is_question: bool,
    key: str | None,
    reading: dict[str, Any],
    time: Time,
    **options: Any,
) -> int:
    """Write a worked solution of FILE, as one page with drawings, steps, the model and the proof."""
    from flowmodels.report.answer_key import require_key_apart, worked, write_key
    from flowmodels.report.drawing import charts, picture
    from flowmodels.report.page.document import REPORT_FORMATS, write_questions, write_report

    is_page = picture.format_of(output, REPORT_FORMATS) not in picture.PICTURE_FORMATS
    if plot and is_page:
        raise InputError("--plot makes a picture (.svg, .png or .pdf); the page has the plots anyway")
    if rank and is_question:
        raise InputError("--rank chooses how to solve the problem, so it cannot go with --question")
    if plot and is_question:
        raise InputError("--plot shows the answer, so it cannot go with --question")
    files = files_in([file, *others], leaving_out=[output, key, *side_files(reading), *time.files])
    if not is_question and (key is not None or len(files) > 1):
        raise InputError("a key, or several networks, belong to a sheet of exercises; add --question")
    if key is not None:
        require_key_apart(key, [output])
    start = [] if options["start"] is None else [options["start"].path]
    for path in filter(None, (output, key)):
        refuse_overwriting(path, [*files, *side_files(reading), *time.files, *start])
        require_writable(path)

    def stated(path: str) -> Problem:
        loaded = time.load(path, reading, source, sink, problem, question)
        try:
            return state_problem(*loaded, problem, rank=rank, **question)
        except InputError as error:
            raise InputError(f"{path}: {error}" if len(files) > 1 else str(error)) from None

    problems = [(name_in(path.removeprefix("example:")), stated(path)) for path in files]
    with time_limited(options["time_limit"]), showing_progress():
        if is_question:
            alpha = None if options["alpha"] is None else level(options["alpha"])
            results = [(name, worked(each, key, **options)) for name, each in problems] if key else []
            write_questions(output, problems, alpha, options["start"])
            if key:
                write_key(key, results)
            click.echo(printable(f"Wrote {' and '.join(filter(None, (output, key)))}"), err=True)
            return ANSWERED
        instance = problems[0][1]
        result = solve(instance, steps=is_page and _has_steps(instance, options), **options)
        if plot:
            charts.plot(result).save(output)
        else:
            write_report(result, output)
    click.echo(printable(words.headline(result)))
    click.echo(f"Wrote {printable(output)}", err=True)
    return exit_status(result.status)


def _has_steps(problem: Problem, options: dict[str, Any]) -> bool:
    """If so, the answer on the page is the very flow that its steps end in."""
    from flowmodels.report.drawing.subnetwork import fits
    from flowmodels.report.extensions.tableaux import is_shown

    name = "lp" if options["via"] else options["method"]
    exact = [method for method in METHODS.values() if method.guarantee == "exact"]
    methods = exact if name == "auto" else [method_named(name)]
    return (fits(problem.network) or is_shown(problem)) and any(
        m.readable and m.obstacle(problem) is None for m in methods
    )
