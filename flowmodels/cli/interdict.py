"""`flowmodels interdict`."""

from typing import Any

import click

from flowmodels.cli.intake import load, reading_options
from flowmodels.cli.options import (
    alpha_option,
    json_option,
    problem_options,
    time_limit_option,
)
from flowmodels.cli.output import exit_status, print_answer
from flowmodels.cli.progress import showing_progress
from flowmodels.cli.usage import subcommand
from flowmodels.formats.changes import arcs_named
from flowmodels.solving.analysis.interdiction import interdict


@subcommand("interdict", "Find the arcs whose removal does the most harm.")
@click.argument("file")
@click.option(
    "-k",
    "--count",
    type=click.IntRange(min=0),
    metavar="K",
    default=1,
    help="The number of arcs to remove. The default is 1.",
)
@click.option(
    "--keep",
    metavar="ARC",
    multiple=True,
    help="Never remove this arc, 'a->b', or either direction of 'a<->b'. May be repeated.",
)
@problem_options
@alpha_option
@json_option
@time_limit_option()
@reading_options
def command(file: str, keep: tuple[str, ...], as_json: bool, reading: dict[str, Any], **options: Any) -> int:
    """Find the K arcs of FILE that, removed together, reduce the maximum flow the most."""
    network = load(file, reading)
    with showing_progress():
        found = interdict(
            network, keep=[arc for text in keep for arc in arcs_named(network, text)], **options
        )
    return print_answer(found, as_json, exit_status(found.status))
