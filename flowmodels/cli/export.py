"""`flowmodels export`."""

from typing import Any

import click

from flowmodels.cli.intake import reading_options
from flowmodels.cli.options import (
    alpha_option,
    end_option,
    output_option,
    problem_options,
    question_options,
    rank_option,
)
from flowmodels.cli.output import ANSWERED
from flowmodels.cli.periods import Time, time_options
from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.question import Question
from flowmodels.core.text import printable
from flowmodels.export import LIBRARIES
from flowmodels.formats.files.output import refuse_overwriting, write_atomically
from flowmodels.formats.reading import side_files
from flowmodels.modelling import Model, exported, format_of, formulate


@subcommand("export", "Print or write the linear program.")
@click.argument("file")
@problem_options
@question_options
@end_option("Which end of an uncertain value to write. The default is the end with the widest bounds.")
@alpha_option
@rank_option
@output_option("The file to write: .lp, .mps, .tex, .md or .py.")
@click.option(
    "--via", type=click.Choice(LIBRARIES), help="The library that a .py script uses. The default is pulp."
)
@click.option(
    "--minimizing",
    is_flag=True,
    help="In an .lp or .mps file, minimise the negative of an objective that is to be maximised.",
)
@time_options
@reading_options
def command(
    file: str,
    source: list[str],
    sink: list[str],
    time: Time,
    output: str | None,
    via: str | None,
    minimizing: bool,
    rank: bool,
    question: Question,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Write the linear program of FILE. Without -o, print it as algebra, with its dual."""

    def formulated() -> Model:
        network, *ends = time.load(file, reading, source, sink, options["problem"], question)
        return formulate(network.ranked() if rank else network, *ends, **question, **options)

    if output is None:
        if via is not None:
            raise InputError("--via chooses the library of a script, so it needs -o, as in -o model.py")
        if minimizing:
            raise InputError("--minimizing changes a file, so it needs -o, as in -o model.mps")
        click.echo(formulated())
        return ANSWERED
    format = format_of(output)
    refuse_overwriting(output, [file, *side_files(reading), *time.files])
    model = formulated()
    text, cautions = exported(model, format, via, minimizing)
    write_atomically(output, text)
    for message in (*model.notes, *(f"Warning: {caution}" for caution in cautions), f"Wrote {output}"):
        click.echo(printable(message), err=True)
    return ANSWERED
