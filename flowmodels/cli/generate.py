"""`flowmodels generate`."""

import math
import os
from typing import Any

import click

from flowmodels.cli.options import FEATURES, feature_options, output_option, seed_option
from flowmodels.cli.output import require_writable
from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import printable
from flowmodels.formats.detection import format_by_extension
from flowmodels.formats.files.limits import MAX_SHEET_ROWS
from flowmodels.formats.writing import WRITTEN_FORMATS, to_text, write
from flowmodels.models.table import model_named
from flowmodels.report.answer_key import require_key_format, write_key
from flowmodels.validation.networks.difficulties import DIFFICULTIES, difficulty_named
from flowmodels.validation.networks.families import FAMILIES
from flowmodels.validation.networks.features import Features
from flowmodels.validation.networks.generation import DEFAULT_ARCS, generate

_ENDINGS = ".csv, .xlsx, .json, .max, .min or .graphml"
_FAMILIES = "\b\nFamilies:\n" + "\n".join(
    f"  {name:<11}{family.summary}" for name, family in FAMILIES.items()
)
_DIFFICULTIES = "\b\nDifficulties:\n" + "\n".join(
    f"  {name:<18}{each.promise}" for name, each in DIFFICULTIES.items()
)


@click.command("generate", epilog=f"{_FAMILIES}\n\n{_DIFFICULTIES}")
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
@click.option("--difficulty", metavar="STEP", help="Guarantee an instructive step; see below.")
@feature_options
@output_option(f"A {_ENDINGS} file; else print CSV.")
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
    format, method = _format_of(output, format), "auto"
    if options["difficulty"] is not None:
        wanted = difficulty_named(options["difficulty"])
        options["problem"], method = wanted.problem_for(options["problem"]), wanted.method
    if format == "dimacs" and model_named(options["problem"]).has_costs:
        options["supplies"] = True
    _require_fit(format, options)
    stem, extension = os.path.splitext(output or "")
    seeds = range(seed, seed + (count or 1))
    paths = [
        output if count is None else f"{stem}-{each:0{len(str(seeds[-1]))}}{extension}" for each in seeds
    ]
    if key is not None:
        require_key_format(key)
        if os.path.realpath(key) in (os.path.realpath(path) for path in paths if path):
            raise InputError(f"{key}: the key would overwrite the network; choose another name")
    for name in filter(None, (*paths, key)):
        require_writable(name)
    made = []
    for each, path in zip(seeds, paths, strict=True):
        network = _renumbered(generate(family, seed=each, **options), format)
        if path is None:
            click.echo(to_text(network, format), nl=False)
        else:
            write(network, path, format=format)
        if key is not None:
            made.append((path or network.name, network))
    if key is not None:
        write_key(key, made, method)
    if output is not None:
        files = paths[0] if len(paths) == 1 else f"{paths[0]} to {paths[-1]}"
        size = f"{network.node_count:,} nodes, {network.arc_count:,} arcs"
        click.echo(printable(f"Wrote {files}: {size}."), err=True)


def _format_of(output: str | None, format: str | None) -> str:
    if output is None:
        if format == "xlsx":
            raise InputError("a workbook cannot be printed; name a file with -o")
        return format or "csv"
    format = format or format_by_extension(output)
    if format is None or format not in WRITTEN_FORMATS:
        raise InputError(f"{output}: end the name in {_ENDINGS}, or give --format")
    return format


def _require_fit(format: str, options: dict[str, Any]) -> None:
    """Tries the writer on one arc that has every feature, since the real network may take long to make."""
    if format == "xlsx":
        if options["arcs"] >= MAX_SHEET_ROWS:
            raise InputError(f"a workbook holds {MAX_SHEET_ROWS - 1:,} arcs at most; write a .csv file")
        return
    wanted: Any = {name: options[name] for name in ("problem", *FEATURES)}
    features = Features.of(wanted)
    capacity = math.inf if features.unlimited else 1
    arc = Arc(1, 2, capacity, lower=int(features.lower_bounds), gain=2 if features.gains else 1)
    source, sink = (1, 2) if features.has_terminals else (None, None)
    supply = {1: int(features.supplies)}
    to_text(Network([arc], supply=supply, source=source, sink=sink, problem=options["problem"]), format)


def _renumbered(network: Network, format: str) -> Network:
    """DIMACS knows nodes by number, and so must the key."""
    if format != "dimacs" or isinstance(network.nodes[0], int):
        return network
    ranked = sorted(network.nodes, key=lambda node: (node != "s", node == "t", str(node)))
    number = {node: place for place, node in enumerate(ranked, 1)}
    sides = network.nodes, network.sources, network.sinks
    nodes, sources, sinks = (tuple(number[node] for node in side) for side in sides)
    return network.altered(nodes=nodes, sources=sources, sinks=sinks)
