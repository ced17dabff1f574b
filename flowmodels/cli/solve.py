"""`flowmodels solve`."""

from typing import Any

import click

from flowmodels.cli.intake import load, reading_options
from flowmodels.cli.options import alpha_option, json_option, method_option, problem_options
from flowmodels.cli.output import exit_status, json_text, showing_progress
from flowmodels.core.problem import pose
from flowmodels.report.data import to_dict
from flowmodels.report.text import result_text
from flowmodels.solve.run import LIBRARIES, solve


@click.command("solve")
@click.argument("file")
@problem_options
@method_option
@alpha_option
@click.option("--paths", is_flag=True, help="Show the flow as paths and cycles.")
@click.option("--steps", is_flag=True, help="Show each step of the method.")
@json_option
@click.option(
    "-o", "--output", metavar="FILE", help="Also write the whole result: .json, .csv, .xlsx or .txt."
)
@click.option("--time-limit", type=float, metavar="SECONDS", help="Give up after this long.")
@click.option("--tolerance", metavar="XI", help="Let gain-preflow stop within this fraction of the optimum.")
@click.option("--inner", metavar="NAME", help="The method that maxmin runs.")
@click.option("--via", type=click.Choice(LIBRARIES), help="Solve the LP through this library.")
@click.option("--exact", is_flag=True, help="Keep to fractions even on a large network with gains.")
@reading_options
def command(
    file: str,
    source: list[str],
    sink: list[str],
    problem: str | None,
    paths: bool,
    as_json: bool,
    output: str | None,
    reading: dict[str, Any],
    **options: Any,
) -> int:
    """Solve the network in FILE, and prove the answer. FILE may be - for standard input."""
    posed = pose(load(file, reading), source, sink, problem)
    with showing_progress():
        result = solve(posed, **options)
    click.echo(json_text(to_dict(result, paths=paths)) if as_json else result_text(result, paths=paths))
    return exit_status(result.status)
