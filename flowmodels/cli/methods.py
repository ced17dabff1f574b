"""`flowmodels methods`."""

import click

from flowmodels.cli.options import json_option
from flowmodels.cli.output import json_text
from flowmodels.cli.usage import subcommand
from flowmodels.report.comparisons import methods_data, methods_table
from flowmodels.report.terminal import aligned
from flowmodels.solving.functions import methods

_LEGEND = """
In the table, "lower" means lower bounds, and "uncertain" means interval and fuzzy bounds.
The network has n nodes and m arcs, and U is its largest number.
The default method, auto, uses lp on small networks and the fastest exact method on large ones."""


@subcommand("methods", "List the methods.")
@json_option
def command(as_json: bool) -> None:
    """List the methods, with the problems that each solves, its complexity and its source."""
    if as_json:
        click.echo(json_text(methods_data(methods())))
    else:
        click.echo("\n".join([*aligned(methods_table(methods())), _LEGEND]))
