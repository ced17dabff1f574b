"""Writing a network so that reading it gives the same one, or saying why the format cannot."""

import warnings

from flowmodels.core.editing import with_former_terminals
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.routes import arc_names
from flowmodels.formats.delimited import csv_text
from flowmodels.formats.detection import format_by_extension
from flowmodels.formats.dimacs.writer import dimacs_text
from flowmodels.formats.excel import sheets
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath, name_of
from flowmodels.formats.graphml import graphml_text
from flowmodels.formats.json.writer import json_text
from flowmodels.formats.network_columns import activity_column
from flowmodels.formats.options import require_choice
from flowmodels.formats.tables.saving import delimiter_for, with_byte_order_mark, write_workbook

WRITTEN_FORMATS = ("csv", "xlsx", "json", "dimacs", "graphml")


def write(network: Network, path: FilePath, *, format: str | None = None, renumber: bool = False) -> None:
    """Save a network as a CSV, Excel, JSON, DIMACS or GraphML file.

    Reading the file gives an equal network. The file is written whole or not at all.

    Parameters
    ----------
    network
        The network to save.
    path
        The file. Its extension chooses the format: .csv, .tsv, .xlsx, .json, .max, .min or .graphml.
    format
        "csv", "xlsx", "json", "dimacs" or "graphml", whatever the extension is.
    renumber
        DIMACS can name nodes only 1 to n. If this is true, each node is written as its position in
        `network.nodes`, counted from 1. Other formats keep the names.

    Raises
    ------
    InputError
        If the file cannot be written, or if the format cannot hold the network. JSON holds the most.

    Examples
    --------
    >>> import flowmodels as fm
    >>> network = fm.Network([("s", "a", 3), ("a", "t", 2)], source="s", sink="t")
    >>> fm.write(network, "network.json")
    >>> fm.read("network.json") == network
    True
    """
    name = name_of(path)
    require_choice("format", format or None, WRITTEN_FORMATS)
    format = format or format_by_extension(name)
    if format not in WRITTEN_FORMATS:
        raise InputError(
            f"{name}: end the name in .csv, .xlsx, .json, .max, .min or .graphml, or give the format"
        )
    if format == "xlsx":
        write_workbook(path, sheets(_checked(network)))
    elif format == "csv":
        write_atomically(path, with_byte_order_mark(csv_text(_checked(network), delimiter_for(path))))
    else:
        write_atomically(path, to_text(network, format, renumber=renumber))
    if any(arc_names(network)) and not activity_column(network):
        cause = "they are kept only in a project whose arcs have just a duration from 0 up"
        warnings.warn(f"{name}: the names of the activities are not saved, because {cause}", stacklevel=2)


def to_text(network: Network, format: str, *, renumber: bool = False) -> str:
    """What `write` would save."""
    writers = {
        "csv": csv_text,
        "json": json_text,
        "dimacs": lambda network: dimacs_text(network, renumber),
        "graphml": graphml_text,
    }
    require_choice("text format", format or "", list(writers))
    return writers[format](_checked(network))


def _checked(network: Network) -> Network:
    if not isinstance(network, Network):
        raise InputError(f"expected a Network, not {type(network).__name__}")
    return with_former_terminals(network)
