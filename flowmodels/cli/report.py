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
    solver_options,
)
from flowmodels.cli.output import exit_status, require_writable
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem
from flowmodels.core.question import Question
from flowmodels.core.text import printable
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import side_files
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.solving.methods import METHODS, method_named
from flowmodels.solving.run import solve


@click.command("report")
@click.argument("file")
@problem_options
@question_options
@method_option
@alpha_option
@output_option("The page (.html), or only a picture (.svg, .png, .pdf).", required=True)
@click.option("--plot", is_flag=True, help="As the picture, the membership function or a capacity's curve.")
@solver_options
@time_options
@reading_options
@start_option
def command(
    file: str,
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    output: str,
    plot: bool,
    reading: dict[str, Any],
    time: Time,
    **options: Any,
) -> int:
    """Write a worked solution of FILE: one page with drawings, steps, the LP and the proof."""
    from flowmodels.report.drawing import charts, picture
    from flowmodels.report.page.document import REPORT_FORMATS, write_report

    is_page = picture.format_of(output, REPORT_FORMATS) not in picture.PICTURE_FORMATS
    if plot and is_page:
        raise InputError("--plot makes a picture (.svg, .png or .pdf); the page has the plots anyway")
    refuse_overwriting(output, [file, *side_files(reading), *time.files])
    require_writable(output)
    network, source, sink = time.load(file, reading, source, sink, problem, question)
    with time_limited(options["time_limit"]), showing_progress():
        instance = state_problem(network, source, sink, problem, **question)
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

    name = "lp" if options["via"] else options["method"]
    exact = [method for method in METHODS.values() if method.guarantee == "exact"]
    methods = exact if name == "auto" else [method_named(name)]
    return fits(problem.network) and any(m.readable and m.obstacle(problem) is None for m in methods)
