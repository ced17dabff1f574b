"""Reading a network from a file of any format. Each reader is imported when its format turns up."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple, TypeAlias, cast

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.text import excerpt, listed
from flowmodels.formats.changes import changed
from flowmodels.formats.detection import is_workbook, text_format, without_foreign_comments
from flowmodels.formats.files.decoding import to_utf8
from flowmodels.formats.files.source import EXAMPLE_PREFIX, FilePath, Origin, load, name_of
from flowmodels.formats.intake.arc_fields import UNHEADED_CAPACITY, WEIGHT_AS_CAPACITY
from flowmodels.formats.intake.column_choice import arc_references, require_all_found
from flowmodels.formats.intake.commodities import (
    chosen_commodity_sheets,
    commodity_table,
    names_in,
    with_commodities,
    with_commodity_names,
    with_costs_matched,
)
from flowmodels.formats.intake.node_list import NodeTables
from flowmodels.formats.intake.spreadsheet import (
    node_sheets,
    node_table,
)
from flowmodels.formats.intake.vocabulary import COMMODITY_WORDS, NODE_WORDS
from flowmodels.formats.options import ColumnChoice, Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.table import Table, text_table, unpacked
from flowmodels.models.table import model_named

NodeFiles: TypeAlias = FilePath | Sequence[FilePath] | None
_File: TypeAlias = tuple[Origin, bytes]

# Below this size the careful readers are as quick as importing the array code.
_BULK_BYTES = 30_000


class _Files(NamedTuple):
    arcs: _File
    nodes: list[_File]
    commodities: list[_File]


def read(
    path: FilePath,
    *,
    nodes: NodeFiles = None,
    commodities: NodeFiles | Mapping[Any, Mapping[Any, Any]] = None,
    bounds_at: str | None = None,
    format: str | None = None,
    columns: ColumnChoice | None = None,
    undirected: bool = False,
    layout: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    preamble: str | Sequence[str] | None = None,
    skip: int | None = None,
    unlimited: Any = None,
    problem: str | None = None,
) -> Network:
    """The network in a CSV, Excel, JSON, DIMACS, TNTP, GraphML, DOT, edge-list or AMPL data file.

    Parameters
    ----------
    path
        The file. "-" is standard input, and "example:pipes" is a network that ships in the package.
    nodes
        A table of node capacities, supplies, roles and positions, or a list of such tables.
    commodities
        A table of commodity, node and supply, or of origin, destination and amount. It may also be a matrix
        of trips, a TNTP trips file, or JSON. A list of files will do, or a mapping as for `Network`.
    bounds_at
        "head" if the arcs' bounds and costs apply to what arrives.
    columns
        Which column is which, as in `{"from": "Origin", "capacity": ["low", "high"]}`.
    undirected
        Whether every arc carries flow both ways.
    preamble
        The numbers above the data, from "n,m,s,t": node count, arc count, source and sink.
    skip
        How many lines to leave out at the top.
    unlimited
        The number that stands for no limit, such as -1.
    problem
        The problem to keep with the network. For a path problem, an arc's one number is its length.
        For "assignment", a matrix holds costs.
    format, layout, decimal, delimiter, encoding, sheet
        Needed only when a message asks for them. `layout` is "arcs", "matrix" or "max-flow-matrix", and
        `decimal` is "point" or "comma".

    Returns
    -------
    Network
        What was skipped or assumed is in its `notes`, and is also issued as warnings.

    Raises
    ------
    InputError
        If the file is faulty or ambiguous, or holds something that could change the answer and is not read.

    Examples
    --------
    >>> read("example:pipes").name
    'pipes'
    """
    options = Options(
        format, columns, undirected, encoding, delimiter, decimal, layout, sheet, preamble, skip, unlimited
    )
    network = _read(
        path, node_files(nodes), commodities, replace(options, bounds_at=bounds_at, problem=problem)
    )
    for note in network.notes:
        warnings.warn(note, stacklevel=2)
    return network


def read_quietly(
    path: FilePath, *, nodes: NodeFiles = None, commodities: Any = None, **options: Any
) -> Network:
    """As `read`, for a command: it shows the network's `notes` itself, and may ask for changes."""
    changes = options.pop("replace", ()), options.pop("without", ())
    return changed(_read(path, node_files(nodes), commodities, Options(**options)), *changes)


def node_files(nodes: NodeFiles) -> list[str]:
    if isinstance(nodes, list | tuple):
        return list(map(name_of, nodes))
    return [] if nodes is None else [name_of(cast(FilePath, nodes))]


def side_files(reading: Mapping[str, Any]) -> list[str]:
    """The files that these keyword arguments of `read` name."""
    return [*node_files(reading.get("nodes")), *node_files(reading.get("commodities"))]


def _read(path: FilePath, nodes: list[str], commodities: Any, options: Options) -> Network:
    stated = commodities if isinstance(commodities, Mapping) else None
    listings = node_files(commodities) if stated is None else []
    if [path, *nodes, *listings].count("-") > 1:
        raise InputError("standard input can hold only one of the arcs, the nodes and the commodities")
    try:
        files = _Files(load(path), list(map(load, nodes)), list(map(load, listings)))
        network = _read_files(files, stated, options)
        # Demands or a stated min-cost problem show that a lone weight is the cost.
        is_about_costs = network.problem == "min-cost" or (network.supply < 0).any() or network.ranges
        if WEIGHT_AS_CAPACITY in network.doubts and is_about_costs:
            network = _read_files(files, stated, replace(options, weight_is_cost=True))
    except MemoryError:
        network = None
    # Raised out here, where what filled the memory has been let go.
    if network is None:
        raise InputError(f"{path}: there is not enough memory to read it")
    if UNHEADED_CAPACITY in network.doubts and (network.states_supplies or network.commodities):
        network = network.altered(doubts={**network.doubts, "min-cost": network.doubts[UNHEADED_CAPACITY]})
    name = network.name or ("" if path == "-" else PurePath(path).stem.removeprefix(EXAMPLE_PREFIX))
    is_kept = options.problem == "min-cost" and model_named(network.problem).is_tableau
    return network.altered(
        name=name, problem=network.problem if is_kept else options.problem or network.problem
    )


