"""`flowmodels generate`."""

import math
import os
from collections.abc import Sequence
from typing import Any

import click

from flowmodels.cli.options import FEATURES, feature_options, output_option, seed_option
from flowmodels.cli.output import require_writable
from flowmodels.cli.students import read_students, seed_of
from flowmodels.cli.usage import subcommand
from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import printable
from flowmodels.formats.detection import format_by_extension
from flowmodels.formats.files.folders import make_folder
from flowmodels.formats.files.limits import MAX_SHEET_ROWS
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.writing import WRITTEN_FORMATS, to_text, write
from flowmodels.models.table import model_named, state_problem
from flowmodels.report.answer_key import require_key_apart, worked, write_key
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


@subcommand("generate", "Make random networks and exercises.", epilog=f"{_FAMILIES}\n\n{_DIFFICULTIES}")
@click.argument("family")
@click.option(
    "--arcs", type=int, metavar="N", default=DEFAULT_ARCS, show_default=True, help="The number of arcs."
)
@seed_option
@click.option(
    "--max-capacity",
    type=int,
    metavar="N",
    default=20,
    show_default=True,
    help="The largest capacity.",
)
@click.option(
    "--difficulty", metavar="STEP", help="Make sure that solving needs this step; see the list below."
)
@feature_options
@output_option(f"Write a {_ENDINGS} file. By default, CSV is printed.")
@click.option(
    "--format", type=click.Choice(WRITTEN_FORMATS), help="The format, if the file's name does not show it."
)
@click.option(
    "--count",
    type=click.IntRange(min=1),
    metavar="N",
    help="Make N networks. Each file gets its seed added to its name.",
)
@click.option(
    "--students", metavar="FILE", help="Make a network for each name in this file. -o names their folder."
)
@click.option(
    "--key",
    metavar="FILE",
    help="Also write the answers: as worked solutions in .html or .txt, or as a table in .csv or .xlsx.",
)
def command(
    family: str,
    seed: int,
    output: str | None,
    format: str | None,
    count: int | None,
    students: str | None,
    key: str | None,
    **options: Any,
) -> None:
    """Make a random network of one FAMILY from the list below.

    The network has an optimum, unless you add --infeasible.
    """
    output = None if output == "-" else output
    if output is None and count is not None:
        raise InputError("--count writes a file for each network, so it needs -o")
    if students is not None and (output is None or count is not None or format_by_extension(output)):
        raise InputError("--students writes a file for each name, so it needs -o FOLDER, and no --count")
    format, method = _format_of(output, format) if students is None else format or "csv", "auto"
    if options["difficulty"] is not None:
        wanted = difficulty_named(options["difficulty"])
        options["problem"] = wanted.problem_for(options["problem"])
        method = wanted.method_for(options["problem"])
    if format == "dimacs" and model_named(options["problem"]).meets_supplies:
        options["supplies"] = True
    _require_fit(format, options)
    seeds: Sequence[int] = range(seed, seed + (count or 1))
    paths = [output]
    if count is not None:
        stem, extension = os.path.splitext(output or "")
        paths = [f"{stem}-{each:0{len(str(seeds[-1]))}}{extension}" for each in seeds]
    elif students is not None and output is not None:
        names = read_students(students)
        ending = format if format != "dimacs" else "min" if options["supplies"] else "max"
        ending = "gr" if format == "dimacs" and model_named(options["problem"]).finds_routes else ending
        seeds = [seed_of(name, seed) for name in names]
        paths = [os.path.join(output, f"{name}.{ending}") for name in names]
        if key is not None and os.path.dirname(os.path.realpath(key)) == os.path.realpath(output):
            raise InputError(
                f"{key}: the key would be taken for a student's network; keep it outside {output}"
            )
        make_folder(output)
    if key is not None:
        require_key_apart(key, paths)
    for name in filter(None, (*paths, key)):
        refuse_overwriting(name, [students])
        require_writable(name)
    made = []
    for each, path in zip(seeds, paths, strict=True):
        network = _renumbered(generate(family, seed=each, **options), format)
        if path is None:
            click.echo(to_text(network, format), nl=False)
        else:
            write(network, path, format=format)
        if key is not None:
            made.append((path or network.name, worked(state_problem(network), key, method=method)))
    if key is not None:
        write_key(key, made)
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
    capacity = math.inf if features.unlimited or features.problem.finds_routes else 1
    arc = Arc(1, 2, capacity, lower=int(features.lower_bounds), gain=2 if features.gains else 1)
    source, sink = (1, 2) if features.has_terminals else (None, None)
    supply = {1: int(features.supplies), 2: -int(features.problem.is_tableau)}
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
