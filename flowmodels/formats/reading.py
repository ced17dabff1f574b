"""Reading a network from a file of any format. Each reader is imported when its format turns up."""

import unicodedata
import warnings
from collections.abc import Callable, Hashable, Sequence
from pathlib import PurePath
from typing import Any, cast

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.text import excerpt
from flowmodels.formats.detection import is_workbook, text_format, without_foreign_comments
from flowmodels.formats.files.decoding import to_utf8
from flowmodels.formats.files.source import EXAMPLE_PREFIX, FilePath, Origin, load
from flowmodels.formats.intake.spreadsheet import (
    add_node_table,
    node_sheets,
)
from flowmodels.formats.intake.vocabulary import NODE_WORDS
from flowmodels.formats.options import ColumnChoice, Options
from flowmodels.formats.tables.table import text_table

# Below this size the careful readers are as quick as importing the array code.
_BULK_BYTES = 30_000


def read(
    path: FilePath,
    *,
    nodes: FilePath | None = None,
    format: str | None = None,
    columns: ColumnChoice | None = None,
    undirected: bool = False,
    layout: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Network:
    """The network in a CSV, Excel, JSON, DIMACS, TNTP or GraphML file; "-" is standard input.

    "example:pipes" names one of the networks that ship in the package; `flowmodels examples` lists them.

    `nodes` is a table of node capacities, supplies, roles and positions. `columns` says which column is
    which, as in `{"from": "Origin", "capacity": ["low", "high"]}`. The other options are needed only when
    a message asks for them: `layout` is "arcs", "matrix" or "max-flow-matrix", and `decimal` is "point" or
    "comma". What was skipped or assumed is issued as warnings, and kept in the network's `notes`.
    """
    options = Options(format, columns, undirected, encoding, delimiter, decimal, layout, sheet)
    network = _read(path, nodes, options)
    for note in network.notes:
        warnings.warn(note, stacklevel=2)
    return network


def read_quietly(path: FilePath, *, nodes: FilePath | None = None, **options: Any) -> Network:
    """As `read`, for a caller that shows the network's `notes` itself."""
    return _read(path, nodes, Options(**options))


def _read(path: FilePath, nodes: FilePath | None, options: Options) -> Network:
    if path == nodes == "-":
        raise InputError("standard input cannot hold both the arcs and the nodes")
    try:
        origin, network = _read_arcs(path, options, with_nodes=nodes is None)
        if nodes is not None:
            network = _add_node_file(network, nodes, origin.notes, options)
        _note_lookalikes(origin, network.nodes)
    except MemoryError:
        network = None
    # Raised out here, where what filled the memory has been let go.
    if network is None:
        raise InputError(f"{path}: there is not enough memory to read it")
    name = network.name or ("" if path == "-" else PurePath(path).stem.removeprefix(EXAMPLE_PREFIX))
    return network.altered(name=name, notes=tuple(origin.notes))


def _read_arcs(path: FilePath, options: Options, with_nodes: bool) -> tuple[Origin, Network]:
    origin, data = load(path)
    if is_workbook(origin, data) and options.format in (None, "xlsx"):
        from flowmodels.formats.excel import read_workbook

        return origin, read_workbook(origin, data, options, with_nodes)
    if options.format == "xlsx" or (options.sheet is not None and data):
        raise origin.error("is not an .xlsx workbook")
    if options.encoding is None and not data.isascii() and b"\0" not in data:
        data = without_foreign_comments(data)
    data = to_utf8(origin, data, options.encoding)
    return origin, _read_text(origin, data, options)


def _read_text(origin: Origin, text: bytes, options: Options) -> Network:
    format = options.format or text_format(origin, text)
    if format == "dimacs" and options.columns is not None:
        raise origin.error("the columns of a DIMACS file are fixed, so --columns does not apply")
    if format in ("csv", "dimacs") and len(text) > _BULK_BYTES:
        from flowmodels.formats.bulk.readers import attempt, quick_dimacs, quick_table

        network = attempt(quick_table if format == "csv" else quick_dimacs, origin, text, options)
        if network is not None:
            return network
    return _reader(format)(origin, text, options)


def _reader(format: str) -> Callable[[Origin, bytes, Options], Network]:
    reader: Callable[[Origin, bytes, Options], Network]
    match format:
        case "dimacs":
            from flowmodels.formats.dimacs.reader import read_dimacs as reader
        case "graphml":
            from flowmodels.formats.graphml import read_graphml as reader
        case "json":
            from flowmodels.formats.json.reader import read_json_network as reader
        case "tntp":
            from flowmodels.formats.tntp import read_tntp as reader
        case _:
            from flowmodels.formats.delimited import read_delimited as reader
    return reader


def _add_node_file(network: Network, path: FilePath, notes: list[str], options: Options) -> Network:
    found, data = load(path)
    origin = Origin(found.name, notes)
    if is_workbook(origin, data):
        from flowmodels.formats.tables.sheet_reader import choose_sheet, read_sheets

        sheets = read_sheets(origin, data)
        sheets = {title: sheets[title] for title in node_sheets(sheets)} or sheets
        return add_node_table(network, sheets[choose_sheet(origin, sheets, None, NODE_WORDS)], options)
    table = text_table(origin, to_utf8(origin, data, options.encoding), None, NODE_WORDS)
    return add_node_table(network, table, options)


def _note_lookalikes(origin: Origin, nodes: Sequence[Hashable]) -> None:
    """Köln and köln, or 7 and 7.0, are separate nodes, which is seldom meant."""
    if isinstance(nodes, NumberNames):
        return
    names = cast(Sequence[str], nodes)
    try:
        joined = "".join(names)
    except TypeError:
        names = list(map(str, nodes))
        joined = "".join(names)
    if joined.isascii() and joined == joined.lower() and " " not in joined and "." not in joined:
        return
    seen: dict[str, str] = {}
    for name in names:
        visible = (
            name if name.isascii() else "".join(filter(str.isprintable, unicodedata.normalize("NFKC", name)))
        )
        other = seen.setdefault(" ".join(visible.casefold().split()).removesuffix(".0").rstrip("."), name)
        if other != name:
            how = "differ only in case" if other.casefold() == name.casefold() else "look alike"
            origin.note(f"{excerpt(other)!r} and {excerpt(name)!r} {how}, and are read as two nodes")
