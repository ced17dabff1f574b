"""`flowmodels expand`."""

from typing import Any

import click

from flowmodels.cli.intake import reading_options
from flowmodels.cli.options import output_option, problem_options, question_options
from flowmodels.cli.output import ANSWERED
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.question import Question
from flowmodels.core.text import counted, printable
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.reading import side_files
from flowmodels.formats.writing import write
from flowmodels.models.table import state_problem


@subcommand("expand", "Write a network with a copy for each period.")
@click.argument("file")
@time_options
@problem_options
@question_options
@output_option("The network to write: .json, .csv, .xlsx or .graphml.", required=True)
@reading_options
def command(
    file: str,
    time: Time,
    source: list[str],
    sink: list[str],
    problem: str | None,
    question: Question,
    output: str,
    reading: dict[str, Any],
) -> int:
    """Write the network of FILE with a copy for each period, for any other command to read.

    To see the results by period, give these options to solve or report instead.
    """
    if time.periods is None:
        raise InputError("say how many periods there are, as in --periods 12")
    refuse_overwriting(output, [file, *side_files(reading), *time.files])
    network, _, _ = time.load(file, reading, source, sink, problem, question)
    # Stating the problem refuses a bad one now, and gives the name that the file must keep.
    network = network.replace(problem=state_problem(network).name)
    write(network, output)
    size = f"{counted(network.node_count, 'node')} and {counted(network.arc_count, 'arc')}"
    click.echo(f"Wrote {printable(output)}: {size}", err=True)
    return ANSWERED
