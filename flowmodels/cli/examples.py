"""`flowmodels examples`."""

import click

from flowmodels.cli.usage import subcommand
from flowmodels.core.errors import InputError
from flowmodels.core.text import counted, listed, printable
from flowmodels.formats.files.course import write_course
from flowmodels.formats.files.examples import example_bytes, example_titles
from flowmodels.formats.files.source import EXAMPLE_PREFIX

_LEGEND = """
Solve one:        flowmodels solve example:pipes
Copy one:         flowmodels examples pipes > pipes.csv
Take the course:  flowmodels examples --notebooks course"""


@subcommand("examples", "List the example networks, or write the course.")
@click.argument("name", required=False)
@click.option("--notebooks", "folder", metavar="FOLDER", help="Write the course here, as Jupyter notebooks.")
@click.option("--overwrite", is_flag=True, help="Also replace the notebooks that you have changed.")
def command(name: str | None, folder: str | None, overwrite: bool) -> None:
    """List the example networks, print one to copy and edit, or write the course as notebooks.

    Any command reads an example in place of a file: flowmodels solve example:pipes
    """
    if folder is not None:
        if name is not None:
            raise InputError("--notebooks writes the whole course, so leave out the name of the example")
        _write_notebooks(folder, overwrite)
        return
    if overwrite:
        raise InputError("--overwrite needs --notebooks FOLDER")
    if name is not None:
        click.echo(example_bytes(name.removeprefix(EXAMPLE_PREFIX)), nl=False)
        return
    titles = example_titles()
    width = max(map(len, titles))
    for example in sorted(titles, key=lambda example: _group(titles[example])):
        click.echo(f"  {example:{width}}  {titles[example]}")
    click.echo(_LEGEND)


def _write_notebooks(folder: str, overwrite: bool) -> None:
    new, kept = write_course(folder, overwrite=overwrite)
    lines = [
        f"Wrote {counted(len(new), 'file')} into {folder}." if new else f"No file is missing in {folder}."
    ]
    if kept:
        lines += [
            f"Kept your own version of {listed(kept)}.",
            "For a fresh copy of a file, rename it and run this again. --overwrite replaces them all.",
        ]
    lines.append("Open 01_maximum_flow.ipynb in Jupyter or VS Code to begin. README.md lists the lessons.")
    click.echo("\n".join(map(printable, lines)), err=True)


def _group(title: str) -> int:
    """The stories first, then the papers' examples, then their counterexamples."""
    return {"Maximum flow": 0, "Paper": 2, "Counterexample": 3}.get(title.partition(":")[0], 1)
