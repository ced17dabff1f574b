"""`flowmodels residual`."""

from typing import Any

import click

from flowmodels.cli.cuts import solved_at_end
from flowmodels.cli.intake import load, reading_options
from flowmodels.cli.options import (
    alpha_option,
    end_option,
    json_option,
    method_option,
    output_option,
    problem_options,
    question_options,
    time_limit_option,
)
from flowmodels.cli.output import exit_status, print_answer, require_writable
from flowmodels.cli.progress import showing_progress, time_limited
from flowmodels.cli.usage import subcommand
from flowmodels.core.question import Question
from flowmodels.core.text import printable
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import side_files
from flowmodels.formats.writing import write
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.solving.analysis.residual_network import residual_network


@subcommand("residual", "Show the residual network of the optimal flow.")
@click.argument("file")
@problem_options
@question_options
@method_option
@end_option("Which end of an uncertain value to use.")
@alpha_option
@json_option
@output_option("Also write the residual network to a .csv, .xlsx, .json or .graphml file.")
@time_limit_option()
@reading_options
def command(
    file: str,
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    as_json: bool,
    output: str | None,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Solve FILE, and show the residual network: how far the flow on each arc can rise or fall."""
    if output is not None:
        refuse_overwriting(output, [file, *side_files(reading)])
        require_writable(output)
    network = load(file, reading)
    with time_limited(options.pop("time_limit")), showing_progress():
        result = solved_at_end(state_problem(network, source, sink, problem, **question), **options)
    if result.flows is None:
        return print_answer(result, as_json, exit_status(result.status))
    residual = residual_network(result)
    if output is not None:
        write(residual, output)
    if not as_json:
        click.echo(printable(words.headline(result)))
    return print_answer(residual, as_json, exit_status(result.status))
