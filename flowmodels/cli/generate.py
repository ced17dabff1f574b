"""`flowmodels generate`."""

import os
from typing import Any

import click

from flowmodels.cli.many import feature_options, seed_option
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Kind
from flowmodels.formats.detection import format_by_extension
from flowmodels.formats.writing import WRITTEN_FORMATS, to_text, write
from flowmodels.report.keys import write_key
from flowmodels.report.terminal import plain
from flowmodels.validation.networks.families import FAMILIES
from flowmodels.validation.networks.generation import DEFAULT_ARCS, generate

_FAMILIES = "\b\nFamilies:\n" + "\n".join(
    f"  {name:<11}{family.summary}" for name, family in FAMILIES.items()
)


@click.command("generate", epilog=_FAMILIES)
@click.argument("family")
@click.option("--arcs", type=int, metavar="N", default=DEFAULT_ARCS, show_default=True, help="How many arcs.")
@seed_option
@click.option(
    "--max-capacity",
    type=int,
    metavar="N",
    default=20,
    show_default=True,
    help="Capacities are from 1 to this.",
)
@feature_options
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="A .csv, .xlsx, .json, .max, .min or .graphml file; else print CSV.",
)
@click.option("--format", type=click.Choice(WRITTEN_FORMATS), help="The format, if no extension tells it.")
@click.option(
    "--count",
    type=click.IntRange(min=1),
    metavar="N",
    help="Make so many, adding each one's seed to the name.",
)
@click.option(
    "--key", metavar="FILE", help="Also write the answers: worked in .txt, or as a table in .csv or .xlsx."
)
def command(
    family: str,
    seed: int,
    output: str | None,
    format: str | None,
    count: int | None,
    key: str | None,
    **options: Any,
) -> None:
    """Write a network of FAMILY, with its terminals. Unless --infeasible, it has an optimum."""
    output = None if output == "-" else output
    if output is None and count is not None:
        raise InputError("--count writes a file for each network, so it needs -o")
    if (format or format_by_extension(output or "")) == "dimacs" and options["problem"] == Kind.MIN_COST:
        options["supplies"] = True
    stem, extension = os.path.splitext(output or "")
    seeds = range(seed, seed + (count or 1))
    paths = [
        output if count is None else f"{stem}-{each:0{len(str(seeds[-1]))}}{extension}" for each in seeds
    ]
    if key is not None and os.path.realpath(key) in (os.path.realpath(path) for path in paths if path):
        raise InputError(f"{key}: the key would overwrite the network; choose another name")
    made = []
    for each, path in zip(seeds, paths, strict=True):
        network = _as_written(
            generate(family, seed=each, **options), format or format_by_extension(path or "")
        )
        if path is None:
            click.echo(to_text(network, format or "csv"), nl=False)
        else:
            write(network, path, format=format)
        made += [(path or network.name, network)] * (key is not None)
    if key is not None:
        write_key(key, made)
    if output is not None:
        files = paths[0] if len(paths) == 1 else f"{paths[0]} to {paths[-1]}"
        click.echo(
            plain(f"Wrote {files}: {network.node_count:,} nodes, {network.arc_count:,} arcs."), err=True
        )


def _as_written(network: Network, format: str | None) -> Network:
    """DIMACS knows nodes by number, and so must the key."""
    if format != "dimacs" or isinstance(network.nodes[0], int):
        return network
    ranked = sorted(network.nodes, key=lambda node: (node != "s", node == "t", str(node)))
    number = {node: place for place, node in enumerate(ranked, 1)}
    fields = ("nodes", "sources", "sinks")
    return network.altered(**{field: tuple(map(number.get, getattr(network, field))) for field in fields})
