"""`flowmodels methods`."""

import click

from flowmodels.cli.options import json_option
from flowmodels.cli.output import json_text
from flowmodels.report.comparisons import methods_data, methods_table
from flowmodels.report.terminal import aligned
from flowmodels.solving.functions import methods

_LEGEND = """
lower: lower bounds. uncertain: interval and fuzzy bounds. n nodes, m arcs, U the largest number.
The default, auto, is lp on small networks and the fastest exact method on large ones."""


@click.command("methods")
@json_option
def command(as_json: bool) -> None:
    """List the methods: what each handles, its complexity and its source."""
    if as_json:
        click.echo(json_text(methods_data(methods())))
    else:
        click.echo("\n".join([*aligned(methods_table(methods())), _LEGEND]))