def _read_files(files: _Files, stated: Mapping[Any, Any] | None, options: Options) -> Network:
    """`stated` are commodities that come from no file."""
    origin, data = Origin(files.arcs[0].name), files.arcs[1]

    def tables_of(given: list[_File], reader: Callable[[Origin, bytes, Options], list[Any]]) -> list[Any]:
        return [
            table for file, text in given for table in reader(replace(origin, name=file.name), text, options)
        ]

    nodes, commodities = tables_of(files.nodes, _node_tables), tables_of(files.commodities, _commodity_tables)
    options = with_commodity_names(replace(options, commodity_names=names_in(stated)), [*nodes, *commodities])
    tables = NodeTables(
        _read_arcs(origin, data, options, not nodes, not commodities and stated is None), options
    )
    for table in nodes:
        tables.add(node_table(table, tables.network))
    for listing in commodities:
        tables.add_commodities(listing)
    require_all_found(origin, options.columns)
    _note_lookalikes(origin, tables.network.nodes, "nodes")
    _note_lookalikes(
        commodities[0].origin if commodities else origin, list(tables.network.commodities), "commodities"
    )
    return with_costs_matched(with_commodities(tables.network, stated)).altered(notes=tuple(origin.notes))


def _read_arcs(
    origin: Origin, data: bytes, options: Options, with_nodes: bool, with_commodities: bool
) -> Network:
    if is_workbook(origin, data) and options.format in (None, "xlsx"):
        from flowmodels.formats.excel import read_workbook

        return read_workbook(origin, data, options, with_nodes, with_commodities)
    if options.format == "xlsx" or (options.sheet is not None and data):
        raise origin.error("is not an .xlsx workbook")
    if options.encoding is None and not data.isascii() and b"\0" not in data:
        data = without_foreign_comments(data)
    text = to_utf8(origin, data, options.encoding)
    if options.skip:
        # Empty lines take their place, so that messages count lines as the user's editor does.
        *skipped, rest = text.split(b"\n", min(options.skip, len(text)))
        if len(skipped) < options.skip or not rest.strip():
            raise origin.error("is empty below the lines that are skipped")
        text = b"\n" * options.skip + rest
    return _read_text(origin, text, options)


def _read_text(origin: Origin, text: bytes, options: Options) -> Network:
    format = options.format or text_format(origin, text)
    if format == "dimacs" and arc_references(options.columns):
        raise origin.error("the columns of a DIMACS file are fixed, and cannot be chosen")
    if format != "csv" and options.preamble is not None:
        raise origin.error(f"is read as {format}, and only a table has a preamble")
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
        case "ampl":
            from flowmodels.formats.ampl.reader import read_ampl as reader
        case "dot":
            from flowmodels.formats.dot import read_dot as reader
        case "edgelist":
            from flowmodels.formats.edge_list import read_edge_list as reader
        case "graphml":
            from flowmodels.formats.graphml import read_graphml as reader
        case "json":
            from flowmodels.formats.json.reader import read_json_network as reader
        case "tntp":
            from flowmodels.formats.tntp import read_tntp as reader
        case _:
            from flowmodels.formats.delimited import read_delimited as reader
    return reader


def _node_tables(origin: Origin, data: bytes, options: Options) -> list[Table]:
    if not is_workbook(origin, data):
        return [text_table(origin, to_utf8(origin, data, options.encoding), None, NODE_WORDS)]
    from flowmodels.formats.tables.sheet_reader import read_sheets

    sheets = read_sheets(origin, data)
    titles = node_sheets(sheets) or list(sheets)[:1]
    if unused := [repr(title) for title in sheets if title not in titles]:
        origin.note(f"no nodes are read from {listed(unused, word='or')}")
    return [sheets[title] for title in titles]


def _commodity_tables(origin: Origin, data: bytes, options: Options) -> list[Columns]:
    from flowmodels.formats.tntp import is_trips_file, trips_table

    if is_workbook(origin, data):
        from flowmodels.formats.tables.sheet_reader import read_sheets

        sheets = read_sheets(origin, data)
        titles = chosen_commodity_sheets(sheets)
        if unused := [repr(title) for title in sheets if title not in titles]:
            origin.note(f"no commodities are read from {listed(unused, word='or')}")
        return [commodity_table(sheets[title]) for title in titles]
    text = to_utf8(origin, data, options.encoding)
    if re.match(rb'\s*+(?:\{\s*+"|\[\s*+\{)', text):
        from flowmodels.formats.json.reader import read_json_commodities

        return [*read_json_commodities(origin, text)]
    if is_trips_file(text):
        return [trips_table(origin, text)]
    return [commodity_table(unpacked(text_table(origin, text, None, COMMODITY_WORDS), COMMODITY_WORDS))]


def _note_lookalikes(origin: Origin, nodes: Sequence[Hashable], kind: str) -> None:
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
            origin.note(f"{excerpt(other)!r} and {excerpt(name)!r} {how}, and are read as two {kind}")
