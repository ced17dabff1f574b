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
from flowmodels.formats.intake.arcs.claims import UNHEADED_CAPACITY, WEIGHT_AS_CAPACITY
from flowmodels.formats.intake.column_choice import arc_references, require_all_found
from flowmodels.formats.intake.commodities.matching import names_in, with_commodities, with_costs_matched
from flowmodels.formats.intake.commodities.tables import (
    chosen_commodity_sheets,
    commodity_table,
    with_commodity_names,
)
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.spreadsheet.side_tables import node_sheets, node_table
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
    """Read a network from a CSV, Excel, JSON, DIMACS, TNTP, GraphML, DOT, edge-list or AMPL data file.

    The format is recognised from the content. Most files need no options. If a file is ambiguous, the error
    says which option to give: where it says `--decimal comma`, pass `decimal="comma"`.

    Parameters
    ----------
    path
        The file. "-" is standard input, and "example:pipes" is a network that comes with the package.
    nodes
        A file with the capacities, supplies, roles or positions of the nodes, or a list of such files.
    commodities
        A file with rows of commodity, node and supply, or of origin, destination and amount. It may also hold
        a matrix of trips, TNTP trips or JSON. You can give a list of files, or a mapping as for `Network`.
    bounds_at
        "head" if the bounds and costs apply to what arrives at the head of each arc. The default is "tail".
    format
        "csv", "xlsx", "json", "dimacs", "tntp", "graphml", "dot", "edgelist" or "ampl", if the format is not
        recognised.
    columns
        Which column holds which field, as in `{"from": "Origin", "capacity": ["low", "high"]}`. It may also
        be a list of the fields in the order of the columns, or text such as "from=Origin,capacity=3".
    undirected
        Whether every arc can carry flow both ways.
    layout
        "arcs", "matrix" or "max-flow-matrix", if a table could be a list of arcs or a matrix.
    decimal
        The decimal mark, "point" or "comma", if the file does not show what 1,200 means.
    delimiter
        What separates the cells: "comma", "semicolon", "tab", "space" or "bar".
    encoding
        The encoding of the text, such as "cp1250", if it is not Unicode or Windows-1252.
    sheet
        The title of the workbook's sheet that holds the arcs.
    preamble
        What the numbers above the data mean, as in "n,m,s,t": the number of nodes, the number of arcs, the
        source and the sink.
    skip
        How many lines to leave out at the top.
    unlimited
        The number that stands for no limit, such as -1.
    problem
        The problem to store in the network. For a path problem, the one number of an arc is its length.
        For "assignment", a matrix holds costs.

    Returns
    -------
    Network
        Anything that was skipped or assumed is listed in its `notes`, and is also issued as a warning.

    Raises
    ------
    InputError
        If the file cannot be opened, has a mistake or is ambiguous, or if it holds data that could change
        the answer and cannot be used.

    Examples
    --------
    >>> import flowmodels as fm
    >>> from pathlib import Path
    >>> _ = Path("roads.csv").write_text("from,to,lanes\\ns,a,3\\na,t,2\\n")
    >>> fm.max_flow(fm.read("roads.csv", columns={"capacity": "lanes"})).value
    2
    """
    options = Options(
        format=format,
        columns=columns,
        undirected=undirected,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        layout=layout,
        sheet=sheet,
        preamble=preamble,
        skip=skip,
        unlimited=unlimited,
        bounds_at=bounds_at,
        problem=problem,
    )
    network = _read(path, node_files(nodes), commodities, options)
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
        raise origin.error("the file is not an .xlsx workbook")
    if options.encoding is None and not data.isascii() and b"\0" not in data:
        data = without_foreign_comments(data)
    text = to_utf8(origin, data, options.encoding)
    if options.skip:
        # Empty lines take their place, so that messages count lines as the user's editor does.
        *skipped, rest = text.split(b"\n", min(options.skip, len(text)))
        if len(skipped) < options.skip or not rest.strip():
            raise origin.error("the file is empty below the lines that are skipped")
        text = b"\n" * options.skip + rest
    return _read_text(origin, text, options)


def _read_text(origin: Origin, text: bytes, options: Options) -> Network:
    format = options.format or text_format(origin, text)
    if format == "dimacs" and arc_references(options.columns):
        raise origin.error("the columns of a DIMACS file are fixed, and cannot be chosen")
    if format != "csv" and options.preamble is not None:
        raise origin.error(f"the file is read as {format}, but only a table can have a preamble")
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
    return _sheets(origin, data, node_sheets, "nodes")


def _commodity_tables(origin: Origin, data: bytes, options: Options) -> list[Columns]:
    from flowmodels.formats.tntp import is_trips_file, trips_table

    if is_workbook(origin, data):
        return list(map(commodity_table, _sheets(origin, data, chosen_commodity_sheets, "commodities")))
    text = to_utf8(origin, data, options.encoding)
    if re.match(rb'\s*+(?:\{\s*+"|\[\s*+\{)', text):
        from flowmodels.formats.json.nodes import read_json_commodities

        return [*read_json_commodities(origin, text)]
    if is_trips_file(text):
        return [trips_table(origin, text)]
    return [commodity_table(unpacked(text_table(origin, text, None, COMMODITY_WORDS), COMMODITY_WORDS))]


def _sheets(
    origin: Origin, data: bytes, choose: Callable[[Mapping[str, Table]], list[str]], kind: str
) -> list[Table]:
    """Those whose titles are chosen, or else the first."""
    from flowmodels.formats.tables.sheet_reader import read_sheets

    sheets = read_sheets(origin, data)
    titles = choose(sheets) or list(sheets)[:1]
    if unused := [repr(title) for title in sheets if title not in titles]:
        origin.note(f"no {kind} are read from {listed(unused, word='or')}")
    return [sheets[title] for title in titles]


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
