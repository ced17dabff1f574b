"""`flowmodels examples`."""

import click

from flowmodels.formats.files.examples import example_bytes, example_titles
from flowmodels.formats.files.source import EXAMPLE_PREFIX

_LEGEND = """
Solve one:  flowmodels solve example:pipes
Copy one:   flowmodels examples pipes > pipes.csv"""


@click.command("examples")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the example networks, or print one to copy and edit.

    Any command reads one in place of a file: flowmodels solve example:pipes
    """
    if name is not None:
        click.echo(example_bytes(name.removeprefix(EXAMPLE_PREFIX)), nl=False)
        return
    titles = example_titles()
    width = max(map(len, titles))
    for example in sorted(titles, key=lambda example: _group(titles[example])):
        click.echo(f"  {example:{width}}  {titles[example]}")
    click.echo(_LEGEND)


def _group(title: str) -> int:
    """The stories first, then the papers' examples, then their counterexamples."""
    return {"Maximum flow": 0, "Paper": 2, "Counterexample": 3}.get(title.partition(":")[0], 1)
