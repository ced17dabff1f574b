"""`flowmodels compare`."""

from typing import Any

import click

from flowmodels.cli.intake import reading_options, start_option
from flowmodels.cli.options import (
    alpha_option,
    json_option,
    problem_options,
    question_options,
    rank_option,
    time_limit_option,
)
from flowmodels.cli.output import DISAGREES, exit_status, json_text
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.progress import showing_progress
from flowmodels.cli.usage import subcommand
from flowmodels.core.question import Question
from flowmodels.export import LIBRARIES
from flowmodels.report.comparisons import comparison_data, comparison_text
from flowmodels.validation.comparison import DEFAULT_TIME_LIMIT, compare


@subcommand("compare", "Run every method that applies, and compare the results.")
@click.argument("file")
@problem_options
@question_options
@click.option(
    "--method", "methods", metavar="NAME", multiple=True, help="Run only this method. May be repeated."
)
@alpha_option
@rank_option
@click.option(
    "--via",
    type=click.Choice(LIBRARIES),
    multiple=True,
    help="Also solve the linear program through this library.",
)
@time_limit_option("Stop each method after this long.", DEFAULT_TIME_LIMIT)
@json_option
@time_options
@reading_options
@start_option
def command(
    file: str,
    source: list[str],
    sink: list[str],
    time: Time,
    methods: tuple[str, ...],
    as_json: bool,
    rank: bool,
    question: Question,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Run every method that applies to FILE, and compare each result with that of the linear program."""
    network, source, sink = time.load(file, reading, source, sink, options["problem"], question)
    network = network.ranked() if rank else network
    with showing_progress():
        comparison = compare(network, source, sink, methods=methods or None, **question, **options)
    click.echo(json_text(comparison_data(comparison)) if as_json else comparison_text(comparison))
    return exit_status(comparison.reference.status) if comparison.agrees else DISAGREES
