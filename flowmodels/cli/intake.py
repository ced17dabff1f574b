"""The options that every command takes for reading a network."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from flowmodels.cli.options import under_heading
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.text import printable
from flowmodels.formats.files.output import refuse_overwriting
from flowmodels.formats.options import ARC_ENDS, DECIMAL_MARKS, DELIMITERS, FORMATS, LAYOUTS, Options
from flowmodels.formats.reading import read_quietly
from flowmodels.models.table import model_named

# Set when the network's own file also gives the flow, whose column is then used after all.
_HOLDS_FLOW = "flowmodels.holds_flow"
_UNUSED_FLOW = re.compile(r"(?i)the column '((initial|starting|current) )?flow' is not used$")
_OPTIONS: dict[str, dict[str, Any]] = {
    "nodes": {
        "metavar": "FILE",
        "multiple": True,
        "help": "Read a table of nodes, with columns such as node, supply and capacity. May be repeated.",
    },
    "commodities": {
        "metavar": "FILE",
        "multiple": True,
        "help": "Read commodities from a table with the columns commodity, node, supply, or with origin, "
        "destination, amount. A TNTP trips file also works. May be repeated.",
    },
    "bounds_at": {
        "type": click.Choice(ARC_ENDS),
        "help": "With head, bounds and costs apply to the flow that arrives, after the arc's gain.",
    },
    "format": {
        "type": click.Choice(FORMATS),
        "metavar": "NAME",
        "help": f"The file's format, if it is not recognised: {', '.join(FORMATS)}.",
    },
    "columns": {
        "metavar": "MAP",
        "multiple": True,
        "help": "Say what the columns mean, by heading or number, as in from=Origin,to=2 or "
        "capacity=low+high or ignore=loss.",
    },
    "undirected": {"is_flag": True, "help": "Let every arc carry flow both ways."},
    "layout": {"type": click.Choice(LAYOUTS), "help": "Whether a table lists arcs or is a matrix."},
    "decimal": {
        "metavar": f"[{'|'.join(DECIMAL_MARKS)}]",
        "help": "The decimal mark, for numbers such as 1,200.",
    },
    "delimiter": {"metavar": f"[{'|'.join(DELIMITERS)}]", "help": "What separates the cells."},
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1250."},
    "sheet": {"metavar": "NAME", "help": "The workbook's sheet that holds the arcs."},
    "preamble": {
        "metavar": "n,m,s,t",
        "help": "Name the numbers that come before the data: n is the number of nodes, m the number of "
        "arcs, s the source and t the sink.",
    },
    "skip": {"metavar": "N", "type": click.IntRange(min=0), "help": "Leave out the first N lines."},
    "unlimited": {"metavar": "NUMBER", "help": "The number that stands for no limit, such as -1."},
    "replace": {
        "metavar": "CHANGE",
        "multiple": True,
        "help": "Change a number, as in 'capacity:a->b=5' or 'supply:a=3'. May be repeated.",
    },
    "without": {
        "metavar": "ARC|NODE",
        "multiple": True,
        "help": "Leave out a node, an arc 'a->b', or both directions 'a<->b'. May be repeated.",
    },
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options, and hands them to the command as `reading`: the keyword arguments of `read`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        reading = {name: options.pop(f"reading_{name}") for name in _OPTIONS}
        reading["columns"] = ",".join(reading["columns"]) or None
        if (model := model_named(options.get("problem"))).finds_routes or model.is_tableau:
            reading["problem"] = model.name
        return command(*arguments, reading=reading, **options)

    return under_heading("Reading the network", _OPTIONS, gathered, prefix="reading_")


def start_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """Passes `start`, which has the network's encoding and decimal mark. It goes below `reading_options`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, start: str | None, **options: Any) -> Any:
        refuse_overwriting(options.get("output"), [start])
        return command(*arguments, start=flow_file(start, options["file"], options["reading"]), **options)

    text = "Begin from the flow in this file, or from an earlier result in JSON."
    return click.option("--start", metavar="FILE", help=text)(gathered)


def flow_file(path: str | None, file: str, reading: dict[str, Any]) -> object:
    """A flow for the network in `file`, to be read as that is."""
    if path is None:
        return None
    from flowmodels.validation.answers.start import StartFile

    if path == file == "-":
        raise InputError("standard input can be read only once")
    click.get_current_context().meta[_HOLDS_FLOW] = path == file
    return StartFile(path, Options(encoding=reading["encoding"], decimal=reading["decimal"]))


def load(file: str, reading: dict[str, Any]) -> Network:
    """Reads the network, and prints the reader's warnings to standard error."""
    return with_warnings(read_quietly(file, **reading))


def with_warnings(network: Network) -> Network:
    context = click.get_current_context(silent=True)
    holds_flow = context is not None and context.meta.get(_HOLDS_FLOW)
    for note in network.notes:
        if not (holds_flow and _UNUSED_FLOW.search(note)):
            click.echo(f"Warning: {printable(note)}", err=True)
    return network
